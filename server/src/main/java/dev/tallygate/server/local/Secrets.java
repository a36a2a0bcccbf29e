package dev.tallygate.server.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** Makes passwords and keys, and files that only their owner can read. */
public final class Secrets {
  private static final SecureRandom RANDOM = new SecureRandom();

  private static final Pattern PASSWORD = Pattern.compile("(?i)(password=)(\"[^\"]*\"|[^&\\s]+)");
  private static final Pattern LOGIN = Pattern.compile("(://[^/@:\\s]*:)[^/\\s]+(?=@)");

  private Secrets() {}

  /** Blanks the passwords in URLs and JAAS settings, which libraries repeat in their errors. */
  public static String hide(String text) {
    return LOGIN.matcher(PASSWORD.matcher(text).replaceAll("$1***")).replaceAll("$1***");
  }

  /** 192 random bits, safe as they are in a URL, in SQL and on a command line. */
  public static String random() {
    byte[] bytes = new byte[24];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** Replaces the file in one step: a reader, or a start after a crash, never sees half of it. */
  public static void write(Path file, String text) throws IOException {
    Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), ".", ".tmp");
    Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }
}
