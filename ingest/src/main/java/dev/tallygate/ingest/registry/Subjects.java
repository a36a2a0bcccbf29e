package dev.tallygate.ingest.registry;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** What the built-in registry holds, and its rules for adding to that. Not thread-safe. */
final class Subjects {
  static final int MAX_VERSIONS = 1000;

  /** Lower ids are kept for Tallygate's own schemas, of this release and later ones. */
  private static final int FIRST_ID = 1000;

  private static final int MAX_SUBJECT = 255;

  /** One schema under one subject. Numbers count from 1 within the subject. */
  record Version(String subject, int number, int id, Schema schema) {}

  private final Map<String, List<Version>> bySubject = new TreeMap<>();
  private final Map<Integer, Schema> byId = new HashMap<>();
  private final Map<Schema, Integer> ids = new HashMap<>();
  private final Version event;
  private final Set<String> outputs;
  private int registered;

  /**
   * Starts with Tallygate's own schemas.
   *
   * @param event the schema of what producers send
   * @param outputs the schemas of what Tallygate writes, whose subjects take no other
   */
  Subjects(Version event, List<Version> outputs) {
    this.event = event;
    this.outputs = Set.copyOf(outputs.stream().map(Version::subject).toList());
    put(event.subject(), event.id(), event.schema());
    outputs.forEach(own -> put(own.subject(), own.id(), own.schema()));
  }

  /** How many versions clients have added. */
  int registered() {
    return registered;
  }

  List<String> names() {
    return List.copyOf(bySubject.keySet());
  }

  List<Version> versions(String subject) {
    return List.copyOf(bySubject.getOrDefault(subject, List.of()));
  }

  Optional<Schema> schema(int id) {
    return Optional.ofNullable(byId.get(id));
  }

  Optional<Version> find(String subject, Schema schema) {
    return versions(subject).stream()
        .filter(version -> version.schema().equals(schema))
        .findFirst();
  }

  /** The id that the schema would get as the subject's next version, or a {@link RegistryError}. */
  int admit(String subject, Schema schema) {
    if (subject.isBlank()
        || subject.length() > MAX_SUBJECT
        || subject.chars().anyMatch(Character::isISOControl)) {
      throw new RegistryError(
          RegistryError.INVALID_SUBJECT,
          "Subject "
              + Refusal.quote(subject)
              + " is not 1 to "
              + MAX_SUBJECT
              + " printable characters");
    }
    if (outputs.contains(subject)) {
      throw new RegistryError(
          RegistryError.NOT_PERMITTED, "Subject " + subject + " is written by Tallygate alone");
    }
    if (registered >= MAX_VERSIONS) {
      throw new RegistryError(
          RegistryError.NOT_PERMITTED,
          "The built-in registry holds at most "
              + MAX_VERSIONS
              + " versions; use --schema-registry for more");
    }
    List<Version> versions = versions(subject);
    List<String> faults =
        versions.isEmpty() ? List.of() : faults(schema, versions.get(versions.size() - 1));
    if (!faults.isEmpty()) {
      throw new RegistryError(
          RegistryError.INCOMPATIBLE,
          "Schema being registered is incompatible with an earlier schema for subject "
              + Refusal.quote(subject)
              + ", details: "
              + faults);
    }
    return ids.getOrDefault(schema, FIRST_ID + registered);
  }

  void add(String subject, int id, Schema schema) {
    put(subject, id, schema);
    registered++;
  }

  /** Why the schema may not follow the earlier one; empty if it may. */
  List<String> faults(Schema schema, Version earlier) {
    return isPartOfEvent(schema, earlier) ? List.of() : unreadable(schema, earlier.schema());
  }

  /** A producer may declare only what it uses, such as whole quantities, whoever came before it. */
  private boolean isPartOfEvent(Schema schema, Version earlier) {
    return earlier.schema().getFullName().equals(event.schema().getFullName())
        && schema.getType() == Schema.Type.RECORD
        && schema.getFields().stream()
            .allMatch(field -> event.schema().getField(field.name()) != null)
        && unreadable(event.schema(), schema).isEmpty();
  }

  private static List<String> unreadable(Schema reader, Schema writer) {
    return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
        .getResult()
        .getIncompatibilities()
        .stream()
        .map(fault -> fault.getType() + " at " + fault.getLocation() + ": " + fault.getMessage())
        .toList();
  }

  private void put(String subject, int id, Schema schema) {
    byId.putIfAbsent(id, schema);
    ids.putIfAbsent(schema, id);
    List<Version> versions = bySubject.computeIfAbsent(subject, name -> new ArrayList<>());
    versions.add(new Version(subject, versions.size() + 1, id, schema));
  }
}
