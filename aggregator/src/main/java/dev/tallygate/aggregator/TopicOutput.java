package dev.tallygate.aggregator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.aggregator.partition.Output;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.format.Format;
import dev.tallygate.topics.format.Formats;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/**
 * Sends the fold's results to their topics, in its transaction. A task has one context, which
 * forwards to the sink of whichever of its processors is running.
 */
final class TopicOutput implements Output {
  /** A record on its way to the sink. */
  record Outgoing(String topic, int partition, byte[] value) {}

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Formats formats;

  private final int partition;
  private final ProcessorContext<byte[], Outgoing> context;

  TopicOutput(Formats formats, ProcessorContext<byte[], Outgoing> context) {
    this.formats = formats;

    this.partition = context.taskId().partition();
    this.context = context;
  }

  @Override
  public void ledger(LedgerEntry entry) {
    send(formats.ledger(), entry);
  }

  @Override
  public void totals(DayTotals totals) {
    send(formats.totals(), totals);
  }

  @Override
  public void alert(Alert alert) {
    send(formats.alerts(), alert);
  }

  @Override
  public void audit(AuditRecord entry) {
    send(formats.audit(), entry);
  }

  /** Keeps the event as the JSON that would send it again. */
  @Override
  public void conflict(Event event, long at) {
    Identity identity = event.identity();
    ObjectNode json =
        JSON.createObjectNode()
            .put("id", identity.id())
            .put("source", identity.source())
            .put("team", identity.team())
            .put("user", event.user())
            .put("time", Instant.ofEpochMilli(event.time()).toString());
    ObjectNode quantities = json.putObject("quantities");
    event.quantities().forEach((metric, amount) -> quantities.put(metric, amount.toString()));
    event.dimensions().forEach(json.putObject("dimensions")::put);
    event.metadata().forEach(json.putObject("metadata")::put);
    String id = Alert.idOf(identity.team(), identity.source(), identity.id(), event.fingerprint());
    send(
        formats.rejected(),
        new Rejected(
            id,
            "the ledger",
            identity.team(),
            at,
            "id_conflict",
            "id: "
                + Refusal.quote(identity.id())
                + " was already counted with other quantities; the first stands",
            ByteBuffer.wrap(json.toString().getBytes(UTF_8)),
            Map.of()));
  }

  /** Keeps a record that something other than Tallygate put on one of the fold's own topics. */
  void unreadable(RecordMetadata place, byte[] value, RuntimeException cause) {
    String where = place.topic() + "/" + place.partition() + "/" + place.offset();
    send(
        formats.rejected(),
        new Rejected(
            Alert.idOf(where),
            where,
            "",
            context.currentSystemTimeMs(),
            "unreadable",
            place.topic()
                + " takes only Tallygate's own records, and this is none: "
                + Refusal.quote(String.valueOf(cause.getMessage())),
            ByteBuffer.wrap(value),
            Map.of()));
  }

  private <T> void send(Format<T> format, T value) {
    context.forward(
        new Record<>(
            format.key(value),
            new Outgoing(format.topic(), partition, format.encode(value)),
            context.currentSystemTimeMs()));
  }
}
