package dev.tallygate.bench;

import dev.tallygate.bench.decisions.DecisionsBench;
import dev.tallygate.bench.decisions.ScaleBench;
import dev.tallygate.bench.pipeline.PipelineBench;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.bench.sync.SyncBench;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * {@code tallygate bench}. This process generates the load, and all that it measures are others.
 */
@Command(
    name = "tallygate bench",
    mixinStandardHelpOptions = true,
    description = "Measures Tallygate against its baselines on this machine. Needs redis-server.",
    footer = {"%nExample:", "  ./tallygate bench --quick --only decisions --json"})
public final class Bench implements Callable<Integer> {
  /** The benchmarks, in the order in which they run. */
  enum Part {
    DECISIONS,
    PIPELINE,
    HISTORY,
    MEMORY,
    SYNC
  }

  @Option(
      names = "--quick",
      description = "Short rounds on little data, mostly before the JIT has warmed up.")
  private boolean quick;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      defaultValue = "${sys:tallygate.data}",
      description =
          "Take token counts from DIR/azure/AzureLLMInferenceTrace_code.csv (default: generated).")
  private @Nullable Path data;

  @Option(
      names = "--only",
      paramLabel = "PART",
      split = ",",
      description = "Any of decisions, pipeline, history, memory and sync (default: all).")
  private Set<Part> parts = EnumSet.allOf(Part.class);

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Bench())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> {
                  command.getErr().println("tallygate bench: " + failure);
                  return 1;
                })
            .execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Report report = new Report();
    int[] tokens = data == null ? Workload.generatedTokens() : Workload.azureTokens(data);
    report.fact("mode", quick ? "quick" : "full");
    report.fact("tokens", data == null ? "generated" : "azure");
    report.fact("cores", Runtime.getRuntime().availableProcessors());
    report.fact("java", Runtime.version().toString());
    for (Part part : EnumSet.copyOf(parts)) {
      try (Run run = new Run(quick, tokens, report)) {
        Thread onSignal = new Thread(run::close);
        Runtime.getRuntime().addShutdownHook(onSignal);
        switch (part) {
          case DECISIONS -> DecisionsBench.measure(run);
          case PIPELINE -> PipelineBench.measure(run);
          case HISTORY -> ScaleBench.history(run);
          case MEMORY -> ScaleBench.memory(run);
          case SYNC -> SyncBench.measure(run);
        }
        Runtime.getRuntime().removeShutdownHook(onSignal);
      }
    }
    System.out.print(json ? report.json() : report.text());
    return 0;
  }
}
