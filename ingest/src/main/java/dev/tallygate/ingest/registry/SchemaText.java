package dev.tallygate.ingest.registry;

import dev.tallygate.ingest.json.Json;
import dev.tallygate.ledger.refusal.Refusal;
import java.nio.charset.StandardCharsets;
import org.apache.avro.Schema;

/** Parses schemas that others wrote, within bounds. */
final class SchemaText {
  static final int MAX_LENGTH = 64 * 1024;

  private SchemaText() {}

  /** The parser knows the types that the text may refer to. */
  static Schema parse(Schema.Parser parser, String text) {
    if (text.length() > MAX_LENGTH) {
      throw invalid("it has " + text.length() + " characters; the most is " + MAX_LENGTH);
    }
    try {
      // Avro's parser recurses, so the nesting is checked first.
      Json.split(text.getBytes(StandardCharsets.UTF_8), 1000);
      return parser.parse(text);
    } catch (RuntimeException e) {
      // Avro reports bad schemas with many kinds of exception.
      throw invalid(Refusal.quote(String.valueOf(e.getMessage())));
    } catch (StackOverflowError e) {
      throw invalid("its types refer to each other too deeply");
    }
  }

  static RegistryError invalid(String cause) {
    return new RegistryError(RegistryError.INVALID_SCHEMA, "Invalid schema: " + cause);
  }
}
