package dev.tallygate.ingest.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.JsonErrors;
import java.io.IOException;
import java.io.Reader;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The objects of a JSON array or of JSON Lines, one at a time. */
public final class JsonRecords {
  private static final int MAX_RECORD = 4 * 1024 * 1024;
  private static final int MAX_DEPTH = 64;
  private static final int HEAD_LINES = 20;
  private static final Pattern START =
      Pattern.compile("\\{\\s*(\".*|}.*)?|\\[\\s*([{\\]].*)?", Pattern.DOTALL);

  // NaN is read so that it costs its own record and not the whole array.
  private static final ObjectMapper JSON =
      new ObjectMapper(
              JsonFactory.builder()
                  .enable(
                      JsonReadFeature.ALLOW_TRAILING_COMMA,
                      JsonReadFeature.ALLOW_JAVA_COMMENTS,
                      JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxNestingDepth(MAX_DEPTH)
                          .maxStringLength(MAX_RECORD)
                          .build())
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  /**
   * One object, or what stands in its place.
   *
   * @param object empty if there is a fault
   */
  public record Entry(long line, ObjectNode object, @Nullable String fault) {}

  private final TextFile file;
  private final boolean onePerLine;

  private JsonRecords(TextFile file, boolean onePerLine) {
    this.file = file;
    this.onePerLine = onePerLine;
  }

  /** The file's records, or null if it is not JSON. */
  public static @Nullable JsonRecords find(TextFile file) {
    boolean started = false;
    try (Lines lines = new Lines(file, MAX_RECORD)) {
      for (String line = lines.next();
          line != null && (!started || lines.number() <= HEAD_LINES);
          line = lines.next()) {
        String text = Cells.tidy(line);
        if (isFiller(text)) {
          continue;
        }
        boolean whole =
            text.startsWith("{\"") || (text.startsWith("{") && START.matcher(text).matches());
        if (whole && (text.endsWith("}") || text.endsWith("},"))) {
          return new JsonRecords(file, true);
        }
        if (!started && START.matcher(text).matches()) {
          if (text.startsWith("[") || text.equals("{")) {
            return new JsonRecords(file, false);
          }
          started = true;
        } else if (!started && lines.number() > 1) {
          // Only the first line of a log may be a fragment, left by cutting the log.
          return null;
        }
      }
    }
    return started ? new JsonRecords(file, false) : null;
  }

  private static boolean isFiller(String text) {
    return text.isEmpty() || text.startsWith("//") || TextFile.isFence(text);
  }

  public String format() {
    return onePerLine ? "JSON Lines" : "JSON";
  }

  /**
   * Reads from the start. In JSON Lines a broken line is one entry; in JSON it refuses the file.
   */
  public void forEach(Consumer<Entry> action) {
    if (onePerLine) {
      eachLine(action);
    } else {
      eachValue(action);
    }
  }

  private void eachLine(Consumer<Entry> action) {
    try (Lines lines = new Lines(file, MAX_RECORD)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        String text = line.startsWith("\ufeff") ? line.substring(1).strip() : line.strip();
        if (line.length() > MAX_RECORD) {
          action.accept(
              faulty(
                  lines.number(),
                  "has more than " + MAX_RECORD + " characters, which is the most"));
        } else if (!isFiller(text)) {
          readLine(
              lines.number(),
              text.endsWith(",") ? text.substring(0, text.length() - 1) : text,
              action);
        }
      }
    }
  }

  private void readLine(long line, String text, Consumer<Entry> action) {
    // Files joined end to end leave two objects on a line when the first has no final line end.
    try (JsonParser parser = JSON.createParser(text)) {
      while (parser.nextToken() != null) {
        action.accept(entry(line, JSON.readTree(parser)));
      }
    } catch (JsonProcessingException e) {
      action.accept(faulty(line, cause(e)));
    } catch (NumberFormatException e) {
      action.accept(faulty(line, "has a number that is out of range"));
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }

  private void eachValue(Consumer<Entry> action) {
    long line = 1;
    try (Reader reader = file.reader();
        JsonParser parser = JSON.createParser(skipFence(reader))) {
      for (JsonToken token = next(parser); token != null; token = next(parser)) {
        line = parser.currentTokenLocation().getLineNr();
        boolean outermost =
            token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot();
        if (!outermost && token != JsonToken.END_ARRAY) {
          action.accept(entry(line, JSON.readTree(parser)));
        }
      }
    } catch (JsonProcessingException e) {
      throw file.refusal(
          "line "
              + (e.getLocation() == null ? line : e.getLocation().getLineNr())
              + ": "
              + cause(e));
    } catch (NumberFormatException e) {
      throw file.refusal("line " + line + ": has a number that is out of range");
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }

  /** Leaves the line end of an opening code fence, so that lines keep their numbers. */
  private static Reader skipFence(Reader reader) throws IOException {
    reader.mark(1);
    for (int c = reader.read(); c == '`' || Character.isLetter(c); c = reader.read()) {
      reader.mark(1);
    }
    reader.reset();
    return reader;
  }

  /** The next token, or null at the end or at a closing code fence. */
  private static @Nullable JsonToken next(JsonParser parser) throws IOException {
    boolean complete = parser.getParsingContext().inRoot();
    try {
      return parser.nextToken();
    } catch (JsonProcessingException e) {
      if (complete && e.getOriginalMessage().contains("('`'")) {
        return null;
      }
      throw e;
    }
  }

  private static Entry entry(long line, JsonNode value) {
    return value instanceof ObjectNode object
        ? new Entry(line, object, null)
        : faulty(line, "is not a JSON object");
  }

  private static Entry faulty(long line, String fault) {
    return new Entry(line, JSON.createObjectNode(), fault);
  }

  private static String cause(JsonProcessingException e) {
    return "is not valid JSON: " + Refusal.quote(JsonErrors.cause(e));
  }
}
