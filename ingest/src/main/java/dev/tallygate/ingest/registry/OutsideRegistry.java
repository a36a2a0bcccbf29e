package dev.tallygate.ingest.registry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A client of a registry that speaks Confluent's REST API. Every call waits for the answer. */
final class OutsideRegistry {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int TIMEOUT_MILLIS = 5000;
  private static final int MAX_REPLY = 1024 * 1024;
  private static final int MAX_REFERENCES = 32;

  private record Reply(int status, JsonNode body) {}

  /** Without the login, so that messages can show it. */
  private final String url;

  private final @Nullable String authorization;

  /** Takes {@code http(s)://[USER:PASSWORD@]HOST[:PORT][/PATH]}, with the login percent-encoded. */
  OutsideRegistry(String address) {
    URI uri;
    try {
      uri = new URI(address);
    } catch (URISyntaxException e) {
      throw notAUrl();
    }
    String authority = uri.getRawAuthority();
    if (authority == null || !("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))) {
      throw notAUrl();
    }
    // Read from the authority, as URI finds no user in front of a host with an underscore.
    int loginEnd = uri.getAuthority().lastIndexOf('@');
    authorization =
        loginEnd < 0
            ? null
            : "Basic "
                + Base64.getEncoder()
                    .encodeToString(
                        uri.getAuthority().substring(0, loginEnd).getBytes(StandardCharsets.UTF_8));
    url =
        uri.getScheme()
            + "://"
            + authority.substring(authority.lastIndexOf('@') + 1)
            + uri.getRawPath().replaceAll("/+$", "");
  }

  /**
   * The id of the schema under the subject, which is registered unless it is there already.
   *
   * @throws Refusal as unavailable if trying again may help
   */
  int register(String subject, Schema schema) {
    String request = JSON.createObjectNode().put("schema", schema.toString()).toString();
    // Looking first lets a login that may only read start a node.
    Reply reply = call("/subjects/" + encode(subject), request);
    if (reply.status() != 200) {
      reply = call("/subjects/" + encode(subject) + "/versions", request);
    }
    if (reply.status() == 200 && reply.body().path("id").isInt()) {
      return reply.body().path("id").asInt();
    }
    Refusal failure = failed(reply);
    throw reply.status() >= 500 || reply.status() == 429
        ? failure
        : Refusal.invalid(
            "schema_registry", "cannot register " + subject + ": " + failure.getMessage());
  }

  /**
   * The schema, or empty if the registry says that it has none of this id.
   *
   * @throws Refusal as unavailable on any other failure of the registry, a refused login included
   */
  Optional<Schema> find(int id) {
    Reply reply = call("/schemas/ids/" + id, null);
    // Any other 404 means a wrong URL or a proxy in trouble, which is not the record's fault.
    if (reply.status() == 404
        && reply.body().path("error_code").asInt() == RegistryError.NO_SUCH_SCHEMA) {
      return Optional.empty();
    }
    try {
      return Optional.of(parse(reply, new Schema.Parser(), new HashSet<>()));
    } catch (RegistryError e) {
      throw Refusal.invalid("invalid_avro", "schema " + id + ": " + e.getMessage());
    }
  }

  private Schema parse(Reply reply, Schema.Parser parser, Set<String> referenced) {
    if (reply.status() != 200 || !reply.body().path("schema").isTextual()) {
      throw failed(reply);
    }
    String type = reply.body().path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      throw SchemaText.invalid(
          "it is " + Refusal.quote(type) + ", and only Avro is read in this framing");
    }
    for (JsonNode reference : reply.body().path("references")) {
      String path =
          "/subjects/"
              + encode(reference.path("subject").asText())
              + "/versions/"
              + reference.path("version").asInt();
      if (referenced.add(path)) {
        if (referenced.size() > MAX_REFERENCES) {
          throw SchemaText.invalid("it refers to more than " + MAX_REFERENCES + " others");
        }
        Reply other = call(path + "?deleted=true", null);
        if (other.status() == 404 && other.body().has("error_code")) {
          throw SchemaText.invalid("it refers to " + path + ", which is gone");
        }
        parse(other, parser, referenced);
      }
    }
    return SchemaText.parse(parser, reply.body().path("schema").asText());
  }

  private Reply call(String path, @Nullable String body) {
    try {
      HttpURLConnection connection =
          (HttpURLConnection) URI.create(url + path).toURL().openConnection();
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      connection.setInstanceFollowRedirects(false);
      connection.setRequestProperty(
          "Accept", "application/vnd.schemaregistry.v1+json, application/json");
      if (authorization != null) {
        connection.setRequestProperty("Authorization", authorization);
      }
      if (body != null) {
        connection.setRequestProperty("Content-Type", "application/vnd.schemaregistry.v1+json");
        connection.setDoOutput(true);
        connection.getOutputStream().write(body.getBytes(StandardCharsets.UTF_8));
      }
      int status = connection.getResponseCode();
      try (InputStream in =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        return new Reply(status, in == null ? JSON.missingNode() : tree(in.readNBytes(MAX_REPLY)));
      }
    } catch (IOException e) {
      throw Refusal.unavailable(
          "the schema registry at " + url + " cannot be reached: " + e.getMessage());
    }
  }

  /** Proxies answer in HTML, and then the status is all that there is. */
  private static JsonNode tree(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException e) {
      return JSON.missingNode();
    }
  }

  private Refusal failed(Reply reply) {
    String message = reply.body().path("message").asText("");
    return Refusal.unavailable(
        "the schema registry at "
            + url
            + " answered "
            + reply.status()
            + (message.isEmpty() ? "" : " " + Refusal.quote(message)));
  }

  private static String encode(String part) {
    return URLEncoder.encode(part, StandardCharsets.UTF_8).replace("+", "%20");
  }

  private static Refusal notAUrl() {
    return Refusal.invalid(
        "schema_registry",
        "--schema-registry: expected http(s)://[USER:PASSWORD@]HOST[:PORT], with the login percent-encoded");
  }
}
