package dev.tallygate.reconciler.alert;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.reconciler.feed.Follower;
import dev.tallygate.topics.format.Formats;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes alerts to the log. It reads for itself, so that it goes on while Postgres is away. */
public final class AlertLog implements Follower.Handler {
  public static final String GROUP = "tallygate-alert-log";

  private static final Logger LOG = LoggerFactory.getLogger(AlertLog.class);

  private final MeterRegistry metrics;

  private final Map<Alert.Kind, DistributionSummary> scores = new EnumMap<>(Alert.Kind.class);

  public AlertLog(MeterRegistry metrics) {
    this.metrics = metrics;
    for (Alert.Kind kind : List.of(Alert.Kind.ANOMALY, Alert.Kind.ABUSE, Alert.Kind.SECURITY)) {
      String name = kind.name().toLowerCase(Locale.ROOT);
      DistributionSummary recent =
          DistributionSummary.builder("tallygate.findings")
              .tag("kind", name)
              .description("The scores of findings")
              .distributionStatisticExpiry(Duration.ofMinutes(5))
              .register(metrics);
      Gauge.builder("tallygate.anomaly.score", recent::max)
          .tag("kind", name)
          .description("The highest score of the last 15 minutes or so")
          .register(metrics);
      scores.put(kind, recent);
    }
  }

  @Override
  public void take(ConsumerRecords<byte[], byte[]> records) {
    for (Alert alert : Follower.read(records, Formats.BUILT_IN.alerts(), 0)) {
      metrics.counter("tallygate.alerts", "kind", AlertJson.kind(alert)).increment();
      DistributionSummary recent = scores.get(alert.kind());
      if (recent != null) {
        recent.record(
            alert.figures().getOrDefault(Figures.SCORE, Amount.ZERO).toBigDecimal().doubleValue());
      }
      LOG.warn(
          "Alert {} ({}): {}",
          oneLine(alert.id()),
          AlertJson.kind(alert),
          oneLine(alert.message()));
    }
  }

  /** Messages hold users' names, which must not start a line of their own or steer a terminal. */
  static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
  }
}
