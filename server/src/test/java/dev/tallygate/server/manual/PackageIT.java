package dev.tallygate.server.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.local.Connection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The package, unpacked far from the checkout, running what the manual tells people to run. */
@EnabledIfSystemProperty(
    named = "tallygate.package",
    matches = ".+",
    disabledReason = "needs the package that mvn verify builds")
class PackageIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  @TempDir static Path home;
  private static Path unpacked;
  private static Process server;
  private static Endpoint node;

  @BeforeAll
  static void unpackAndServe() throws Exception {
    unpacked = Files.createDirectories(home.resolve("un packed"));
    run(
        unpacked,
        "tar -xzf '" + System.getProperty("tallygate.package") + "' --strip-components=1");
    server =
        shell(home, "exec tallygate serve --port 0 --fsync 1s")
            .redirectOutput(home.resolve("server.log").toFile())
            .start();
    Path connection = home.resolve("data").resolve(Connection.FILE);
    await().atMost(PATIENCE).until(() -> Files.exists(connection) || !server.isAlive());
    assertThat(server.isAlive()).as(Files.readString(home.resolve("server.log"))).isTrue();
    node = new Endpoint(Connection.read(connection));
  }

  @AfterAll
  static void stop() throws InterruptedException {
    if (server != null) {
      server.destroy();
      assertThat(server.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }
    node = null;
  }

  private static ProcessBuilder shell(Path directory, String script) {
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-e", "-o", "pipefail", "-c", script)
            .directory(directory.toFile())
            .redirectErrorStream(true);
    Map<String, String> environment = shell.environment();
    environment.keySet().removeIf(name -> name.startsWith("TALLYGATE_"));
    environment.put("PATH", unpacked.resolve("bin") + ":" + environment.get("PATH"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Xmx1g");
    environment.put("XDG_STATE_HOME", home.toString());
    if (node != null) {
      environment.put("TALLYGATE_KEY", node.key());
    }
    return shell;
  }

  private static String run(Path directory, String script) throws Exception {
    Path output = Files.createTempFile(home, "output", ".log");
    Process process = shell(directory, script).redirectOutput(output.toFile()).start();
    process.getOutputStream().close();
    try {
      assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) ? process.exitValue() : -1)
          .as("%s%n%s", script, Files.readString(output))
          .isZero();
      return Files.readString(output);
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
  }

  static Stream<Page> pagesWithCommands() {
    return Page.all().stream().filter(page -> !page.blocks("sh run").isEmpty());
  }

  @ParameterizedTest
  @MethodSource("pagesWithCommands")
  void theCommandsOfAPageRun(Page page, @TempDir Path directory) throws Exception {
    Map<String, Path> atHand =
        Map.of(
            "presets",
            unpacked.resolve("presets"),
            "examples",
            unpacked.resolve("examples"),
            "tallygate",
            unpacked.resolve("bin/tallygate"),
            "data",
            home.resolve("data"));
    for (Map.Entry<String, Path> link : atHand.entrySet()) {
      Files.createSymbolicLink(directory.resolve(link.getKey()), link.getValue());
    }
    String script = String.join("\n", page.blocks("sh run"));
    for (String tool : List.of("curl", "jq", "psql")) {
      assumeTrue(
          !script.contains(tool + " ") || shell(home, "command -v " + tool).start().waitFor() == 0,
          page + " needs " + tool);
    }
    run(directory, script.replace("http://127.0.0.1:7070", node.url()));
  }

  @Test
  void theAnalystCanRunEveryQuery() throws SQLException {
    try (var analyst = node.analyst();
        Statement sql = analyst.createStatement()) {
      assertThat(Page.all().stream().flatMap(page -> page.blocks("sql").stream()))
          .isNotEmpty()
          .allSatisfy(query -> assertThat(sql.execute(query)).isTrue());
    }
  }

  @Test
  void itServesTheConsole() {
    assertThat(node.as(null).get("/console/").body())
        .containsIgnoringCase("<html")
        .contains("Tallygate");
  }

  @Test
  void theDemoRunsFromAnyDirectory(@TempDir Path directory) throws Exception {
    assertThat(run(directory, "tallygate demo --exit"))
        .containsIgnoringCase("allowed")
        .containsIgnoringCase("denied")
        .contains("usage_daily");
    assertThat(directory).isEmptyDirectory();
  }
}
