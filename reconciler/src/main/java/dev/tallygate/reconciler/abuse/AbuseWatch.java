package dev.tallygate.reconciler.abuse;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.feed.Follower;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;

/** Runs the patterns over the ledger and the audit trail, and carries out the responses. */
public final class AbuseWatch implements Follower.Handler {
  public static final String GROUP = "tallygate-abuse";
  public static final List<String> TOPICS = List.of(Topics.LEDGER, Topics.AUDIT);

  private final Patterns patterns = new Patterns();
  private final Supplier<Policy> policies;
  private final Function<Adjustment, CompletableFuture<Void>> adjust;
  private final Function<Alert, CompletableFuture<Void>> raise;
  private final Clock clock;

  /** The responses to one poll, until they are stored. No more is read before that. */
  private final Map<String, Response> waiting = new LinkedHashMap<>();

  private final Cache<String, Boolean> raised =
      Caffeine.newBuilder().maximumSize(States.MOST).executor(Runnable::run).build();

  public AbuseWatch(
      Supplier<Policy> policies,
      Function<Adjustment, CompletableFuture<Void>> adjust,
      Function<Alert, CompletableFuture<Void>> raise,
      Clock clock) {
    this.policies = policies;
    this.adjust = adjust;
    this.raise = raise;
    this.clock = clock;
  }

  @Override
  public void take(ConsumerRecords<byte[], byte[]> records) {
    long since = clock.millis() - Patterns.STALE;
    take(
        Follower.read(records, Formats.BUILT_IN.ledger(), since),
        Follower.read(records, Formats.BUILT_IN.audit(), since));
  }

  /** Throws only before it has counted anything, so that the same calls can be given again. */
  void take(List<LedgerEntry> entries, List<AuditRecord> audits) {
    carryOut().join();
    Policy policy = policies.get();
    long now = clock.millis();
    entries.forEach(entry -> see(Call.of(entry), policy, now));
    audits.forEach(audit -> see(Call.of(audit), policy, now));
    // What fails stays in waiting, and the next call starts with it.
    carryOut().exceptionally(failure -> null).join();
  }

  private void see(@Nullable Call call, Policy policy, long now) {
    if (call == null) {
      return;
    }
    for (Finding finding : patterns.see(call, policy, now)) {
      Response response = Response.to(finding, policy, now, waiting.values());
      if (response != null && raised.getIfPresent(response.alert().id()) == null) {
        waiting.putIfAbsent(response.alert().id(), response);
      }
    }
  }

  private CompletableFuture<Void> carryOut() {
    CompletableFuture<?>[] stored =
        waiting.values().stream().map(this::carryOut).toArray(CompletableFuture<?>[]::new);
    CompletableFuture<Void> all = CompletableFuture.allOf(stored);
    all.exceptionally(failure -> null).join();
    waiting.keySet().removeIf(id -> raised.getIfPresent(id) != null);
    return all;
  }

  private CompletableFuture<Void> carryOut(Response response) {
    Adjustment adjustment = response.adjustment();
    CompletableFuture<Void> adjusted =
        adjustment == null ? completedFuture(null) : adjust.apply(adjustment);
    return adjusted
        .thenCompose(done -> raise.apply(response.alert()))
        .thenRun(() -> raised.put(response.alert().id(), true));
  }
}
