package dev.tallygate.server.command.files;

import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.mapping.Mapping;
import dev.tallygate.ingest.mapping.UsageFile;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import java.util.function.ToIntFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tallygate import}. */
@Command(
    name = "import",
    description =
        "Loads usage from CSV, JSON or JSON Lines. Importing a row again changes nothing.",
    footer = {
      "%nExamples:",
      "  tallygate import events.jsonl",
      "  tallygate import calls.csv --team acme --time Date --map Tokens=llm_tokens --dry-run"
    })
public final class ImportCommand extends ServerCommand {
  @Parameters(
      paramLabel = "FILE",
      description = "The file, which may be gzipped; - for standard input.")
  private String file = "";

  @Mixin private FileOptions options = new FileOptions();

  @Option(
      names = "--dry-run",
      description = "Shows how the file is understood and what it adds up to. Needs no server.")
  private boolean dryRun;

  @Option(
      names = "--list",
      paramLabel = "N",
      description = "How many rejected or conflicting rows to list (default: 20).")
  private long listed = 20;

  @Override
  protected int run() throws Exception {
    return dryRun ? read(this::rehearse) : super.run();
  }

  @Override
  protected int run(Remote server) {
    return read(usage -> upload(usage, server));
  }

  private int read(ToIntFunction<UsageFile> action) {
    Mapping mapping = options.mapping();
    try (TextFile text = options.open(file)) {
      UsageFile usage = UsageFile.of(text, mapping);
      usage.notes().forEach(err()::println);
      return action.applyAsInt(usage);
    }
  }

  private int rehearse(UsageFile usage) {
    usage.explanation().forEach(out()::println);
    DryRun totals;
    try (Progress progress = new Progress(err(), usage.rows(), listed)) {
      totals = new DryRun(progress);
      usage.read(totals);
    }
    totals.print(out());
    return totals.hasFindings() ? FINDINGS : DONE;
  }

  private int upload(UsageFile usage, Remote server) {
    Upload upload;
    try (Progress progress = new Progress(err(), usage.rows(), listed)) {
      upload = new Upload(server, progress);
      usage.read(upload);
      upload.finish();
    }
    out().println(usage.rows() + " rows: " + upload.summary());
    return upload.hasFindings() ? FINDINGS : DONE;
  }
}
