package dev.tallygate.ingest.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnsTest {
  @TempDir Path folder;

  private Table table(String... cells) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("t.csv"), "value;other\n" + String.join(";\n", cells) + ";\n");
    return Table.of(TextFile.open(file.toString(), null), null, List.of("value"));
  }

  private String numbers(boolean counts, String... cells) throws IOException {
    Table table = table(cells);
    NumberColumn column = new NumberColumn("value", counts);
    table.forEach(row -> column.observe(row.line(), row.cell(0)));
    NumberColumn.settle(List.of(column), null, table);
    List<String> read = new ArrayList<>();
    table.forEach(row -> read.add(column.parse(row.cell(0)).stripTrailingZeros().toPlainString()));
    return String.join(" ", read);
  }

  private Instant firstTime(String zone, String... cells) throws IOException {
    Table table = table(cells);
    TimeColumn column = new TimeColumn("value", ZoneId.of(zone));
    table.forEach(row -> column.observe(row.line(), row.cell(0)));
    column.settle(null, table.file());
    return Instant.ofEpochMilli(column.parse(cells[0]));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      3.0/1e3/+7/.5        | 3 1000 7 0.5
      4.808E+03/1,234      | 4808 1234
      4,808E+03/1.234      | 4808 1234
      1,234/2.5            | 1234 2.5
      1,234/2,5            | 1.234 2.5
      1.234/1.234.567      | 1234 1234567
      1,234/0,125          | 1.234 0.125
      1 234,5/1\u00a0000   | 1234.5 1000
      1'234.5/12,34,567    | 1234.5 1234567
      $0.25/-$3/4 €        | 0.25 -3 4
      １２．５/2,500.75     | 12.5 2500.75
      """)
  void readsNumbersByWhatTheWholeColumnShows(String cells, String expected) throws IOException {
    assertThat(numbers(false, cells.split("/"))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"4,808", "4.808"})
  void threeDigitsAfterASignAreThousandsOnlyInACount(String cell) throws IOException {
    assertThat(numbers(true, cell, "12")).isEqualTo("4808 12");
    assertThatThrownBy(() -> numbers(false, "12", cell))
        .hasMessageContainingAll("line 3", cell, "--decimal point", "--decimal comma");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "NaN",
        "Infinity",
        "n/a",
        "#DIV/0!",
        "about 5",
        "5 kg",
        "1,23,4",
        "1 2",
        "-",
        ".",
        "1e999999",
        "5%"
      })
  void refusesWhatIsNotANumber(String cell) {
    assertThatThrownBy(() -> numbers(false, cell))
        .hasMessageContainingAll("\"value\"", "is not a number");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-14T13:30:00Z",
        "2026-03-14 13:30",
        "2026-03-14 13:30:00.0004 UTC",
        "2026-03-14T19:00:00+05:30",
        "2026-03-14T14:30:00+0100",
        "2026-03-14 08:30:00-05",
        "2026/3/14 13:30:00",
        "14.03.2026 13:30",
        "14/03/26 13:30",
        "3/14/2026 1:30 PM",
        "March 14th, 2026 at 1:30 pm",
        "14-Mar-26 13:30",
        "Sat, 14 Mar 2026 13:30:00 GMT",
        "14/Mar/2026:13:30:00 +0000",
        "2026-03-14 22:30 Asia/Tokyo",
        "2026年3月14日 13:30",
        "20260314T133000Z",
        "20260314133000",
        "1773495000",
        "1773495000.0",
        "1,773,495,000",
        "1773495000000",
        "1773495000000000",
        "1773495000000000000",
        "46095.5625"
      })
  void readsTimesAsPeopleWriteThem(String cell) throws IOException {
    assertThat(firstTime("UTC", cell)).isEqualTo("2026-03-14T13:30:00Z");
  }

  @Test
  void theZoneAppliesOnlyToTimesThatNameNone() throws IOException {
    assertThat(firstTime("Asia/Tokyo", "2026-08-01")).isEqualTo("2026-07-31T15:00:00Z");
    assertThat(firstTime("Asia/Tokyo", "2026-08-01T00:00Z")).isEqualTo("2026-08-01T00:00:00Z");
  }

  @Test
  void otherDatesSettleTheOrderOfDayAndMonth() throws IOException {
    assertThat(firstTime("UTC", "01/02/2026", "13/02/2026")).isEqualTo("2026-02-01T00:00:00Z");
    assertThat(firstTime("UTC", "01/02/2026", "01/13/2026")).isEqualTo("2026-01-02T00:00:00Z");
    assertThatThrownBy(() -> firstTime("UTC", "01/02/2026", "03/02/2026"))
        .hasMessageContainingAll("line 2", "--date-order");
    assertThatThrownBy(() -> firstTime("UTC", "01/02/2026", "13/02/2026", "02/13/2026"))
        .hasMessageContaining("--date-order");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "yesterday",
        "2026-02-30",
        "2026-03-14 25:00",
        "2026-03-14 13:30 CST",
        "2026-03-141",
        "17",
        "1.7735E+12",
        "17:03.9"
      })
  void refusesWhatIsNotATime(String cell) {
    assertThatThrownBy(() -> firstTime("UTC", cell)).hasMessageContaining("is not a time");
  }

  @Test
  void secondsSinceTheStartOfATraceAreNotSpreadsheetDays() {
    assertThatThrownBy(() -> firstTime("UTC", "45000", "5")).hasMessageContaining("since 1970");
  }
}
