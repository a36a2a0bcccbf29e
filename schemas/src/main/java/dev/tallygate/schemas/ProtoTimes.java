package dev.tallygate.schemas;

import com.google.protobuf.Timestamp;

/** Between the API's timestamps and epoch milliseconds. */
public final class ProtoTimes {
  /** The end of the year 9999, past which protobuf defines no timestamp. */
  private static final long MAX_SECONDS = 253_402_300_799L;

  private ProtoTimes() {}

  public static Timestamp of(long millis) {
    return Timestamp.newBuilder()
        .setSeconds(Math.floorDiv(millis, 1000))
        .setNanos(Math.floorMod(millis, 1000) * 1_000_000)
        .build();
  }

  /** A time that is out of range stays far off rather than wrapping round. */
  public static long millis(Timestamp time) {
    return Math.max(-MAX_SECONDS, Math.min(MAX_SECONDS, time.getSeconds())) * 1000
        + time.getNanos() / 1_000_000;
  }
}
