package dev.tallygate.ingest.registry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ingest.registry.Subjects.Version;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;

/** The part of Confluent's REST API that serializers, deserializers and browsers of schemas use. */
public final class RegistryApi {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** An HTTP status and a JSON body. */
  public record Reply(int status, String json) {}

  private final BuiltInRegistry registry;

  RegistryApi(BuiltInRegistry registry) {
    this.registry = registry;
  }

  /** The body that clients expect of any error. */
  private static Reply error(int status, int code, String message) {
    return new Reply(
        status, JSON.createObjectNode().put("error_code", code).put("message", message).toString());
  }

  /**
   * Answers one request, waiting for Kafka.
   *
   * @param path the decoded parts of the path below the registry's own
   */
  public Reply answer(Caller caller, String method, List<String> path, byte[] body) {
    // Subjects are shared by all teams.
    boolean mayWrite =
        caller.team() == null && (caller.isOperator() || caller.roles().contains(Role.PRODUCER));
    if (!mayWrite && route(method, path).equals("POST subjects/*/versions")) {
      return error(
          403,
          RegistryError.FORBIDDEN,
          "Registering a schema needs a producer's key that is not bound to a team");
    }
    try {
      return new Reply(200, JSON.valueToTree(result(method, path, body)).toString());
    } catch (RegistryError e) {
      return error(e.status(), e.code(), String.valueOf(e.getMessage()));
    } catch (Refusal e) {
      return error(500, RegistryError.STORE_FAILED, e.getMessage());
    }
  }

  private Object result(String method, List<String> path, byte[] body) {
    return switch (route(method, path)) {
      case "GET subjects" -> registry.read(Subjects::names);
      case "GET subjects/*/versions" ->
          versions(path.get(1)).stream().map(Version::number).toList();
      case "GET subjects/*/versions/*" -> describe(version(path.get(1), path.get(3)));
      case "GET subjects/*/versions/*/schema" -> tree(version(path.get(1), path.get(3)).schema());
      case "POST subjects/*/versions" -> describe(registry.register(path.get(1), schema(body)));
      case "POST subjects/*" -> describe(lookUp(path.get(1), schema(body)));
      case "GET schemas/types" -> List.of("AVRO");
      case "GET schemas/ids/*" -> Map.of("schema", byId(path.get(2)).toString());
      case "GET schemas/ids/*/schema" -> tree(byId(path.get(2)));
      case "GET schemas/ids/*/versions" -> uses(byId(path.get(2)));
      case "POST compatibility/subjects/*/versions" ->
          compatibility(schema(body), version(path.get(2), "latest"));
      case "POST compatibility/subjects/*/versions/*" ->
          compatibility(schema(body), version(path.get(2), path.get(4)));
      case "GET config", "GET config/*" -> Map.of("compatibilityLevel", "BACKWARD");
      default -> {
        if (method.equals("PUT") || method.equals("DELETE")) {
          throw new RegistryError(
              RegistryError.NOT_PERMITTED,
              "The built-in registry keeps every version and always checks backward compatibility");
        }
        throw new RegistryError(RegistryError.NO_SUCH_PATH, "HTTP 404 Not Found");
      }
    };
  }

  /** The path with a star for each part that follows the name of a collection. */
  private static String route(String method, List<String> path) {
    StringBuilder route = new StringBuilder(method);
    boolean variable = false;
    for (int i = 0; i < path.size(); i++) {
      route.append(i == 0 ? ' ' : '/').append(variable ? "*" : path.get(i).replaceAll("[*/]", "?"));
      variable =
          !variable && List.of("subjects", "versions", "ids", "config").contains(path.get(i));
    }
    return route.toString();
  }

  private List<Version> versions(String subject) {
    List<Version> versions = registry.read(subjects -> subjects.versions(subject));
    if (versions.isEmpty()) {
      throw new RegistryError(
          RegistryError.NO_SUCH_SUBJECT, "Subject " + Refusal.quote(subject) + " not found");
    }
    return versions;
  }

  private Version version(String subject, String wanted) {
    List<Version> versions = versions(subject);
    if (wanted.equals("latest") || wanted.equals("-1")) {
      return versions.get(versions.size() - 1);
    }
    if (!wanted.matches("[1-9]\\d{0,8}")) {
      throw new RegistryError(
          RegistryError.INVALID_VERSION,
          "Version " + Refusal.quote(wanted) + " is neither a positive number nor \"latest\"");
    }
    if (Integer.parseInt(wanted) > versions.size()) {
      throw new RegistryError(RegistryError.NO_SUCH_VERSION, "Version " + wanted + " not found");
    }
    return versions.get(Integer.parseInt(wanted) - 1);
  }

  private Version lookUp(String subject, Schema schema) {
    return versions(subject).stream()
        .filter(version -> version.schema().equals(schema))
        .findFirst()
        .orElseThrow(() -> new RegistryError(RegistryError.NO_SUCH_SCHEMA, "Schema not found"));
  }

  private Schema byId(String id) {
    int number = id.matches("\\d{1,9}") ? Integer.parseInt(id) : -1;
    return registry
        .read(subjects -> subjects.schema(number))
        .orElseThrow(
            () ->
                new RegistryError(
                    RegistryError.NO_SUCH_SCHEMA, "Schema " + Refusal.quote(id) + " not found"));
  }

  private Object uses(Schema schema) {
    return registry.read(
        subjects ->
            subjects.names().stream()
                .flatMap(name -> subjects.find(name, schema).stream())
                .map(
                    version ->
                        Map.<String, Object>of(
                            "subject", version.subject(), "version", version.number()))
                .toList());
  }

  private Object compatibility(Schema schema, Version earlier) {
    List<String> faults = registry.read(subjects -> subjects.faults(schema, earlier));
    return Map.of("is_compatible", faults.isEmpty(), "messages", faults);
  }

  private static Object describe(Version version) {
    return Map.of(
        "subject",
        version.subject(),
        "version",
        version.number(),
        "id",
        version.id(),
        "schema",
        version.schema().toString());
  }

  private static JsonNode tree(Schema schema) {
    try {
      return JSON.readTree(schema.toString());
    } catch (IOException e) {
      throw new IllegalStateException("Avro printed a schema that is not JSON", e);
    }
  }

  private static Schema schema(byte[] body) {
    JsonNode request;
    try {
      request = JSON.readTree(body);
    } catch (IOException e) {
      throw SchemaText.invalid("the request is not JSON");
    }
    if (!request.path("schema").isTextual()) {
      throw SchemaText.invalid("the request needs \"schema\", a string");
    }
    if (!request.path("schemaType").asText("AVRO").equals("AVRO")
        || !request.path("references").isEmpty()) {
      throw SchemaText.invalid("the built-in registry takes Avro without references");
    }
    return SchemaText.parse(new Schema.Parser(), request.path("schema").asText());
  }
}
