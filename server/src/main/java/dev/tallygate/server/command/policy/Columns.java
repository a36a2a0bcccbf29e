package dev.tallygate.server.command.policy;

import com.google.protobuf.Timestamp;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text, lined up for a terminal. */
final class Columns {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");

  private final List<List<String>> rows = new ArrayList<>();

  Columns(String... headings) {
    add(headings);
  }

  /** Users' text must not move the cursor or start a line. */
  static String printable(String text) {
    return CONTROL.matcher(text).replaceAll(" ");
  }

  static String time(Timestamp time) {
    return Instant.ofEpochSecond(time.getSeconds()).toString();
  }

  void add(String... cells) {
    rows.add(Stream.of(cells).map(Columns::printable).toList());
  }

  void print(PrintWriter out) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(at -> rows.stream().mapToInt(row -> row.get(at).length()).max().orElse(0))
            .toArray();
    for (List<String> row : rows) {
      out.println(
          IntStream.range(0, widths.length)
              .mapToObj(at -> row.get(at) + " ".repeat(widths[at] - row.get(at).length()))
              .collect(Collectors.joining("  "))
              .stripTrailing());
    }
  }
}
