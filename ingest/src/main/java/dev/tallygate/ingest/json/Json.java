package dev.tallygate.ingest.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.JsonErrors;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** JSON as producers write it, parsed within bounds. */
public final class Json {
  public static final int MAX_DEPTH = 64;

  private static final int MAX_CAUSE = 200;

  /** No longer than the largest request. */
  private static final int MAX_TOKEN = 16 * 1024 * 1024;

  /**
   * Makes bounded parsers. They let NaN, Infinity and long numbers through as text, so that the one
   * event is refused rather than its whole batch.
   */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxStringLength(MAX_TOKEN)
                  .maxNumberLength(MAX_TOKEN)
                  .build())
          .build();

  private Json() {}

  /**
   * The bytes of each event in a text that holds one, an array of them, or one on each line.
   *
   * @throws Refusal if it is not JSON, or holds more than {@code most}
   */
  public static List<byte[]> split(byte[] text, int most) {
    byte[] utf8 = utf8(text);
    List<byte[]> parts = new ArrayList<>();
    try (JsonParser parser = FACTORY.createParser(utf8)) {
      JsonToken token = parser.nextToken();
      if (token == null) {
        throw Refusal.invalid(
            "invalid_json", "body: is empty; send an event or an array of events");
      }
      boolean array = token == JsonToken.START_ARRAY;
      for (token = array ? parser.nextToken() : token;
          token != null && token != JsonToken.END_ARRAY;
          token = parser.nextToken()) {
        if (parts.size() == most) {
          throw tooMany(most);
        }
        parts.add(slice(parser, utf8));
      }
      requireEnd(parser);
      return parts;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  public static Refusal tooMany(int most) {
    return new Refusal(
        Refusal.Kind.TOO_LARGE,
        "too_large",
        "events: a batch holds at most " + most + "; send smaller ones");
  }

  /** The refusal for text that a parser could not read. */
  public static Refusal unreadable(IOException failure) {
    if (failure instanceof StreamConstraintsException) {
      boolean deep = String.valueOf(failure.getMessage()).contains("nesting depth");
      return Refusal.invalid(
          "invalid_json",
          deep
              ? "JSON: is nested deeper than " + MAX_DEPTH + " levels"
              : "JSON: has a name or value that is too long");
    }
    if (failure instanceof JsonProcessingException syntax) {
      JsonLocation at = syntax.getLocation();
      String where =
          at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
      String cause = JsonErrors.cause(syntax);
      return Refusal.invalid(
          "invalid_json",
          "not valid JSON"
              + where
              + ": "
              + cause
                  .substring(0, Math.min(cause.length(), MAX_CAUSE))
                  .replaceAll("[\\p{Cc}\\p{Cs}]", "?"));
    }
    return Refusal.invalid("invalid_json", "not valid JSON: it is not UTF-8 text");
  }

  /** The value at the parser as JSON text, with its numbers as they were written. */
  public static String copy(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        if (token.isNumeric()) {
          out.writeNumber(parser.getText());
        } else {
          out.copyCurrentEvent(parser);
        }
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      } while (depth > 0 && parser.nextToken() != null);
    }
    return text.toString();
  }

  public static void requireEnd(JsonParser parser) throws IOException {
    if (parser.nextToken() != null) {
      throw Refusal.invalid(
          "invalid_json",
          "not valid JSON at line "
              + parser.currentTokenLocation().getLineNr()
              + ": more follows the end");
    }
  }

  /** What a token starts, for messages. */
  public static String describe(JsonToken token) {
    return switch (token) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "an array";
      case VALUE_STRING -> "a string";
      case VALUE_TRUE, VALUE_FALSE -> "a boolean";
      case VALUE_NULL -> "null";
      default -> "a number";
    };
  }

  private static byte[] slice(JsonParser parser, byte[] utf8) throws IOException {
    if (!parser.currentToken().isStructStart()) {
      return copy(parser).getBytes(StandardCharsets.UTF_8);
    }
    long start = parser.currentTokenLocation().getByteOffset();
    if (start < 0) {
      throw Refusal.invalid("invalid_json", "not valid JSON: it is not UTF-8 text");
    }
    parser.skipChildren();
    return Arrays.copyOfRange(
        utf8, (int) start, (int) parser.currentTokenLocation().getByteOffset() + 1);
  }

  /** Follows and drops a byte order mark, which Windows tools write. */
  private static byte[] utf8(byte[] text) {
    int mark = text.length < 3 ? 0 : (text[0] & 0xff) << 8 | (text[1] & 0xff);
    return switch (mark) {
      case 0xfeff, 0xfffe ->
          new String(text, StandardCharsets.UTF_16).getBytes(StandardCharsets.UTF_8);
      case 0xefbb -> Arrays.copyOfRange(text, 3, text.length);
      default -> text;
    };
  }
}
