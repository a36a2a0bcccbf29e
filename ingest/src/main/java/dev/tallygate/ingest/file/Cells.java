package dev.tallygate.ingest.file;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Removes the differences between texts that look the same to the person who saved them. */
public final class Cells {
  private static final Pattern JOINERS = Pattern.compile("[\\s_-]+");

  private Cells() {}

  /** Without surrounding space or padding, and with accents composed. */
  public static String tidy(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isPadding(text.charAt(start))) {
      start++;
    }
    while (end > start && isPadding(text.charAt(end - 1))) {
      end--;
    }
    return normalize(text.substring(start, end), Normalizer.Form.NFC);
  }

  /** What column names are compared by: case, spaces, hyphens and underscores do not matter. */
  public static String key(String name) {
    return JOINERS.matcher(plain(tidy(name)).toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /** With full-width digits and no-break spaces as their ASCII forms. */
  static String plain(String text) {
    return normalize(text, Normalizer.Form.NFKC);
  }

  private static String normalize(String text, Normalizer.Form form) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return Normalizer.normalize(text, form);
      }
    }
    return text;
  }

  private static boolean isPadding(char c) {
    return c == 0 || c == '\ufeff' || Character.isWhitespace(c) || Character.isSpaceChar(c);
  }
}
