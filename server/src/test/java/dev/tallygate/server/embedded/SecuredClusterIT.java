package dev.tallygate.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Issuer;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.server.local.Secrets;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.SetTeamItemRequest;
import dev.tallygate.v1.UsageEvent;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two TLS nodes of different roles, on a Kafka that wants TLS and a password. */
class SecuredClusterIT {
  private static final String PASSWORD = Secrets.random();
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  @TempDir Path home;
  private Issuer issuer;
  private Issuer.Issued identity;
  private String kafka;

  private void startKafka(Resources resources) throws IOException {
    int port = Ports.free();
    int secured = Ports.free();
    kafka = Ports.LOOPBACK + ":" + secured;
    Properties settings = EmbeddedKafka.settings(home.resolve("kafka"), port, Fsync.EVERY_SECOND);
    for (String name : List.of("listeners", "advertised.listeners")) {
      settings.put(name, settings.get(name) + ",SASL_SSL://" + kafka);
    }
    settings.put(
        "listener.security.protocol.map",
        settings.get("listener.security.protocol.map") + ",SASL_SSL:SASL_SSL");
    settings.put("sasl.enabled.mechanisms", "PLAIN");
    settings.put(
        "listener.name.sasl_ssl.plain.sasl.jaas.config",
        LOGIN + "user_tallygate=\"" + PASSWORD + "\";");
    settings.put("ssl.keystore.type", "PEM");
    settings.put("ssl.keystore.key", Files.readString(identity.key()));
    settings.put("ssl.keystore.certificate.chain", Files.readString(identity.certificate()));
    resources.add(EmbeddedKafka.start(home.resolve("kafka"), port, settings));
  }

  private String[] flags(String password, String... more) throws IOException {
    Path config =
        Files.write(
            Files.createTempFile(home, "kafka", ".properties"),
            List.of(
                "\uFEFFsecurity.protocol = SASL_SSL \r",
                "sasl.mechanism=PLAIN",
                "sasl.jaas.config="
                    + LOGIN
                    + "username=\"tallygate\" password=\""
                    + password
                    + "\";",
                "ssl.truststore.type=PEM",
                "ssl.truststore.location=" + issuer.certificate()));
    return Stream.concat(
            Stream.of(more),
            Stream.of(
                "--kafka=" + kafka,
                "--kafka-config=" + config,
                "--admin-key=admin",
                "--partitions=2",
                "--postgres=jdbc:postgresql://127.0.0.1:"
                    + Ports.free()
                    + "/away?user=me&password="
                    + PASSWORD,
                "--tls-cert=" + identity.certificate(),
                "--tls-key=" + identity.key(),
                "--tls-ca=" + issuer.certificate()))
        .toArray(String[]::new);
  }

  @Test
  void aNodeThatOwnsNothingForwardsOverTlsWhilePostgresIsAway() throws Exception {
    issuer = new Issuer(home, "cluster");
    identity = issuer.issue("CN=node");
    try (Resources resources = new Resources()) {
      startKafka(resources);
      ServerProcess owner =
          resources.add(
              new ServerProcess(
                      home.resolve("owner"),
                      "serve",
                      flags(PASSWORD, "--port=0", "--roles=enforcer,reconciler"))
                  .launch());

      Endpoint.Result refused =
          Endpoint.command(
              Map.of(),
              flags("not-" + PASSWORD, "serve", "--port=0", "--data=" + home.resolve("refused")));
      assertThat(refused.exit()).isEqualTo(1);
      assertThat(refused.err())
          .hasLineCount(1)
          .contains("Authentication failed", "--kafka-config")
          .doesNotContain(PASSWORD);

      owner.awaitReady();
      TestNode edge =
          resources.add(TestNode.start(home.resolve("edge"), flags(PASSWORD, "--roles=ingest")));
      Remote remote =
          resources.add(new Remote(URI.create(edge.url()), "admin", issuer.certificate()));
      remote.call(
          AdminGrpc.getSetTeamMethod(),
          SetTeamItemRequest.newBuilder()
              .setTeam("acme")
              .setValue("limits: {all: {metric: requests, max: 10, window: 24h, sliding: true}}")
              .build());
      remote.call(
          IngestGrpc.getRecordMethod(),
          RecordRequest.newBuilder()
              .setWait(true)
              .addEvents(
                  UsageEvent.newBuilder().setId("e").setTeam("acme").putQuantities("requests", "7"))
              .build());
      QuotaRequest.Builder call =
          QuotaRequest.newBuilder().setTeam("acme").putQuantities("requests", "2");
      await()
          .until(() -> remote.call(QuotaGrpc.getCheckMethod(), call.build()).getLimitsCount() == 1);

      assertThat(
              Stream.of("a", "b")
                  .map(id -> remote.call(QuotaGrpc.getConsumeMethod(), call.setId(id).build()))
                  .map(Decision::getAllowed))
          .containsExactly(true, false);
      assertThat(owner.log()).contains("Postgres is unavailable").doesNotContain(PASSWORD);
    }
  }
}
