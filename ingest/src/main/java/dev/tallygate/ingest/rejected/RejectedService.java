package dev.tallygate.ingest.rejected;

import com.google.protobuf.ByteString;
import dev.tallygate.ingest.input.Input;
import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ingest.record.Owners;
import dev.tallygate.ingest.rejected.RejectedLog.Page;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.topics.Publisher;
import dev.tallygate.v1.DiscardRejectedRequest;
import dev.tallygate.v1.DiscardRejectedResponse;
import dev.tallygate.v1.ListRejectedRequest;
import dev.tallygate.v1.ListRejectedResponse;
import dev.tallygate.v1.RejectedInput;
import dev.tallygate.v1.ReplayRejectedRequest;
import dev.tallygate.v1.ReplayRejectedResponse;
import dev.tallygate.v1.Tally;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Lists, replays and discards rejected input. Each call waits for Kafka. */
public final class RejectedService {
  private static final int USUAL_PAGE = 100;
  private static final int MAX_PAGE = 1000;
  private static final String CONFLICT = "id_conflict";

  private final RejectedLog log;
  private final Publisher publisher;
  private final Owners owners;
  private final InputReader reader;
  private final Supplier<Policy> policies;
  private final Clock clock;

  public RejectedService(
      RejectedLog log,
      Publisher publisher,
      Owners owners,
      InputReader reader,
      Supplier<Policy> policies,
      Clock clock) {
    this.log = log;
    this.publisher = publisher;
    this.owners = owners;
    this.reader = reader;
    this.policies = policies;
    this.clock = clock;
  }

  public ListRejectedResponse list(ListRejectedRequest request) {
    int size = request.getPageSize();
    if (size < 0 || size > MAX_PAGE) {
      throw Refusal.invalid(
          "invalid_field", "pageSize: is " + size + "; expected 1 to " + MAX_PAGE);
    }
    Page page =
        log.page(
            matching(request.getTeam(), request.getCode(), request.getId()),
            request.getPageToken(),
            size == 0 ? USUAL_PAGE : size);
    ListRejectedResponse.Builder response =
        ListRejectedResponse.newBuilder().setNextPageToken(page.nextToken());
    for (Rejected entry : page.entries()) {
      response.addRejected(
          describe(entry, entry.code(), entry.message())
              .setPayload(ByteString.copyFrom(entry.payload().duplicate()))
              .putAllHeaders(entry.headers()));
    }
    return response.build();
  }

  /**
   * An entry goes only once its event is counted, so a replay that fails halfway can be run again.
   */
  public ReplayRejectedResponse replay(ReplayRejectedRequest request) {
    Page page =
        log.page(
            matching(request.getTeam(), request.getCode(), request.getId()),
            request.getPageToken(),
            MAX_PAGE);
    ReplayRejectedResponse.Builder response =
        ReplayRejectedResponse.newBuilder().setNextPageToken(page.nextToken());
    List<Rejected> readable = new ArrayList<>();
    List<Event> events = new ArrayList<>();
    for (Rejected entry : page.entries()) {
      try {
        events.add(read(entry));
        readable.add(entry);
      } catch (Refusal refusal) {
        response.addRejected(describe(entry, refusal.code(), refusal.getMessage()));
      }
    }
    List<Tally.Outcome> outcomes = owners.count().apply(events).join();
    List<Rejected> settled = new ArrayList<>();
    for (int i = 0; i < outcomes.size(); i++) {
      if (outcomes.get(i) == Tally.Outcome.CONFLICTING) {
        response.addRejected(
            describe(
                readable.get(i),
                CONFLICT,
                "id: "
                    + Refusal.quote(events.get(i).identity().id())
                    + " is already counted, with other quantities"));
      } else {
        settled.add(readable.get(i));
      }
    }
    forget(settled);
    return response
        .setCounted(Collections.frequency(outcomes, Tally.Outcome.COUNTED))
        .setDuplicate(Collections.frequency(outcomes, Tally.Outcome.DUPLICATE))
        .build();
  }

  public DiscardRejectedResponse discard(DiscardRejectedRequest request) {
    if ((request.getTeam() + request.getCode() + request.getId()).isEmpty()) {
      throw Refusal.invalid(
          "missing_field", "team, code or id: one is required, to say what to discard");
    }
    Page page =
        log.page(
            matching(request.getTeam(), request.getCode(), request.getId()),
            request.getPageToken(),
            MAX_PAGE);
    forget(page.entries());
    return DiscardRejectedResponse.newBuilder()
        .setDiscarded(page.entries().size())
        .setNextPageToken(page.nextToken())
        .build();
  }

  private Event read(Rejected entry) {
    // The first event of an id stands for good.
    if (entry.code().equals(CONFLICT)) {
      throw Refusal.conflict(CONFLICT, entry.message());
    }
    Input input =
        new Input(ByteString.copyFrom(entry.payload().duplicate()).toByteArray(), entry.headers());
    if (input.mayBeBatch()) {
      // A batch is kept whole only if it could not be split: this says why.
      input.events();
    }
    return reader.event(input, entry.arrivedAt(), policies.get(), clock.millis());
  }

  private void forget(List<Rejected> entries) {
    entries.stream().map(publisher::forget).toList().forEach(CompletableFuture::join);
  }

  private static Predicate<Rejected> matching(String team, String code, String id) {
    return entry ->
        (team.isEmpty() || team.equals(entry.team()))
            && (code.isEmpty() || code.equals(entry.code()))
            && (id.isEmpty() || id.equals(entry.id()));
  }

  private static RejectedInput.Builder describe(Rejected entry, String code, String message) {
    return RejectedInput.newBuilder()
        .setId(entry.id())
        .setPlace(entry.place())
        .setTeam(entry.team())
        .setArrivedAt(ProtoTimes.of(entry.arrivedAt()))
        .setCode(code)
        .setMessage(message);
  }
}
