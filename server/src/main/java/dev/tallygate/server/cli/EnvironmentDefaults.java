package dev.tallygate.server.cli;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lets {@code TALLYGATE_FOO_BAR} stand for {@code --foo-bar}. */
record EnvironmentDefaults(Map<String, String> environment, List<String> arguments)
    implements CommandLine.IDefaultValueProvider {

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    // Picocli would read a switch that is given as the opposite of its default.
    if (arguments.contains(option.longestName())) {
      return null;
    }
    String value =
        environment.get(
            "TALLYGATE_"
                + option
                    .longestName()
                    .replaceFirst("^-+", "")
                    .replace('-', '_')
                    .toUpperCase(Locale.ROOT));
    return value == null || value.isEmpty() ? null : value;
  }
}
