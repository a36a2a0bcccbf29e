package dev.tallygate.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.mapping.Mapping.Field;
import dev.tallygate.ingest.mapping.Mapping.Link;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageFileTest {
  private static final Mapping NO_FLAGS =
      new Mapping(
          null, null, Map.of(), List.of(), List.of(), null, ZoneOffset.UTC, null, null, null);
  private static final Mapping FLAGS =
      new Mapping(
          "acme",
          null,
          Map.of(Field.TIME, "When", Field.USER, "Who"),
          List.of(new Link("Input Tokens", "llm_tokens_input"), new Link("Cost", "cost")),
          List.of(),
          null,
          ZoneOffset.UTC,
          null,
          null,
          null);
  private static final String HEADER = "When,Who,Input Tokens,Cost\n";
  private static final String FIRST = "2026-03-14T13:30:00Z,Zoë,4808,0.5\n";
  private static final String SECOND = "2026-03-01T08:00:00Z,Bo,3,1.25\n";
  private static final String CURSOR =
      "Date,Kind,Model,Max Mode,Input (w/ Cache Write),Input (w/o Cache Write),Cache Read,Output Tokens,Total Tokens,Cost\n";
  private static final String EVENT =
      "{\"id\": \"a\", \"team\": \"acme\", \"time\": \"2026-03-14T13:30:00Z\", \"quantities\": {\"cost\": 0.1}}";
  private static final String OTHER_EVENT = EVENT.replace("\"a\"", "\"b\"");

  @TempDir Path folder;
  private final List<String> rejections = new ArrayList<>();

  private List<SentEvent> read(String text, Mapping mapping) throws IOException {
    return read(text.getBytes(UTF_8), mapping);
  }

  private List<SentEvent> read(byte[] bytes, Mapping mapping) throws IOException {
    List<SentEvent> events = new ArrayList<>();
    try (TextFile file =
        TextFile.open(Files.write(folder.resolve("usage"), bytes).toString(), null)) {
      UsageFile.of(file, mapping)
          .read(
              new UsageFile.Reader() {
                @Override
                public void event(long line, SentEvent event) {
                  events.add(event);
                }

                @Override
                public void rejected(long line, Refusal reason) {
                  rejections.add(line + ": " + reason.getMessage());
                }
              });
    }
    return events;
  }

  @Test
  void aRowKeepsItsIdInEveryRelease() throws IOException {
    assertThat(read(HEADER + FIRST, FLAGS))
        .containsExactly(
            new SentEvent(
                "acme",
                "",
                "a0dd5e164b10b62976a19bf567b6e260-1",
                "Zoë",
                1773495000000L,
                Map.of("llm_tokens_input", "4808", "cost", "0.5"),
                null,
                Map.of(),
                Map.of()));
  }

  static Stream<Arguments> resavedTables() {
    String plain = HEADER + FIRST + SECOND;
    return Stream.of(
        Arguments.of("CRLF", plain.replace("\n", "\r\n")),
        Arguments.of("CR", plain.replace("\n", "\r")),
        Arguments.of("no final line end", plain.strip()),
        Arguments.of("mixed line ends", HEADER + FIRST.replace("\n", "\r\n") + SECOND),
        Arguments.of("every field quoted", plain.replaceAll("[^,\n]+", "\"$0\"")),
        Arguments.of("a separator after the last field", plain.replace("\n", ",\n")),
        Arguments.of("a code fence", "```csv\n" + plain + "```\n"),
        Arguments.of("comment rows", "# Exported: 2026-03-15\n# Source: proxy\n" + plain),
        Arguments.of("a header of two rows", "Details,,Values,\n" + plain),
        Arguments.of("a line of spaces", HEADER + FIRST + "  \n" + SECOND),
        Arguments.of("an exponent", plain.replace("4808", "4.808E+03")),
        Arguments.of("spaces between thousands", plain.replace("4808", "4 808")),
        Arguments.of("full-width digits", plain.replace("0.5", "０．５")),
        Arguments.of("the day first", plain.replaceAll("2026-03-(..)T(.{8})Z", "$1/03/2026 $2")),
        Arguments.of("the month first", plain.replaceAll("2026-03-(..)T(.{8})Z", "3/$1/2026 $2")),
        Arguments.of("tabs", plain.replace(',', '\t')),
        Arguments.of(
            "semicolons and decimal commas",
            plain.replace(',', ';').replace('.', ',').replace("4808", "4.808")),
        Arguments.of("Excel's separator hint", "sep=|\n" + plain.replace(',', '|')),
        Arguments.of("thousands", plain.replace("4808", "\"4,808\"")),
        Arguments.of("3.0 as a count", plain.replace(",3,", ",3.0,")),
        Arguments.of("currency", plain.replace("0.5", "$0.50")),
        Arguments.of("binary noise", plain.replace("0.5", "0.5000000000000001")),
        Arguments.of("title rows", "Usage, March\nExported today\n\n" + plain),
        Arguments.of("blank rows", HEADER + "\n" + FIRST + ",,,\n" + SECOND + "\n"),
        Arguments.of("a line of totals", plain + "Total,,4811,1.75\n"),
        Arguments.of("header case", "WHEN, who ,input_tokens,COST\n" + FIRST + SECOND),
        Arguments.of("padding", plain.replace(",", " , ")),
        Arguments.of("decomposed accents", plain.replace("ë", "e\u0308")),
        Arguments.of("other row order", HEADER + SECOND + FIRST),
        Arguments.of("joined exports", HEADER + FIRST + HEADER + SECOND),
        Arguments.of(
            "other columns",
            "Cost,Note,Input Tokens,Who,When\n0.5,\"a\nb\",4808,Zoë,1773495000\n1.25,,3,Bo,1772352000\n"),
        Arguments.of(
            "spelled dates",
            plain
                .replace("2026-03-14T13:30:00Z", "14 March 2026 1:30 PM")
                .replace("2026-03-01T08:00:00Z", "\"Mar 1, 2026 08:00\"")),
        Arguments.of(
            "JSON",
            "[{\"When\":1773495000,\"Who\":\"Zoë\",\"Input Tokens\":4808,\"Cost\":0.5},\n{\"When\":1772352000,\"Who\":\"Bo\",\"Input Tokens\":3,\"Cost\":\"1.25\"}]"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("resavedTables")
  void aTableSavedAnotherWayGivesTheSameEventsAndIds(String form, String text) throws IOException {
    assertThat(read(text, FLAGS))
        .hasSize(2)
        .containsExactlyInAnyOrderElementsOf(read(HEADER + FIRST + SECOND, FLAGS));
    assertThat(rejections).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,false", "windows-1252,false"})
  void theEncodingMakesNoDifference(Charset charset, boolean mark) throws IOException {
    String start = mark ? "\ufeff" : "";
    assertThat(read((start + HEADER + FIRST).getBytes(charset), FLAGS))
        .hasSize(1)
        .isEqualTo(read(HEADER + FIRST, FLAGS));
    assertThat(read((start + EVENT).getBytes(charset), NO_FLAGS))
        .hasSize(1)
        .isEqualTo(read(EVENT, NO_FLAGS));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "%s\r\n%s\r\n",
        "\n%s\n\n%s",
        "%s%s",
        "[%s,%s]",
        "[\n%s,\n%s,\n]",
        "```json\n%s\n%s\n```"
      })
  void eventsMayBeLinesOrAnArray(String form) throws IOException {
    assertThat(read(form.formatted(EVENT, OTHER_EVENT), NO_FLAGS))
        .extracting(SentEvent::id, SentEvent::time, SentEvent::quantities)
        .containsExactly(
            tuple("a", 1773495000000L, Map.of("cost", "0.1")),
            tuple("b", 1773495000000L, Map.of("cost", "0.1")));
    assertThat(rejections).isEmpty();
  }

  @Test
  void equalRowsAreToldApartByTheirOccurrenceWhereverTheyLie() throws IOException {
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      rows.add("2026-03-14,Bo," + i % 1000 + ",1\n");
    }
    Set<String> ids =
        read(HEADER + String.join("", rows), FLAGS).stream()
            .map(SentEvent::id)
            .collect(Collectors.toSet());
    Collections.shuffle(rows, new Random(1));
    assertThat(ids).hasSize(3000);
    assertThat(read(HEADER + String.join("", rows.subList(0, 2000)), FLAGS))
        .hasSize(2000)
        .allMatch(event -> ids.contains(event.id()));
  }

  @Test
  void aCursorRowIsTheSameEventWhenItsCostIsRestated() throws IOException {
    String row = "2025-09-09T16:34:33.693Z,Included,auto,No,100,20,3000,7,3127,";
    SentEvent event = read(CURSOR + row + "0.09\n", NO_FLAGS).get(0);
    assertThat(event.quantities())
        .isEqualTo(
            Map.of(
                "llm_tokens_input",
                "3120",
                "llm_tokens_cache_write",
                "100",
                "llm_tokens_cache_read",
                "3000",
                "llm_tokens_output",
                "7"));
    assertThat(event.metadata()).containsEntry("cursor_cost", "0.09");
    assertThat(read(CURSOR + row + "Included\n", NO_FLAGS))
        .extracting(SentEvent::id, SentEvent::quantities)
        .containsExactly(tuple(event.id(), event.quantities()));
  }

  @Test
  void columnsNamedLikeAnEventNeedNoFlags() throws IOException {
    assertThat(
            read(
                "id,team,time,requests,quantities.searches,dimensions.model\na,acme,1773495000,1,2,m\n",
                NO_FLAGS))
        .containsExactly(
            new SentEvent(
                "acme",
                "",
                "a",
                "",
                1773495000000L,
                Map.of("requests", "1", "searches", "2"),
                null,
                Map.of("model", "m"),
                Map.of()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ACME", "acme.", "ａｃｍｅ"})
  void warnsOfTeamsThatLookAlike(String other) throws IOException {
    for (String text :
        List.of(
            "team,time,requests\nacme,1773495000,1\n" + other + ",1773495000,1\n",
            EVENT + "\n" + OTHER_EVENT.replace("acme", other))) {
      TextFile file =
          TextFile.open(Files.writeString(folder.resolve("teams"), text).toString(), null);
      assertThat(UsageFile.of(file, NO_FLAGS).notes())
          .singleElement()
          .asString()
          .contains(other + "\" looks like \"acme\"");
    }
  }

  @Test
  void aMetricOfOnesOwnIsNotTakenForACount() throws IOException {
    assertThat(read("team,quantities.agent_seconds\nacme,12.345\n", NO_FLAGS))
        .extracting(SentEvent::quantities)
        .containsExactly(Map.of("agent_seconds", "12.345"));
  }

  @Test
  void warnsOfAMappedColumnThatIsEmptyThroughout() throws IOException {
    Path file = Files.writeString(folder.resolve("empty"), HEADER + FIRST.replace("0.5", "n/a"));

    assertThat(UsageFile.of(TextFile.open(file.toString(), null), FLAGS).notes())
        .containsExactly("Column \"Cost\" has no amount in any row.");
  }

  @Test
  void aBadRowCostsOnlyItselfAndIsNamedByItsLine() throws IOException {
    assertThat(
            read(
                HEADER
                    + "2026-03-14,Bo,NaN,1\nsoon,Bo,1,1\n2026-03-14,Bo,1,000,1\n2026-03-14,Bo,,\n"
                    + FIRST,
                FLAGS))
        .hasSize(1);
    assertThat(read(EVENT + "\n{\"id\": \n" + OTHER_EVENT, NO_FLAGS)).hasSize(2);
    assertThat(rejections)
        .zipSatisfy(
            List.of(
                "2: column \"Input Tokens\": \"NaN\"",
                "3: column \"When\": \"soon\"",
                "4: has 5 fields",
                "5: has no amount",
                "2: is not valid JSON"),
            (found, start) -> assertThat(found).startsWith(start));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      When;Who;Input Tokens;Cost~2026-03-14;Bo;1;1,250 | --decimal
      When,Who,Input Tokens,Cost~01/02/2026,Bo,1,1     | --date-order
      When,Who,Tokens,Cost~2026-03-14,Bo,1,1           | the nearest is "Tokens"
      When,Who,Input Tokens,Cost~2026-03-14,"Bo,1,1    | quote
      """)
  void aFileThatLeavesADoubtIsRefusedBeforeAnyRowIsRead(String text, String remedy) {
    assertThatThrownBy(() -> read(text.replace('~', '\n'), FLAGS))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(remedy);
  }
}
