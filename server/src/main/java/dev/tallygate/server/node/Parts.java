package dev.tallygate.server.node;

import dev.tallygate.enforcer.Bookkeeper;
import dev.tallygate.ingest.registry.SchemaRegistry;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.nightly.Nightly;
import dev.tallygate.topics.Publisher;
import dev.tallygate.topics.policy.PolicyLog;
import java.util.List;

/** The parts of a node, in the order in which they start. */
final class Parts {
  private Parts() {}

  static void install(Wiring node) throws Exception {
    MetricsPart.install(node);
    PolicyLog policy = PolicyPart.install(node);
    ConsolePart.install(node);
    SchemaRegistry registry = RegistryPart.install(node);
    Bookkeeper bookkeeper = EnforcerPart.install(node, registry.formats(), policy).bookkeeper();
    IngestPart.install(node, registry, policy::current, bookkeeper);
    if (node.has(NodeRole.RECONCILER)) {
      Database database = node.resources().add(Database.open(node.infrastructure().jdbc()));
      Publisher publisher = node.resources().add(new Publisher(node.kafka(), registry.formats()));
      BooksPart.install(
          node,
          database,
          policy,
          new Nightly.Hooks(bookkeeper::rebuild, publisher::alert, List.of()));
    }
  }
}
