package dev.tallygate.ledger.price;

import java.time.Duration;
import java.time.LocalTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * When, and to which usage, a price applies.
 *
 * @param where dimension values that the usage must have
 * @param from the start of the price, or {@link #ALWAYS}
 */
record Scope(Map<String, String> where, long from, @Nullable Hours hours) {
  static final long ALWAYS = Long.MIN_VALUE;
  static final String PROVIDER = "provider";
  static final Comparator<Scope> NARROWEST_FIRST =
      Comparator.comparingInt(scope -> -scope.where.size());
  static final Comparator<Scope> LATEST_FIRST =
      Comparator.comparingLong(Scope::from).reversed().thenComparing(scope -> scope.hours == null);

  /** A part of each UTC day, which may run across midnight. */
  record Hours(LocalTime start, LocalTime end) {
    boolean contains(long time) {
      LocalTime now = LocalTime.MIDNIGHT.plus(Duration.ofMillis(time));
      return start.isBefore(end)
          ? !now.isBefore(start) && now.isBefore(end)
          : !now.isBefore(start) || now.isBefore(end);
    }
  }

  Scope {
    Map<String, String> conditions = new HashMap<>(where);
    conditions.computeIfPresent(PROVIDER, (name, provider) -> Providers.usualName(provider));
    where = Map.copyOf(conditions);
  }

  /**
   * Whether the price applies.
   *
   * @param provider stands in for the dimension of that name, unless it is null
   */
  boolean covers(Use use, @Nullable String provider) {
    if (use.time() < from || (hours != null && !hours.contains(use.time()))) {
      return false;
    }
    for (Map.Entry<String, String> wanted : where.entrySet()) {
      String value = use.dimensions().get(wanted.getKey());
      if (wanted.getKey().equals(PROVIDER)) {
        value = provider != null || value == null ? provider : Providers.usualName(value);
      }
      if (!wanted.getValue().equals(value)) {
        return false;
      }
    }
    return true;
  }
}
