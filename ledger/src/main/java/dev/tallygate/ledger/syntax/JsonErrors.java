package dev.tallygate.ledger.syntax;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import java.util.regex.Pattern;

/** What is wrong with some JSON, in words for the person who wrote it. */
public final class JsonErrors {
  /** Where Jackson's messages turn from the text to Jackson's own settings. */
  private static final Pattern LIBRARY_TALK =
      Pattern.compile(
          ": was expecting|: enable |: maybe a | \\((for|bound as|start marker|consider) ");

  private JsonErrors() {}

  /** It may repeat the user's text, so quote or shorten it. */
  public static String cause(JsonProcessingException failure) {
    return failure instanceof JsonEOFException
        ? "it ends too early"
        : LIBRARY_TALK.split(failure.getOriginalMessage(), -1)[0];
  }
}
