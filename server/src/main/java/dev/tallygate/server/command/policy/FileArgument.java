package dev.tallygate.server.command.policy;

import dev.tallygate.server.local.PolicyText;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The policy file that a command is given. */
final class FileArgument {
  @Parameters(
      paramLabel = "FILE",
      description = "The policy, in YAML or JSON; - for standard input.")
  private String file = "";

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The code page, such as windows-1251, where the file does not show it.")
  private @Nullable Charset encoding;

  PolicyText read() {
    return PolicyText.read(file, encoding);
  }
}
