package dev.tallygate.topics.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.amount.Amount;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes values in Avro's binary encoding. {@link In} reads them back. */
public final class Out {
  private byte[] buffer = new byte[256];
  private int size;

  /** An Avro int or long. */
  public Out number(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      buffer[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[size++] = (byte) rest;
    return this;
  }

  public Out flag(boolean value) {
    reserve(1);
    buffer[size++] = (byte) (value ? 1 : 0);
    return this;
  }

  public Out text(String value) {
    int start = size;
    int length = value.length();
    number(length).reserve(length);
    // Nearly all text is ASCII, which needs no array of its own.
    for (int at = 0; at < length; at++) {
      char next = value.charAt(at);
      if (next > Byte.MAX_VALUE) {
        size = start;
        return bytes(value.getBytes(UTF_8));
      }
      buffer[size + at] = (byte) next;
    }
    size += length;
    return this;
  }

  /** The union of null and string. */
  public Out optionalText(@Nullable String value) {
    return value == null ? number(0) : number(1).text(value);
  }

  public Out bytes(byte[] value) {
    return number(value.length).raw(value);
  }

  public Out symbol(Enum<?> value) {
    return number(position(value));
  }

  @SuppressWarnings("EnumOrdinal") // Avro stores a symbol by its position.
  private static int position(Enum<?> value) {
    return value.ordinal();
  }

  /** The union of long and string. */
  public Out amount(Amount value) {
    return amount(value, 0);
  }

  /** The union of null, long and string. */
  public Out optionalAmount(@Nullable Amount value) {
    return value == null ? number(0) : amount(value, 1);
  }

  private Out amount(Amount value, long firstBranch) {
    return value.fitsLong()
        ? number(firstBranch).number(value.toLong())
        : number(firstBranch + 1).text(value.toString());
  }

  public Out texts(Map<String, String> values) {
    return map(values, Out::text);
  }

  public Out amounts(Map<String, Amount> values) {
    return map(values, Out::amount);
  }

  public <T> Out map(Map<String, T> values, BiConsumer<Out, T> writer) {
    if (!values.isEmpty()) {
      number(values.size());
      values.forEach((key, value) -> writer.accept(text(key), value));
    }
    return number(0);
  }

  public <T> Out list(Collection<T> values, BiConsumer<Out, T> writer) {
    if (!values.isEmpty()) {
      number(values.size());
      values.forEach(value -> writer.accept(this, value));
    }
    return number(0);
  }

  /** Bytes as they are, without their length. */
  public Out raw(byte[] value) {
    reserve(value.length);
    System.arraycopy(value, 0, buffer, size, value.length);
    size += value.length;
    return this;
  }

  public int size() {
    return size;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(buffer, size);
  }

  private void reserve(int more) {
    if (size + more > buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, size + more));
    }
  }
}
