package dev.tallygate.reconciler.anomaly;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.reconciler.abuse.Watched;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** An ordinary team's hourly usage: daily and weekly rhythm, growth, busy spells, and noise. */
final class SimulatedTeam {
  static final long START = Instant.parse("2026-03-02T00:00:00Z").toEpochMilli();
  static final int DAYS = 30;

  final String name;
  final double[] requests = new double[24 * DAYS];
  final double[] tokens = new double[24 * DAYS];

  /** The mean of each hour's requests, before the noise. */
  final double[] usual = new double[24 * DAYS];

  private final SplittableRandom random;

  SimulatedTeam(int seed) {
    random = new SplittableRandom(seed);
    name = "team-" + seed;
    double size = Math.pow(10, random.nextDouble(0, 3.5));
    double swing = random.nextDouble(0.2, 0.95);
    int busiestHour = random.nextInt(24);
    double weekend = random.nextBoolean() ? random.nextDouble(0.15, 0.6) : 1;
    double growth = random.nextDouble(-0.005, 0.03);
    double noise = random.nextDouble(0.05, 0.3);
    double tokensEach = random.nextDouble(300, 4000);
    double mood = 0;
    for (int hour = 0; hour < requests.length; hour++) {
      int day = hour / 24;
      mood = 0.9 * mood + 0.04 * random.nextGaussian();
      usual[hour] =
          size
              * (1 + swing * Math.cos(2 * Math.PI * (hour - busiestHour) / 24))
              * (day % 7 >= 5 ? weekend : 1)
              * Math.pow(1 + growth, day);
      requests[hour] =
          poisson(usual[hour] * Math.exp(mood + noise * random.nextGaussian()), random);
      tokens[hour] =
          Math.rint(
              requests[hour]
                  * tokensEach
                  * Math.exp(0.6 * random.nextGaussian() / Math.sqrt(Math.max(1, requests[hour]))));
    }
  }

  static long time(int hour) {
    return START + hour * HourlySeries.HOUR;
  }

  List<HourlySeries> series() {
    return List.of(
        new HourlySeries(name, "requests", START, requests),
        new HourlySeries(name, "llm_tokens", START, tokens));
  }

  /**
   * Makes an hour's calls at random moments, by three agents and five users with two addresses
   * each. One in five starts a run, and one in 500 is a wallet transaction, of which a tenth fail.
   */
  long play(int hour, Watched watched) {
    long[] times =
        random.longs((long) requests[hour], time(hour), time(hour + 1)).sorted().toArray();
    Amount each = Amount.of((long) (tokens[hour] / Math.max(1, requests[hour])));
    for (long time : times) {
      int kind = random.nextInt(5000);
      int user = random.nextInt(5);
      Map<String, Amount> quantities =
          kind < 10
              ? Map.of("wallet.tx", Amount.ONE)
              : Map.of(
                  "requests",
                  Amount.ONE,
                  "llm_tokens",
                  each,
                  "agent_runs",
                  kind % 5 == 0 ? Amount.ONE : Amount.ZERO);
      watched.bill(
          time,
          Watched.call(
              name,
              "u" + user,
              Map.of("agent", "a" + random.nextInt(3), "status", kind == 0 ? "failed" : "ok"),
              quantities,
              new Provenance(
                  Origin.CONSUME,
                  1,
                  false,
                  false,
                  "192.0.2." + (2 * user + random.nextInt(2)),
                  "",
                  null)));
    }
    return times.length;
  }

  private static double poisson(double mean, SplittableRandom random) {
    if (mean > 30) {
      return Math.max(0, Math.rint(mean + Math.sqrt(mean) * random.nextGaussian()));
    }
    int count = 0;
    for (double product = random.nextDouble();
        product > Math.exp(-mean);
        product *= random.nextDouble()) {
      count++;
    }
    return count;
  }
}
