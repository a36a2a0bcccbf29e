package dev.tallygate.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.Rpc;
import dev.tallygate.server.json.ProtoJsonReader;
import dev.tallygate.server.json.ProtoJsonWriter;
import io.grpc.MethodDescriptor;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** Every route and RPC that a node serves, called by those who may not. */
class AccessIT {
  private static final List<String> ROLES =
      List.of("producer", "enforcer_client", "analyst", "team_admin");
  private static final String OWN = Endpoint.team("own");
  private static final String OTHER = Endpoint.team("other");

  /** Calls that tell or change nothing of any team, and so are open to a key bound to one. */
  private static final Pattern OF_NO_TEAM =
      Pattern.compile(
          "tallygate.v1.(Admin/GetCaller|Quota/Estimate)|GET /v1/me|POST /v1/estimate|\\w+ /registry.*");

  private static final Map<String, Endpoint> BY_ROLE = new HashMap<>();
  private static TestNode node;
  private static Api api;
  private static Endpoint bound;

  @BeforeAll
  static void makeKeys() {
    node = TestNode.shared();
    api = node.node().api();
    ROLES.forEach(
        role -> BY_ROLE.put(role, key(List.of(role), role.equals("team_admin") ? OTHER : "")));
    BY_ROLE.put("operator", node);
    bound = key(ROLES, OWN);
  }

  private static Endpoint key(List<String> roles, String team) {
    JsonNode request =
        new ObjectMapper()
            .valueToTree(Map.of("name", Endpoint.team("access"), "roles", roles, "team", team));
    return node.as(node.post("/v1/keys", request.toString()).ok().get("secret").asText());
  }

  @Test
  void everyRpcOfTheDescriptorsIsServedOnBothProtocols() {
    assertThat(api.rpcs().stream().map(rpc -> rpc.descriptor().getFullName()))
        .containsAll(Protos.methods().stream().map(method -> method.getFullName()).toList());
  }

  @Test
  void everyRouteIsInTheOpenApiFileWithItsRoles() {
    JsonNode paths =
        new ObjectMapper()
            .<JsonNode>valueToTree(new Yaml().load(Checkout.read(Path.of("docs/openapi.yaml"))))
            .get("paths");
    // The schema registry's routes are Confluent's to describe.
    assertThat(api.endpoints())
        .filteredOn(route -> !route.path().startsWith("/registry"))
        .allSatisfy(
            route ->
                assertThat(
                        paths
                            .path(route.path())
                            .path(route.method().toLowerCase(Locale.ROOT))
                            .path("x-roles"))
                    .as(name(route))
                    .map(JsonNode::asText)
                    .containsExactlyInAnyOrderElementsOf(route.access().names()));
  }

  @Test
  void noKeyOrAnUnknownOneGets401() {
    for (Endpoint stranger : List.of(node.as(null), node.as("unknown"))) {
      assertThat(
              api.endpoints().stream()
                  .filter(route -> status(stranger, route) != 401)
                  .map(AccessIT::name))
          .isEmpty();
      assertThat(
              api.rpcs().stream()
                  .filter(rpc -> refusal(stranger, rpc) != Refusal.Kind.UNAUTHENTICATED)
                  .map(AccessIT::name))
          .isEmpty();
    }
  }

  @Test
  void aWrongRoleGets403() {
    BY_ROLE.forEach(
        (role, caller) -> {
          assertThat(
                  api.endpoints().stream()
                      .filter(
                          route ->
                              !route.access().names().contains(role)
                                  && status(caller, route) != 403)
                      .map(AccessIT::name))
              .as(role)
              .isEmpty();
          assertThat(
                  api.rpcs().stream()
                      .filter(
                          rpc ->
                              !rpc.access().names().contains(role)
                                  && refusal(caller, rpc) != Refusal.Kind.FORBIDDEN)
                      .map(AccessIT::name))
              .as(role)
              .isEmpty();
        });
  }

