package dev.tallygate.schemas;

import java.nio.ByteBuffer;

/** Confluent's wire format: a zero byte, the schema's id in four big-endian bytes, then Avro. */
public final class ConfluentFrame {
  /** How many bytes come before the Avro body. */
  public static final int HEADER = 5;

  private ConfluentFrame() {}

  public static byte[] header(int schemaId) {
    return ByteBuffer.allocate(HEADER).put((byte) 0).putInt(schemaId).array();
  }

  public static boolean isFramed(byte[] value) {
    return value.length >= HEADER && value[0] == 0;
  }

  /** The id in a value that {@link #isFramed}. */
  public static int schemaId(byte[] framed) {
    return ByteBuffer.wrap(framed).getInt(1);
  }
}
