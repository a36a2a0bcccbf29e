package dev.tallygate.enforcer.price;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.price.PriceBook;
import dev.tallygate.ledger.price.PriceFile;
import dev.tallygate.ledger.price.PriceList;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.EstimateRequest;
import dev.tallygate.v1.EstimateResponse;
import dev.tallygate.v1.ImportPricesRequest;
import dev.tallygate.v1.ImportPricesResponse;
import dev.tallygate.v1.ListPricesRequest;
import dev.tallygate.v1.ListPricesResponse;
import dev.tallygate.v1.ListedPrice;
import dev.tallygate.v1.RemovePricesRequest;
import dev.tallygate.v1.RemovePricesResponse;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The Prices service, and Estimate. */
public final class PriceService implements AutoCloseable {
  private static final int MAX_CAUSES = 100;
  private static final int MAX_WAITING = 256;

  private final PolicyLog log;
  private final Clock clock;

  /** Price files and tokenizers take too long for an event loop. */
  private final ExecutorService worker =
      new ThreadPoolExecutor(
          2,
          2,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          task -> {
            Thread thread = new Thread(task, "tallygate-prices");
            thread.setDaemon(true);
            return thread;
          });

  public PriceService(PolicyLog log, Clock clock) {
    this.log = log;
    this.clock = clock;
  }

  public CompletableFuture<EstimateResponse> estimate(EstimateRequest request) {
    return CompletableFuture.supplyAsync(
        () -> Estimates.of(request, log.current(), clock.millis()),
        request.getExact() ? worker : Runnable::run);
  }

  public CompletableFuture<ImportPricesResponse> importPrices(
      Caller caller, ImportPricesRequest request) {
    return CompletableFuture.supplyAsync(() -> PriceFile.read(request.getFile()), worker)
        .thenCompose(
            file -> {
              Node stored = file.stored(clock.millis());
              Function<PolicyState, Edit> edit =
                  state -> {
                    requireListCurrency(state.policy());
                    return new Edit().put(ItemKey.of(Section.PRICE_SETS, file.format()), stored);
                  };
              return (request.getDryRun()
                      ? log.preview(edit)
                      : log.change(caller.name(), request.getReason(), edit))
                  .thenApply(
                      outcome ->
                          ImportPricesResponse.newBuilder()
                              .setList(file.format())
                              .setModels(file.models())
                              .setSkipped(file.skipped())
                              .setRejected(file.rejected().size())
                              .addAllCauses(file.rejected().stream().limit(MAX_CAUSES).toList())
                              .build());
            });
  }

  public CompletableFuture<RemovePricesResponse> removePrices(
      Caller caller, RemovePricesRequest request) {
    return log.change(
            caller.name(),
            request.getReason(),
            state -> {
              ItemKey key = ItemKey.of(Section.PRICE_SETS, request.getList());
              if (!state.items().has(key)) {
                throw Refusal.notFound(
                    "list: "
                        + Refusal.quote(request.getList())
                        + " has not been imported; imported lists are named "
                        + String.join(" or ", PriceFile.FORMATS));
              }
              return new Edit().delete(key);
            })
        .thenApply(outcome -> RemovePricesResponse.getDefaultInstance());
  }

  public CompletableFuture<ListPricesResponse> listPrices(ListPricesRequest request) {
    return CompletableFuture.supplyAsync(() -> list(request, log.current()), worker);
  }

  private static ListPricesResponse list(ListPricesRequest request, Policy policy) {
    List<PriceList> all = policy.prices().lists();
    List<PriceList> wanted =
        all.stream()
            .filter(list -> request.getList().isEmpty() || list.name().equals(request.getList()))
            .toList();
    if (wanted.isEmpty()) {
      throw Refusal.notFound(
          "list: "
              + Refusal.quote(request.getList())
              + " is not in force; the lists are "
              + all.stream().map(PriceList::name).collect(Collectors.joining(", ")));
    }
    ListPricesResponse.Builder response =
        ListPricesResponse.newBuilder().setCurrency(policy.settings().currency());
    for (PriceList list : wanted) {
      for (Node price : list.entries(request.getModel().isEmpty() ? null : request.getModel())) {
        response.addPrices(ListedPrice.newBuilder().setList(list.name()).setPrice(price.toJson()));
      }
    }
    return response.build();
  }

  private static void requireListCurrency(Policy policy) {
    String currency = policy.settings().currency();
    if (!currency.equalsIgnoreCase(PriceBook.LIST_CURRENCY)) {
      throw Refusal.invalid(
          "invalid_prices",
          "file: its prices are in "
              + PriceBook.LIST_CURRENCY
              + " and the policy's currency is "
              + Refusal.quote(currency)
              + "; write prices in that currency under prices in the policy");
    }
  }

  @Override
  public void close() {
    worker.shutdownNow();
  }
}
