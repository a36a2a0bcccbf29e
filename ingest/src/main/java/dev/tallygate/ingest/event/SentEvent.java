package dev.tallygate.ingest.event;

import com.google.protobuf.Timestamp;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.provider.ProviderResponses;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.Llm;
import dev.tallygate.v1.UsageEvent;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An event's fields as they were sent, with the provider's response still unread, so that it can be
 * passed on whole. Missing text is empty.
 */
public record SentEvent(
    String team,
    String source,
    String id,
    String user,
    @Nullable Long time,
    Map<String, String> quantities,
    @Nullable Llm llm,
    Map<String, String> dimensions,
    Map<String, String> metadata) {

  public static SentEvent of(UsageEvent message) {
    return new SentEvent(
        message.getTeam(),
        message.getSource(),
        message.getId(),
        message.getUser(),
        message.hasTime() ? millis(message.getTime()) : null,
        message.getQuantitiesMap(),
        message.hasLlm() ? message.getLlm() : null,
        message.getDimensionsMap(),
        message.getMetadataMap());
  }

  /**
   * What the rules check.
   *
   * @throws Refusal if the provider's response cannot be read
   */
  public EventDraft draft() {
    ProviderUsage usage =
        llm == null
            ? ProviderUsage.NONE
            : ProviderResponses.read(llm.getProvider(), llm.getResponse());
    return new EventDraft(
        team, source, id, user, time, quantities, usage, dimensions, metadata, Map.of());
  }

  /** What {@code Ingest.Record} takes. */
  public UsageEvent message() {
    UsageEvent.Builder message =
        UsageEvent.newBuilder()
            .setTeam(team)
            .setSource(source)
            .setId(id)
            .setUser(user)
            .putAllQuantities(quantities)
            .putAllDimensions(dimensions)
            .putAllMetadata(metadata);
    if (time != null) {
      message.setTime(ProtoTimes.of(time));
    }
    if (llm != null) {
      message.setLlm(llm);
    }
    return message.build();
  }

  private static long millis(Timestamp time) {
    try {
      return Math.addExact(
          Math.multiplyExact(time.getSeconds(), 1000), time.getNanos() / 1_000_000);
    } catch (ArithmeticException e) {
      throw Refusal.invalid(
          "invalid_field", "time: " + time.getSeconds() + " seconds from 1970 is not a date");
    }
  }
}
