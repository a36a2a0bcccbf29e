package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.window.Window;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Why a call may not go ahead.
 *
 * @param limit the limit's name; empty if the cause is not a limit
 * @param until when the call would fit, or {@link Period#NEVER} where waiting does not help
 * @param ceiling the most that one call may ask, if that is what it exceeded
 */
public record Denial(
    String code, String limit, String message, long until, @Nullable Amount ceiling) {
  public static final String RATE_LIMITED = "rate_limited";
  public static final String PARALLEL_LIMIT = "agent_parallel_limit";
  public static final String QUOTA_EXCEEDED = "quota_exceeded";
  public static final String TOKENS_LIMIT = "tokens_limit";
  public static final String COST_EXCEEDED = "cost_exceeded";
  public static final String ANOMALY_DETECTED = "anomaly_detected";

  private static final long LONGEST_RATE_WINDOW = Duration.ofMinutes(10).toMillis();

  /** Whether the limit paces calls rather than rationing them. */
  static boolean isRate(Limit limit) {
    return limit.window() != Window.Untimed.CALL && limit.window().length() <= LONGEST_RATE_WINDOW;
  }

  static String codeOf(Limit limit, Metrics metrics) {
    if (limit.code() != null) {
      return limit.code();
    } else if (metrics.kind(limit.metric()) == Metric.Kind.SLOT) {
      return PARALLEL_LIMIT;
    } else if (metrics.includes(limit.metric(), Metric.COST)) {
      return COST_EXCEEDED;
    } else if (isRate(limit)) {
      return RATE_LIMITED;
    }
    return limit.metric().startsWith(Metric.TOKENS) ? TOKENS_LIMIT : QUOTA_EXCEEDED;
  }

  /** Of two denials, the one that frees last. */
  static Denial later(@Nullable Denial first, Denial second) {
    return first == null || second.until > first.until ? second : first;
  }
}
