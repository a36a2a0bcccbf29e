package dev.tallygate.topics.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.ledger.policy.document.Item;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.topics.Topics;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** The stored form of entries: a JSON array as the key, and a JSON object as the value. */
final class Entries {
  static final int OPENING = -1;
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final byte[] UNDO_PREFIX = "[\"undo\"".getBytes(UTF_8);

  private Entries() {}

  static ProducerRecord<byte[], byte[]> encode(Entry entry) {
    ArrayNode key = JSON.createArrayNode();
    ObjectNode value = JSON.createObjectNode().put("format", FORMAT);
    if (entry instanceof Entry.Stored stored) {
      add(key.add("item"), stored.key());
      if (stored.item().isEmpty()) {
        return record(key, null);
      }
      Item item = stored.item().get();
      new TreeMap<>(item.stamps()).forEach(value.put("json", item.json()).putObject("stamps")::put);
    } else if (entry instanceof Entry.Opening opening) {
      Revision it = opening.revision();
      key.add("version").add(it.version());
      value
          .put("time", it.time())
          .put("actor", it.actor())
          .put("reason", it.reason())
          .put("summary", it.summary())
          .put("parts", opening.parts());
    } else if (entry instanceof Entry.Undo undo) {
      key.add("undo").add(undo.version()).add(undo.part());
      ArrayNode rewrites = value.putArray("rewrites");
      undo.rewrites()
          .forEach(
              rewrite ->
                  add(rewrites.addArray(), rewrite.key())
                      .add(rewrite.before())
                      .add(rewrite.after()));
    } else if (entry instanceof Entry.Forgotten gone) {
      return record(
          gone.part() == OPENING
              ? key.add("version").add(gone.version())
              : key.add("undo").add(gone.version()).add(gone.part()),
          null);
    } else {
      key.add("head");
      value.put("version", ((Entry.Head) entry).version());
    }
    return record(key, value);
  }

  private static ArrayNode add(ArrayNode array, ItemKey key) {
    return array.add(key.section().word()).add(key.name()).add(key.user());
  }

  private static ProducerRecord<byte[], byte[]> record(JsonNode key, @Nullable JsonNode value) {
    return new ProducerRecord<>(
        Topics.POLICY,
        0,
        key.toString().getBytes(UTF_8),
        value == null ? null : value.toString().getBytes(UTF_8));
  }

  /** Tells the bulky records apart without reading them. */
  static boolean isUndo(byte @Nullable [] key) {
    return key != null
        && key.length > UNDO_PREFIX.length
        && Arrays.equals(key, 0, UNDO_PREFIX.length, UNDO_PREFIX, 0, UNDO_PREFIX.length);
  }

  /** Empty for a record of a kind or a format that this release does not know. */
  static Optional<Entry> decode(byte @Nullable [] keyBytes, byte @Nullable [] valueBytes) {
    JsonNode key;
    JsonNode value;
    try {
      key = JSON.readTree(keyBytes == null ? new byte[0] : keyBytes);
      value = JSON.readTree(valueBytes == null ? new byte[0] : valueBytes);
    } catch (IOException notJson) {
      return Optional.empty();
    }
    boolean deleted = valueBytes == null;
    if (!deleted && value.path("format").asInt() != FORMAT) {
      return Optional.empty();
    }
    long version = key.path(1).asLong();
    return switch (key.path(0).asText()) {
      case "item" ->
          itemKey(key, 1)
              .map(
                  item ->
                      new Entry.Stored(
                          item, deleted ? Optional.empty() : Optional.of(item(value))));
      case "version" ->
          Optional.of(
              deleted
                  ? new Entry.Forgotten(version, OPENING)
                  : new Entry.Opening(
                      new Revision(
                          version,
                          value.path("time").asLong(),
                          value.path("actor").asText(),
                          value.path("reason").asText(),
                          value.path("summary").asText()),
                      value.path("parts").asInt()));
      case "undo" ->
          Optional.of(
              deleted
                  ? new Entry.Forgotten(version, key.path(2).asInt())
                  : new Entry.Undo(version, key.path(2).asInt(), rewrites(value)));
      case "head" ->
          deleted ? Optional.empty() : Optional.of(new Entry.Head(value.path("version").asLong()));
      default -> Optional.empty();
    };
  }

  private static Optional<ItemKey> itemKey(JsonNode array, int from) {
    return Section.named(array.path(from).asText())
        .map(
            section ->
                new ItemKey(section, array.path(from + 1).asText(), array.path(from + 2).asText()));
  }

  private static Item item(JsonNode value) {
    Map<String, Long> stamps = new HashMap<>();
    value
        .path("stamps")
        .properties()
        .forEach(stamp -> stamps.put(stamp.getKey(), stamp.getValue().asLong()));
    return new Item(value.path("json").asText(), Map.copyOf(stamps));
  }

  private static List<Rewrite> rewrites(JsonNode value) {
    List<Rewrite> rewrites = new ArrayList<>();
    for (JsonNode each : value.path("rewrites")) {
      itemKey(each, 0)
          .ifPresent(
              key ->
                  rewrites.add(
                      new Rewrite(key, each.path(3).textValue(), each.path(4).textValue())));
    }
    return rewrites;
  }
}
