package dev.tallygate.reconciler.alert;

import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.util.Map;

/** A node's environment variables, where policy can keep its secrets. */
record Environment(Map<String, String> variables) {
  String reveal(AlertDestinations.Secret secret) throws IOException {
    String text = secret.inEnvironment() ? variables.get(secret.text()) : secret.text();
    if (text == null) {
      throw new IOException(
          "the environment variable " + Refusal.quote(secret.text()) + " is not set on this node");
    }
    return text;
  }
}
