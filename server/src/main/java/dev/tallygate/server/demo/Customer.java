package dev.tallygate.server.demo;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * A generated team and its habits.
 *
 * @param callsPerMinute on an average weekday
 * @param tokensPerCall on average, input and output together
 */
record Customer(
    String team, int callsPerMinute, int tokensPerCall, int users, List<String> models) {
  static final List<Customer> ALL =
      List.of(
          new Customer("support", 40, 900, 6, List.of("gpt-4o", "claude-haiku-4-5", "gpt-4o-mini")),
          new Customer("search", 30, 600, 3, List.of("gpt-4o-mini", "gpt-4.1-mini")),
          new Customer("research", 12, 3000, 4, List.of("gpt-4.1", "claude-haiku-4-5", "o4-mini")),
          new Customer("docs", 10, 1200, 3, List.of("gpt-4.1-mini", "gpt-4o")),
          new Customer("analytics", 8, 2400, 3, List.of("gpt-4.1", "o4-mini")),
          new Customer("onboarding", 6, 500, 2, List.of("gpt-4o-mini")));

  /** Calls a minute at this time: more in the afternoon, fewer at night and at weekends. */
  double rateAt(Instant time) {
    OffsetDateTime utc = time.atOffset(ZoneOffset.UTC);
    boolean weekend =
        utc.getDayOfWeek() == DayOfWeek.SATURDAY || utc.getDayOfWeek() == DayOfWeek.SUNDAY;
    return callsPerMinute
        * (1 + 0.45 * Math.cos((utc.getHour() - 14) * Math.PI / 12))
        * (weekend ? 0.7 : 1);
  }

  /** Low numbers are the heavier users. */
  String user(Random random) {
    return "u" + (1 + (int) (users * Math.pow(random.nextDouble(), 1.4)));
  }

  Map<String, String> dimensions(String model) {
    return Map.of("model", model, "service", team);
  }

  Map<String, String> quantities(long calls, Random random) {
    long tokens = Math.round(calls * (double) tokensPerCall * (0.9 + 0.2 * random.nextDouble()));
    return Map.of(
        "requests",
        Long.toString(calls),
        "llm_tokens_input",
        Long.toString(tokens - tokens / 7),
        "llm_tokens_output",
        Long.toString(tokens / 7));
  }
}
