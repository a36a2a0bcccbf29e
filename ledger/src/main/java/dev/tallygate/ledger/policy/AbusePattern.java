package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The kinds of abuse that are looked for. */
public enum AbusePattern {
  /** A window with threshold times the culprit's own recent peak, in at least minimum calls. */
  SPIKE,
  /** Runs started or attempted. */
  AGENT_LOOP,
  /** Calls with the same {@code fingerprint} in their metadata or dimensions. */
  REPEATED_REQUEST,
  /** Embassy events sent or attempted. */
  EMBASSY_FLOOD,
  /** Wallet operations that were denied or failed. */
  WALLET_FAILURES,
  /** Wallet operations that went through. */
  CHAIN_ACTIVITY,
  /** Reservations of at least the minimum that were released or left to expire. */
  HOARDING,
  /** Calls in a row that ask for exactly what a per-call ceiling allows. */
  ALWAYS_MAXIMUM,
  /** Resets of a limit with the minimum share of it used just before and again just after. */
  WINDOW_EDGE,
  /** Addresses that one user calls from. */
  MANY_ADDRESSES;

  private static final List<String> NARROWEST = List.of("agent", "tool", "platform", Event.USER);
  private static final List<String> WALLET =
      List.of("wallet.tx", "wallet.stake_ops", "payout.claims");
  private static final List<String> EMBASSY =
      List.of(
          "embassy.events_received",
          "embassy.energy.update",
          "embassy.food.update",
          "embassy.water.update");
  private static final List<String> TOKENS = List.of(Metric.TOKENS);
  private static final Map<AbusePattern, AbuseRule> DEFAULTS =
      Arrays.stream(values())
          .collect(Collectors.toUnmodifiableMap(pattern -> pattern, AbusePattern::shipped));

  /** Its name in policy files, findings and tables. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public AbuseRule defaultRule() {
    return Objects.requireNonNull(DEFAULTS.get(this));
  }

  private AbuseRule shipped() {
    Duration minute = Duration.ofMinutes(1);
    Duration hour = Duration.ofHours(1);
    return switch (this) {
      case SPIKE ->
          rule(
              5,
              minute,
              "50",
              List.of(Metric.REQUESTS, Metric.TOKENS, Metric.COST),
              NARROWEST,
              "0.1");
      case AGENT_LOOP -> rule(50, minute, "0", List.of("agent_runs"), NARROWEST, "0.5");
      case REPEATED_REQUEST -> rule(20, minute, "0", List.of(), NARROWEST, "0.4");
      case EMBASSY_FLOOD ->
          rule(10_000, minute, "0", EMBASSY, List.of("platform", "agent", Event.USER), "0.5");
      case WALLET_FAILURES -> rule(10, Duration.ofMinutes(10), "0", WALLET, NARROWEST, "0.75");
      case CHAIN_ACTIVITY -> rule(100, Duration.ofMinutes(10), "0", WALLET, NARROWEST, "0.4");
      case HOARDING -> rule(10, hour, "10000", TOKENS, NARROWEST, "0.1");
      case ALWAYS_MAXIMUM -> rule(20, hour, "0", TOKENS, NARROWEST, "0.1");
      case WINDOW_EDGE -> rule(3, Duration.ofDays(7), "0.5", List.of(), NARROWEST, "0.1");
      case MANY_ADDRESSES -> rule(10, minute, "0", List.of(), List.of(Event.USER), "0.5");
    };
  }

  private static AbuseRule rule(
      long threshold,
      Duration window,
      String minimum,
      List<String> metrics,
      List<String> by,
      String score) {
    return new AbuseRule(
        true,
        Amount.of(threshold),
        window.toMillis(),
        Amount.parse(minimum),
        metrics,
        by,
        Amount.parse(score));
  }
}
