package dev.tallygate.ingest.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonParser;
import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventJsonTest {
  private static SentEvent read(String json) {
    return EventJson.read(json.getBytes(UTF_8));
  }

  private static List<String> split(byte[] json) {
    return Json.split(json, 3).stream().map(part -> new String(part, UTF_8)).toList();
  }

  @Test
  void readsEveryFieldAndKeepsNumbersAsWritten() {
    SentEvent event =
        read(
            """
        {"id": 81, "source": "proxy", "team": "acme", "user": null, "time": "2026-03-01T21:00:00.25+09:00",
         "quantities": {"requests": 9007199254740993, "cost": 0.100000000001, "searches": "1e3"},
         "dimensions": {"model": "gpt-4o", "stream": true, "tier": 2, "agent": null},
         "metadata": {"steps": [1.10, {"a": "b"}]},
         "llm": {"response": {"usage": {"prompt_tokens": 3}}, "provider": "openai"}}""");

    assertThat(List.of(event.id(), event.source(), event.team(), event.user()))
        .containsExactly("81", "proxy", "acme", "");
    assertThat(event.time()).isEqualTo(Instant.parse("2026-03-01T12:00:00.250Z").toEpochMilli());
    assertThat(event.quantities())
        .isEqualTo(
            Map.of("requests", "9007199254740993", "cost", "0.100000000001", "searches", "1e3"));
    assertThat(event.dimensions())
        .isEqualTo(Map.of("model", "gpt-4o", "stream", "true", "tier", "2"));
    assertThat(event.metadata()).isEqualTo(Map.of("steps", "[1.10,{\"a\":\"b\"}]"));
    assertThat(event.llm().getResponse()).isEqualTo("{\"usage\":{\"prompt_tokens\":3}}");
    assertThat(SentEvent.of(event.message())).isEqualTo(event);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"quantity": {}}                  | unknown_field    | the nearest is "quantities"
      {"id": "a", "id": "b"}            | duplicate_field  | id: is given twice
      {"quantities": {"a": 1, "a": 2}}  | duplicate_field  | quantities "a": is given twice
      {"quantities": {"a": null}}       | invalid_quantity | quantities "a": is null
      {"quantities": [1]}               | invalid_field    | quantities: is an array; expected an object
      {"dimensions": {"a": {}}}         | invalid_field    | dimensions "a": is an object
      {"team": true}                    | invalid_field    | team: is a boolean
      {"time": "2026-03-01T12:00:00"}   | invalid_field    | with a zone
      {"time": "2026-02-30T12:00:00Z"}  | invalid_field    | time: "2026-02-30T12:00:00Z"
      {"llm": {"model": "x"}}           | unknown_field    | llm: "model"
      7                                 | invalid_field    | event: is a number
      {"id": "a"                        | invalid_json     | it ends too early
      {"id": "a",}                      | invalid_json     | line 1, column 12
      {"id": "a"} {}                    | invalid_json     | more follows the end
      """)
  void namesTheFieldAndTheCause(String json, String code, String message) {
    assertThatThrownBy(() -> read(json))
        .hasMessageContaining(message)
        .hasFieldOrPropertyWithValue("code", code);
  }

  @Test
  void refusesDeepNesting() {
    assertThatThrownBy(() -> read("{\"metadata\":{\"a\":" + "[".repeat(100_000)))
        .hasMessageContaining("deeper than 64");
  }

  @Test
  void goesOnAfterARefusedEvent() throws IOException {
    try (JsonParser parser =
        Json.FACTORY.createParser(
            "[{\"dimensions\":{\"a\":[{}],\"b\":{}},\"id\":\"x\"},{\"id\":\"next\"}]")) {
      parser.nextToken();
      parser.nextToken();
      assertThatThrownBy(() -> EventJson.read(parser, Times::parse)).isInstanceOf(Refusal.class);
      parser.nextToken();
      assertThat(EventJson.read(parser, Times::parse).id()).isEqualTo("next");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-01T12:00:00Z",
        "2026-03-01t12:00:00z",
        "2026-03-01 12:00:00+00:00",
        "2026-03-01T13:00:00+0100",
        "2026-03-01 13:00:00+01",
        "2026-03-01T12:00:00.000999Z"
      })
  void readsTimesAsLanguagesPrintThem(String time) {
    assertThat(Times.parse(time)).isEqualTo(Instant.parse("2026-03-01T12:00:00Z").toEpochMilli());
  }

  @Test
  void readsUtcTimesAsTheJdkDoes() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      Instant time =
          Instant.ofEpochSecond(
              random.nextLong(4_000_000_000L),
              i % 2 * random.nextInt(1000) * (i % 3 == 0 ? 1_000_000 : 999_983));
      assertThat(Times.parse(time.toString())).isEqualTo(time.toEpochMilli());
    }
  }

  @Test
  void splitsArraysAndLinesHoweverTheyWereSaved() {
    String array = " [{\"a\": \"é\"} ,\r\n{\"b\":[NaN]}, 5]\n";
    List<String> parts = List.of("{\"a\": \"é\"}", "{\"b\":[NaN]}", "5");
    assertThat(split(array.getBytes(UTF_8))).isEqualTo(parts);
    assertThat(split(("\ufeff" + array).getBytes(UTF_8))).isEqualTo(parts);
    assertThat(split(array.getBytes(UTF_16))).isEqualTo(parts);
    assertThat(split(String.join("\n", parts).getBytes(UTF_8))).isEqualTo(parts);
    assertThatThrownBy(() -> split("[1,2,3,4]".getBytes(UTF_8))).hasMessageContaining("at most 3");
    assertThatThrownBy(() -> split("[{}] {}".getBytes(UTF_8))).hasMessageContaining("more follows");
  }
}
