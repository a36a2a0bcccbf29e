package dev.tallygate.server.command.files;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.mapping.UsageFile;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.RecordResponse;
import dev.tallygate.v1.Rejection;
import dev.tallygate.v1.Tally;
import dev.tallygate.v1.UsageEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Sends events in batches, and reads the next batch while the server counts the last. */
final class Upload implements UsageFile.Reader {
  private static final int BATCH_EVENTS = 2000;
  private static final int BATCH_BYTES = 1 << 20;
  private static final Duration ANSWER_TIME = Duration.ofSeconds(60);
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

  /** Enough to outlast a failover or a restart. */
  private static final int RETRIES = 30;

  /** A server that has never answered is more likely a wrong address. */
  private static final int FIRST_RETRIES = 5;

  private record Batch(
      RecordRequest request, List<Long> lines, CompletableFuture<RecordResponse> reply) {}

  private final Remote server;
  private final Progress progress;
  private final List<UsageEvent> events = new ArrayList<>();
  private final List<Long> lines = new ArrayList<>();
  private long bytes;
  private @Nullable Batch sent;
  private boolean answered;
  private long counted;
  private long duplicate;
  private long conflicting;
  private long rejected;

  Upload(Remote server, Progress progress) {
    this.server = server;
    this.progress = progress;
  }

  @Override
  public void event(long line, SentEvent event) {
    add(line, event.message());
  }

  void add(long line, UsageEvent event) {
    if (bytes + event.getSerializedSize() > BATCH_BYTES || events.size() == BATCH_EVENTS) {
      send();
    }
    events.add(event);
    lines.add(line);
    bytes += event.getSerializedSize();
  }

  @Override
  public void rejected(long line, Refusal reason) {
    rejected++;
    progress.finding(line, reason.getMessage());
  }

  /** Returns once all is counted. */
  void finish() {
    send();
    collect();
  }

  boolean hasFindings() {
    return conflicting + rejected > 0;
  }

  String summary() {
    return counted
        + " counted, "
        + duplicate
        + " duplicate, "
        + conflicting
        + " conflicting, "
        + rejected
        + " rejected";
  }

  /** One batch at a time, so that of two rows with one id it is always the first that stands. */
  private void send() {
    collect();
    if (!events.isEmpty()) {
      RecordRequest request =
          RecordRequest.newBuilder().addAllEvents(events).setWait(true).setImported(true).build();
      sent = new Batch(request, List.copyOf(lines), call(request));
      events.clear();
      lines.clear();
      bytes = 0;
    }
  }

  private CompletableFuture<RecordResponse> call(RecordRequest request) {
    return server
        .callAsync(IngestGrpc.getRecordMethod(), request)
        .orTimeout(ANSWER_TIME.toSeconds(), TimeUnit.SECONDS);
  }

  private void collect() {
    Batch batch = sent;
    if (batch == null) {
      return;
    }
    sent = null;
    RecordResponse response = answer(batch);
    answered = true;
    counted += response.getTally().getCounted();
    duplicate += response.getTally().getDuplicate();
    response
        .getRejectedList()
        .forEach(
            each ->
                rejected(
                    batch.lines().get(each.getIndex()),
                    Refusal.invalid(each.getCode(), each.getMessage())));
    for (int i = 0; i < response.getTally().getOutcomesCount(); i++) {
      if (response.getTally().getOutcomes(i) == Tally.Outcome.CONFLICTING) {
        conflicting++;
        progress.finding(
            batch.lines().get(i),
            "id "
                + Refusal.quote(batch.request().getEvents(i).getId())
                + " was counted before with other quantities, which stand");
      }
    }
    progress.reached(counted + duplicate + conflicting + rejected);
  }

  private RecordResponse answer(Batch batch) {
    CompletableFuture<RecordResponse> reply = batch.reply();
    for (int retries = 0; ; retries++) {
      try {
        return reply.join();
      } catch (CompletionException e) {
        Refusal refusal =
            e.getCause() instanceof Refusal cause
                ? cause
                : Refusal.unavailable("no answer from " + server.url() + " in time");
        if (refusal.kind() == Refusal.Kind.TOO_LARGE && batch.lines().size() == 1) {
          return RecordResponse.newBuilder()
              .addRejected(
                  Rejection.newBuilder().setCode(refusal.code()).setMessage(refusal.getMessage()))
              .build();
        }
        if (refusal.kind() != Refusal.Kind.UNAVAILABLE
            || e.getCause() instanceof TimeoutException
            || retries == (answered ? RETRIES : FIRST_RETRIES)) {
          throw !answered
              ? refusal
              : new Refusal(
                  refusal.kind(),
                  refusal.code(),
                  refusal.getMessage()
                      + ". Stopped at line "
                      + batch.lines().get(0)
                      + " with "
                      + summary()
                      + "; run it again, and no row will count twice");
        }
        if (retries == 0) {
          progress.say("Trying again: " + refusal.getMessage());
        }
        reply =
            CompletableFuture.supplyAsync(
                    batch::request,
                    CompletableFuture.delayedExecutor(
                        RETRY_PAUSE.toMillis(), TimeUnit.MILLISECONDS))
                .thenCompose(this::call);
      }
    }
  }
}
