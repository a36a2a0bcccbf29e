package dev.tallygate.server.api;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.tallygate.server.json.ProtoJsonWriter;
import dev.tallygate.v1.Route;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/**
 * Writes the OpenAPI document from the protobuf API. What {@code openapi-base.yaml} says of an
 * operation replaces, key by key, what would be generated for it.
 */
final class OpenApi {
  private final Map<String, Object> document =
      new Yaml().load(OpenApi.class.getResourceAsStream("openapi-base.yaml"));
  private final Map<String, Object> schemas = child(child(document, "components"), "schemas");

  static String text() {
    OpenApi api = new OpenApi();
    List<Object> tags = new ArrayList<>();
    Protos.files()
        .forEach(
            file ->
                file.getServices()
                    .forEach(
                        service ->
                            tags.add(
                                described(
                                    map("name", service.getName()), Protos.comment(service)))));
    api.document.put("tags", tags);
    Protos.methods().stream()
        .filter(method -> !Protos.route(method).getMethod().isEmpty())
        .forEach(api::add);
    api.document.put("paths", new TreeMap<>(child(api.document, "paths")));
    child(api.document, "components").put("schemas", new TreeMap<>(api.schemas));
    DumperOptions layout = new DumperOptions();
    layout.setWidth(120);
    layout.setDereferenceAliases(true);
    return "# Generated from schemas/src/main/proto by OpenApiTest; see api.md.\n"
        + new Yaml(layout).dump(api.document);
  }

  private void add(MethodDescriptor method) {
    Route route = Protos.route(method);
    Map<String, Object> operation =
        described(
            map(
                "operationId",
                method.getService().getName() + "_" + method.getName(),
                "tags",
                List.of(method.getService().getName())),
            Protos.comment(method));
    operation.put(
        "x-roles", Stream.concat(route.getRolesList().stream(), Stream.of("operator")).toList());
    boolean jsonBody = route.getBody().isEmpty() && route.getMethod().matches("POST|PUT");
    List<Object> parameters = new ArrayList<>();
    for (FieldDescriptor field : method.getInputType().getFields()) {
      if (route.getPath().contains("{" + field.getName() + "}")) {
        parameters.add(
            described(
                map("name", field.getName(), "in", "path", "required", true, "schema", type(field)),
                Protos.comment(field)));
      } else if (field.getName().equals(route.getBody())) {
        operation.put("requestBody", map("$ref", "#/components/requestBodies/Document"));
      } else if (field.getName().equals("if_match")) {
        parameters.add(map("$ref", "#/components/parameters/IfMatch"));
      } else if (!jsonBody) {
        parameters.add(query(field));
      }
    }
    if (!parameters.isEmpty()) {
      operation.put("parameters", parameters);
    }
    if (jsonBody) {
      operation.put("requestBody", map("content", json(reference(method.getInputType()))));
    }
    operation.put("responses", responses(method.getOutputType()));
    Map<String, Object> path = child(child(document, "paths"), route.getPath());
    String verb = route.getMethod().toLowerCase(Locale.ROOT);
    operation.putAll(child(path, verb));
    path.put(verb, operation);
  }

  private Map<String, Object> query(FieldDescriptor field) {
    if (field.isMapField()) {
      return map(
          "name",
          field.getJsonName(),
          "in",
          "query",
          "description",
          "Each entry is a parameter " + field.getJsonName() + ".NAME=VALUE.",
          "schema",
          type(field));
    }
    return described(
        map("name", field.getJsonName(), "in", "query", "schema", type(field)),
        Protos.comment(field));
  }

  private Map<String, Object> responses(Descriptor reply) {
    Map<String, Object> responses =
        map("200", map("description", "Done.", "content", json(reference(reply))));
    if (reply.getName().equals("Decision")) {
      responses =
          map("200", response("Allowed"), "403", response("Denied"), "429", response("Denied"));
    } else if (reply.getName().equals("PolicyDocument")) {
      responses = map("200", response("Document"));
    }
    responses.put("default", response("Error"));
    return responses;
  }

  private Map<String, Object> reference(Descriptor message) {
    if (message.getFullName().equals("google.protobuf.Timestamp")) {
      return map("type", "string", "format", "date-time");
    }
    String name = message.getFullName().replace("tallygate.v1.", "");
    if (!schemas.containsKey(name)) {
      Map<String, Object> properties = map();
      schemas.put(
          name,
          described(map("type", "object", "properties", properties), Protos.comment(message)));
      message
          .getFields()
          .forEach(
              field ->
                  properties.put(
                      field.getJsonName(), described(type(field), Protos.comment(field))));
    }
    return map("$ref", "#/components/schemas/" + name);
  }

  private Map<String, Object> type(FieldDescriptor field) {
    if (field.isMapField()) {
      return map(
          "type",
          "object",
          "additionalProperties",
          type(field.getMessageType().findFieldByName("value")));
    }
    Map<String, Object> one =
        switch (field.getJavaType()) {
          case STRING -> ProtoJsonWriter.holdsJson(field) ? map() : map("type", "string");
          case INT -> map("type", "integer", "format", "int32");
          case LONG -> map("type", "integer", "format", "int64");
          case FLOAT, DOUBLE -> map("type", "number");
          case BOOLEAN -> map("type", "boolean");
          case BYTE_STRING -> map("type", "string", "contentEncoding", "base64");
          case ENUM ->
              map(
                  "type",
                  "string",
                  "enum",
                  field.getEnumType().getValues().stream()
                      .map(value -> value.getName().toLowerCase(Locale.ROOT))
                      .toList());
          case MESSAGE -> reference(field.getMessageType());
        };
    return field.isRepeated() ? map("type", "array", "items", one) : one;
  }

  private static Map<String, Object> response(String name) {
    return map("$ref", "#/components/responses/" + name);
  }

  private static Map<String, Object> json(Map<String, Object> schema) {
    return map("application/json", map("schema", schema));
  }

  private static Map<String, Object> described(Map<String, Object> node, String description) {
    if (!description.isEmpty()) {
      node.put("description", description);
    }
    return node;
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> child(Map<String, Object> parent, String name) {
    return (Map<String, Object>) parent.computeIfAbsent(name, missing -> map());
  }

  private static Map<String, Object> map(Object... keysAndValues) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      map.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return map;
  }
}
