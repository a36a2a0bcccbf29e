package dev.tallygate.server.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class TokensTest {
  private static final Instant START = Instant.parse("2026-03-01T12:00:00Z");

  private Instant now = START;
  private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
  private final ECKey key = new ECKeyGenerator(Curve.P_256).keyID("first").generate();
  private volatile JWKSet published = new JWKSet(key);
  private HttpServer issuer;
  private Tokens tokens;

  TokensTest() throws JOSEException {}

  @BeforeEach
  void start() throws IOException {
    issuer = HttpServer.create(new InetSocketAddress(Ports.LOOPBACK, 0), 0);
    issuer.createContext(
        "/keys",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(published.toString().getBytes(UTF_8));
          exchange.close();
        });
    issuer.start();
    tokens =
        open(
            "--jwks=http://127.0.0.1:" + issuer.getAddress().getPort() + "/keys",
            "--jwt-issuer=login");
  }

  @AfterEach
  void stop() {
    tokens.close();
    issuer.stop(0);
  }

  private Tokens open(String... flags) throws IOException {
    return Tokens.open(CommandLine.populateCommand(new TokenOptions(), flags), clock).orElseThrow();
  }

  private static JWTClaimsSet.Builder claims() {
    return new JWTClaimsSet.Builder()
        .issuer("login")
        .audience("tallygate")
        .subject("u7")
        .claim("team", "acme")
        .expirationTime(Date.from(START.plusSeconds(600)));
  }

  private static String signed(JWTClaimsSet.Builder claims, ECKey by) throws JOSEException {
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(by.getKeyID()).build(), claims.build());
    token.sign(new ECDSASigner(by));
    return token.serialize();
  }

  private void assertRefused(String token, Refusal.Kind kind, String cause) {
    assertThatThrownBy(() -> tokens.recognise(token).join())
        .cause()
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(kind))
        .hasMessageContaining(cause)
        .hasMessageNotContaining(token);
  }

  private void assertRefused(String token, String cause) {
    assertRefused(token, Refusal.Kind.UNAUTHENTICATED, cause);
  }

  @Test
  void aTokenStandsForItsTeamAndUserUntilItExpires() throws JOSEException {
    String token = signed(claims(), key);
    assertThat(tokens.recognise(token).join())
        .isEqualTo(
            new Caller(
                "token:acme/u7", Set.of(Role.ENFORCER_CLIENT), "acme", "u7", Priority.NORMAL));
    now = START.plusSeconds(631);
    assertRefused(token, "Expired");
  }

  @Test
  void rolesComeAsAListOrAsScopesAndNeverIncludeOperator() throws JOSEException {
    assertThat(
            tokens
                .recognise(signed(claims().claim("roles", List.of("operator", "analyst")), key))
                .join()
                .roles())
        .containsExactly(Role.ANALYST);
    assertThat(
            tokens
                .recognise(signed(claims().claim("roles", "openid producer"), key))
                .join()
                .roles())
        .containsExactly(Role.PRODUCER);
  }

  @Test
  void aTokenMeantForSomethingElseIsRefused() throws JOSEException {
    assertRefused(signed(claims().issuer("other"), key), "iss");
    assertRefused(signed(claims().audience("other"), key), "aud");
    assertRefused(signed(claims().expirationTime(null), key), "exp");
    assertRefused(signed(claims().notBeforeTime(Date.from(START.plusSeconds(300))), key), "before");
    assertRefused(signed(claims().claim("team", null), key), "no claim team");
    assertRefused(signed(claims().claim("team", List.of("a", "b")), key), "one name");
  }

  @Test
  void aTokenThatTheIssuerDidNotSignIsRefused() throws JOSEException {
    assertRefused(
        signed(claims(), new ECKeyGenerator(Curve.P_256).keyID("first").generate()), "signature");
    assertRefused(new PlainJWT(claims().build()).serialize(), "rejected");
    SignedJWT symmetric = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), claims().build());
    symmetric.sign(new MACSigner(key.toPublicKey().getEncoded()));
    assertRefused(symmetric.serialize(), "rejected");
    assertRefused("eyJ.cut", "well-formed");
    assertThat(tokens.recognise("an-ordinary-key")).isNull();
  }

  @Test
  void aNewSigningKeyIsFetchedWhenATokenNamesIt() throws JOSEException {
    tokens.recognise(signed(claims(), key)).join();
    ECKey next = new ECKeyGenerator(Curve.P_256).keyID("second").generate();
    published = new JWKSet(next);
    assertThat(tokens.recognise(signed(claims(), next)).join().team()).isEqualTo("acme");
  }

  @Test
  void anIssuerThatIsDownIsAReasonToRetry() throws JOSEException {
    issuer.stop(0);
    assertRefused(signed(claims(), key), Refusal.Kind.UNAVAILABLE, "cannot be fetched");
  }

  @Test
  void keysMayComeFromAFileAndClaimsMayHaveOtherNames(@TempDir Path directory) throws Exception {
    Path file = Files.writeString(directory.resolve("keys.json"), "\uFEFF" + published);
    try (Tokens local = open("--jwks=" + file, "--jwt-issuer=login", "--jwt-team-claim=org")) {
      assertThat(local.recognise(signed(claims().claim("org", 42), key)).join().team())
          .isEqualTo("42");
    }
    assertThatThrownBy(() -> open("--jwks=" + file)).hasMessageContaining("--jwt-issuer");
    assertThatThrownBy(() -> open("--jwks=http://login.invalid/keys", "--jwt-issuer=login"))
        .hasMessageContaining("https");
  }
}
