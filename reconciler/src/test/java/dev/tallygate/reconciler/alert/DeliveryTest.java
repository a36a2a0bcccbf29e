package dev.tallygate.reconciler.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetupTest;
import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpServer;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.policy.AlertDestinations.Mailbox;
import dev.tallygate.ledger.policy.AlertDestinations.Secret;
import dev.tallygate.ledger.policy.AlertDestinations.Security;
import dev.tallygate.ledger.policy.AlertDestinations.Smtp;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DeliveryTest {
  private static final String SECRET = "whsec_" + Base64.getEncoder().encodeToString(new byte[32]);
  private static final String TEAM = "Київ\r\nBcc: other@example.com =?utf-8?q?x?=";
  private static final Alert ALERT =
      new Alert(
          "a-1",
          Alert.Kind.THRESHOLD,
          0,
          TEAM,
          Map.of("user", "<b>u7</b>"),
          "daily",
          "requests",
          "Team " + TEAM + " is at 80 %.",
          Map.of("used", Amount.of(81)));
  private static final Environment ENVIRONMENT =
      new Environment(Map.of("HOOK", SECRET, "MAIL", "letmein"));

  @RegisterExtension
  final GreenMailExtension mailServer = new GreenMailExtension(ServerSetupTest.SMTP.dynamicPort());

  private record Post(String path, Map<String, List<String>> headers, String body) {}

  private final List<Post> posts = new CopyOnWriteArrayList<>();

  private void post(int status, Secret secret) throws IOException {
    HttpServer receiver = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          Map<String, List<String>> headers = new HashMap<>();
          exchange
              .getRequestHeaders()
              .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
          posts.add(
              new Post(
                  exchange.getRequestURI().getPath(),
                  headers,
                  new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    receiver.start();
    try {
      new Webhooks(ENVIRONMENT, Clock.systemUTC())
          .send(
              ALERT,
              new AlertDestinations.Webhook(
                  URI.create("http://127.0.0.1:" + receiver.getAddress().getPort() + "/hook"),
                  secret));
    } finally {
      receiver.stop(0);
    }
  }

  private void mail(Security security, String passwordVariable) throws IOException {
    mailServer.setUser("tallygate", "letmein");
    new Mail(ENVIRONMENT)
        .send(
            ALERT,
            new Mailbox(List.of("ops@example.com")),
            new Smtp(
                "127.0.0.1",
                mailServer.getSmtp().getPort(),
                security,
                "tallygate@example.com",
                "tallygate",
                new Secret(passwordVariable, true)));
  }

  @Test
  void aWebhookVerifiesAndKeepsUsersTextWhole() throws Exception {
    post(204, new Secret("HOOK", true));

    Post post = posts.get(0);
    new Webhook(SECRET).verify(post.body(), post.headers());
    assertThatThrownBy(
            () -> new Webhook(SECRET).verify(post.body().replace("81", "18"), post.headers()))
        .hasMessageContaining("signature");
    JsonNode payload = new ObjectMapper().readTree(post.body());
    assertThat(post.headers().get("webhook-id")).containsExactly("a-1");
    assertThat(payload.get("type").asText()).isEqualTo("alert.threshold");
    assertThat(payload.at("/data/team").asText()).isEqualTo(TEAM);
  }

  @Test
  void aRedirectIsAFailureAndIsNotFollowed() {
    assertThatThrownBy(() -> post(307, new Secret(SECRET, false)))
        .hasMessageContaining("307, and redirects are not followed");
    assertThat(posts).extracting(Post::path).containsExactly("/hook");
  }

  @Test
  void nothingIsSentUnsigned() {
    assertThatThrownBy(() -> post(204, new Secret("UNSET", true)))
        .hasMessageContaining("\"UNSET\" is not set");
    assertThatThrownBy(() -> post(204, new Secret("MAIL", true)))
        .hasMessageContaining("at least 16 bytes");
    assertThat(posts).isEmpty();
  }

  @Test
  void usersTextStaysTextInMail() throws Exception {
    mail(Security.NONE, "MAIL");

    assertThat(mailServer.getReceivedMessages()).hasSize(1);
    MimeMessage mail = mailServer.getReceivedMessages()[0];
    assertThat(mail.getHeader("Bcc")).isNull();
    assertThat(mail.getSubject())
        .startsWith("Tallygate: threshold alert for team \"Київ")
        .contains("utf-8?q?x")
        .doesNotContain("\n");
    assertThat(mail.getMessageID()).isEqualTo("<a-1@example.com>");
    assertThat(mail.getContentType()).startsWith("text/plain");
    assertThat(mail.getContent().toString().lines())
        .contains("user: <b>u7</b>", "used: 81")
        .noneMatch(line -> line.startsWith("Bcc"));
  }

  @Test
  void mailIsNotSentInTheClearWhenEncryptionIsAskedFor() {
    assertThatThrownBy(() -> mail(Security.STARTTLS, "MAIL"))
        .hasMessageContaining("STARTTLS is required");
    assertThat(mailServer.getReceivedMessages()).isEmpty();
  }

  @Test
  void aWrongPasswordIsAFailureThatDoesNotRepeatIt() {
    assertThatThrownBy(() -> mail(Security.NONE, "HOOK"))
        .hasMessageContaining("535")
        .hasMessageNotContaining(SECRET);
  }

  @Test
  void retriesSlowDownAndEndAfterThreeDays() {
    Instant queued = Instant.EPOCH;
    assertThat(Retries.next(queued, queued)).contains(queued.plusSeconds(1));
    assertThat(Retries.next(queued, queued.plusSeconds(60))).contains(queued.plusSeconds(75));
    assertThat(Retries.next(queued, queued.plusSeconds(86_400)))
        .contains(queued.plusSeconds(87_000));
    assertThat(Retries.next(queued, queued.plus(Duration.ofDays(3)))).isEmpty();
  }
}
