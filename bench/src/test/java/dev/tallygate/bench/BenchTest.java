package dev.tallygate.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class BenchTest {
  private static final Pattern FLAG = Pattern.compile("--[a-z-]+");

  @Test
  void theManualShowsOnlyFlagsThatExist() throws IOException {
    assertThat(
            Files.readAllLines(Path.of("../docs/performance.md")).stream()
                .filter(line -> line.startsWith("./tallygate bench"))
                .flatMap(line -> FLAG.matcher(line).results().map(MatchResult::group)))
        .isNotEmpty()
        .isSubsetOf(new CommandLine(new Bench()).getCommandSpec().optionsMap().keySet());
  }
}
