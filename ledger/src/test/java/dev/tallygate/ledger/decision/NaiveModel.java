package dev.tallygate.ledger.decision;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The rules once more, sharing no code with them: it keeps every event and adds them up for each
 * call.
 */
final class NaiveModel {
  /**
   * A window is a calendar unit, "fixed" or "sliding" (both ten minutes long), "call" or "none".
   */
  record Rule(
      String name,
      String metric,
      String window,
      String per,
      String onlyAgent,
      long max,
      boolean hard,
      boolean enabled) {}

  record Use(String user, String agent, long time, Map<String, Long> amounts) {
    long of(String metric) {
      return amounts.getOrDefault(metric, 0L);
    }
  }

  record Hold(Use use, long expiresAt) {}

  static final String SLOT = "agent_parallel_runs";
  private static final long TEN_MINUTES = 600_000;

  final Map<String, Use> billed = new HashMap<>();
  final Map<String, Hold> holds = new HashMap<>();
  List<Rule> rules = List.of();
  ZoneId zone;
  long stake;

  /**
   * Whether the call is allowed, and then each limit that it touches as it stands before the call.
   */
  String decide(Use call) {
    boolean allowed = true;
    List<String> standings = new ArrayList<>();
    for (Rule rule : rules) {
      if (rule.enabled() && call.of(rule.metric()) > 0 && applies(rule, call)) {
        long used = sum(rule, call, billed.values().stream());
        long reserved =
            sum(
                rule,
                call,
                holds.values().stream()
                    .filter(hold -> hold.expiresAt() > call.time())
                    .map(Hold::use));
        long max = rule.max() * (stake >= 5_000 ? 6 : stake >= 1_000 ? 5 : 4) / 4;
        allowed &= !rule.hard() || used + reserved + call.of(rule.metric()) <= max;
        standings.add(rule.name() + " " + used + "+" + reserved + "/" + max);
      }
    }
    return allowed + " " + standings.stream().sorted().toList();
  }

  private long sum(Rule rule, Use call, Stream<Use> uses) {
    return uses.filter(
            use -> applies(rule, use) && inWindow(rule.window(), use.time(), call.time()))
        .filter(use -> !rule.per().equals("user") || use.user().equals(call.user()))
        .filter(use -> !rule.per().equals("agent") || use.agent().equals(call.agent()))
        .mapToLong(use -> use.of(rule.metric()))
        .sum();
  }

  private static boolean applies(Rule rule, Use use) {
    return rule.onlyAgent().isEmpty() || rule.onlyAgent().equals(use.agent());
  }

  private boolean inWindow(String window, long time, long now) {
    LocalDate day = Instant.ofEpochMilli(time).atZone(zone).toLocalDate();
    LocalDate today = Instant.ofEpochMilli(now).atZone(zone).toLocalDate();
    long slice = TEN_MINUTES / 60;
    return switch (window) {
      case "call" -> false;
      case "none" -> true;
      case "hour" -> time / 3_600_000 == now / 3_600_000;
      case "day" -> day.equals(today);
      case "week" -> day.with(DayOfWeek.MONDAY).equals(today.with(DayOfWeek.MONDAY));
      case "month" -> YearMonth.from(day).equals(YearMonth.from(today));
      case "fixed" -> time / TEN_MINUTES == now / TEN_MINUTES;
      default -> time / slice <= now / slice && (time / slice + 1) * slice + TEN_MINUTES > now;
    };
  }
}
