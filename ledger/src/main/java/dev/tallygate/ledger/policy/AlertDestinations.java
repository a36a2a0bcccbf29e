package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.history.Alert;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where alerts are sent, beside the log, {@code usage.alerts} and Postgres.
 *
 * @param smtp the mail server; null only if no destination is a mailbox
 */
public record AlertDestinations(Map<String, Destination> byName, @Nullable Smtp smtp) {
  public static final AlertDestinations NONE = new AlertDestinations(Map.of(), null);

  /**
   * A receiver and the alerts that it wants.
   *
   * @param kinds empty for all
   * @param teams empty for all
   */
  public record Destination(Target target, Set<Alert.Kind> kinds, Set<String> teams) {
    public boolean wants(Alert alert) {
      return (kinds.isEmpty() || kinds.contains(alert.kind()))
          && (teams.isEmpty() || teams.contains(alert.team()));
    }
  }

  /** How a receiver is reached. */
  public sealed interface Target {}

  /** An endpoint that checks Standard Webhooks signatures. */
  public record Webhook(URI url, Secret secret) implements Target {}

  /** People reached through the mail server. */
  public record Mailbox(List<String> addresses) implements Target {}

  /**
   * A mail server.
   *
   * @param username empty where it asks for no login
   */
  public record Smtp(
      String host,
      int port,
      Security security,
      String from,
      String username,
      @Nullable Secret password) {}

  /** How the connection to a mail server is encrypted. */
  public enum Security {
    STARTTLS,
    TLS,
    NONE
  }

  /** A secret, or the name of the environment variable that holds it on each node. */
  public record Secret(String text, boolean inEnvironment) {
    @Override
    public String toString() {
      return inEnvironment ? "$" + text : "(secret)";
    }
  }
}
