package dev.tallygate.ledger.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Makes an id from texts, such that different texts give different ids however they are split. */
public final class ContentHash {
  public static final int BYTES = 16;

  private final StringBuilder content = new StringBuilder();

  public ContentHash add(String text) {
    content.append(text.length()).append(':').append(text);
    return this;
  }

  public ContentHash add(Map<String, String> values) {
    add(Integer.toString(values.size()));
    new TreeMap<>(values).forEach((name, value) -> add(name).add(value));
    return this;
  }

  public byte[] bytes() {
    try {
      return Arrays.copyOf(
          MessageDigest.getInstance("SHA-256").digest(content.toString().getBytes(UTF_8)), BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
