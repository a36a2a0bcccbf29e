package dev.tallygate.ingest.avro;

import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads one record's values by its writer's schema. Avro's own readers allocate and loop as far as
 * the input claims; here, work and memory are bounded by the bytes that are really there.
 */
final class AvroValues {
  private static final int MAX_DEPTH = 64;
  private static final int SPARE_VALUES = 4096;

  /** A value that an event can use, or the name of the type of one that it cannot. */
  sealed interface Value {}

  record Text(String text) implements Value {}

  record Whole(long number, @Nullable String logicalType) implements Value {}

  record Entries(Map<String, Value> entries) implements Value {}

  record Other(String type) implements Value {}

  static final Value NULL = new Other("null");

  private final BinaryDecoder in;

  /** Nulls and empty records take no bytes, so the length alone does not bound their number. */
  private int valuesLeft;

  private AvroValues(byte[] bytes, int offset) {
    in = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null);
    valuesLeft = 2 * bytes.length + SPARE_VALUES;
  }

  static Value read(Schema writer, byte[] bytes, int offset) {
    AvroValues values = new AvroValues(bytes, offset);
    try {
      Value value = values.value(writer, 0);
      if (values.remaining() != 0) {
        throw malformed("its length does not fit its schema");
      }
      return value;
    } catch (CharacterCodingException e) {
      throw malformed("a string is not UTF-8");
    } catch (IOException | AvroRuntimeException e) {
      throw malformed("it ends too early or holds a malformed number");
    }
  }

  private Value value(Schema schema, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw malformed("it is nested deeper than " + MAX_DEPTH + " levels");
    }
    if (--valuesLeft < 0) {
      throw malformed("it claims more values than its bytes can hold");
    }
    return switch (schema.getType()) {
      case NULL -> NULL;
      case STRING -> new Text(string());
      case ENUM -> new Text(choose(schema.getEnumSymbols()));
      case BOOLEAN -> new Text(Boolean.toString(in.readBoolean()));
      case INT, LONG -> new Whole(in.readLong(), schema.getProp("logicalType"));
      case UNION -> value(choose(schema.getTypes()), depth + 1);
      case RECORD -> fields(schema, depth + 1);
      case MAP -> map(schema.getValueType(), depth + 1);
      case ARRAY -> array(schema.getElementType(), depth + 1);
      case BYTES -> skip(schema, in.readLong());
      case FIXED -> skip(schema, schema.getFixedSize());
      case FLOAT -> skip(schema, Float.BYTES);
      case DOUBLE -> skip(schema, Double.BYTES);
    };
  }

  private Value fields(Schema schema, int depth) throws IOException {
    Map<String, Value> fields = new HashMap<>();
    for (Schema.Field field : schema.getFields()) {
      fields.put(field.name(), value(field.schema(), depth));
    }
    return new Entries(fields);
  }

  private Value map(Schema values, int depth) throws IOException {
    Map<String, Value> entries = new HashMap<>();
    for (long count = block(); count != 0; count = block()) {
      for (long i = 0; i < count; i++) {
        String key = string();
        if (entries.put(key, value(values, depth)) != null) {
          throw malformed("the key " + Refusal.quote(key) + " is given twice");
        }
      }
    }
    return new Entries(entries);
  }

  private Value array(Schema items, int depth) throws IOException {
    for (long count = block(); count != 0; count = block()) {
      for (long i = 0; i < count; i++) {
        value(items, depth);
      }
    }
    return new Other("array");
  }

  /** A negative count is followed by the block's size in bytes. */
  private long block() throws IOException {
    long count = in.readLong();
    if (count > valuesLeft || count < -valuesLeft) {
      throw malformed("it claims more values than its bytes can hold");
    }
    if (count < 0) {
      length(in.readLong());
    }
    return Math.abs(count);
  }

  private String string() throws IOException {
    byte[] bytes = new byte[length(in.readLong())];
    in.readFixed(bytes);
    String text = new String(bytes, StandardCharsets.UTF_8);
    // Replacing bad bytes would make different ids equal.
    return text.indexOf('\ufffd') < 0
        ? text
        : StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
  }

  private <T> T choose(List<T> choices) throws IOException {
    long index = in.readLong();
    if (index < 0 || index >= choices.size()) {
      throw malformed(
          "it picks choice " + index + " of a union or enum that has " + choices.size());
    }
    return choices.get((int) index);
  }

  private Value skip(Schema schema, long bytes) throws IOException {
    in.skipFixed(length(bytes));
    return new Other(schema.getType().getName());
  }

  private int length(long claimed) throws IOException {
    if (claimed < 0 || claimed > remaining()) {
      throw malformed("it claims " + claimed + " bytes where " + remaining() + " are left");
    }
    return (int) claimed;
  }

  private int remaining() throws IOException {
    return in.inputStream().available();
  }

  static Refusal malformed(String cause) {
    return Refusal.invalid("invalid_avro", "not valid Avro: " + cause);
  }
}
