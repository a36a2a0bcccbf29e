package dev.tallygate.server.auth;

import dev.tallygate.ledger.access.Caller;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Reads a client certificate's subject: O is the team, CN the user, and each OU a role. */
final class Certificates {
  private static final String CALLER = Caller.class.getName();

  private Certificates() {}

  /** Null if the handshake verified no client certificate. */
  static @Nullable Caller caller(SSLSession session) {
    X509Certificate certificate;
    try {
      certificate = (X509Certificate) session.getPeerCertificates()[0];
    } catch (SSLPeerUnverifiedException e) {
      return null;
    }
    // A connection can outlive the certificate that opened it.
    if (certificate.getNotAfter().toInstant().isBefore(Instant.now())) {
      throw Authenticator.unauthenticated("the client certificate has expired");
    }
    if (session.getValue(CALLER) instanceof Caller known) {
      return known;
    }
    Caller caller = of(certificate.getSubjectX500Principal().getName());
    session.putValue(CALLER, caller);
    return caller;
  }

  static Caller of(String subject) {
    List<Rdn> parts;
    try {
      parts = new LdapName(subject).getRdns();
    } catch (InvalidNameException e) {
      throw Authenticator.unauthenticated("the client certificate's subject cannot be read");
    }
    List<String> teams = values(parts, "O");
    List<String> users = values(parts, "CN");
    if (teams.size() != 1 || teams.get(0).isEmpty() || users.size() > 1) {
      throw Authenticator.unauthenticated(
          "the client certificate's subject must name one team as O, and at most one user as CN");
    }
    return TeamIdentity.of(
        "certificate", teams.get(0), users.isEmpty() ? null : users.get(0), values(parts, "OU"));
  }

  private static List<String> values(List<Rdn> parts, String type) {
    return parts.stream()
        .filter(part -> part.getType().equalsIgnoreCase(type))
        .map(part -> part.getValue().toString())
        .toList();
  }
}
