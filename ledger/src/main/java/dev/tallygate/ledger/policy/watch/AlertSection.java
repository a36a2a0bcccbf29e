package dev.tallygate.ledger.policy.watch;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.policy.AlertDestinations.Destination;
import dev.tallygate.ledger.policy.AlertDestinations.Mailbox;
import dev.tallygate.ledger.policy.AlertDestinations.Secret;
import dev.tallygate.ledger.policy.AlertDestinations.Security;
import dev.tallygate.ledger.policy.AlertDestinations.Smtp;
import dev.tallygate.ledger.policy.AlertDestinations.Target;
import dev.tallygate.ledger.policy.AlertDestinations.Webhook;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the destinations in the {@code alerts} section. No error repeats a secret. */
public final class AlertSection {
  /** The keys of the section that are read here. */
  public static final List<String> KEYS = List.of("destinations", "smtp");

  /** The keys whose values must not be shown in a diff or a history. */
  public static final Set<String> SECRET_KEYS = Set.of("secret", "password");

  private static final int MAX_DESTINATIONS = 1000;
  private static final int MAX_ADDRESSES = 50;
  private static final int LEAST_SECRET_BYTES = 16;
  private static final int LAST_PORT = 65_535;
  private static final String SECRET_PREFIX = "whsec_";
  private static final Pattern ADDRESS =
      Pattern.compile("[\\w.!#$%&'*+/=?^`{|}~-]{1,64}@[A-Za-z0-9.-]{1,253}");

  private AlertSection() {}

  public static AlertDestinations read(Node alerts) {
    Smtp smtp = alerts.get("smtp").orNull(AlertSection::smtp);
    List<Node> entries = alerts.get("destinations").entries();
    if (entries.size() > MAX_DESTINATIONS) {
      throw alerts
          .get("destinations")
          .error("has " + entries.size() + " entries; the most is " + MAX_DESTINATIONS);
    }
    Map<String, Destination> byName = new HashMap<>();
    for (Node entry : entries) {
      entry.only("webhook", "secret", "secret_env", "email", "kinds", "teams");
      byName.put(
          entry.key(),
          new Destination(
              target(entry, smtp != null),
              entry.get("kinds").elements().stream()
                  .map(kind -> kind.choice(Alert.Kind.class))
                  .collect(Collectors.toUnmodifiableSet()),
              entry.get("teams").elements().stream()
                  .map(Node::text)
                  .collect(Collectors.toUnmodifiableSet())));
    }
    return new AlertDestinations(Map.copyOf(byName), smtp);
  }

  private static Target target(Node entry, boolean hasSmtp) {
    Node email = entry.get("email");
    if (email.isPresent() == entry.get("webhook").isPresent()) {
      throw entry.error("needs either webhook (a URL) or email (addresses)");
    }
    if (!email.isPresent()) {
      return webhook(entry);
    }
    if (!hasSmtp) {
      throw email.error("needs a mail server: set alerts.smtp.host and alerts.smtp.from");
    }
    if (email.elements().isEmpty() || email.elements().size() > MAX_ADDRESSES) {
      throw email.error("must list from 1 to " + MAX_ADDRESSES + " addresses");
    }
    return new Mailbox(email.elements().stream().map(AlertSection::address).toList());
  }

  private static Webhook webhook(Node entry) {
    Secret secret = secret(entry, "secret");
    if (secret == null) {
      throw entry.error("needs secret or secret_env, with which its webhooks are signed");
    }
    if (!secret.inEnvironment() && !isSigningSecret(secret.text())) {
      throw entry
          .get("secret")
          .error(
              "must be whsec_ and at least "
                  + LEAST_SECRET_BYTES
                  + " bytes in base64; make one with: echo whsec_$(openssl rand -base64 32)");
    }
    return new Webhook(url(entry.get("webhook")), secret);
  }

  /** Whether the text is a Standard Webhooks secret of a safe length. */
  public static boolean isSigningSecret(String text) {
    try {
      String encoded =
          text.startsWith(SECRET_PREFIX) ? text.substring(SECRET_PREFIX.length()) : text;
      return Base64.getDecoder().decode(encoded).length >= LEAST_SECRET_BYTES;
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  private static URI url(Node node) {
    String problem =
        "must be an http or https URL with a host and no login, such as https://example.com/hooks/usage";
    try {
      URI url = new URI(node.text());
      boolean web = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
      if (!web || url.getHost() == null || url.getUserInfo() != null || url.getPort() > LAST_PORT) {
        throw node.error(problem);
      }
      return url;
    } catch (URISyntaxException e) {
      throw node.error(problem + " (" + e.getReason() + ")");
    }
  }

  private static Smtp smtp(Node smtp) {
    smtp.only("host", "port", "security", "from", "username", "password", "password_env");
    Security security =
        smtp.get("security").or(Security.STARTTLS, node -> node.choice(Security.class));
    int usualPort =
        switch (security) {
          case STARTTLS -> 587;
          case TLS -> 465;
          case NONE -> 25;
        };
    String username = smtp.get("username").or("", Node::text);
    Secret password = secret(smtp, "password");
    if (username.isEmpty() != (password == null)) {
      throw smtp.error("a login needs both username and password (or password_env)");
    }
    return new Smtp(
        smtp.get("host").text(),
        smtp.get("port").or(usualPort, port -> port.integer(1, LAST_PORT)),
        security,
        address(smtp.get("from")),
        username,
        password);
  }

  private static @Nullable Secret secret(Node parent, String key) {
    Node variable = parent.get(key + "_env");
    if (!variable.isPresent()) {
      return parent.get(key).orNull(node -> new Secret(node.text(), false));
    }
    if (parent.get(key).isPresent()) {
      throw variable.error("cannot be given together with " + key);
    }
    return new Secret(variable.text(), true);
  }

  private static String address(Node node) {
    if (!ADDRESS.matcher(node.text()).matches()) {
      throw node.error(
          Refusal.quote(node.text()) + " is not a plain mail address such as ops@example.com");
    }
    return node.text();
  }
}