  @Test
  void anotherTeamsKeyGets403() {
    Stream<String> routes =
        api.endpoints().stream().filter(route -> status(bound, route) != 403).map(AccessIT::name);
    Stream<String> rpcs =
        api.rpcs().stream()
            .filter(rpc -> refusal(bound, rpc) != Refusal.Kind.FORBIDDEN)
            .map(AccessIT::name);
    assertThat(Stream.concat(routes, rpcs).filter(name -> !OF_NO_TEAM.matcher(name).matches()))
        .isEmpty();
  }

  @Test
  void theSameKeysPassWhereTheyBelong() {
    assertThat(bound.get("/v1/teams/" + OWN + "/limits").status()).isEqualTo(200);
    BY_ROLE.forEach(
        (role, caller) ->
            assertThat(caller.get("/v1/me").ok().get("roles").get(0).asText()).isEqualTo(role));
  }

  private static String name(Api.Endpoint route) {
    return route.method() + " " + route.path();
  }

  private static String name(Rpc<?, ?> rpc) {
    return rpc.method().getFullMethodName();
  }

  /** Calls the route about the other team. */
  private static int status(Endpoint caller, Api.Endpoint route) {
    String path = route.path().replace("{team}", OTHER).replaceAll("\\{[^}]*}", "1");
    Message request =
        api.rpcs().stream()
            .filter(
                rpc -> name(route).equals(rpc.route().getMethod() + " " + rpc.route().getPath()))
            .map(rpc -> (Message) request(rpc.method()))
            .findFirst()
            .orElse(null);
    boolean hasTeam =
        request != null && request.getDescriptorForType().findFieldByName("team") != null;
    String event = "{\"id\":\"1\",\"team\":\"" + OTHER + "\",\"quantities\":{\"requests\":1}}";
    return switch (name(route)) {
      case "POST /v1/events" -> caller.post(path, event).status();
      case "POST /v1/consume/batch" ->
          caller.post(path, new String(ProtoJsonWriter.write(request), UTF_8)).status();
      case "POST /api/v1/events" ->
          caller
              .post(
                  path,
                  "{\"specversion\":\"1.0\",\"id\":\"1\",\"source\":\"s\",\"type\":\"t\",\"subject\":\""
                      + OTHER
                      + "\",\"data\":{}}")
              .status();
      case "GET /api/v1/meters/{slug}/query" -> caller.get(path + "?subject=" + OTHER).status();
      default ->
          caller
              .send(route.method(), path + (hasTeam ? "?team=" + OTHER : ""), new byte[0])
              .status();
    };
  }

  /** Calls the RPC about the other team; null if it went through. */
  private static <Q extends Message> Refusal.Kind refusal(Endpoint caller, Rpc<Q, ?> rpc) {
    try {
      caller.call(rpc.method(), request(rpc.method()));
      return null;
    } catch (Refusal e) {
      return e.kind();
    }
  }

  @SuppressWarnings("unchecked")
  private static <Q extends Message> Q request(MethodDescriptor<Q, ?> method) {
    return (Q)
        aboutTheOtherTeam(
            ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller())
                .getMessagePrototype()
                .newBuilderForType());
  }

  /**
   * Names the team in the request and in one item of each of its lists, Envoy's entries included.
   */
  private static Message aboutTheOtherTeam(Message.Builder request) {
    Map<String, String> values =
        Map.of("team", OTHER, "id", "1", "domain", "d", "key", "team", "value", OTHER);
    for (FieldDescriptor field : request.getDescriptorForType().getFields()) {
      if (field.isMapField() && field.getName().equals("quantities")) {
        ProtoJsonReader.set("quantities.requests", "1", request);
      } else if (field.isRepeated()
          && !field.isMapField()
          && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
        request.addRepeatedField(field, aboutTheOtherTeam(request.newBuilderForField(field)));
      } else if (values.containsKey(field.getName())
          && !field.isRepeated()
          && field.getJavaType() == FieldDescriptor.JavaType.STRING) {
        request.setField(field, values.get(field.getName()));
      }
    }
    return request.build();
  }
}
