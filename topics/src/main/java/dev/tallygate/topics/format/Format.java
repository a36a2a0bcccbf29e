package dev.tallygate.topics.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.schemas.AvroSchemas;
import dev.tallygate.schemas.ConfluentFrame;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The keys and values of one public topic: Avro in Confluent's frame. */
public final class Format<T> {
  private static final int VERSION = 1;

  /** All of a format but its id, which is the registry's to give. */
  record Codec<T>(
      String topic,
      String record,
      Function<T, String> team,
      Function<T, String> key,
      BiConsumer<Out, T> writer,
      Function<In, T> reader) {
    String subject() {
      return topic + "-value";
    }

    String schema() {
      return AvroSchemas.text(record);
    }
  }

  private final Codec<T> codec;
  private final byte[] header;

  Format(Codec<T> codec, int schemaId) {
    this.codec = codec;
    header = ConfluentFrame.header(schemaId);
  }

  public String topic() {
    return codec.topic();
  }

  /** The name under which a registry lists the schema. */
  public String subject() {
    return codec.subject();
  }

  /** The schema's JSON text. */
  public String schema() {
    return codec.schema();
  }

  public int schemaId() {
    return ConfluentFrame.schemaId(header);
  }

  /** The team whose partition takes the record. */
  public String team(T value) {
    return codec.team().apply(value);
  }

  public byte[] key(T value) {
    return codec.key().apply(value).getBytes(UTF_8);
  }

  public byte[] encode(T value) {
    Out out = new Out().raw(header).number(VERSION);
    codec.writer().accept(out, value);
    return out.toBytes();
  }

  /** Goes by the record's own version rather than its schema id, so it needs no registry. */
  public T decode(byte[] value) {
    if (!ConfluentFrame.isFramed(value)) {
      throw new IllegalArgumentException(
          "A record on " + topic() + " does not start with a zero byte and a schema id");
    }
    In in = new In(value, ConfluentFrame.HEADER);
    in.version(VERSION);
    return codec.reader().apply(in);
  }
}
