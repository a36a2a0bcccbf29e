package dev.tallygate.reconciler.anomaly;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.alert.Figures;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One team's usage of one metric, hour by hour without gaps, and what the detector makes of it. */
final class HourlySeries {
  static final long HOUR = Duration.ofHours(1).toMillis();

  /**
   * How far back a series is read: the four weeks that the weekly rhythm needs, and one to learn
   * its noise.
   */
  static final Duration WINDOW = Duration.ofDays(35);

  /**
   * What the hour after the series should bring.
   *
   * @param ceiling the total above which it is a surge that has not been reported
   */
  record Outlook(double expected, double ceiling) {}

  private final String team;
  private final String metric;
  private final long start;
  private final double[] values;

  HourlySeries(String team, String metric, long start, double[] values) {
    this.team = team;
    this.metric = metric;
    this.start = start;
    this.values = values.clone();
  }

  static long hourOf(long time) {
    return time - Math.floorMod(time, HOUR);
  }

  /**
   * The first hour that is read for a judgement now. It moves by whole days, so a day's judgements
   * agree.
   */
  static Instant windowStart(long now) {
    return Instant.ofEpochMilli(now).truncatedTo(ChronoUnit.DAYS).minus(WINDOW);
  }

  String team() {
    return team;
  }

  String metric() {
    return metric;
  }

  /** One finding for each episode that opens at or after a time. */
  List<Alert> findings(long from) {
    Detector detector = new Detector();
    List<Alert> findings = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      long hour = start + i * HOUR;
      Verdict verdict = detector.observe(hour, values[i]);
      if (verdict.anomaly() && hour >= from) {
        findings.add(finding(team, metric, hour, values[i], verdict));
      }
    }
    return findings;
  }

  Outlook outlook() {
    Detector detector = new Detector();
    for (int i = 0; i < values.length; i++) {
      detector.observe(start + i * HOUR, values[i]);
    }
    long next = start + values.length * HOUR;
    return new Outlook(
        detector.expected(next),
        detector.surging(next) ? Double.POSITIVE_INFINITY : detector.ceiling(next));
  }

  /**
   * Its id is that of the hour, so the live and the nightly look report an episode once between
   * them.
   */
  static Alert finding(String team, String metric, long hour, double observed, Verdict verdict) {
    double expected = Math.max(0, verdict.expected());
    boolean plain = observed > 1.5 * expected || observed < expected / 1.5;
    String message =
        "Team "
            + Refusal.quote(team)
            + " used "
            + Figures.text(observed)
            + " "
            + metric
            + " in the hour from "
            + Instant.ofEpochMilli(hour)
            + ", where about "
            + Figures.text(expected)
            + " was expected"
            + (plain ? "." : "; the hours up to it are unlike any before.");
    return new Alert(
        Alert.idOf(Alert.Kind.ANOMALY, team, metric, hour),
        Alert.Kind.ANOMALY,
        hour,
        team,
        Map.of(),
        "",
        metric,
        message,
        Figures.ofFinding(Figures.amount(verdict.score()), expected, observed));
  }
}
