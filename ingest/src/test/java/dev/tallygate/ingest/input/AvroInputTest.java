package dev.tallygate.ingest.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.Arrays;
import java.util.HexFormat;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroInputTest {
  private static final String CORE =
      """
      {"name": "team", "type": "string"}, {"name": "id", "type": "string"}, {"name": "quantities", "type": {"type": "map", "values": "long"}}""";

  private static Event read(String moreFields, String moreValues) {
    Schema writer = Samples.record(moreFields + CORE);
    return Samples.read(
        writer,
        Samples.avro(
            writer,
            "{"
                + moreValues
                + "\"team\": \"acme\", \"id\": \"a\", \"quantities\": {\"requests\": 3}}"));
  }

  @Test
  void avroAndJsonGiveTheSameEvent() {
    Event event = Samples.read(Samples.EVENT, Samples.fullAvro());

    assertThat(event.quantity("requests")).hasToString("9007199254740993");
    assertThat(event)
        .isEqualTo(
            Samples.read(
                """
        {"id": "é1", "team": "acme", "source": "proxy", "user": "u7", "time": "2026-03-01T11:53:20Z",
         "quantities": {"requests": "9007199254740993", "cost": 0.100000000001},
         "dimensions": {"agent": "triage"}, "metadata": {"workflow": "w-19"}}"""));
  }

  @Test
  void anOlderWriterGetsTheDefaults() {
    Event event = read("", "");

    assertThat(event.identity()).isEqualTo(new Identity("acme", "", "a"));
    assertThat(event.user()).isNull();
    assertThat(event.time()).isEqualTo(Samples.NOW - 5);
    assertThat(event.quantity("requests")).hasToString("3");
  }

  @Test
  void fieldsOfANewerWriterArePassedOver() {
    Event event =
        read(
            """
        {"name": "trace", "type": {"type": "record", "name": "Trace", "fields": [
          {"name": "spans", "type": {"type": "array", "items": "double"}}, {"name": "raw", "type": "bytes"}, {"name": "share", "type": "float"},
          {"name": "hash", "type": {"type": "fixed", "name": "Hash", "size": 2}}, {"name": "kind", "type": {"type": "enum", "name": "Kind", "symbols": ["A", "B"]}}]}},""",
            "\"trace\": {\"spans\": [1.5, 2.5], \"raw\": \"xyz\", \"share\": 0.5, \"hash\": \"ab\", \"kind\": \"B\"},");

    assertThat(event).isEqualTo(read("", ""));
  }

  @Test
  void microsecondsAreNotTakenForMilliseconds() {
    assertThat(
            read(
                    "{\"name\": \"time\", \"type\": {\"type\": \"long\", \"logicalType\": \"timestamp-micros\"}},",
                    "\"time\": 1772366000123456,")
                .time())
        .isEqualTo(1772366000123L);
  }

  @Test
  void aFloatingPointQuantityIsRefusedByName() {
    Schema writer = Samples.record(CORE.replace("long", "double"));

    assertThatThrownBy(
            () ->
                Samples.read(
                    writer,
                    Samples.avro(
                        writer,
                        "{\"team\": \"t\", \"id\": \"a\", \"quantities\": {\"cost\": 0.1}}")))
        .hasMessage("quantities \"cost\": is an Avro double; expected a long or a string");
  }

  @Test
  void everyTruncationAndAnyExtraByteIsRefused() {
    byte[] whole = Samples.fullAvro();
    for (int length = 1; length <= whole.length + 1; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      if (length != whole.length) {
        assertThatThrownBy(() -> Samples.read(Samples.EVENT, cut))
            .as("length %d", length)
            .hasMessageStartingWith("not valid Avro: ");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "string"                                                                           | feffffff0f   | claims 2147483647 bytes
      "string"                                                                           | 02ff         | not UTF-8
      {"type": "array", "items": "null"}                                                 | feffffff0f00 | more values than its bytes can hold
      ["null", "long"]                                                                   | 04           | choice 2
      {"type": "record", "name": "Loop", "fields": [{"name": "again", "type": "Loop"}]}  | 00           | nested deeper than 64
      """)
  void aFewBytesCannotClaimMuchWork(String type, String hex, String cause) {
    Schema writer = Samples.record("{\"name\": \"extra\", \"type\": " + type + "}");

    assertThatThrownBy(() -> Samples.read(writer, HexFormat.of().parseHex("0000000001" + hex)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(cause);
  }
}
