package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.refusal.Refusal;
import io.cloudevents.core.builder.CloudEventBuilder;
import io.cloudevents.jackson.JsonFormat;
import java.net.URI;
import java.time.OffsetDateTime;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CloudEventInputTest {
  private static final String DATA =
      "{\"route\": \"/a\", \"who\": \"u7\", \"sent\": {\"bytes\": 1234567.000000000001}, \"times\": [1, \"2.50\"]}";

  private static String structured(String type, String data) {
    return "{\"specversion\": \"1.0\", \"id\": \"a b+é\", \"source\": \"/api\", \"type\": \""
        + type
        + "\", \"subject\": \"acme\", \"data\": "
        + data
        + "}";
  }

  @Test
  void everyMeterOfTheTypeReadsTheEventExactly() {
    Event event = Samples.read(structured("request", DATA));

    assertThat(event.identity()).isEqualTo(new Identity("acme", "/api", "a b+é"));
    assertThat(event.quantities())
        .isEqualTo(Map.of("calls", Amount.ONE, "bytes", Amount.parse("1234567.000000000001")));
    assertThat(event.readings()).isEqualTo(Map.of("slowest", "2.5"));
    assertThat(event.dimensions()).containsEntry("route", "/a");
    assertThat(event.user()).isEqualTo("u7");
  }

  @Test
  void binaryModeOverHttpGivesTheSameEvent() {
    Input input =
        Input.ofHttp(
            DATA.getBytes(UTF_8),
            Map.of(
                "ce-specversion",
                "1.0",
                "ce-id",
                "a%20b+%C3%A9",
                "ce-source",
                "/api",
                "ce-type",
                "request",
                "ce-subject",
                "acme",
                "content-type",
                "Application/JSON; charset=utf-8",
                "cookie",
                "secret"));

    assertThat(input.headers()).doesNotContainKey("cookie");
    assertThat(
            Samples.reader(Samples.EVENT)
                .event(input, Samples.NOW - 5, Samples.POLICY, Samples.NOW))
        .isEqualTo(Samples.read(structured("request", DATA)));
  }

  @Test
  void readsWhatTheJavaSdkWritesWithItsDataInBase64() {
    byte[] json =
        new JsonFormat(true, false)
            .serialize(
                CloudEventBuilder.v1()
                    .withId("1")
                    .withSource(URI.create("/api"))
                    .withType("visit")
                    .withSubject("acme")
                    .withTime(OffsetDateTime.parse("2026-03-01T20:00:00+09:00"))
                    .withData("application/vnd.visit", new byte[0])
                    .withData("{\"visitor\": 17}".getBytes(UTF_8))
                    .withDataContentType("application/vnd.visit+json")
                    .build());

    assertThat(new String(json, UTF_8)).contains("data_base64");
    Event event = Samples.read(Samples.EVENT, json);
    assertThat(event.readings()).isEqualTo(Map.of("visitors", "17"));
    assertThat(event.time()).isEqualTo(Samples.NOW - 3_600_000);
  }

  @Test
  void anEventThatOnlyMentionsSpecversionIsNoCloudEvent() {
    assertThat(
            Samples.read(
                    "{\"id\": \"a\", \"team\": \"t\", \"metadata\": {\"specversion\": \"1.0\"}, \"quantities\": {\"requests\": 1}}")
                .metadata())
        .containsEntry("specversion", "1.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      requst  | {}                                | no_meter         | the nearest is "request"
      visit   | {}                                | missing_field    | nothing at $.visitor, which meter visitors reads
      request | {"sent": {"bytes": "NaN"}}        | invalid_quantity | $.sent.bytes, for meter bytes
      request | {"sent": {"bytes": NaN}}          | invalid_quantity | $.sent.bytes, for meter bytes
      request | {"sent": {"bytes": 1e999999999}}  | invalid_quantity | $.sent.bytes, for meter bytes
      request | {"sent": {"bytes": -1}}           | invalid_quantity | is negative
      request | {"route": ["a"]}                  | invalid_field    | data at $.route: is an array
      request | {"who": 1, "who": 2}              | invalid_json     | Duplicate field 'who'
      """)
  void saysWhyAnEventCannotBeCounted(String type, String data, String code, String cause) {
    assertThatThrownBy(() -> Samples.read(structured(type, data)))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.code()).isEqualTo(code));
  }
}
