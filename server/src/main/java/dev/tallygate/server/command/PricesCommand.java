package dev.tallygate.server.command;

import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.ImportPricesRequest;
import dev.tallygate.v1.ImportPricesResponse;
import dev.tallygate.v1.ListPricesRequest;
import dev.tallygate.v1.ListPricesResponse;
import dev.tallygate.v1.ListedPrice;
import dev.tallygate.v1.PricesGrpc;
import dev.tallygate.v1.RemovePricesRequest;
import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tallygate prices}. */
@Command(
    name = "prices",
    description = "Imports, lists and removes price lists.",
    subcommands = {
      PricesCommand.Import.class,
      PricesCommand.Listing.class,
      PricesCommand.Remove.class
    },
    footer = {"%nExample:", "  tallygate prices list --model gpt-4o"})
public final class PricesCommand {
  private PricesCommand() {}

  @Command(
      name = "import",
      description =
          "Loads a genai-prices or LiteLLM price file, in place of the last of its format.",
      footer = {"%nExample:", "  tallygate prices import genai-prices.json"})
  static final class Import extends ServerCommand {
    @Parameters(
        paramLabel = "FILE",
        description = "The file as it is published; gzip too, - for stdin.")
    private String file;

    @Option(names = "--reason", paramLabel = "TEXT", description = "For the policy's history.")
    private String reason = "";

    @Option(
        names = "--encoding",
        paramLabel = "NAME",
        description = "The file's encoding (default: detected).")
    private @Nullable Charset encoding;

    @Option(names = "--dry-run", description = "Reads the file and stores nothing.")
    private boolean dryRun;

    @Override
    protected int run(Remote server) {
      ImportPricesResponse result =
          server.call(
              PricesGrpc.getImportPricesMethod(),
              ImportPricesRequest.newBuilder()
                  .setFile(TextFile.read(file, encoding))
                  .setReason(reason)
                  .setDryRun(dryRun)
                  .build());
      result.getCausesList().forEach(cause -> err().println("rejected: " + cause));
      out()
          .printf(
              Locale.ROOT,
              "%s %s: %d models priced, %d skipped for having no price by the token, %d rejected.%n",
              dryRun ? "Would import" : "Imported",
              result.getList(),
              result.getModels(),
              result.getSkipped(),
              result.getRejected());
      return result.getRejected() > 0 ? FINDINGS : DONE;
    }
  }

  @Command(
      name = "list",
      description = "Prints the prices in force, as entries for a policy file.",
      footer = {"%nExample:", "  tallygate prices list --model gpt-4o"})
  static final class Listing extends ServerCommand {
    @Option(
        names = "--model",
        paramLabel = "NAME",
        description = "Only the prices that this model matches.")
    private String model = "";

    @Option(
        names = "--list",
        paramLabel = "LIST",
        description = "Only policy, genai-prices, litellm or built-in.")
    private String list = "";

    @Override
    protected int run(Remote server) {
      ListPricesResponse listed =
          server.call(
              PricesGrpc.getListPricesMethod(),
              ListPricesRequest.newBuilder().setModel(model).setList(list).build());
      String heading = "";
      for (ListedPrice price : listed.getPricesList()) {
        if (!price.getList().equals(heading)) {
          heading = price.getList();
          out().println("# " + heading + ", in " + listed.getCurrency());
        }
        out().println("- " + price.getPrice());
      }
      if (listed.getPricesCount() == 0) {
        err()
            .println(
                "No price"
                    + (model.isEmpty()
                        ? " is in force."
                        : " matches " + Refusal.quote(model) + "."));
      }
      return DONE;
    }
  }

  @Command(
      name = "remove",
      description = "Drops an imported list.",
      footer = {"%nExample:", "  tallygate prices remove litellm"})
  static final class Remove extends ServerCommand {
    @Parameters(paramLabel = "LIST", description = "genai-prices or litellm.")
    private String list;

    @Option(names = "--reason", paramLabel = "TEXT", description = "For the policy's history.")
    private String reason = "";

    @Override
    protected int run(Remote server) {
      server.call(
          PricesGrpc.getRemovePricesMethod(),
          RemovePricesRequest.newBuilder().setList(list).setReason(reason).build());
      out().println("Removed " + list + ".");
      return DONE;
    }
  }
}
