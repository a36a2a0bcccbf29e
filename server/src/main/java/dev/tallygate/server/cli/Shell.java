package dev.tallygate.server.cli;

import com.google.common.base.Throwables;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.local.Secrets;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Runs a command line, and turns what goes wrong into a message and an exit code. */
public final class Shell {
  private Shell() {}

  public static int execute(
      Object root,
      Map<String, String> environment,
      PrintWriter out,
      PrintWriter err,
      String... arguments) {
    return new CommandLine(root)
        .setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setInterpolateVariables(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28)
        .setDefaultValueProvider(new EnvironmentDefaults(environment, List.of(arguments)))
        .setParameterExceptionHandler((wrong, given) -> wrongUsage(wrong))
        .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, err))
        .execute(arguments);
  }

  private static int wrongUsage(ParameterException wrong) {
    CommandLine command = wrong.getCommandLine();
    PrintWriter err = command.getErr();
    if (String.valueOf(wrong.getMessage()).startsWith("Missing required subcommand")) {
      command.usage(err);
    } else {
      err.println("tallygate: " + Secrets.hide(String.valueOf(wrong.getMessage())));
      CommandLine.UnmatchedArgumentException.printSuggestions(wrong, err);
      err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
    err.flush();
    return CommandLine.ExitCode.USAGE;
  }

  private static int failed(Throwable failure, PrintWriter err) {
    if (failure.getCause() != null
        && (failure instanceof CompletionException
            || failure instanceof ExecutionException
            || failure instanceof UncheckedIOException)) {
      return failed(failure.getCause(), err);
    }
    if (failure instanceof NoSuchFileException missing) {
      err.println("tallygate: " + missing.getFile() + ": no such file");
    } else if (failure instanceof AccessDeniedException denied) {
      err.println("tallygate: " + denied.getFile() + ": permission denied");
    } else if (failure instanceof Refusal
        || failure instanceof IOException
        || failure instanceof SQLException) {
      err.println("tallygate: " + Secrets.hide(String.valueOf(failure.getMessage())));
    } else {
      err.print(Secrets.hide(Throwables.getStackTraceAsString(failure)));
    }
    err.flush();
    boolean wrongFlags =
        failure instanceof Refusal refusal && refusal.code().equals("invalid_flags");
    return wrongFlags ? CommandLine.ExitCode.USAGE : LocalCommand.FAILED;
  }
}
