package dev.tallygate.server.json;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Timestamp;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Finds fields by name and reads their values from text, for bodies, paths and queries alike. */
final class FieldValues {
  private FieldValues() {}

  /** The field called {@code name} in camel or snake case; {@code path} names it in errors. */
  static FieldDescriptor field(Descriptor type, String name, String path) {
    for (FieldDescriptor field : type.getFields()) {
      if (field.getJsonName().equals(name) || field.getName().equals(name)) {
        return field;
      }
    }
    List<String> known = type.getFields().stream().map(FieldDescriptor::getJsonName).toList();
    throw Refusal.invalid(
        "unknown_field",
        Refusal.quote(path)
            + " is not a field of this call"
            + Spelling.nearest(name, known)
                .map(
                    near -> "; the nearest is " + near + " (all: " + String.join(", ", known) + ")")
                .orElse(", which takes none"));
  }

  static boolean isTime(FieldDescriptor field) {
    return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
        && field.getMessageType().equals(Timestamp.getDescriptor());
  }

  static Object parse(FieldDescriptor field, String text, String path) {
    try {
      return switch (field.getJavaType()) {
        case STRING -> text;
        case INT -> number(text).intValueExact();
        case LONG -> number(text).longValueExact();
        case FLOAT -> number(text).floatValue();
        case DOUBLE -> number(text).doubleValue();
        case BOOLEAN -> bool(text);
        case BYTE_STRING -> ByteString.copyFrom(Base64.getDecoder().decode(text));
        case ENUM ->
            field.getEnumType().getValues().stream()
                .filter(value -> value.getName().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(IllegalArgumentException::new);
        case MESSAGE -> time(field, text);
      };
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      throw mismatch(path, Refusal.quote(text), expected(field));
    }
  }

  static Refusal mismatch(String path, String found, String expected) {
    return Refusal.invalid("invalid_field", path + ": expected " + expected + ", not " + found);
  }

  static String expected(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case STRING -> "a string or a number";
      case INT -> "a whole number up to " + Integer.MAX_VALUE;
      case LONG -> "a whole number";
      case FLOAT, DOUBLE -> "a number";
      case BOOLEAN -> "true or false";
      case BYTE_STRING -> "base64 text";
      case ENUM ->
          field.getEnumType().getValues().stream()
              .map(value -> value.getName().toLowerCase(Locale.ROOT))
              .collect(Collectors.joining(", ", "one of ", ""));
      case MESSAGE ->
          isTime(field) ? "a time such as 2026-03-01T12:00:00Z, or a date" : "an object";
    };
  }

  private static BigDecimal number(String text) {
    if (text.length() > 100) {
      throw new NumberFormatException();
    }
    return new BigDecimal(text);
  }

  private static boolean bool(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new IllegalArgumentException();
    }
    return text.equals("true");
  }

  private static Timestamp time(FieldDescriptor field, String text) {
    if (!isTime(field) || !text.matches("\\d{4}-.*")) {
      throw new IllegalArgumentException();
    }
    // In a query, the plus sign of an offset that nobody escaped arrives as a space.
    Instant time =
        text.length() <= 10
            ? LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant()
            : OffsetDateTime.parse(
                    text.replaceFirst("(?<=:\\d\\d|\\.\\d{1,9}) (\\d\\d:\\d\\d)$", "+$1"))
                .toInstant();
    return Timestamp.newBuilder()
        .setSeconds(time.getEpochSecond())
        .setNanos(time.getNano())
        .build();
  }
}
