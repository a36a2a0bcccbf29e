package dev.tallygate.reconciler.compare;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.LedgerScan;
import dev.tallygate.topics.LedgerScan.Span;
import dev.tallygate.v1.ReadLedgerRequest;
import dev.tallygate.v1.ReadLedgerResponse;
import dev.tallygate.v1.RecordedEvent;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers {@code Ledger.ReadLedger} from Kafka, which unlike Postgres keeps entries of any age. */
public final class LedgerPages {
  private static final int PAGE_BYTES = 2 << 20;
  private static final int MAX_SCANNED = 500_000;
  private static final Pattern TOKEN = Pattern.compile("(\\d{1,9})-(\\d{1,18})-(\\d{1,18})");

  private final KafkaCluster kafka;
  private final Supplier<Policy> policies;

  public LedgerPages(KafkaCluster kafka, Supplier<Policy> policies) {
    this.kafka = kafka;
    this.policies = policies;
  }

  /** Blocks while it reads. */
  public ReadLedgerResponse read(ReadLedgerRequest request) {
    Page page = new Page(request);
    long writtenSince = page.from - policies.get().settings().maxTimeAhead();
    try (LedgerScan ledger = new LedgerScan(kafka)) {
      List<Integer> partitions = ledger.partitionsOf(request.getTeam());
      if (request.getPageToken().isEmpty()) {
        new FoldBarrier(kafka).await(Duration.ofMinutes(1));
      }
      Span span =
          request.getPageToken().isEmpty()
              ? ledger.since(partitions.get(0), writtenSince)
              : resume(request.getPageToken(), partitions);
      while (true) {
        span = ledger.read(span, page::add);
        if (page.isFull()) {
          return page.response
              .setNextPageToken(span.partition() + "-" + span.start() + "-" + span.end())
              .build();
        }
        if (!partitions.contains(span.partition() + 1)) {
          return page.response.build();
        }
        span = ledger.since(span.partition() + 1, writtenSince);
      }
    }
  }

  private static Span resume(String token, List<Integer> partitions) {
    Matcher parts = TOKEN.matcher(token);
    if (!parts.matches() || !partitions.contains(Integer.valueOf(parts.group(1)))) {
      throw Refusal.invalid(
          "invalid_field",
          "pageToken: " + Refusal.quote(token) + " is not from an answer to this request");
    }
    return new Span(
        Integer.parseInt(parts.group(1)),
        Long.parseLong(parts.group(2)),
        Long.parseLong(parts.group(3)));
  }

  private static final class Page {
    private final ReadLedgerResponse.Builder response = ReadLedgerResponse.newBuilder();
    private final String team;
    private final long from;
    private final long to;
    private int bytes;
    private int scanned;

    Page(ReadLedgerRequest request) {
      team = request.getTeam();
      from = ProtoTimes.millis(request.getFrom());
      to = request.hasTo() ? ProtoTimes.millis(request.getTo()) : Long.MAX_VALUE;
    }

    boolean isFull() {
      return bytes >= PAGE_BYTES || scanned >= MAX_SCANNED;
    }

    boolean add(LedgerEntry entry) {
      scanned++;
      Event event = entry.event();
      if (event.time() >= from
          && event.time() < to
          && (team.isEmpty() || team.equals(event.team()))) {
        RecordedEvent.Builder recorded =
            RecordedEvent.newBuilder()
                .setTeam(event.team())
                .setSource(event.identity().source())
                .setId(event.identity().id())
                .setUser(requireNonNullElse(event.user(), ""))
                .setTime(ProtoTimes.of(event.time()))
                .setRecordedAt(ProtoTimes.of(entry.recordedAt()))
                .setOrigin(event.provenance().origin().name().toLowerCase(Locale.ROOT))
                .putAllDimensions(event.dimensions())
                .putAllMetadata(event.metadata())
                .setUnpriced(event.provenance().unpriced());
        event
            .quantities()
            .forEach((metric, amount) -> recorded.putQuantities(metric, amount.toString()));
        RecordedEvent built = recorded.build();
        response.addEntries(built);
        bytes += built.getSerializedSize();
      }
      return !isFull();
    }
  }
}
