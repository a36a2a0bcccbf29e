package dev.tallygate.topics.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.amount.Amount;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what {@link Out} wrote. Damaged bytes give an {@link IllegalArgumentException}. */
public final class In {
  private static final int LONGEST_NAME = 64;

  /** Threads share it without a lock: an entry never changes, and a lost one is only made again. */
  private static final @Nullable Name[] NAMES = new Name[4_096];

  private record Name(byte[] bytes, String text) {}

  private final byte[] buffer;
  private int position;

  public In(byte[] buffer) {
    this(buffer, 0);
  }

  public In(byte[] buffer, int position) {
    this.buffer = buffer;
    this.position = position;
  }

  /**
   * Reads the number that starts a record, and refuses a layout that this release does not know.
   */
  public int version(int newest) {
    long version = number();
    if (version < 1 || version > newest) {
      throw new IllegalArgumentException(
          "The record has format "
              + version
              + " and this release reads formats up to "
              + newest
              + ". If a newer release wrote it, upgrade this node.");
    }
    return (int) version;
  }

  public long number() {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = buffer[take(1)];
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw damaged("a number does not end");
  }

  public boolean flag() {
    return buffer[take(1)] != 0;
  }

  public String text() {
    long length = number();
    return length == 0 ? "" : new String(buffer, take(length), (int) length, UTF_8);
  }

  /** A text that is likely to recur, such as a team or a metric. Its repeats share one string. */
  public String name() {
    long length = number();
    int start = take(length);
    int hash = 0;
    for (int at = start; at < position; at++) {
      hash = 31 * hash + buffer[at];
    }
    int slot = hash & (NAMES.length - 1);
    Name known = NAMES[slot];
    if (known == null
        || !Arrays.equals(known.bytes(), 0, known.bytes().length, buffer, start, position)) {
      known =
          new Name(
              Arrays.copyOfRange(buffer, start, position),
              new String(buffer, start, (int) length, UTF_8));
      NAMES[slot] = length <= LONGEST_NAME ? known : null;
    }
    return known.text();
  }

  public boolean hasMore() {
    return position < buffer.length;
  }

  public @Nullable String optionalText() {
    return choice(2) == 0 ? null : text();
  }

  public byte[] bytes() {
    int start = take(number());
    return Arrays.copyOfRange(buffer, start, position);
  }

  /** One of an enum's {@code values()}. */
  public <E extends Enum<E>> E symbol(E[] values) {
    return values[choice(values.length)];
  }

  /** The branch of a union that has this many. */
  public int choice(int count) {
    long index = number();
    if (index < 0 || index >= count) {
      throw damaged("it picks choice " + index + " of " + count);
    }
    return (int) index;
  }

  public Amount amount() {
    return amount(choice(2) == 0);
  }

  public @Nullable Amount optionalAmount() {
    int branch = choice(3);
    return branch == 0 ? null : amount(branch == 1);
  }

  private Amount amount(boolean whole) {
    try {
      return whole ? Amount.of(number()) : Amount.of(new BigDecimal(text()));
    } catch (ArithmeticException | NumberFormatException e) {
      throw damaged("an amount is not a decimal in range");
    }
  }

  public Map<String, String> texts() {
    return map(In::text);
  }

  public Map<String, Amount> amounts() {
    return map(In::amount);
  }

  /** The result is not to be changed. */
  public <T> Map<String, T> map(Function<In, T> reader) {
    long count = block();
    if (count == 0) {
      return Map.of();
    }
    Map<String, T> values = new LinkedHashMap<>(count <= 3 ? 4 : 16);
    for (; count > 0; count = count == 1 ? block() : count - 1) {
      values.put(name(), reader.apply(this));
    }
    return values;
  }

  public <T> List<T> list(Function<In, T> reader) {
    List<T> values = new ArrayList<>();
    for (long count = block(); count > 0; count = count == 1 ? block() : count - 1) {
      values.add(reader.apply(this));
    }
    return values;
  }

  /** The number of items in the next block. A negative one is followed by the block's size. */
  private long block() {
    long count = number();
    if (count < 0) {
      number();
    }
    return Math.abs(count);
  }

  private int take(long length) {
    if (length < 0 || length > buffer.length - position) {
      throw damaged("it ends early");
    }
    int start = position;
    position += (int) length;
    return start;
  }

  private IllegalArgumentException damaged(String cause) {
    return new IllegalArgumentException("The record is damaged at byte " + position + ": " + cause);
  }
}
