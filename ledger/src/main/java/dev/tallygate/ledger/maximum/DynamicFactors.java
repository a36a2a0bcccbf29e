package dev.tallygate.ledger.maximum;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.TrackRecord;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.DynamicSettings;
import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.window.Period;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Load, priority, behaviour and health. A report that is missing or stale counts as 1. */
final class DynamicFactors {
  private static final String SERVICE = "service";
  private static final String NO_REPORT = "no recent report";

  /** Enough to follow any real signal, and few enough that 0.8 / 0.66667 is 1.2. */
  private static final int PLACES = 4;

  private DynamicFactors() {}

  static Factor of(Situation situation) {
    DynamicSettings settings = situation.policy().settings().dynamic();
    Priority priority = situation.priority();
    List<Factor> parts =
        List.of(
            load(reported(situation, Signals.Service::utilisation), settings),
            Factor.of(
                "priority",
                settings.priorities().getOrDefault(priority, Amount.ONE),
                priority.name().toLowerCase(Locale.ROOT)),
            behaviour(situation, settings),
            health(reported(situation, Signals.Service::health), settings));
    Amount product = parts.stream().map(Factor::value).reduce(Amount.ONE, Amount::times);
    return new Factor("dynamic", settings.range().hold(product), "", Period.NEVER, parts);
  }

  /** The fresh report of the call's own service, else the one for all services. */
  private static <T> @Nullable T reported(
      Situation situation, Function<Signals.Service, @Nullable T> figure) {
    long oldest = situation.now() - situation.policy().settings().dynamic().serviceStaleAfter();
    for (String name : List.of(situation.event().dimensions().getOrDefault(SERVICE, ""), "")) {
      Signals.Service service = situation.policy().signals().services().get(name);
      T value = service == null || service.reportedAt() < oldest ? null : figure.apply(service);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  private static Factor load(@Nullable Amount utilisation, DynamicSettings settings) {
    if (utilisation == null) {
      return Factor.of("load", Amount.ONE, NO_REPORT);
    }
    Amount factor =
        utilisation.isZero()
            ? settings.load().highest()
            : settings.targetUtilisation().dividedBy(utilisation);
    return Factor.of("load", held(factor, settings.load()), "utilisation " + utilisation);
  }

  private static Factor health(Signals.@Nullable Health health, DynamicSettings settings) {
    if (health == null) {
      return Factor.of("health", Amount.ONE, NO_REPORT);
    }
    Amount factor =
        settings
            .uptimeWeight()
            .times(health.uptime())
            .plus(settings.errorWeight().times(Amount.ONE.minus(health.errorRate())))
            .plus(
                settings
                    .latencyWeight()
                    .times(Amount.ONE.minus(health.latency().dividedBy(health.targetLatency()))));
    return Factor.of(
        "health",
        held(factor, settings.health()),
        "uptime "
            + health.uptime()
            + ", error rate "
            + health.errorRate()
            + ", latency "
            + health.latency()
            + " against "
            + health.targetLatency());
  }

  private static Factor behaviour(Situation situation, DynamicSettings settings) {
    Event event = situation.event();
    Amount compliance = null;
    for (Signals.Subject subject :
        List.of(
            new Signals.Subject(event.team(), event.user()),
            new Signals.Subject(event.team(), null))) {
      Signals.Conduct conduct = situation.policy().signals().conduct().get(subject);
      if (conduct == null || compliance != null) {
        continue;
      }
      if (conduct.behaviour() != null) {
        return Factor.of(
            "behaviour", held(conduct.behaviour(), settings.behaviour()), "set by an admin");
      }
      compliance =
          conduct.reportedAt() < situation.now() - settings.complianceStaleAfter()
              ? null
              : conduct.compliance();
    }
    Amount success =
        requireNonNullElse(
            TrackRecord.successRate(situation.callerAccount(), situation.now()), Amount.ONE);
    Amount score = requireNonNullElse(compliance, Amount.ONE);
    Amount factor =
        settings.successWeight().times(success).plus(settings.complianceWeight().times(score));
    return Factor.of(
        "behaviour",
        held(factor, settings.behaviour()),
        "success rate " + success.round(PLACES, RoundingMode.HALF_EVEN) + ", compliance " + score);
  }

  private static Amount held(Amount factor, DynamicSettings.Range range) {
    return range.hold(factor.round(PLACES, RoundingMode.HALF_EVEN));
  }
}
