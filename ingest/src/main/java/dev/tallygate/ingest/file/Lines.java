package dev.tallygate.ingest.file;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** A file's lines, whichever way they end. Unlike {@code readLine}, it bounds their length. */
final class Lines implements AutoCloseable {
  private final TextFile file;
  private final int maxLength;
  private final Reader reader;
  private final char[] buffer = new char[8192];
  private int at;
  private int end;
  private boolean afterReturn;
  private long number;

  Lines(TextFile file, int maxLength) {
    this.file = file;
    this.maxLength = maxLength;
    try {
      this.reader = file.reader();
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }

  /** The next line or null. One that is too long is cut to one character more than the bound. */
  @Nullable String next() {
    StringBuilder line = new StringBuilder();
    number++;
    while (at < end || fill()) {
      if (afterReturn) {
        afterReturn = false;
        if (buffer[at] == '\n') {
          at++;
        }
      }
      int start = at;
      while (at < end && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      line.append(buffer, start, Math.min(at - start, maxLength + 1 - line.length()));
      if (at < end) {
        afterReturn = buffer[at++] == '\r';
        return line.toString();
      }
    }
    return line.isEmpty() ? null : line.toString();
  }

  /** The number of the line last returned, from 1. */
  long number() {
    return number;
  }

  private boolean fill() {
    try {
      at = 0;
      end = reader.read(buffer);
      return end > 0;
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }
}
