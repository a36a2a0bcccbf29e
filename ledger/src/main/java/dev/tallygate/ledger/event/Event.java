package dev.tallygate.ledger.event;

import dev.tallygate.ledger.amount.Amount;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Usage that has been checked and priced. Its maps are never changed once it is made.
 *
 * @param quantities by metric, derived ones and {@code cost} included
 * @param readings values by slug, for meters that do not add up
 * @param fingerprint a hash of the quantities as they were given, to tell a retry from a conflict
 */
public record Event(
    Identity identity,
    @Nullable String user,
    long time,
    Map<String, Amount> quantities,
    Map<String, String> dimensions,
    Map<String, String> metadata,
    Map<String, String> readings,
    long fingerprint,
    Provenance provenance) {

  /** The name by which {@code per} and {@code where} mean the user rather than a dimension. */
  public static final String USER = "user";

  /** Stands for a caller in a question that names no usage. */
  public static Event about(String team, @Nullable String user, Map<String, String> dimensions) {
    return new Event(
        new Identity(team, "", ""),
        user,
        0,
        Map.of(),
        dimensions,
        Map.of(),
        Map.of(),
        0,
        Provenance.of(Origin.CONSUME));
  }

  public String team() {
    return identity.team();
  }

  public Amount quantity(String metric) {
    return quantities.getOrDefault(metric, Amount.ZERO);
  }

  /** The user or a dimension, by name. */
  public @Nullable String attribute(String name) {
    return user != null && name.equals(USER) ? user : dimensions.get(name);
  }

  public boolean matches(Map<String, String> where) {
    if (where.isEmpty()) {
      return true;
    }
    for (Map.Entry<String, String> wanted : where.entrySet()) {
      if (!wanted.getValue().equals(attribute(wanted.getKey()))) {
        return false;
      }
    }
    return true;
  }

  public Event at(long otherTime) {
    return otherTime == time
        ? this
        : new Event(
            identity,
            user,
            otherTime,
            quantities,
            dimensions,
            metadata,
            readings,
            fingerprint,
            provenance);
  }

  public Event with(Map<String, Amount> otherQuantities) {
    return new Event(
        identity,
        user,
        time,
        otherQuantities,
        dimensions,
        metadata,
        readings,
        fingerprint,
        provenance);
  }

  public Event with(Provenance other) {
    return new Event(
        identity, user, time, quantities, dimensions, metadata, readings, fingerprint, other);
  }

  /** The entry that cancels this one in its own period. It repeats the readings to withdraw. */
  public Event reversal(String reason) {
    Map<String, Amount> negated = new HashMap<>();
    quantities.forEach((metric, amount) -> negated.put(metric, amount.negate()));
    return new Event(
        identity,
        user,
        time,
        negated,
        dimensions,
        Map.of("reason", reason),
        readings,
        fingerprint,
        provenance.as(Origin.REVERSAL));
  }
}
