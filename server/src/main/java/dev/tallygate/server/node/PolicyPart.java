package dev.tallygate.server.node;

import dev.tallygate.enforcer.admin.Desk;
import dev.tallygate.ledger.policy.document.NodeItems;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.server.local.PolicyText;
import dev.tallygate.topics.policy.PolicyLog;
import io.micrometer.core.instrument.Gauge;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the policy, applies {@code --policy}, and lets its keys in. */
final class PolicyPart {
  private static final Logger LOG = LoggerFactory.getLogger(PolicyPart.class);

  private PolicyPart() {}

  static PolicyLog install(Wiring node) throws InterruptedException {
    PolicyLog log = node.resources().add(PolicyLog.open(node.kafka(), node.clock()));
    Path file = node.options().policy;
    if (file != null) {
      apply(file, log, node);
    }
    node.authenticator()
        .add(secret -> log.caller(secret).map(CompletableFuture::completedFuture).orElse(null));
    Gauge.builder("tallygate.policy.version", () -> log.current().version())
        .description("The version of the policy in force on this node")
        .register(node.metrics());
    AdminRoutes.install(node.api(), node.resources().add(new Desk(log, node.clock())));
    return log;
  }

  private static void apply(Path file, PolicyLog log, Wiring node) {
    Node document = PolicyText.read(file.toString(), null).checked();
    try {
      PolicyLog.Outcome outcome =
          log.change(
                  "--policy",
                  String.valueOf(file.getFileName()),
                  state ->
                      NodeItems.startingWith(
                          state.items(), node.advertised(), document, node.clock().millis()))
              .join();
      if (outcome.version() > outcome.change().before().version()) {
        LOG.info("Applied {} as policy version {}", file, outcome.version());
      } else {
        LOG.info(
            "{} has nothing new since it was last applied; policy version {} stays",
            file,
            outcome.version());
      }
    } catch (CompletionException e) {
      throw e.getCause() instanceof Refusal refusal ? refusal : e;
    }
  }
}
