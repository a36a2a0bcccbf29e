package dev.tallygate.enforcer.admin;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Secrets;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.policy.governance.Difference;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.PolicyDifference;
import dev.tallygate.v1.PolicyDocument;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Where admin calls are carried out: off the event loops, since a policy can be large. */
public final class Desk implements AutoCloseable {
  static final int MAX_DIFFERENCES = 1_000;
  private static final int THREADS = 2;
  private static final int MAX_WAITING = 256;
  private static final int ETAG_LENGTH = 16;

  private final PolicyLog log;
  private final Clock clock;
  private final ExecutorService threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          work -> new Thread(work, "admin"),
          (work, pool) -> {
            throw Refusal.unavailable(
                MAX_WAITING + " admin calls are already waiting; try again shortly");
          });

  public Desk(PolicyLog log, Clock clock) {
    this.log = log;
    this.clock = clock;
  }

  PolicyLog log() {
    return log;
  }

  long now() {
    return clock.millis();
  }

  <T> CompletableFuture<T> read(Function<PolicyState, T> reader) {
    return CompletableFuture.supplyAsync(() -> reader.apply(log.state()), threads);
  }

  /** Reads the call's value, and then writes the edit that it leads to. */
  CompletableFuture<PolicyChange> write(
      Caller caller, Call call, BiFunction<PolicyState, Node, Edit> edit) {
    return read(unused -> Node.parse(call.value()))
        .thenCompose(
            value -> {
              Function<PolicyState, Edit> withValue = state -> edit.apply(state, value);
              return call.dryRun()
                  ? log.preview(withValue)
                  : log.change(caller.name(), call.reason(), withValue);
            })
        .thenApply(
            outcome ->
                PolicyChange.newBuilder()
                    .setVersion(outcome.version())
                    .setChanged(outcome.change().written().size())
                    .addAllDifferences(differences(outcome.change().rewrites()))
                    .build());
  }

  static List<PolicyDifference> differences(Stream<Rewrite> rewrites) {
    return Difference.of(rewrites, MAX_DIFFERENCES).stream()
        .map(
            it ->
                PolicyDifference.newBuilder()
                    .setPath(it.path())
                    .setBefore(it.before())
                    .setAfter(it.after())
                    .build())
        .toList();
  }

  static PolicyDocument document(Node node, Call call, PolicyState state) {
    String format = call.format().isEmpty() ? "json" : call.format().toLowerCase(Locale.ROOT);
    String value =
        switch (format) {
          case "json" -> node.toJson();
          case "yaml" -> node.toYaml();
          default ->
              throw Refusal.invalid(
                  "invalid_field",
                  "format: " + Refusal.quote(call.format()) + " is neither json nor yaml");
        };
    return PolicyDocument.newBuilder()
        .setValue(value)
        .setFormat(format)
        .setEtag(etag(node))
        .setVersion(state.version())
        .build();
  }

  /** Refuses to replace what has changed since the caller read it. */
  static void requireUnchanged(Call call, String path, Supplier<Node> current) {
    String wanted = call.ifMatch().strip().replaceAll("^(W/)?\"|\"$", "");
    if (wanted.isEmpty()) {
      return;
    }
    Node node = current.get();
    if (!(wanted.equals("*") ? node.isPresent() : wanted.equals(etag(node)))) {
      throw Refusal.conflict(
          "policy_changed",
          path
              + ": has changed since it was read; read it again and redo the edit, so that the other change is kept");
    }
  }

  private static String etag(Node node) {
    return Secrets.hash(node.toJson()).substring(0, ETAG_LENGTH);
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
