package dev.tallygate.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.local.Connection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One data directory through a kill, a stop, a backup and a restore. */
class LifecycleIT {
  @TempDir Path home;

  private static int consume(Endpoint node, String id, int requests) {
    String call =
        "{\"id\":\"" + id + "\",\"team\":\"acme\",\"quantities\":{\"requests\":" + requests + "}}";
    return node.post("/v1/consume", call).status();
  }

  private static ProcessHandle postgres(ServerProcess server) throws IOException {
    return ProcessHandle.of(
            Long.parseLong(
                Files.readAllLines(server.data().resolve("postgres/postmaster.pid")).get(0)))
        .orElseThrow();
  }

  private static void tar(String... arguments) throws Exception {
    assertThat(
            new ProcessBuilder(Stream.concat(Stream.of("tar"), Stream.of(arguments)).toList())
                .inheritIO()
                .start()
                .waitFor())
        .isZero();
  }

  @Test
  void nothingIsLostToAKillAStopOrAMoveToAnotherDirectory() throws Exception {
    String backup = home.resolve("backup.tar").toString();
    Connection first;
    try (ServerProcess server = ServerProcess.serve(home.resolve("first"))) {
      first = server.endpoint().connection();
      server
          .endpoint()
          .put(
              "/v1/teams/acme",
              "{\"limits\":{\"all\":{\"metric\":\"requests\",\"max\":100,\"window\":\"24h\",\"sliding\":true}}}")
          .ok();
      assertThat(consume(server.endpoint(), "a", 90)).isEqualTo(200);

      Endpoint.Result second =
          Endpoint.command(Map.of(), "serve", "--data", server.data().toString(), "--port", "0");
      assertThat(second.exit()).isEqualTo(1);
      assertThat(second.err()).hasLineCount(1).contains("is in use");
      Endpoint.Result found =
          Endpoint.command(
              Map.of("XDG_STATE_HOME", home.resolve("first").toString()), "policy", "show");
      assertThat(found.out()).as(found.err()).contains("acme");

      ProcessHandle left = postgres(server);
      server.kill();
      assertThat(left.isAlive()).isTrue();
      server.start();
      assertThat(server.endpoint().connection()).isEqualTo(first);
      assertThat(consume(server.endpoint(), "b", 20)).isEqualTo(403);
      assertThat(consume(server.endpoint(), "c", 5)).isEqualTo(200);

      assertThat(server.stop()).isZero();
      assertThat(server.data().resolve("postgres/postmaster.pid")).doesNotExist();
      assertThat(server.data().resolve(Connection.FILE)).doesNotExist();
      // The alerts for the limit's thresholds are warnings.
      assertThat(server.log().replace("WARN  AlertLog", ""))
          .doesNotContain(
              "ERROR", "WARN", first.adminKey(), first.jdbc().replaceFirst(".*password=", ""));
      tar("-cSf", backup, "-C", server.data().toString(), ".");
    }

    Path restored = Files.createDirectories(home.resolve("second/data"));
    tar("-xf", backup, "-C", restored.toString());
    try (ServerProcess server = ServerProcess.serve(restored.getParent())) {
      Endpoint node = server.endpoint().as(first.adminKey());
      assertThat(consume(node, "a", 90)).isEqualTo(200);
      assertThat(consume(node, "d", 6)).isEqualTo(403);
      assertThat(consume(node, "e", 5)).isEqualTo(200);
      assertThat(node.cli("reconcile", "--full").exit()).isZero();
      assertThat(
              node.sql(
                  "SELECT sum(value) FROM usage_daily WHERE team_id = 'acme' AND metric = 'requests'"))
          .containsExactly(List.of("100"));
    }
  }
}
