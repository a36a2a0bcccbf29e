package dev.tallygate.server.command.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.server.local.PolicyText;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A policy file means the same however it was saved. */
class PolicyTextTest {
  private static final String POLICY =
      """
      default_plan: free
      enforce: true
      plans:
        free:
          limits:
            day: {metric: requests, max: 100000, window: day}
      teams:
        Zürich:
          stake: 1000
      """;

  @TempDir Path folder;

  private static Arguments form(String name, String text) {
    return Arguments.of(name, text.getBytes(StandardCharsets.UTF_8));
  }

  static Stream<Arguments> forms() {
    return Stream.of(
        form("a byte-order mark", "\ufeff" + POLICY),
        Arguments.of("UTF-16", POLICY.getBytes(StandardCharsets.UTF_16)),
        Arguments.of("windows-1252", POLICY.getBytes(Charset.forName("windows-1252"))),
        form("CRLF", POLICY.replace("\n", "\r\n")),
        form("CR", POLICY.replace("\n", "\r")),
        form("no final line end", POLICY.strip()),
        form("trailing spaces and blank lines", POLICY.replace("\n", "  \n\n")),
        form("comments", POLICY.replace("\n", " # é\n")),
        form("a document marker", "---\n" + POLICY),
        form("a code fence", "```yaml\n" + POLICY + "```\n"),
        form("quoted numbers", POLICY.replaceAll("\\d+", "'$0'")),
        form("another case for true", POLICY.replace("true", "TRUE")),
        form(
            "a no-break space after a key",
            POLICY.replace("default_plan: ", "default_plan:\u00a0")),
        form("no-break spaces as indentation", POLICY.replace("  ", "\u00a0\u00a0")),
        form("JSON", Node.parse(POLICY).toJson()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void itGivesTheSamePolicy(String form, byte[] bytes) throws IOException {
    PolicyText text =
        PolicyText.read(Files.write(folder.resolve("policy"), bytes).toString(), null);

    Policy read = Policies.parse(text.text(), 0);

    Policy plain = Policies.parse(POLICY, 0);
    assertThat(read.teams()).containsOnlyKeys("Zürich").isEqualTo(plain.teams());
    assertThat(read.settings()).isEqualTo(plain.settings());
  }

  @Test
  void aNoBreakSpaceInANameSurvivesShowingThePolicy() {
    Node teams = Node.parse("{\"\u00a0a\": {\"b\": \"\u00a0c\"}}");

    assertThat(Node.parse(teams.toYaml()).toJson()).isEqualTo(teams.toJson());
  }
}
