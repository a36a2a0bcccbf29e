package dev.tallygate.server.command.files;

import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.mapping.Mapping;
import dev.tallygate.ingest.mapping.Mapping.Field;
import dev.tallygate.ingest.mapping.Mapping.Link;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The flags that say how to read a file of usage. */
final class FileOptions {

  @Option(
      names = "--team",
      paramLabel = "NAME",
      description = "The team of every row, or of events that name none.")
  private @Nullable String team;

  @Option(
      names = "--team-column",
      paramLabel = "COLUMN",
      description = "The column with the team (default: team).")
  private @Nullable String teamColumn;

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description =
          "The column with the time (default: one named time, timestamp, date or the like).")
  private @Nullable String time;

  @Option(
      names = "--map",
      paramLabel = "COLUMN=METRIC",
      description = "Counts a column as a metric. Repeat it; columns of one metric add up.")
  private List<String> metrics = new ArrayList<>();

  @Option(
      names = "--count",
      paramLabel = "METRIC",
      description = "Counts each row as 1 of this metric, such as requests.")
  private @Nullable String counted;

  @Option(
      names = "--dimension",
      paramLabel = "COLUMN[=NAME]",
      description = "Keeps a column as a dimension, such as Model=model. Repeat it.")
  private List<String> dimensions = new ArrayList<>();

  @Option(names = "--user-column", paramLabel = "COLUMN", description = "The column with the user.")
  private @Nullable String user;

  @Option(
      names = "--id",
      paramLabel = "COLUMN",
      description = "The column with the id (default: an id made from the row's values).")
  private @Nullable String id;

  @Option(
      names = "--source",
      paramLabel = "NAME",
      description = "The source of every row, or of events that name none.")
  private @Nullable String source;

  @Mixin private ReadingOptions reading = new ReadingOptions();

  TextFile open(String file) {
    return reading.open(file);
  }

  Mapping mapping() {
    if (team != null && teamColumn != null) {
      throw wrong("--team and --team-column exclude each other");
    }
    if (team != null && team.isBlank()) {
      throw wrong("--team: is empty");
    }
    Map<Field, String> fields = new EnumMap<>(Field.class);
    fields.compute(Field.TEAM, (field, none) -> teamColumn);
    fields.compute(Field.TIME, (field, none) -> time);
    fields.compute(Field.USER, (field, none) -> user);
    fields.compute(Field.ID, (field, none) -> id);
    return new Mapping(
        team,
        source,
        fields,
        metrics.stream().map(text -> link("--map", text)).toList(),
        dimensions.stream()
            .map(text -> link("--dimension", text.contains("=") ? text : text + "=" + text))
            .toList(),
        counted,
        reading.zone(),
        reading.separator(),
        reading.decimal(),
        reading.dateOrder());
  }

  private Link link(String flag, String text) {
    int split = text.lastIndexOf('=');
    if (split < 1 || text.substring(split + 1).isBlank()) {
      throw wrong(
          flag
              + ": "
              + Refusal.quote(text)
              + " is not a column and a name joined by =, such as Tokens=llm_tokens");
    }
    return new Link(text.substring(0, split), text.substring(split + 1).strip());
  }

  ParameterException wrong(String message) {
    return reading.wrong(message);
  }
}
