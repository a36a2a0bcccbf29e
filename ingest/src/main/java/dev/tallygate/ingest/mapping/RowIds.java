package dev.tallygate.ingest.mapping;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.event.ContentHash;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives a row an id from its values and from how many rows before it had the same. Equal rows may
 * lie anywhere in a file of any size, so the counts are a hash table in a temporary file.
 */
final class RowIds implements AutoCloseable {
  private static final int HASH = ContentHash.BYTES;
  private static final int SLOT = HASH + Long.BYTES;

  private final long rows;
  private final TextFile file;
  private final ByteBuffer slot = ByteBuffer.allocateDirect(SLOT);
  private @Nullable FileChannel table;
  private long identified;

  RowIds(long rows, TextFile file) {
    this.rows = rows;
    this.file = file;
  }

  SentEvent identify(SentEvent event) {
    if (++identified > rows) {
      throw file.refusal("grew while it was being read; import it again once it is complete");
    }
    byte[] hash = hash(event);
    try {
      String id = HexFormat.of().formatHex(hash) + "-" + occurrence(ByteBuffer.wrap(hash));
      return new SentEvent(
          event.team(),
          event.source(),
          id,
          event.user(),
          event.time(),
          event.quantities(),
          event.llm(),
          event.dimensions(),
          event.metadata());
    } catch (IOException e) {
      throw new UncheckedIOException(
          new IOException(
              "cannot use a temporary file in "
                  + System.getProperty("java.io.tmpdir")
                  + ": "
                  + e.getMessage(),
              e));
    }
  }

  /** Ids are stored, and later imports must find them again: this must never change. */
  private static byte[] hash(SentEvent event) {
    Map<String, String> amounts = new HashMap<>(event.quantities());
    amounts.values().removeIf("0"::equals);
    return new ContentHash()
        .add(event.team())
        .add(event.source())
        .add(event.user())
        .add(String.valueOf(event.time()))
        .add(amounts)
        .add(event.dimensions())
        .bytes();
  }

  private long occurrence(ByteBuffer hash) throws IOException {
    long slots = 2 * rows;
    if (table == null) {
      table =
          FileChannel.open(
              Files.createTempFile("tallygate-", ".ids"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    for (long at = Math.floorMod(hash.getLong(0), slots); ; at = (at + 1) % slots) {
      long before = table.read(slot.clear(), at * SLOT) < SLOT ? 0 : slot.getLong(HASH);
      if (before == 0 || slot.slice(0, HASH).equals(hash)) {
        slot.clear().put(hash).putLong(before + 1).flip();
        while (slot.hasRemaining()) {
          table.write(slot, at * SLOT + slot.position());
        }
        return before + 1;
      }
    }
  }

  @Override
  public void close() {
    try {
      if (table != null) {
        table.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
