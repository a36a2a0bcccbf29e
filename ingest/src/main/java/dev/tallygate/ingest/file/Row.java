package dev.tallygate.ingest.file;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a table.
 *
 * @param line where it starts in the file, from 1
 * @param fault why its cells cannot be trusted, if they cannot
 */
public record Row(long line, List<String> cells, @Nullable String fault) {

  /** The cell without surrounding space and with accents composed; empty if there is none. */
  public String cell(int column) {
    return column >= 0 && column < cells.size() ? Cells.tidy(cells.get(column)) : "";
  }
}
