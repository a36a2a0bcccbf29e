package dev.tallygate.ledger.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.amount.Amount;
import java.util.Map;
import java.util.UUID;

/**
 * Something that people should hear of.
 *
 * @param id the same for the same alert, however often it is sent
 * @param subject the {@code user} or dimension value that it concerns; empty for the whole team
 * @param limit the limit that it concerns, or empty
 * @param metric the metric that it concerns, or empty
 * @param figures the numbers behind the message, such as {@code used}, {@code max} and {@code
 *     threshold}
 */
public record Alert(
    String id,
    Kind kind,
    long time,
    String team,
    Map<String, String> subject,
    String limit,
    String metric,
    String message,
    Map<String, Amount> figures) {

  /** Why it was raised. The order is stored: add new values at the end. */
  public enum Kind {
    THRESHOLD,
    FORECAST,
    BREAKER,
    ANOMALY,
    ABUSE,
    SECURITY,
    DRIFT
  }

  /** An id that depends only on these parts. */
  public static String idOf(Object... parts) {
    StringBuilder joined = new StringBuilder();
    for (Object part : parts) {
      joined.append(part).append('\0');
    }
    return UUID.nameUUIDFromBytes(joined.toString().getBytes(UTF_8)).toString();
  }
}
