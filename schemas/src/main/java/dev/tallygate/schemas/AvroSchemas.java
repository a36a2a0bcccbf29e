package dev.tallygate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** The .avsc files that ship with Tallygate. */
public final class AvroSchemas {
  /** The id of {@code UsageEvent} in the built-in registry. */
  public static final int USAGE_EVENT_ID = 1;

  private AvroSchemas() {}

  /** The JSON text of a record's schema, such as {@code UsageEvent}. */
  public static String text(String record) {
    try (InputStream file = AvroSchemas.class.getResourceAsStream(record + ".avsc")) {
      if (file == null) {
        throw new IllegalArgumentException("There is no schema named " + record);
      }
      return new String(file.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
