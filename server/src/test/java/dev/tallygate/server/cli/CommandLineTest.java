package dev.tallygate.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Commands;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class CommandLineTest {
  @TempDir Path directory;

  private Endpoint.Result run(String... arguments) {
    return Endpoint.command(Map.of("XDG_STATE_HOME", directory.toString()), arguments);
  }

  static Stream<String> commands() {
    return Commands.all().map(command -> command.getCommandSpec().qualifiedName());
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpHasAnExampleThatParses(String name) {
    Endpoint.Result help = run((name + " --help").substring("tallygate ".length()).split(" "));
    assertThat(help.exit()).isZero();
    assertThat(help.out()).contains("Usage: " + name, "-h, --help", "Example");
    CommandLine command =
        Commands.all()
            .filter(each -> each.getCommandSpec().qualifiedName().equals(name))
            .findFirst()
            .orElseThrow();
    String footer =
        String.join("\n", command.getCommandSpec().usageMessage().footer()).replace("%n", "\n");
    assertThat(Commands.parse(footer)).anyMatch(example -> example.startsWith(name));
    assertThat(command.getCommandSpec().options())
        .allSatisfy(
            option -> assertThat(option.description()).as(option.longestName()).isNotEmpty());
  }

  @Test
  void completionKnowsCommandsAndFlags() {
    assertThat(run("completion").out()).contains("complete -F", "serve", "--kafka-config");
  }

  @Test
  void aMistypedCommandGetsASuggestion() {
    Endpoint.Result result = run("serv");
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.err()).contains("tallygate serve");
  }

  @Test
  void aFlagMayComeFromTheEnvironment() {
    Endpoint.Result result = Endpoint.command(Map.of("TALLYGATE_FSYNC", "sometimes"), "serve");
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.err()).contains("--fsync", "sometimes");
  }

  @Test
  void aTakenPortIsOneLine() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName(Ports.LOOPBACK))) {
      for (String flag : List.of("--port", "--kafka-port", "--postgres-port")) {
        Endpoint.Result result =
            Endpoint.command(
                Map.of("TALLYGATE_PORT", "0"),
                "serve",
                "--data",
                directory.toString(),
                flag,
                Integer.toString(taken.getLocalPort()));
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err())
            .hasLineCount(1)
            .contains(":" + taken.getLocalPort(), "with " + flag);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--postgres, postgresql://me:s3cret@db/t, jdbc:postgresql://",
    "--admin-key, s3cret key, ASCII",
    "--advertise, http://a/b, HOST:PORT",
    "--tls-key, key.pem, --tls-cert"
  })
  void aWrongFlagIsExplainedWithoutItsSecret(String flag, String value, String hint) {
    Endpoint.Result result =
        run("serve", "--data", directory.toString(), "--port", "0", flag, value);
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.err()).hasLineCount(1).contains(flag, hint).doesNotContain("s3cret");
  }

  @Test
  void aCommandWithoutAServerSaysHowToStartOne() {
    Endpoint.Result result = run("policy", "show");
    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.err()).hasLineCount(1).contains("tallygate serve");
  }
}
