package dev.tallygate.server.node;

import dev.tallygate.enforcer.Bookkeeper;
import dev.tallygate.enforcer.Enforcer;
import dev.tallygate.ingest.registry.SchemaRegistry;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.nightly.Nightly;
import dev.tallygate.reconciler.nightly.NightlyStep;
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
    Enforcer enforcer = EnforcerPart.install(node, registry.formats(), policy);
    Bookkeeper bookkeeper = enforcer.bookkeeper();
    PricesPart.install(node, policy);
    EnvoyPart.install(node, enforcer.quota());
    IngestPart.install(node, registry, policy::current, bookkeeper);
    LedgerPart.install(node, policy, bookkeeper);
    if (node.has(NodeRole.RECONCILER)) {
      Database database = node.resources().add(Database.open(node.infrastructure().jdbc()));
      Publisher publisher = node.resources().add(new Publisher(node.kafka(), registry.formats()));
      List<NightlyStep> steps = WatchPart.install(node, database, publisher, policy);
      BooksPart.install(
          node, database, policy, new Nightly.Hooks(bookkeeper::rebuild, publisher::alert, steps));
    }
  }
}
