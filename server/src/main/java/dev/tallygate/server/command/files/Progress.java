package dev.tallygate.server.command.files;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Standard error while rows are worked through: a bar, and the rows that need a look. */
final class Progress implements AutoCloseable {
  private static final int WIDTH = 30;

  private final PrintWriter err;
  private final long rows;
  private final long listed;
  private final boolean terminal = isTerminal();
  private final long started = System.nanoTime();
  private long drawnAt = started;
  private int drawn;
  private long findings;

  /** Lists no more than {@code listed} findings. */
  Progress(PrintWriter err, long rows, long listed) {
    this.err = err;
    this.rows = rows;
    this.listed = listed;
  }

  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is newer than Java 17.
  private static boolean isTerminal() {
    return System.console() != null;
  }

  /** A terminal gets one line that is drawn over; a log gets a new one every few seconds. */
  void reached(long done) {
    long now = System.nanoTime();
    if (rows == 0 || now - drawnAt < TimeUnit.MILLISECONDS.toNanos(terminal ? 100 : 5000)) {
      return;
    }
    drawnAt = now;
    int filled = (int) Math.min(WIDTH, done * WIDTH / rows);
    String bar =
        String.format(
            Locale.ROOT,
            "[%s%s] %,d of %,d rows, %d s left",
            "#".repeat(filled),
            "-".repeat(WIDTH - filled),
            done,
            rows,
            Math.max(0, rows - done)
                * TimeUnit.NANOSECONDS.toMillis(now - started)
                / Math.max(1, done)
                / 1000);
    erase();
    err.print(terminal ? bar : bar + System.lineSeparator());
    drawn = terminal ? bar.length() : 0;
    err.flush();
  }

  void say(String line) {
    erase();
    err.println(line);
  }

  void finding(long line, String message) {
    if (++findings <= listed) {
      say("line " + line + ": " + message);
    }
  }

  private void erase() {
    if (drawn > 0) {
      err.print("\r" + " ".repeat(drawn) + "\r");
      drawn = 0;
    }
  }

  @Override
  public void close() {
    erase();
    if (findings > listed) {
      err.printf(
          Locale.ROOT, "... and %,d more; --list %d shows all%n", findings - listed, findings);
    }
    err.flush();
  }
}
