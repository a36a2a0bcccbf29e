package dev.tallygate.server.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.fixture.Issuer;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.Gateway;
import dev.tallygate.server.gateway.Readiness;
import dev.tallygate.server.local.Ports;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** A gateway on a real TLS port, called with and without client certificates. */
class TlsTest {
  @TempDir static Path files;
  private static Issuer nodes;
  private static Issuer clients;
  private static Issuer.Issued own;
  private static Gateway gateway;
  private static int port;

  @BeforeAll
  static void start() throws Exception {
    nodes = new Issuer(files, "nodes");
    clients = new Issuer(files, "clients");
    own = nodes.issue("CN=node");
    port = Ports.free();
    Api api =
        new Api()
            .rpc(
                QuotaGrpc.getConsumeMethod(),
                (caller, request) ->
                    completedFuture(
                        Decision.newBuilder()
                            .setMessage(
                                request.getTeam() + "/" + caller.actingUser(request.getUser()))
                            .build()));
    Authenticator keys = new Authenticator();
    keys.add("admin", Caller.operator("admin"));
    gateway =
        Gateway.start(
            api,
            keys,
            new Readiness(),
            new SimpleMeterRegistry(),
            options(
                    "--tls-cert=" + own.certificate(),
                    "--tls-key=" + own.key(),
                    "--tls-client-ca=" + clients.certificate())
                .listener(new InetSocketAddress(Ports.LOOPBACK, port)));
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  private static TlsOptions options(String... flags) {
    return CommandLine.populateCommand(new TlsOptions(), flags);
  }

  private static String consume(Issuer.Issued identity, String team, String user)
      throws IOException {
    var credentials = TlsChannelCredentials.newBuilder().trustManager(nodes.certificate().toFile());
    if (identity != null) {
      credentials.keyManager(identity.certificate().toFile(), identity.key().toFile());
    }
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(Ports.LOOPBACK, port, credentials.build()).build();
    try {
      return QuotaGrpc.newBlockingStub(channel)
          .consume(QuotaRequest.newBuilder().setTeam(team).setUser(user).build())
          .getMessage();
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode().name();
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void aCertificateStandsForItsTeamAndUser() throws Exception {
    Issuer.Issued user = clients.issue("CN=u7, O=Acme\\, Inc.");
    assertThat(consume(user, "", "")).isEqualTo("Acme, Inc./u7");
    assertThat(consume(user, "other", "")).isEqualTo("PERMISSION_DENIED");
    assertThat(consume(user, "", "u8")).isEqualTo("PERMISSION_DENIED");
    assertThat(consume(clients.issue("O=acme"), "acme", "u8")).isEqualTo("acme/u8");
    assertThat(consume(clients.issue("OU=analyst, O=acme"), "acme", ""))
        .isEqualTo("PERMISSION_DENIED");
  }

  @Test
  void aCertificateOfAnotherIssuerOrWithoutATeamIsNobody() throws Exception {
    assertThat(consume(null, "acme", "")).isEqualTo("UNAUTHENTICATED");
    assertThat(consume(clients.issue("CN=u7"), "acme", "")).isEqualTo("UNAUTHENTICATED");
    assertThat(consume(nodes.issue("O=acme"), "acme", "")).isIn("UNAUTHENTICATED", "UNAVAILABLE");
    assertThat(consume(new Issuer(files, "clients").issue("O=acme"), "acme", ""))
        .isIn("UNAUTHENTICATED", "UNAVAILABLE");
  }

  @Test
  void noCertificateMakesAnOperatorOrANode() {
    assertThat(Certificates.of("OU=operator,OU=node,OU=producer,O=acme").roles())
        .containsExactly(Role.PRODUCER);
  }

  @Test
  void keysWorkOverTlsAndOnlyOverTls() throws IOException {
    QuotaRequest request = QuotaRequest.newBuilder().setTeam("t").setUser("u").build();
    try (Remote tls =
            new Remote(URI.create("https://127.0.0.1:" + port), "admin", nodes.certificate());
        Remote plain = new Remote(URI.create("http://127.0.0.1:" + port), "admin", null)) {
      assertThat(tls.call(QuotaGrpc.getConsumeMethod(), request).getMessage()).isEqualTo("t/u");
      assertThatThrownBy(() -> plain.call(QuotaGrpc.getConsumeMethod(), request))
          .hasMessageContaining("no answer");
    }
  }

  @Test
  void listeningBeyondLoopbackInTheClearNeedsItsFlag() throws IOException {
    InetSocketAddress everywhere = new InetSocketAddress("0.0.0.0", 1);
    assertThatThrownBy(() -> options().listener(everywhere))
        .hasMessageContaining("--allow-plaintext");
    assertThat(options("--allow-plaintext").listener(everywhere)).isNotNull();
  }

  @Test
  void aWrongFileIsNamedWithItsFlag() throws Exception {
    InetSocketAddress address = new InetSocketAddress(Ports.LOOPBACK, 1);
    String certificate = "--tls-cert=" + own.certificate();
    Path otherKey = nodes.issue("CN=other").key();
    assertThatThrownBy(() -> options(certificate).listener(address)).hasMessageContaining("both");
    assertThatThrownBy(() -> options(certificate, "--tls-key=" + otherKey).listener(address))
        .hasMessageContaining("is not the key of");
    assertThatThrownBy(
            () -> options(certificate, "--tls-key=" + own.certificate()).listener(address))
        .hasMessageStartingWith("--tls-key");
    assertThatThrownBy(
            () -> options("--tls-cert=" + own.key(), "--tls-key=" + own.key()).listener(address))
        .hasMessageStartingWith("--tls-cert");
  }
}
