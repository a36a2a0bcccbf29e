package dev.tallygate.topics;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Creates the topics that are missing, and refuses settings under which usage would be lost. */
record Layout(int partitions, short replication) {

  static final int LARGEST_RECORD = 32 * 1024 * 1024;

  private static final String MONTH = Long.toString(Duration.ofDays(30).toMillis());
  private static final String LARGE = Integer.toString(LARGEST_RECORD);
  private static final Map<String, String> FOREVER =
      Map.of("cleanup.policy", "delete", "retention.ms", "-1", "retention.bytes", "-1");
  private static final Map<String, Map<String, String>> SETTINGS =
      Map.of(
          Topics.EVENTS,
          Map.of(
              "cleanup.policy",
              "delete",
              "retention.ms",
              MONTH,
              "message.timestamp.type",
              "LogAppendTime"),
          Topics.ACCEPTED,
          FOREVER,
          Topics.DECISIONS,
          FOREVER,
          Topics.LEDGER,
          FOREVER,
          Topics.SCHEMAS,
          FOREVER,
          Topics.TOTALS,
          Map.of("cleanup.policy", "compact", "segment.bytes", "67108864"),
          Topics.REJECTED,
          Map.of("cleanup.policy", "compact", "max.message.bytes", LARGE),
          Topics.ALERTS,
          Map.of("cleanup.policy", "delete", "retention.ms", MONTH),
          Topics.AUDIT,
          Map.of("cleanup.policy", "delete", "retention.ms", MONTH),
          Topics.POLICY,
          Map.of(
              "cleanup.policy",
              "compact",
              "segment.ms",
              "600000",
              "segment.bytes",
              "16777216",
              "min.compaction.lag.ms",
              "60000",
              "max.message.bytes",
              LARGE));
  private static final int ATTEMPTS = 100;

  /** Zero partitions means as found, or a number to suit the cluster if there are no topics yet. */
  static Layout establish(Admin admin, int wanted) throws ExecutionException, InterruptedException {
    int brokers = admin.describeCluster().nodes().get().size();
    Set<String> names = new TreeSet<>(admin.listTopics().names().get());
    names.removeIf(
        name -> !SETTINGS.containsKey(name) && !name.startsWith(Topics.FOLD_GROUP + "-"));
    Map<String, TopicDescription> found = describe(admin, names);
    int partitions =
        wanted > 0
            ? wanted
            : found.values().stream()
                .filter(topic -> byTeam(topic.name()))
                .mapToInt(topic -> topic.partitions().size())
                .min()
                .orElse(brokers >= 3 ? 12 : 4);
    TopicDescription ledger = found.get(Topics.LEDGER);
    Layout layout =
        new Layout(
            partitions,
            (short)
                (ledger == null
                    ? Math.min(3, brokers)
                    : ledger.partitions().get(0).replicas().size()));
    found.values().forEach(layout::checkPartitions);
    layout.create(admin, names);
    // Another node may have won the race to create them, with other flags.
    describe(admin, SETTINGS.keySet()).values().forEach(layout::checkPartitions);
    checkRetention(admin);
    return layout;
  }

  private static boolean byTeam(String topic) {
    return !topic.equals(Topics.EVENTS) && !isSingle(topic);
  }

  private static boolean isSingle(String topic) {
    return topic.equals(Topics.POLICY) || topic.equals(Topics.SCHEMAS);
  }

  private void create(Admin admin, Set<String> existing)
      throws ExecutionException, InterruptedException {
    List<NewTopic> missing = new ArrayList<>();
    SETTINGS.forEach(
        (name, settings) -> {
          if (!existing.contains(name)) {
            Map<String, String> all = new HashMap<>(settings);
            all.put("min.insync.replicas", replication >= 3 ? "2" : "1");
            all.putIfAbsent("message.timestamp.type", "CreateTime");
            missing.add(
                new NewTopic(name, isSingle(name) ? 1 : partitions, replication).configs(all));
          }
        });
    for (KafkaFuture<Void> creation : admin.createTopics(missing).values().values()) {
      try {
        creation.get();
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof TopicExistsException)) {
          throw e;
        }
      }
    }
  }

  private void checkPartitions(TopicDescription topic) {
    int count = topic.partitions().size();
    if (isSingle(topic.name()) && count != 1) {
      throw new IllegalStateException(
          "Topic "
              + topic.name()
              + " has "
              + count
              + " partitions, and needs exactly 1 to keep changes in order. Create it again with 1 partition.");
    }
    if (byTeam(topic.name()) && count != partitions) {
      throw new IllegalStateException(
          "Topic "
              + topic.name()
              + " has "
              + count
              + " partitions where "
              + partitions
              + " are expected. A team's counters live in one partition, so the count cannot change once the topics exist."
              + " Start with the count that they were created with; to change it, start on new topics and import the history.");
    }
  }

  private static void checkRetention(Admin admin) throws ExecutionException, InterruptedException {
    List<ConfigResource> topics =
        Stream.of(Topics.ACCEPTED, Topics.DECISIONS, Topics.LEDGER, Topics.POLICY, Topics.SCHEMAS)
            .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
            .toList();
    onceKnown(() -> admin.describeConfigs(topics).all())
        .forEach(
            (topic, config) -> {
              String name = topic.name();
              if (name.equals(Topics.POLICY)) {
                require(name, config, "cleanup.policy", "compact");
                return;
              }
              require(name, config, "cleanup.policy", "delete");
              require(name, config, "retention.bytes", "-1");
              if (!name.equals(Topics.LEDGER)
                  || Long.parseLong(config.get("retention.ms").value())
                      < Topics.SHORTEST_LEDGER.toMillis()) {
                require(name, config, "retention.ms", "-1");
              }
            });
  }

  private static void require(String topic, Config config, String setting, String needed) {
    String value = config.get(setting).value();
    if (!needed.equals(value)) {
      throw new IllegalStateException(
          "Topic "
              + topic
              + " has "
              + setting
              + "="
              + value
              + ", so Kafka would delete records that Tallygate still needs."
              + " Run: kafka-configs.sh --bootstrap-server BROKER --alter --topic "
              + topic
              + " --add-config "
              + setting
              + "="
              + needed);
    }
  }

  private static Map<String, TopicDescription> describe(Admin admin, Set<String> names)
      throws ExecutionException, InterruptedException {
    return new TreeMap<>(onceKnown(() -> admin.describeTopics(names).allTopicNames()));
  }

  /** A broker hears of a new topic a moment after the controller has created it. */
  private static <T> T onceKnown(Supplier<KafkaFuture<T>> question)
      throws ExecutionException, InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        return question.get().get();
      } catch (ExecutionException e) {
        if (attempt == ATTEMPTS || !(e.getCause() instanceof UnknownTopicOrPartitionException)) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }
}
