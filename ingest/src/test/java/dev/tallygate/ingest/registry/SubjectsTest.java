package dev.tallygate.ingest.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.schemas.AvroSchemas;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

class SubjectsTest {
  private static final String EVENTS = "usage.events-value";
  private final Subjects subjects = SchemaRegistry.ownSubjects();

  private static Schema event(String values, String more) {
    return new Schema.Parser()
        .parse(
            """
        {"type": "record", "name": "dev.tallygate.UsageEvent", "fields": [{"name": "id", "type": "string"}, {"name": "team", "type": "string"},
         {"name": "quantities", "type": {"type": "map", "values": %s}} %s]}"""
                .formatted(values, more));
  }

  private int register(String subject, Schema schema) {
    int id = subjects.admit(subject, schema);
    subjects.add(subject, id, schema);
    return id;
  }

  private void assertRefused(String subject, Schema schema, int code, String cause) {
    assertThatThrownBy(() -> subjects.admit(subject, schema))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            RegistryError.class, error -> assertThat(error.code()).isEqualTo(code));
  }

  @Test
  void aNewFieldNeedsADefault() {
    assertRefused(
        EVENTS,
        event("[\"long\", \"string\"]", ", {\"name\": \"zone\", \"type\": \"string\"}"),
        409,
        "READER_FIELD_MISSING_DEFAULT_VALUE");

    assertThat(
            register(
                EVENTS,
                event(
                    "[\"long\", \"string\"]",
                    ", {\"name\": \"zone\", \"type\": \"string\", \"default\": \"\"}")))
        .isEqualTo(1000);
    assertThat(subjects.versions(EVENTS))
        .extracting(Subjects.Version::number)
        .containsExactly(1, 2);
  }

  @Test
  void aProducerMayDeclareOnlyWhatItUsesButNotWhatCannotBeRead() {
    assertThat(register(EVENTS, event("\"long\"", ""))).isEqualTo(1000);
    assertThat(register(EVENTS, event("\"string\"", ""))).isEqualTo(1001);
    assertRefused(EVENTS, event("\"boolean\"", ""), 409, "TYPE_MISMATCH");
  }

  @Test
  void oneSchemaHasOneIdUnderEverySubject() {
    assertThat(register("a", event("\"long\"", "")))
        .isEqualTo(register("b", event("\"long\"", "")));
    assertThat(register("usage.events.eu-value", subjects.versions(EVENTS).get(0).schema()))
        .isEqualTo(AvroSchemas.USAGE_EVENT_ID);
  }

  @Test
  void theSubjectsOfOutputTakeNoOtherSchema() {
    assertRefused("usage.ledger-value", event("\"long\"", ""), 42205, "Tallygate alone");
  }

  @Test
  void theNumberOfVersionsIsBounded() {
    Schema schema = event("\"long\"", "");
    IntStream.range(0, Subjects.MAX_VERSIONS).forEach(i -> register("subject-" + i, schema));

    assertRefused("one-more", schema, 42205, "at most 1000 versions");
  }
}
