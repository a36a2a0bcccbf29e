package dev.tallygate.reconciler.alert;

import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.EmptyWebhookSecretException;
import com.standardwebhooks.exceptions.WebhookSigningException;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.policy.watch.AlertSection;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Posts alerts, signed as Standard Webhooks says. No error repeats a URL, which may hold a token.
 */
final class Webhooks {
  static final Duration TIMEOUT = Duration.ofSeconds(15);

  private final Environment environment;
  private final Clock clock;
  private @Nullable HttpClient client;

  Webhooks(Environment environment, Clock clock) {
    this.environment = environment;
    this.clock = clock;
  }

  /** Returns only if the receiver answered with a status from 200 to 299. */
  void send(Alert alert, AlertDestinations.Webhook webhook) throws IOException {
    String payload = AlertJson.payload(alert);
    long now = clock.instant().getEpochSecond();
    HttpRequest request =
        HttpRequest.newBuilder(webhook.url())
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .header("User-Agent", "Tallygate")
            .header("webhook-id", alert.id())
            .header("webhook-timestamp", Long.toString(now))
            .header(
                "webhook-signature",
                sign(environment.reveal(webhook.secret()), alert.id(), now, payload))
            .POST(HttpRequest.BodyPublishers.ofString(payload))
            .build();
    int status = post(request);
    if (status / 100 != 2) {
      throw new IOException(
          "the receiver answered "
              + status
              + (status / 100 == 3 ? ", and redirects are not followed" : ""));
    }
  }

  private int post(HttpRequest request) throws IOException {
    try {
      // The body is never read, so a receiver cannot hold a thread with an endless one.
      HttpResponse<InputStream> response =
          client().send(request, HttpResponse.BodyHandlers.ofInputStream());
      response.body().close();
      return response.statusCode();
    } catch (ConnectException e) {
      throw new IOException("cannot connect to " + request.uri().getAuthority(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("this node is stopping", e);
    }
  }

  /** Made at first use: loading the trust store would slow the start of every node. */
  private synchronized HttpClient client() {
    if (client == null) {
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .followRedirects(HttpClient.Redirect.NEVER)
              .connectTimeout(TIMEOUT)
              .build();
    }
    return client;
  }

  private static String sign(String secret, String id, long now, String payload)
      throws IOException {
    if (!AlertSection.isSigningSecret(secret)) {
      throw new IOException("the secret is not whsec_ and at least 16 bytes in base64");
    }
    try {
      return new Webhook(secret).sign(id, now, payload);
    } catch (EmptyWebhookSecretException | WebhookSigningException e) {
      throw new IOException("the payload cannot be signed", e);
    }
  }
}
