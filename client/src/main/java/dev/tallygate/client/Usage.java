package dev.tallygate.client;

import com.google.protobuf.Timestamp;
import dev.tallygate.v1.EstimateRequest;
import dev.tallygate.v1.ExtendRequest;
import dev.tallygate.v1.Llm;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.SettleRequest;
import dev.tallygate.v1.UsageEvent;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a call asks for or has used. It is a builder: calls copy it, and it is not thread-safe. */
public final class Usage {
  private final QuotaRequest.Builder fields = QuotaRequest.newBuilder();
  private @Nullable Timestamp time;
  private boolean failed;
  private String usefulOutput = "";

  /** Usage without a team: for a reservation, an estimate, or a key that is bound to a team. */
  public Usage() {}

  public static Usage of(String team) {
    Usage usage = new Usage();
    usage.fields.setTeam(team);
    return usage;
  }

  /** Usage counts once under its id. Without one, each call that takes this usage gets a new id. */
  public Usage id(String id) {
    fields.setId(id);
    return this;
  }

  public Usage source(String source) {
    fields.setSource(source);
    return this;
  }

  public Usage user(String user) {
    fields.setUser(user);
    return this;
  }

  public Usage quantity(String metric, long amount) {
    fields.putQuantities(metric, Long.toString(amount));
    return this;
  }

  public Usage quantity(String metric, BigDecimal amount) {
    fields.putQuantities(metric, amount.toPlainString());
    return this;
  }

  public Usage dimension(String name, String value) {
    fields.putDimensions(name, value);
    return this;
  }

  public Usage metadata(String name, String value) {
    fields.putMetadata(name, value);
    return this;
  }

  /** A response of {@code openai}, {@code anthropic} or {@code google} as it came. */
  public Usage llm(String provider, String responseJson) {
    fields.setLlm(Llm.newBuilder().setProvider(provider).setResponse(responseJson));
    return this;
  }

  /**
   * A prompt whose input tokens Tallygate estimates; if {@code exact}, by the model's tokenizer.
   */
  public Usage text(String prompt, boolean exact) {
    fields.setText(prompt).setExact(exact);
    return this;
  }

  /** {@code low}, {@code normal}, {@code high} or {@code critical}. */
  public Usage priority(String priority) {
    fields.setPriority(priority);
    return this;
  }

  /** The end user's address and user agent, for the audit trail. */
  public Usage from(String address, String userAgent) {
    fields.setAddress(address).setUserAgent(userAgent);
    return this;
  }

  /** Asks for the factors behind each limit's maximum. */
  public Usage explain() {
    fields.setExplain(true);
    return this;
  }

  /** For a reservation: how long to hold the amounts, rounded up to seconds. */
  public Usage ttl(Duration ttl) {
    fields.setTtlSeconds(ttl.getSeconds() + (ttl.getNano() > 0 ? 1 : 0));
    return this;
  }

  /** For a reservation: the usage a second that the breaker should expect. */
  public Usage expectedRate(String metric, BigDecimal perSecond) {
    fields.putExpectedRate(metric, perSecond.toPlainString());
    return this;
  }

  /** For a settlement: the work did not succeed. */
  public Usage failed() {
    failed = true;
    return this;
  }

  /** For a settlement: how many of the tokens were of use. */
  public Usage usefulOutput(long tokens) {
    usefulOutput = Long.toString(tokens);
    return this;
  }

  /** For a recorded event or an estimate: when it happened. */
  public Usage time(Instant when) {
    time = timestamp(when);
    return this;
  }

  QuotaRequest request(Supplier<String> newId) {
    if (!fields.getId().isEmpty()) {
      return fields.build();
    }
    QuotaRequest request = fields.setId(newId.get()).build();
    fields.clearId();
    return request;
  }

  UsageEvent event(Supplier<String> newId) {
    UsageEvent.Builder event = event(request(newId));
    return (time == null ? event : event.setTime(time)).build();
  }

  /** A call as an event of this moment, so that time spent in a buffer does not move it. */
  static UsageEvent.Builder event(QuotaRequest call) {
    UsageEvent.Builder event =
        UsageEvent.newBuilder()
            .setId(call.getId())
            .setSource(call.getSource())
            .setTeam(call.getTeam())
            .setUser(call.getUser())
            .setTime(timestamp(Instant.now()))
            .putAllQuantities(call.getQuantitiesMap())
            .putAllDimensions(call.getDimensionsMap())
            .putAllMetadata(call.getMetadataMap());
    return call.hasLlm() ? event.setLlm(call.getLlm()) : event;
  }

  EstimateRequest estimate() {
    EstimateRequest.Builder request =
        EstimateRequest.newBuilder()
            .putAllQuantities(fields.getQuantitiesMap())
            .putAllDimensions(fields.getDimensionsMap())
            .setText(fields.getText())
            .setExact(fields.getExact());
    if (time != null) {
      request.setTime(time);
    }
    return (fields.hasLlm() ? request.setLlm(fields.getLlm()) : request).build();
  }

  ExtendRequest progressOf(QuotaRequest reserved) {
    ExtendRequest.Builder request =
        ExtendRequest.newBuilder()
            .setId(reserved.getId())
            .setSource(reserved.getSource())
            .setTeam(reserved.getTeam())
            .putAllQuantities(fields.getQuantitiesMap())
            .setTtlSeconds(fields.getTtlSeconds());
    return (fields.hasLlm() ? request.setLlm(fields.getLlm()) : request).build();
  }

  SettleRequest settlementOf(QuotaRequest reserved) {
    SettleRequest.Builder request =
        SettleRequest.newBuilder()
            .setId(reserved.getId())
            .setSource(reserved.getSource())
            .setTeam(reserved.getTeam())
            .putAllQuantities(fields.getQuantitiesMap())
            .putAllDimensions(fields.getDimensionsMap())
            .putAllMetadata(fields.getMetadataMap())
            .setSuccess(!failed)
            .setUsefulOutput(usefulOutput);
    return (fields.hasLlm() ? request.setLlm(fields.getLlm()) : request).build();
  }

  private static Timestamp timestamp(Instant when) {
    return Timestamp.newBuilder()
        .setSeconds(when.getEpochSecond())
        .setNanos(when.getNano())
        .build();
  }
}
