package dev.tallygate.ledger.window;

/** A span of epoch milliseconds that includes its start and not its end. */
public record Period(long start, long end) {
  /** An end that never comes, small enough that adding a window's length cannot overflow. */
  public static final long NEVER = Long.MAX_VALUE / 2;

  public static final Period FOREVER = new Period(0, NEVER);

  public boolean contains(long time) {
    return start <= time && time < end;
  }
}
