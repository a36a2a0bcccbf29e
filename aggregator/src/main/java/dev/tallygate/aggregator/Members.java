package dev.tallygate.aggregator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tallygate.topics.Topics;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.MemberDescription;

/** Which node folds which partition, as the fold's consumer group has it. */
public final class Members {
  private static final Pattern CLIENT_ID = Pattern.compile("fold-([0-9a-f]+)-.*");

  private Members() {}

  /** A client id may hold few characters, and carries the node's address in hexadecimal. */
  static String clientId(String address) {
    return "fold-" + HexFormat.of().formatHex(address.getBytes(UTF_8));
  }

  /** Each partition's node. While the group rebalances, some or all are missing. */
  public static CompletableFuture<Map<Integer, String>> addresses(Admin admin) {
    return admin
        .describeConsumerGroups(
            List.of(Topics.FOLD_GROUP), new DescribeConsumerGroupsOptions().timeoutMs(2_000))
        .all()
        .toCompletionStage()
        .toCompletableFuture()
        .thenApply(
            groups -> {
              Map<Integer, String> addresses = new HashMap<>();
              for (MemberDescription member :
                  requireNonNull(groups.get(Topics.FOLD_GROUP)).members()) {
                Matcher id = CLIENT_ID.matcher(member.clientId());
                if (id.matches()) {
                  String address = new String(HexFormat.of().parseHex(id.group(1)), UTF_8);
                  member
                      .assignment()
                      .topicPartitions()
                      .forEach(partition -> addresses.put(partition.partition(), address));
                }
              }
              return addresses;
            });
  }
}
