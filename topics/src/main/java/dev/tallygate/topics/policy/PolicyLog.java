package dev.tallygate.topics.policy;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Secrets;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.AdjustmentItems;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.NodeItems;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The policy in force on this node, and the way to change it for all nodes. */
public final class PolicyLog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PolicyLog.class);
  private static final int MAX_WAITING = 1_024;
  private static final long FOLLOW_MILLIS = 50;
  private static final long PAUSE_MILLIS = 1_000;
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  /**
   * What a change came to.
   *
   * @param version the version in force afterwards
   */
  public record Outcome(long version, PolicyState.Change change) {}

  private interface Work {
    PolicyState.Change run(long deadline) throws InterruptedException;
  }

  private record Job(Work work, long deadline, CompletableFuture<Outcome> outcome) {}

  private final Clock clock;
  private final History history;
  private final Replica replica;
  private final Committer committer;
  private final BlockingQueue<Job> jobs = new ArrayBlockingQueue<>(MAX_WAITING);
  private final Thread thread = new Thread(this::run, "policy-log");
  private volatile boolean closed;

  private PolicyLog(KafkaCluster kafka, Clock clock) {
    this.clock = clock;
    history = new History(kafka);
    replica = new Replica(kafka, history);
    committer = new Committer(replica, history, new Pen(kafka), clock);
  }

  /** Returns once the stored policy is in force. */
  public static PolicyLog open(KafkaCluster kafka, Clock clock) throws InterruptedException {
    PolicyLog log = new PolicyLog(kafka, clock);
    try {
      log.replica.load();
    } catch (RuntimeException | InterruptedException e) {
      log.replica.close();
      throw e;
    }
    log.thread.setDaemon(true);
    log.thread.start();
    return log;
  }

  /** Immutable, and a new instance after each change. */
  public Policy current() {
    return replica.state().policy();
  }

  public PolicyState state() {
    return replica.state();
  }

  /** Whom a key stands for, unless it is unknown or revoked. */
  public Optional<Caller> caller(String secret) {
    return state().callerWithHash(Secrets.hash(secret));
  }

  /**
   * Makes a new version. The function is given the policy with every earlier change of any node,
   * and is called again if another node gets in first; it may refuse.
   */
  public CompletableFuture<Outcome> change(
      String actor, String reason, Function<PolicyState, Edit> edit) {
    Committer.Author author =
        new Committer.Author(actor, Fields.optional("reason", reason, Fields.MAX_VALUE));
    return submit(deadline -> committer.commit(author, edit, deadline));
  }

  /** As {@link #change}, but only checks: nothing is stored. */
  public CompletableFuture<Outcome> preview(Function<PolicyState, Edit> edit) {
    return submit(deadline -> committer.preview(edit));
  }

  /**
   * Stores an automatic response, such as a penalty. It makes no version: its finding records it.
   */
  public CompletableFuture<Void> put(Adjustment adjustment) {
    return submit(
            deadline ->
                committer.commit(
                    null,
                    state -> AdjustmentItems.storing(state, adjustment, clock.millis()),
                    deadline))
        .thenAccept(stored -> {});
  }

  /** A fresh secret by which all nodes know the one at this address, in place of its last. */
  public CompletableFuture<String> nodeKey(String address) {
    String secret = Secrets.generate();
    return submit(
            deadline ->
                committer.commit(
                    null,
                    state -> NodeItems.key(state.items(), address, secret, clock.millis()),
                    deadline))
        .thenApply(stored -> secret);
  }

  /** The latest 10,000 versions, earliest first. */
  public List<Revision> history() {
    return history.revisions();
  }

  /** The first so many items that a version changed. Blocks while it reads Kafka. */
  public List<Rewrite> rewrites(long version, int most) {
    List<Rewrite> rewrites = new ArrayList<>();
    history.read(version, version, part -> rewrites.addAll(part) && rewrites.size() < most);
    return rewrites.subList(0, Math.min(most, rewrites.size()));
  }

  /** The edit that takes the policy file and imported prices from this state back to a version. */
  public Edit rollback(PolicyState state, long version) {
    Map<ItemKey, Rewrite> earliest = new LinkedHashMap<>();
    if (version != state.version()) {
      history.read(
          version + 1,
          state.version(),
          part -> {
            part.forEach(rewrite -> earliest.putIfAbsent(rewrite.key(), rewrite));
            return true;
          });
    }
    return Edit.undoing(earliest.values());
  }

  private CompletableFuture<Outcome> submit(Work work) {
    Job job = new Job(work, System.nanoTime() + DEADLINE.toNanos(), new CompletableFuture<>());
    if (!jobs.offer(job)) {
      return failedFuture(
          Refusal.unavailable(
              MAX_WAITING + " policy changes are already waiting; try again shortly"));
    }
    if (closed) {
      refuseWaiting();
    }
    return job.outcome;
  }

  private void run() {
    try {
      while (!closed) {
        step();
      }
    } catch (InterruptedException stopping) {
      LOG.debug("The policy log is closing");
    } finally {
      refuseWaiting();
    }
  }

  private void step() throws InterruptedException {
    Job job = jobs.poll(FOLLOW_MILLIS, TimeUnit.MILLISECONDS);
    if (job != null) {
      carryOut(job);
    }
    try {
      replica.follow();
    } catch (RuntimeException e) {
      if (!closed) {
        LOG.warn(
            "Cannot follow {}, so version {} stays for now: {}",
            Topics.POLICY,
            state().version(),
            e.toString());
        Thread.sleep(PAUSE_MILLIS);
      }
    }
  }

  private void carryOut(Job job) throws InterruptedException {
    try {
      if (System.nanoTime() - job.deadline > 0) {
        throw Refusal.unavailable(
            "the change waited too long behind others and was not made; try again");
      }
      PolicyState.Change change = job.work.run(job.deadline);
      job.outcome.complete(new Outcome(change.after().version(), change));
    } catch (KafkaException e) {
      job.outcome.completeExceptionally(
          Refusal.unavailable(
              "Kafka did not confirm the change ("
                  + e.getMessage()
                  + "); see the history, or make it again"));
    } catch (RuntimeException | OutOfMemoryError e) {
      // This thread must outlive any one change, or the node would keep its policy for ever.
      job.outcome.completeExceptionally(e);
    } catch (InterruptedException e) {
      job.outcome.completeExceptionally(stopping());
      throw e;
    }
  }

  private void refuseWaiting() {
    for (Job job = jobs.poll(); job != null; job = jobs.poll()) {
      job.outcome.completeExceptionally(stopping());
    }
  }

  private static Refusal stopping() {
    return Refusal.unavailable("the node is stopping; make the change through another");
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return;
    }
    committer.close();
    replica.close();
  }
}
