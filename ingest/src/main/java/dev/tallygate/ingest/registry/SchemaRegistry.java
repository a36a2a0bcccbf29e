package dev.tallygate.ingest.registry;

import dev.tallygate.ingest.registry.Subjects.Version;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.AvroSchemas;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The registry that a node uses, whether its own or an outside one. */
public final class SchemaRegistry implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(2);
  private static final int START_ATTEMPTS = 30;

  private final Formats formats;
  private final WriterSchemas writerSchemas;
  private final @Nullable BuiltInRegistry builtIn;

  private SchemaRegistry(
      Formats formats, IntFunction<Optional<Schema>> finder, @Nullable BuiltInRegistry builtIn) {
    this.formats = formats;
    this.writerSchemas = new WriterSchemas(finder);
    this.builtIn = builtIn;
  }

  /**
   * Registers the schemas of Tallygate's topics, waiting a while for an outside registry.
   *
   * @param url of an outside registry, or null for the built-in one
   */
  public static SchemaRegistry open(KafkaCluster kafka, @Nullable String url) {
    if (url != null) {
      OutsideRegistry outside = new OutsideRegistry(url);
      return new SchemaRegistry(
          Formats.registered((subject, text) -> register(outside, subject, parse(text))),
          outside::find,
          null);
    }
    BuiltInRegistry builtIn = new BuiltInRegistry(kafka, ownSubjects());
    return new SchemaRegistry(
        Formats.BUILT_IN, id -> builtIn.read(subjects -> subjects.schema(id)), builtIn);
  }

  static Subjects ownSubjects() {
    return new Subjects(
        new Version(
            Topics.EVENTS + "-value",
            1,
            AvroSchemas.USAGE_EVENT_ID,
            parse(AvroSchemas.text("UsageEvent"))),
        Formats.BUILT_IN.all().stream()
            .map(
                format ->
                    new Version(format.subject(), 1, format.schemaId(), parse(format.schema())))
            .toList());
  }

  private static Schema parse(String text) {
    return new Schema.Parser().parse(text);
  }

  private static int register(OutsideRegistry outside, String subject, Schema schema) {
    for (int attempt = 1; ; attempt++) {
      try {
        return outside.register(subject, schema);
      } catch (Refusal refusal) {
        if (refusal.kind() != Refusal.Kind.UNAVAILABLE || attempt == START_ATTEMPTS) {
          throw refusal;
        }
        LOG.warn("Waiting to start: {}", refusal.getMessage());
      }
      try {
        Thread.sleep(RETRY_PAUSE.toMillis());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Refusal.unavailable("the node is stopping");
      }
    }
  }

  /** The formats of the public topics, with this registry's ids. */
  public Formats formats() {
    return formats;
  }

  /** Finds a schema by its id, and refuses as unavailable if that takes longer than given. */
  public IntFunction<Schema> writerSchemas(Duration patience) {
    return id -> writerSchemas.get(id, patience);
  }

  /** Empty if the registry is an outside one. */
  public Optional<RegistryApi> api() {
    return Optional.ofNullable(builtIn).map(RegistryApi::new);
  }

  @Override
  public void close() {
    writerSchemas.close();
    if (builtIn != null) {
      builtIn.close();
    }
  }
}
