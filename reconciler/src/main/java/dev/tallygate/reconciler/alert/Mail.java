package dev.tallygate.reconciler.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.refusal.Refusal;
import jakarta.mail.Address;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.SendFailedException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sends alerts as plain-text mail. */
final class Mail {
  private final Environment environment;

  Mail(Environment environment) {
    this.environment = environment;
  }

  /** Returns once the server has taken the mail for somebody: empty, or else whom it refused. */
  String send(Alert alert, AlertDestinations.Mailbox mailbox, AlertDestinations.Smtp smtp)
      throws IOException {
    Session session = Session.getInstance(settings(smtp));
    AlertDestinations.Secret password = smtp.password();
    try (Transport transport = session.getTransport("smtp")) {
      MimeMessage message = compose(session, alert, mailbox, smtp.from());
      transport.connect(
          smtp.host(),
          smtp.port(),
          password == null ? null : smtp.username(),
          password == null ? null : environment.reveal(password));
      transport.sendMessage(message, message.getAllRecipients());
      return "";
    } catch (MessagingException e) {
      if (e instanceof SendFailedException partly && count(partly.getValidSentAddresses()) > 0) {
        List<String> missed = new ArrayList<>(mailbox.addresses());
        Arrays.stream(partly.getValidSentAddresses())
            .map(Address::toString)
            .forEach(missed::remove);
        return "the mail server refused " + String.join(", ", missed);
      }
      throw new IOException("mail server " + smtp.host() + ": " + e.getMessage(), e);
    }
  }

  private static int count(Address @Nullable [] addresses) {
    return addresses == null ? 0 : addresses.length;
  }

  private static MimeMessage compose(
      Session session, Alert alert, AlertDestinations.Mailbox mailbox, String from)
      throws MessagingException {
    MimeMessage message =
        new MimeMessage(session) {
          @Override
          protected void updateMessageID() throws MessagingException {
            setHeader(
                "Message-ID",
                "<" + AlertLog.oneLine(alert.id()) + from.substring(from.indexOf('@')) + ">");
          }
        };
    message.setFrom(from);
    message.setRecipients(Message.RecipientType.TO, String.join(",", mailbox.addresses()));
    message.setHeader("Auto-Submitted", "auto-generated");
    message.setSubject(subject(alert), UTF_8.name());
    message.setText(body(alert), UTF_8.name());
    message.saveChanges();
    return message;
  }

  private static String subject(Alert alert) {
    // Mail readers decode "=?...?=" even where it was meant as text.
    String team =
        alert.team().isEmpty()
            ? ""
            : " for team " + Refusal.quote(alert.team()).replace("=?", "= ?");
    return AlertLog.oneLine("Tallygate: " + AlertJson.kind(alert) + " alert" + team);
  }

  private static String body(Alert alert) {
    List<String> lines =
        new ArrayList<>(
            List.of(alert.message(), "", "time: " + Instant.ofEpochMilli(alert.time())));
    BiConsumer<String, Object> field =
        (name, value) -> {
          if (!value.toString().isEmpty()) {
            lines.add(name + ": " + value);
          }
        };
    field.accept("team", alert.team());
    new TreeMap<>(alert.subject()).forEach(field);
    field.accept("limit", alert.limit());
    field.accept("metric", alert.metric());
    new TreeMap<>(alert.figures()).forEach(field);
    field.accept("id", alert.id());
    return lines.stream().map(AlertLog::oneLine).collect(Collectors.joining("\r\n", "", "\r\n"));
  }

  private static Properties settings(AlertDestinations.Smtp smtp) {
    Properties settings = new Properties();
    for (String timeout : List.of("connectiontimeout", "timeout", "writetimeout")) {
      settings.setProperty("mail.smtp." + timeout, Long.toString(Webhooks.TIMEOUT.toMillis()));
    }
    String upgrade = Boolean.toString(smtp.security() == AlertDestinations.Security.STARTTLS);
    settings.setProperty("mail.smtp.starttls.enable", upgrade);
    settings.setProperty("mail.smtp.starttls.required", upgrade);
    settings.setProperty(
        "mail.smtp.ssl.enable",
        Boolean.toString(smtp.security() == AlertDestinations.Security.TLS));
    settings.setProperty("mail.smtp.ssl.checkserveridentity", "true");
    settings.setProperty("mail.smtp.auth", Boolean.toString(smtp.password() != null));
    settings.setProperty("mail.smtp.sendpartial", "true");
    return settings;
  }
}
