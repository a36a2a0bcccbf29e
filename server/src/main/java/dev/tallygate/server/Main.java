package dev.tallygate.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.server.cli.Shell;
import dev.tallygate.server.command.CompletionCommand;
import dev.tallygate.server.command.DemoCommand;
import dev.tallygate.server.command.InfraCommand;
import dev.tallygate.server.command.PricesCommand;
import dev.tallygate.server.command.RejectedCommand;
import dev.tallygate.server.command.ServeCommand;
import dev.tallygate.server.command.books.RebuildCommand;
import dev.tallygate.server.command.books.ReconcileCommand;
import dev.tallygate.server.command.books.ReportCommand;
import dev.tallygate.server.command.books.UsageCommand;
import dev.tallygate.server.command.files.DetectCommand;
import dev.tallygate.server.command.files.ImportCommand;
import dev.tallygate.server.command.policy.KeysCommand;
import dev.tallygate.server.command.policy.PolicyCommand;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code tallygate} command. */
@Command(
    name = "tallygate",
    version = "tallygate 0.1.0",
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Meters usage and enforces quotas.",
    subcommands = {
      DemoCommand.class,
      ServeCommand.class,
      InfraCommand.class,
      ImportCommand.class,
      DetectCommand.class,
      RejectedCommand.class,
      PolicyCommand.class,
      KeysCommand.class,
      UsageCommand.class,
      ReportCommand.class,
      ReconcileCommand.class,
      RebuildCommand.class,
      PricesCommand.class,
      CompletionCommand.class,
    },
    footer = {
      "%nA flag --foo-bar can also be set as TALLYGATE_FOO_BAR.",
      "Exit codes: 0 done, 1 failed, 2 wrong usage, 3 done with findings.",
      "%nExample:",
      "  tallygate demo"
    })
public final class Main {
  // Picocli's own pair is named by variables, which the shell does not expand.
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] arguments) {
    System.exit(run(System.getenv(), writer(System.out), writer(System.err), arguments));
  }

  /** Runs one command and returns its exit code. */
  public static int run(
      Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
    return Shell.execute(new Main(), environment, out, err, arguments);
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(new OutputStreamWriter(stream, UTF_8), true);
  }
}
