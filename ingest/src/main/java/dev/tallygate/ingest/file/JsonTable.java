package dev.tallygate.ingest.file;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * JSON objects as rows. A nested value's column is its path, such as {@code usage.input_tokens}.
 */
final class JsonTable implements Table {
  private static final int MAX_COLUMNS = 10_000;

  private final TextFile file;
  private final JsonRecords records;
  private final Map<String, Integer> indexes = new LinkedHashMap<>();
  private final List<String> columns;

  JsonTable(TextFile file, JsonRecords records) {
    this.file = file;
    this.records = records;
    records.forEach(
        entry ->
            flatten(
                "",
                entry.object(),
                (path, value) -> {
                  if (indexes.size() < MAX_COLUMNS) {
                    indexes.putIfAbsent(path, indexes.size());
                  }
                }));
    this.columns = List.copyOf(indexes.keySet());
  }

  private static void flatten(String prefix, JsonNode object, BiConsumer<String, JsonNode> action) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      if (field.getValue().isObject()) {
        flatten(prefix + field.getKey() + ".", field.getValue(), action);
      } else {
        action.accept(prefix + field.getKey(), field.getValue());
      }
    }
  }

  @Override
  public TextFile file() {
    return file;
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public String format() {
    return records.format();
  }

  @Override
  public boolean impliesDecimalPoint() {
    return true;
  }

  @Override
  public void forEach(Consumer<Row> action) {
    records.forEach(
        entry -> {
          String[] cells = new String[columns.size()];
          Arrays.fill(cells, "");
          flatten(
              "",
              entry.object(),
              (path, value) -> {
                Integer column = indexes.get(path);
                if (column != null && !value.isNull()) {
                  cells[column] = value.isArray() ? value.toString() : value.asText();
                }
              });
          action.accept(new Row(entry.line(), Arrays.asList(cells), entry.fault()));
        });
  }
}
