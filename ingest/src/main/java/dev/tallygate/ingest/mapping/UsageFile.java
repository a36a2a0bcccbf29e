package dev.tallygate.ingest.mapping;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.JsonRecords;
import dev.tallygate.ingest.file.Table;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;

/** A file of usage that has been looked through once, so that nothing in it is left ambiguous. */
public sealed interface UsageFile permits EventFile, MappedTable {

  /** Takes each row as an event or as the reason why it is none. */
  interface Reader {
    void event(long line, SentEvent event);

    void rejected(long line, Refusal reason);
  }

  /**
   * JSON holds events as they are, unless the mapping names columns; all else is a table.
   *
   * @throws Refusal if the file as a whole cannot be read, or can be read in two ways
   */
  static UsageFile of(TextFile file, Mapping mapping) {
    boolean asTheyAre =
        mapping.columns().isEmpty() && !mapping.namesMetrics() && mapping.delimiter() == null;
    JsonRecords records = asTheyAre ? JsonRecords.find(file) : null;
    return records == null
        ? new MappedTable(Table.of(file, mapping.delimiter(), Layout.expected(mapping)), mapping)
        : new EventFile(file, records, mapping);
  }

  long rows();

  /** Whether rows bring their own ids. */
  boolean hasIds();

  /** How the file was understood, in lines for a person. */
  List<String> explanation();

  /** What a person should know even without asking for the explanation. */
  List<String> notes();

  void read(Reader reader);
}
