package dev.tallygate.reconciler.anomaly;

import java.time.Duration;
import java.util.List;

/**
 * Finds anomalies in one series, point by point, from the past alone and in bounded memory.
 *
 * <p>A point is unusual when it is both <em>new</em> (some measure sets a record) and
 * <em>significant</em> (the best forecast misses it by more than noise explains). Either alone is
 * common: growth sets records daily, and spiky series miss their forecast hourly. A <em>surge</em>,
 * several times the usual value, is unusual without being a record, so that one incident does not
 * hide the next.
 */
public final class Detector {
  /** The largest size of value that the arithmetic has room for. */
  public static final double LARGEST = 1e100;

  private static final long DAY = Duration.ofDays(1).toMillis();
  private static final long WEEK = 7 * DAY;

  /** A week of hours. A series with longer steps is ready after two weeks instead. */
  private static final int WARM_UP_POINTS = 168;

  /** The points other than zero that a series needs before it is judged. */
  static final int LEAST_ACTIVE = 14;

  private static final double SIGNIFICANT = 3.5;

  /**
   * However exact a forecast, a miss must matter beside the series' own swing: this share of it.
   */
  private static final double MATERIAL = 0.1;

  /** With fewer active points than this, the noise is itself uncertain and the bar is raised. */
  private static final double SETTLED = 1000;

  /**
   * No forecast fits a mostly idle series. After this many active points its records decide alone.
   */
  private static final int SPARSE_SETTLED = 100;

  private static final double SURGE_FACTOR = 4;

  /** Surges that a series can have had before more of that size count as its habit. */
  private static final int SURGE_HABIT = 3;

  private static final int CALM_POINTS = 48;
  private static final long CALM_TIME = DAY / 2;

  private final History history = new History();
  private final Forecast level = new Forecast(history, time -> history.level());
  private final Forecast daily = new Forecast(history, time -> history.seasonal(time, DAY, 2, 7));
  private final Forecast weekly = new Forecast(history, time -> history.seasonal(time, WEEK, 1, 4));
  private final List<Forecast> forecasts = List.of(level, daily, weekly);
  private final Novelty novelty = new Novelty(history, daily);
  private final Peaks rises = new Peaks();

  private long latest = Long.MIN_VALUE;
  private long lastUnusual;
  private int calmPoints = CALM_POINTS;
  private boolean surged;

  /** Judges a point, then learns from it. A time earlier than the last is taken as the last. */
  public Verdict observe(long time, double value) {
    if (!(Math.abs(value) <= LARGEST)) {
      throw new IllegalArgumentException("value must be between -1e100 and 1e100, not " + value);
    }
    latest = Math.max(latest, time);
    boolean ready = ready(latest);
    double expected = expected(latest);
    double ceiling = ceiling(latest);
    double surge = value > ceiling ? value / ceiling : 0;
    rises.add(history.log(value) - history.log(surgeBase(latest)));
    forecasts.forEach(forecast -> forecast.see(latest, value));
    double significance = significance();
    forecasts.forEach(Forecast::learn);
    history.add(latest, value);
    double strength = Math.max(surge, Math.min(novelty.observe(), significance));
    if (!ready) {
      strength = 0;
    }
    return new Verdict(
        Double.isNaN(expected) ? value : expected,
        score(strength),
        opensEpisode(strength > 1, surge > 1));
  }

  /** From 0 to 1, with 0.5 at a strength of 1, where a point becomes unusual. */
  static double score(double strength) {
    return 1 - 1 / (1 + strength);
  }

  /** The value predicted for a time, or NaN before the first point. */
  double expected(long time) {
    Forecast best = level;
    for (Forecast forecast : forecasts) {
      if (!Double.isNaN(forecast.predict(time)) && forecast.usualSpread() < best.usualSpread()) {
        best = forecast;
      }
    }
    return best.predict(time) == 0 ? 0 : best.above(time, 0);
  }

  /**
   * The value above which the next point is a surge. A running total that passes it can be reported
   * without waiting for its period to end.
   */
  double ceiling(long time) {
    if (!ready(time)) {
      return Double.POSITIVE_INFINITY;
    }
    double noiseLimit = Double.POSITIVE_INFINITY;
    for (Forecast forecast : forecasts) {
      double limit = forecast.above(time, SIGNIFICANT);
      if (limit < noiseLimit) {
        noiseLimit = limit;
      }
    }
    double predicted = history.log(surgeBase(time));
    double rise = Math.max(Math.log(SURGE_FACTOR), rises.peak(SURGE_HABIT) + Math.log(1.5));
    double ceiling = Math.max(noiseLimit, history.unlog(predicted + rise));
    return ceiling > 0 ? ceiling : Double.POSITIVE_INFINITY;
  }

  /** Whether a surge at this time would belong to an episode that has been reported as one. */
  boolean surging(long time) {
    return surged && inEpisode(time);
  }

  private boolean ready(long time) {
    return history.active() >= LEAST_ACTIVE
        && (history.size() >= WARM_UP_POINTS || history.age(time) >= 2 * WEEK);
  }

  /** What a surge is a multiple of. One earlier week is too little to overrule the daily rhythm. */
  private double surgeBase(long time) {
    double day = daily.predict(time);
    double week = weekly.predict(time);
    double base = Double.isNaN(day) ? level.predict(time) : day;
    if (!Double.isNaN(week)) {
      base =
          history.age(time) >= 2 * WEEK
              ? Math.max(week, weekly.above(time, 0))
              : Math.max(base, week);
    }
    return base == 0 || history.sparse() ? Math.max(base, history.meanActive()) : base;
  }

  /** Above 1, the least noisy forecast missed the latest point or stretch by more than noise. */
  private double significance() {
    if (history.sparse() && history.active() >= SPARSE_SETTLED) {
      return Double.POSITIVE_INFINITY;
    }
    double deviations = 0;
    for (int span : Forecast.SPANS) {
      Forecast best = level;
      for (Forecast forecast : forecasts) {
        if (forecast.spread(span) < best.spread(span)) {
          best = forecast;
        }
      }
      boolean weeklyHabit = Math.abs(weekly.miss(span)) < Math.abs(best.miss(span)) / 5;
      if (!weeklyHabit) {
        deviations = Math.max(deviations, best.deviations(span, MATERIAL * level.usualSpread()));
      }
    }
    double doubt = Math.cbrt(Math.max(1, SETTLED / Math.max(1, history.active())));
    return deviations / (SIGNIFICANT * doubt);
  }

  /** An episode is reported when it opens, and again only if a mild one turns into a surge. */
  private boolean opensEpisode(boolean unusual, boolean surge) {
    boolean open = inEpisode(latest);
    // The measures over a stretch go on seeing an incident until it has left the stretch.
    boolean echo = calmPoints < Forecast.LONGEST;
    boolean report = unusual && (surge ? !(open && surged) : !open && !echo);
    surged = surge || (surged && open);
    if (unusual) {
      lastUnusual = latest;
      calmPoints = 0;
    } else {
      calmPoints = Math.min(CALM_POINTS, calmPoints + 1);
    }
    return report;
  }

  private boolean inEpisode(long time) {
    return calmPoints < 2 || (calmPoints < CALM_POINTS && time - lastUnusual <= CALM_TIME);
  }
}
