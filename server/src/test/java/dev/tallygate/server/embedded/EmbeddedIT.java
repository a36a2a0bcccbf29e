package dev.tallygate.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

/** What the embedded servers promise: durable, and closed to those without a password. */
@DisabledIfSystemProperty(
    named = "tallygate.containers",
    matches = "true",
    disabledReason = "-Pcontainers replaces the embedded servers that this tests")
class EmbeddedIT {
  private final TestNode node = TestNode.shared();

  @Test
  void postgresIsDurableAndOnLoopback() {
    assertThat(
            node.sql(
                "SELECT current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses')"))
        .containsExactly(List.of("on", "on", "127.0.0.1"));
  }

  @Test
  void postgresTrustsNobody() {
    String server = node.connection().jdbc().replaceFirst("\\?.*", "");
    assertThatThrownBy(() -> DriverManager.getConnection(server, "postgres", "postgres"))
        .hasMessageContaining("password authentication failed");
  }

  @Test
  void theAnalystReadsTablesAndCannotChangeThem() throws SQLException {

    try (var analyst = node.analyst();
        Statement sql = analyst.createStatement()) {
      assertThat(sql.executeQuery("SELECT count(*) FROM usage_daily").next()).isTrue();
      sql.execute("SET default_transaction_read_only = off");
      for (String forbidden :
          List.of(
              "DELETE FROM usage_daily", "CREATE TABLE mine (a int)", "SELECT * FROM pg_authid")) {
        assertThatThrownBy(() -> sql.execute(forbidden)).hasMessageContaining("permission denied");
      }
    }
  }

  @Test
  void kafkaIsOneBrokerOnLoopback() throws Exception {
    try (Admin kafka = Admin.create(Map.of("bootstrap.servers", node.connection().kafka()))) {
      assertThat(kafka.describeCluster().nodes().get())
          .extracting(broker -> broker.host())
          .containsExactly("127.0.0.1");
    }
  }

  @Test
  void onlyItsOwnerReadsTheConnectionFile() throws IOException {
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(node.node().connectionFile())))
        .isEqualTo("rw-------");
  }
}
