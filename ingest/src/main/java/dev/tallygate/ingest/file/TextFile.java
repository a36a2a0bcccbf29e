package dev.tallygate.ingest.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.refusal.Refusal;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A user's text file, plain or gzipped, that can be read any number of times. Failures are {@link
 * Refusal}s that name the file.
 */
public final class TextFile implements AutoCloseable {
  private static final String STDIN = "-";
  private static final int BUFFER = 64 * 1024;
  private static final int MAX_DOCUMENT = 64 * 1024 * 1024;
  private static final Pattern COMMENT = Pattern.compile("^([^\"'#]*)(?<!\\S)#.*", Pattern.DOTALL);
  private static final Pattern FENCE = Pattern.compile("\\s*```\\w*\\s*");

  /** Zip (which .xlsx and .ods are), .xls, Parquet and PDF. */
  private static final Pattern BINARY = Pattern.compile("504b0304|d0cf11e0|50415231|25504446");

  private final String name;
  private final Bytes content;
  private final @Nullable Path temporary;
  private final Charset charset;

  /** False if only the ASCII in it can be trusted. */
  private final boolean decoded;

  private interface Bytes {
    InputStream open() throws IOException;
  }

  private TextFile(String name, Bytes content, @Nullable Path temporary, @Nullable Charset given)
      throws IOException {
    this.name = name;
    this.content = content;
    this.temporary = temporary;
    byte[] head;
    try (InputStream bytes = content.open()) {
      head = bytes.readNBytes(4);
    }
    if (BINARY.matcher(HexFormat.of().formatHex(head)).matches()) {
      throw refusal(
          name, "is a workbook, archive or other binary file; save it as text, such as CSV");
    }
    Charset marked = Encoding.marked(head);
    Charset stated = marked == null ? given : marked;
    boolean valid = Encoding.decodes(content.open(), stated == null ? UTF_8 : stated);
    if (!valid && stated != null && !stated.equals(UTF_8)) {
      throw refusal(
          name,
          "is not valid "
              + stated
              + (marked == null ? "; check --encoding" : "; it may be cut short"));
    }
    boolean latin = !valid && stated == null && Encoding.isSharedLatin(content.open());
    this.charset = stated != null ? stated : latin ? Encoding.WESTERN : UTF_8;
    this.decoded = valid || latin;
  }

  /**
   * Opens a file, or standard input for {@code -}.
   *
   * @param encoding what {@code --encoding} says; a byte-order mark wins over it
   */
  public static TextFile open(String file, @Nullable Charset encoding) {
    String name = file.equals(STDIN) ? "standard input" : file;
    try {
      if (file.equals(STDIN)) {
        return spool(name, System.in, encoding);
      }
      Path path = Path.of(file);
      if (Files.isDirectory(path)) {
        throw refusal(name, "is a directory; name a file in it");
      }
      if (Files.isRegularFile(path)) {
        return new TextFile(name, () -> bytes(path), null, encoding);
      }
      try (InputStream pipe = Files.newInputStream(path)) {
        return spool(name, pipe, encoding);
      }
    } catch (IOException e) {
      throw refusal(name, cause(e));
    } catch (InvalidPathException e) {
      throw refusal(
          name,
          "is not a usable file name here ("
              + e.getReason()
              + "); pass it on standard input, as -");
    }
  }

  /** The whole of a document such as a policy, with {@code \n} line ends and no code fence. */
  public static String read(String file, @Nullable Charset encoding) {
    try (TextFile text = open(file, encoding)) {
      return text.document();
    }
  }

  /** As {@link #read}, for a document that came as the body of a request. */
  public static String decode(byte[] body) {
    try {
      return new TextFile("body", () -> new ByteArrayInputStream(body), null, null).document();
    } catch (IOException e) {
      throw refusal("body", cause(e));
    }
  }

  private static TextFile spool(String name, InputStream stream, @Nullable Charset encoding)
      throws IOException {
    Path copy = Files.createTempFile("tallygate-", ".input");
    copy.toFile().deleteOnExit();
    try (OutputStream out = Files.newOutputStream(copy)) {
      stream.transferTo(out);
    }
    return new TextFile(name, () -> bytes(copy), copy, encoding);
  }

  private static InputStream bytes(Path path) throws IOException {
    InputStream bytes = new BufferedInputStream(Files.newInputStream(path), BUFFER);
    try {
      bytes.mark(2);
      boolean gzip = (bytes.read() | bytes.read() << 8) == GZIPInputStream.GZIP_MAGIC;
      bytes.reset();
      return gzip ? new GZIPInputStream(bytes, BUFFER) : bytes;
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  private String document() {
    StringBuilder text = new StringBuilder();
    try (Lines lines = new Lines(this, MAX_DOCUMENT)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (!decoded) {
          requireDecoded(lines.number(), COMMENT.matcher(line).replaceFirst("$1"));
        }
        // A blank line in place of a fence keeps the line numbers. Indented fences are content.
        String kept = line.startsWith("`") && isFence(line) ? "" : line;
        text.append(decoded ? kept : kept.replaceAll("[^\\x00-\\x7f]", "?")).append('\n');
        if (text.length() > MAX_DOCUMENT) {
          throw refusal("has more than " + MAX_DOCUMENT + " characters, which is the most");
        }
      }
    }
    return text.toString();
  }

  static boolean isFence(String line) {
    return line.contains("```") && FENCE.matcher(line).matches();
  }

  public String name() {
    return name;
  }

  /** The encoding in words. */
  public String encoding() {
    return decoded ? charset.name() : "unknown code page";
  }

  /** From the start, without the byte-order mark. */
  Reader reader() throws IOException {
    Reader reader = new BufferedReader(new InputStreamReader(content.open(), charset), BUFFER);
    reader.mark(1);
    if (reader.read() != '\ufeff') {
      reader.reset();
    }
    return reader;
  }

  /** Refuses the file if this part of it depends on a code page that is not known. */
  public void requireDecoded(long line, String text) {
    if (!decoded && text.chars().anyMatch(c -> c >= 0x80)) {
      throw refusal(
          "line "
              + line
              + ": "
              + Refusal.quote(text.strip())
              + " is in a file that is not valid UTF-8 and does not say which encoding it has;"
              + " save it as UTF-8, or name its code page with --encoding, such as windows-1252, windows-1251, GBK or Shift_JIS");
    }
  }

  /** A refusal of the whole file. */
  public Refusal refusal(String cause) {
    return refusal(name, cause);
  }

  Refusal refusal(IOException e) {
    return refusal(name, cause(e));
  }

  private static Refusal refusal(String name, String cause) {
    return Refusal.invalid("unreadable_file", name + ": " + cause);
  }

  private static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return e instanceof ZipException || e instanceof EOFException
        ? "is a gzip file that is damaged or cut short"
        : "cannot be read: " + e.getMessage();
  }

  @Override
  public void close() {
    if (temporary != null) {
      try {
        Files.deleteIfExists(temporary);
      } catch (IOException e) {
        throw refusal(e);
      }
    }
  }
}
