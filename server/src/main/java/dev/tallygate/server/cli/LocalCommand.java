package dev.tallygate.server.cli;

import java.io.PrintWriter;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command. Results go to {@link #out}, progress and notes to {@link #err}. */
public abstract class LocalCommand implements Callable<Integer> {
  public static final int DONE = 0;
  public static final int FAILED = 1;

  /** Done, but with rejected or conflicting rows, or drift. */
  public static final int FINDINGS = 3;

  @Spec private CommandSpec spec;

  /** Does the work and returns the exit code. A refusal or an I/O error is printed as one line. */
  protected abstract int run() throws Exception;

  @Override
  public final Integer call() throws Exception {
    try {
      return run();
    } finally {
      out().flush();
      err().flush();
    }
  }

  protected final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  protected final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  protected final Map<String, String> environment() {
    return ((EnvironmentDefaults) spec.root().defaultValueProvider()).environment();
  }

  /** The error to throw for flags that make no sense together; its exit code is 2. */
  protected final ParameterException wrongUsage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
