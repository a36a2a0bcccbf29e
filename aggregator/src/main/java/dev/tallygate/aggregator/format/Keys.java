package dev.tallygate.aggregator.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Consumer;

/** The keys of the two stores. In the books store, the first byte says what the value is. */
public final class Keys {
  public static final byte POSITION = 'p';
  public static final byte ACCOUNT = 'a';
  public static final byte RESERVATION = 'r';
  public static final byte TOTALS = 't';

  /** At 128 bits, a trillion identities collide with a chance of about one in 10^15. */
  private static final int IDENTITY_BYTES = 16;

  private static final ThreadLocal<MessageDigest> SHA_256 =
      ThreadLocal.withInitial(
          () -> {
            try {
              return MessageDigest.getInstance("SHA-256");
            } catch (NoSuchAlgorithmException e) {
              throw new IllegalStateException("every Java has SHA-256", e);
            }
          });

  private Keys() {}

  /** A key of the receipts store: short however long the id, and not one that a sender can aim. */
  public static byte[] receipt(Identity identity) {
    Out out = new Out();
    LogFormat.write(out, identity);
    return Arrays.copyOf(SHA_256.get().digest(out.toBytes()), IDENTITY_BYTES);
  }

  /** A key before that of every receipt. */
  public static byte[] beforeReceipts() {
    return new byte[] {0};
  }

  public static byte[] beyondReceipts() {
    return HexFormat.of().parseHex("ff".repeat(IDENTITY_BYTES + 1));
  }

  public static byte[] account(Scope scope) {
    return key(ACCOUNT, out -> AccountFormat.write(out, scope));
  }

  public static Scope scopeOf(byte[] key) {
    return AccountFormat.readScope(new In(key, 1));
  }

  public static byte[] reservation(Identity identity) {
    return key(RESERVATION, out -> LogFormat.write(out, identity));
  }

  /** The day comes first and sorts in order, so that old days lie together. */
  public static byte[] totals(String team, long epochDay) {
    byte[] name = team.getBytes(UTF_8);
    return ByteBuffer.allocate(1 + Integer.BYTES + name.length)
        .put(TOTALS)
        .putInt(Math.toIntExact(epochDay))
        .put(name)
        .array();
  }

  /** The first key of a kind. */
  public static byte[] first(byte kind) {
    return new byte[] {kind};
  }

  /** A key beyond all of a kind and before any other. */
  public static byte[] beyond(byte kind) {
    return new byte[] {(byte) (kind + 1)};
  }

  private static byte[] key(byte kind, Consumer<Out> fields) {
    Out out = new Out().raw(first(kind));
    fields.accept(out);
    return out.toBytes();
  }
}
