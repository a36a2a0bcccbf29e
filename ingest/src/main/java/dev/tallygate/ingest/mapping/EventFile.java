package dev.tallygate.ingest.mapping;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.Cells;
import dev.tallygate.ingest.file.JsonRecords;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.file.TimeColumn;
import dev.tallygate.ingest.json.EventJson;
import dev.tallygate.ingest.json.Json;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Events in the JSON of the API, with the same latitude for times as a table has. */
final class EventFile implements UsageFile {
  private final TextFile file;
  private final JsonRecords records;
  private final Mapping mapping;
  private final TimeColumn times;
  private final Lookalikes teams = new Lookalikes();
  private long rows;

  EventFile(TextFile file, JsonRecords records, Mapping mapping) {
    this.file = file;
    this.records = records;
    this.mapping = mapping;
    this.times = new TimeColumn("time", mapping.zone());
    records.forEach(
        entry -> {
          rows++;
          teams.observe(entry.line(), entry.object().path("team").asText());
          times.observe(entry.line(), Cells.tidy(entry.object().path("time").asText()));
          requireDecoded(entry.line(), entry.object());
        });
    times.settle(mapping.dateOrder(), file);
  }

  private void requireDecoded(long line, JsonNode value) {
    if (value.isTextual()) {
      file.requireDecoded(line, value.textValue());
    }
    value.fieldNames().forEachRemaining(name -> file.requireDecoded(line, name));
    value.forEach(child -> requireDecoded(line, child));
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public boolean hasIds() {
    return true;
  }

  @Override
  public List<String> explanation() {
    return List.of(
        "Read as " + records.format() + " (" + file.encoding() + "): events as they are.");
  }

  @Override
  public List<String> notes() {
    return teams.notes();
  }

  @Override
  public void read(Reader reader) {
    records.forEach(
        entry -> {
          SentEvent event;
          try {
            event = event(entry);
          } catch (Refusal refusal) {
            reader.rejected(entry.line(), refusal);
            return;
          }
          reader.event(entry.line(), event);
        });
  }

  private SentEvent event(JsonRecords.Entry entry) {
    if (entry.fault() != null) {
      throw Refusal.invalid("invalid_json", entry.fault());
    }
    if (!entry.object().has("quantities") && !entry.object().has("llm")) {
      throw Refusal.invalid(
          "missing_field",
          "quantities: is required; to read other JSON as a table, name its amounts with --map FIELD=METRIC");
    }
    try (JsonParser parser = entry.object().traverse()) {
      parser.nextToken();
      SentEvent sent = EventJson.read(parser, text -> times.parse(Cells.tidy(text)));
      return new SentEvent(
          orElse(sent.team(), mapping.team()),
          orElse(sent.source(), mapping.source()),
          sent.id(),
          sent.user(),
          sent.time(),
          sent.quantities(),
          sent.llm(),
          sent.dimensions(),
          sent.metadata());
    } catch (IOException e) {
      throw Json.unreadable(e);
    }
  }

  private static String orElse(String own, @Nullable String given) {
    return own.isEmpty() && given != null ? given : own;
  }
}
