package dev.tallygate.server.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.tallygate.v1.Options;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/**
 * Writes messages as the API's JSON. Unlike protobuf's own mapping it writes false, zero and empty
 * fields, 64-bit integers as numbers, enums in lower case, and fields marked {@code (json)} in
 * place. Only a field that can tell "not set" from empty is ever left out.
 */
public final class ProtoJsonWriter {
  private static final JsonFactory FACTORY = new JsonFactory();

  private ProtoJsonWriter() {}

  public static byte[] write(Message message) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    try (JsonGenerator json = FACTORY.createGenerator(bytes)) {
      message(json, message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Whether the string field holds JSON that bodies carry in place. */
  public static boolean holdsJson(FieldDescriptor field) {
    return field.getOptions().getExtension(Options.json);
  }

  private static void message(JsonGenerator json, Message message) throws IOException {
    if (message instanceof Timestamp time) {
      json.writeString(Instant.ofEpochSecond(time.getSeconds(), time.getNanos()).toString());
      return;
    }
    json.writeStartObject();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (!field.hasPresence() || message.hasField(field)) {
        json.writeFieldName(field.getJsonName());
        field(json, field, message.getField(field));
      }
    }
    json.writeEndObject();
  }

  private static void field(JsonGenerator json, FieldDescriptor field, Object value)
      throws IOException {
    if (field.isMapField()) {
      List<FieldDescriptor> pair = field.getMessageType().getFields();
      json.writeStartObject();
      for (Object item : (List<?>) value) {
        Message entry = (Message) item;
        json.writeFieldName(entry.getField(pair.get(0)).toString());
        value(json, pair.get(1), entry.getField(pair.get(1)));
      }
      json.writeEndObject();
    } else if (field.isRepeated()) {
      json.writeStartArray();
      for (Object item : (List<?>) value) {
        value(json, field, item);
      }
      json.writeEndArray();
    } else {
      value(json, field, value);
    }
  }

  private static void value(JsonGenerator json, FieldDescriptor field, Object value)
      throws IOException {
    switch (field.getJavaType()) {
      case STRING -> {
        String text = (String) value;
        if (holdsJson(field)) {
          json.writeRawValue(text.isEmpty() ? "null" : text);
        } else {
          json.writeString(text);
        }
      }
      case INT, LONG -> json.writeNumber(((Number) value).longValue());
      case FLOAT, DOUBLE -> json.writeNumber(((Number) value).doubleValue());
      case BOOLEAN -> json.writeBoolean((Boolean) value);
      case BYTE_STRING -> json.writeBinary(((ByteString) value).toByteArray());
      case ENUM ->
          json.writeString(((EnumValueDescriptor) value).getName().toLowerCase(Locale.ROOT));
      case MESSAGE -> message(json, (Message) value);
    }
  }
}
