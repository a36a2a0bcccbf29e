package dev.tallygate.server.node;

import dev.tallygate.ingest.registry.RegistryApi;
import dev.tallygate.ingest.registry.SchemaRegistry;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.server.gateway.HttpReply;
import java.util.List;
import java.util.Set;

/** Opens the schema registry, and serves the built-in one under {@code /registry}. */
final class RegistryPart {
  private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final Set<Role> ROLES = Set.of(Role.PRODUCER, Role.ANALYST);

  private RegistryPart() {}

  static SchemaRegistry install(Wiring node) {
    SchemaRegistry registry =
        node.resources().add(SchemaRegistry.open(node.kafka(), node.options().schemaRegistry));
    registry.api().ifPresent(api -> serve(node, api));
    return registry;
  }

  private static void serve(Wiring node, RegistryApi api) {
    Workers workers = node.resources().add(new Workers("registry", 1));
    for (String method : List.of("GET", "POST", "PUT", "DELETE")) {
      node.api()
          .http(
              method,
              "/registry/{*path}",
              ROLES,
              (caller, call) ->
                  workers.run(
                      () -> {
                        RegistryApi.Reply reply =
                            api.answer(
                                caller,
                                method,
                                List.of(call.path("path").split("/+")),
                                call.body());
                        return HttpReply.text(reply.status(), CONTENT_TYPE, reply.json());
                      }));
    }
  }
}
