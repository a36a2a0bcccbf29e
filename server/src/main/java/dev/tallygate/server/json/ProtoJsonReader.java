package dev.tallygate.server.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;

/**
 * Reads the API's JSON into messages. A number given for a string field keeps its digits as they
 * were written, so that no amount passes through floating point.
 */
public final class ProtoJsonReader {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(64)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private ProtoJsonReader() {}

  /** Sets the fields that the body names. An empty body names none. */
  public static void read(byte[] body, Message.Builder into) {
    try (JsonParser json = FACTORY.createParser(body)) {
      if (json.nextToken() != null) {
        message(json, into, "");
        if (json.nextToken() != null) {
          throw Refusal.invalid("invalid_json", "the body goes on after its JSON object");
        }
      }
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw Refusal.invalid(
          "invalid_json",
          "the body is not valid JSON"
              + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
              + ": "
              + e.getOriginalMessage()
                  .replaceFirst("(?s) \\((start marker|for \\w+ starting) at .*", ""));
    } catch (IOException e) {
      throw Refusal.invalid("invalid_json", "the body is not text in UTF-8, UTF-16 or UTF-32");
    }
  }

  /**
   * Sets a field from a path or a query; {@code map.key} names an entry, {@code a.b} a nested
   * field.
   */
  public static void set(String name, String text, Message.Builder into) {
    int dot = name.indexOf('.');
    FieldDescriptor field =
        FieldValues.field(
            into.getDescriptorForType(), dot < 0 ? name : name.substring(0, dot), name);
    if (field.isMapField()) {
      if (dot < 0) {
        throw Refusal.invalid(
            "invalid_field", name + ": give each entry as " + name + ".NAME=VALUE");
      }
      FieldDescriptor value = field.getMessageType().findFieldByName("value");
      put(into, field, name.substring(dot + 1), FieldValues.parse(value, text, name), name);
    } else if (dot >= 0) {
      if (field.isRepeated() || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
        throw Refusal.invalid(
            "unknown_field", Refusal.quote(name) + " is not a field of this call");
      }
      Message.Builder nested = ((Message) into.getField(field)).toBuilder();
      set(name.substring(dot + 1), text, nested);
      into.setField(field, nested.build());
    } else if (field.isRepeated()) {
      into.addRepeatedField(field, FieldValues.parse(field, text, name));
    } else if (!text.isEmpty()) {
      Object value = FieldValues.parse(field, text, name);
      if (into.hasField(field) && !into.getField(field).equals(value)) {
        throw Refusal.invalid("invalid_field", name + ": given twice, with different values");
      }
      into.setField(field, value);
    }
  }

  private static void message(JsonParser json, Message.Builder into, String path)
      throws IOException {
    expect(json, JsonToken.START_OBJECT, path.isEmpty() ? "body" : path, "an object");
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      String at = path.isEmpty() ? name : path + "." + name;
      FieldDescriptor field = FieldValues.field(into.getDescriptorForType(), name, at);
      if (json.nextToken() == JsonToken.VALUE_NULL) {
        continue;
      }
      if (field.isMapField()) {
        map(json, into, field, at);
      } else if (field.isRepeated()) {
        expect(json, JsonToken.START_ARRAY, at, "an array");
        for (int i = 0; json.nextToken() != JsonToken.END_ARRAY; i++) {
          into.addRepeatedField(field, value(json, into, field, at + "[" + i + "]"));
        }
      } else {
        into.setField(field, value(json, into, field, at));
      }
    }
  }

  private static void map(JsonParser json, Message.Builder into, FieldDescriptor field, String path)
      throws IOException {
    expect(json, JsonToken.START_OBJECT, path, "an object");
    Message.Builder entry = into.newBuilderForField(field);
    FieldDescriptor value = field.getMessageType().findFieldByName("value");
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String key = json.currentName();
      json.nextToken();
      put(into, field, key, value(json, entry, value, path + "." + key), path);
    }
  }

  private static void put(
      Message.Builder into, FieldDescriptor field, String key, Object value, String path) {
    List<FieldDescriptor> pair = field.getMessageType().getFields();
    into.addRepeatedField(
        field,
        into.newBuilderForField(field)
            .setField(pair.get(0), FieldValues.parse(pair.get(0), key, path))
            .setField(pair.get(1), value)
            .build());
  }

  private static Object value(
      JsonParser json, Message.Builder parent, FieldDescriptor field, String path)
      throws IOException {
    if (ProtoJsonWriter.holdsJson(field)) {
      return copy(json);
    }
    if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !FieldValues.isTime(field)) {
      Message.Builder nested = parent.newBuilderForField(field);
      message(json, nested, path);
      return nested.build();
    }
    if (json.currentToken().isStructStart() || json.currentToken() == JsonToken.VALUE_NULL) {
      throw FieldValues.mismatch(path, found(json), FieldValues.expected(field));
    }
    return FieldValues.parse(field, json.getText(), path);
  }

  private static String copy(JsonParser json) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = FACTORY.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = json.currentToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (token.isNumeric()) {
          copy.writeNumber(json.getText());
        } else {
          copy.copyCurrentEvent(json);
        }
      } while (depth > 0 && json.nextToken() != null);
    }
    return text.toString();
  }

  private static void expect(JsonParser json, JsonToken token, String path, String expected)
      throws IOException {
    if (json.currentToken() != token) {
      throw FieldValues.mismatch(path, found(json), expected);
    }
  }

  private static String found(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "an array";
      case VALUE_STRING -> Refusal.quote(json.getText());
      default -> json.getText();
    };
  }
}
