package dev.tallygate.server.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.refusal.Refusal;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Turns the credentials of a call into its caller. */
public final class Authenticator {
  /** One way of knowing callers by the secret that they present. */
  @FunctionalInterface
  public interface Source {
    /** Null if the secret is not one of this source's. Runs on an event loop. */
    @Nullable CompletableFuture<Caller> recognise(String secret);
  }

  private final List<Source> sources = new CopyOnWriteArrayList<>();

  public void add(Source source) {
    sources.add(source);
  }

  /** Recognises one fixed secret, in a time that says nothing about it. */
  public void add(String secret, Caller caller) {
    byte[] expected = secret.getBytes(UTF_8);
    CompletableFuture<Caller> known = CompletableFuture.completedFuture(caller);
    add(given -> MessageDigest.isEqual(given.getBytes(UTF_8), expected) ? known : null);
  }

  /** A header wins over a client certificate. The refusal on failure never repeats the secret. */
  public CompletableFuture<Caller> authenticate(
      @Nullable String authorization, @Nullable SSLSession tls) {
    if (authorization == null) {
      return byCertificate(tls);
    }
    String secret = secret(authorization);
    if (secret.isEmpty()) {
      return refuse("Authorization: expected Bearer KEY");
    }
    for (Source source : sources) {
      CompletableFuture<Caller> caller = source.recognise(secret);
      if (caller != null) {
        return caller;
      }
    }
    return refuse("Authorization: the key is unknown, expired or revoked");
  }

  private static CompletableFuture<Caller> byCertificate(@Nullable SSLSession tls) {
    try {
      Caller caller = tls == null ? null : Certificates.caller(tls);
      return caller != null
          ? CompletableFuture.completedFuture(caller)
          : refuse("this call needs a key: send the header Authorization: Bearer KEY");
    } catch (Refusal e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static String secret(String authorization) {
    if (authorization.regionMatches(true, 0, "Bearer ", 0, 7)) {
      return authorization.substring(7).strip();
    }
    // Schema registry clients can only send a user and a password: the key is the password.
    if (authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
      try {
        String login =
            new String(Base64.getDecoder().decode(authorization.substring(6).strip()), UTF_8);
        return login.substring(login.indexOf(':') + 1);
      } catch (IllegalArgumentException e) {
        return "";
      }
    }
    return "";
  }

  static Refusal unauthenticated(String message) {
    return new Refusal(Refusal.Kind.UNAUTHENTICATED, "unauthenticated", message);
  }

  private static CompletableFuture<Caller> refuse(String message) {
    return CompletableFuture.failedFuture(unauthenticated(message));
  }
}
