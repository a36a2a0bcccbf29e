package dev.tallygate.ingest.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a file's bytes tell of its character encoding. */
final class Encoding {
  static final Charset WESTERN = Charset.forName("windows-1252");

  /** The UTF-32 marks come first, because one of them begins like one of UTF-16. */
  private static final List<Map.Entry<String, Charset>> MARKS =
      List.of(
          Map.entry("fffe0000", Charset.forName("UTF-32LE")),
          Map.entry("0000feff", Charset.forName("UTF-32BE")),
          Map.entry("efbbbf", UTF_8),
          Map.entry("fffe", UTF_16LE),
          Map.entry("feff", UTF_16BE));

  /** Each of these is the same byte in the Western, Central European and Turkish code pages. */
  private static final String SHARED_LETTERS = "ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúü";

  private static final String SHARED_SIGNS = "€’“”–—§©®°µ\u00a0";

  private Encoding() {}

  /** The encoding shown by a byte-order mark, or by the zero bytes that ASCII has in UTF-16. */
  static @Nullable Charset marked(byte[] head) {
    String hex = HexFormat.of().formatHex(head);
    for (Map.Entry<String, Charset> mark : MARKS) {
      if (hex.startsWith(mark.getKey())) {
        return mark.getValue();
      }
    }
    if (head.length >= 4
        && (head[0] == 0) == (head[2] == 0)
        && (head[1] == 0) == (head[3] == 0)
        && (head[0] == 0) != (head[1] == 0)) {
      return head[0] == 0 ? UTF_16BE : UTF_16LE;
    }
    return null;
  }

  static boolean decodes(InputStream bytes, Charset charset) throws IOException {
    try (Reader reader = new InputStreamReader(bytes, charset.newDecoder())) {
      reader.transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  /**
   * Whether this is Latin text that reads the same whichever Latin code page it was saved in. Other
   * scripts have runs of bytes above ASCII, where accented letters stand among plain ones.
   */
  static boolean isSharedLatin(InputStream bytes) throws IOException {
    try (Reader reader = new InputStreamReader(bytes, WESTERN)) {
      char[] buffer = new char[8192];
      int run = 0;
      boolean needsPlainLetter = false;
      char plain = ' ';
      for (int length = reader.read(buffer); length >= 0; length = reader.read(buffer)) {
        for (int i = 0; i < length; i++) {
          char c = buffer[i];
          if (c < 0x80) {
            if (needsPlainLetter && !Character.isLetter(c)) {
              return false;
            }
            needsPlainLetter = false;
            run = 0;
            plain = c;
          } else {
            boolean letter = SHARED_LETTERS.indexOf(c) >= 0;
            if (++run > 2 || (!letter && SHARED_SIGNS.indexOf(c) < 0)) {
              return false;
            }
            needsPlainLetter |= letter && !Character.isLetter(plain);
          }
        }
      }
      return !needsPlainLetter;
    }
  }
}
