package dev.tallygate.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.regex.Pattern;
import org.apache.kafka.common.utils.Utils;

/** The names of topics and consumer groups, and where a team's records go. */
public final class Topics {
  public static final String EVENTS = "usage.events";
  public static final String ACCEPTED = "usage.accepted";
  public static final String DECISIONS = "usage.decisions";
  public static final String LEDGER = "usage.ledger";
  public static final String TOTALS = "usage.totals";
  public static final String REJECTED = "usage.rejected";
  public static final String ALERTS = "usage.alerts";
  public static final String AUDIT = "usage.audit";
  public static final String POLICY = "usage.policy";
  public static final String SCHEMAS = "usage.schemas";

  /** Every topic that producers may write events to. */
  public static final Pattern EVENTS_PATTERN = Pattern.compile("usage\\.events(\\..+)?");

  public static final String INTAKE_GROUP = "tallygate-intake";

  /** Also the Kafka Streams application id, which starts the names of its changelogs. */
  public static final String FOLD_GROUP = "tallygate-fold";

  /** A month's limits can only be rebuilt from a ledger that holds the whole month. */
  public static final Duration SHORTEST_LEDGER = Duration.ofDays(32);

  private Topics() {}

  /**
   * The partition that Kafka's Java producer picks for the team as a key. Stored data relies on it.
   */
  public static int partitionOf(String team, int partitions) {
    return Utils.toPositive(Utils.murmur2(team.getBytes(UTF_8))) % partitions;
  }
}
