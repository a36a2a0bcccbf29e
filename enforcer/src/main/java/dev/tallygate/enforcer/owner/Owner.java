package dev.tallygate.enforcer.owner;

import dev.tallygate.aggregator.format.LogFormat;
import dev.tallygate.aggregator.format.Position;
import dev.tallygate.aggregator.partition.Follower;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.ledger.decision.Notice;
import dev.tallygate.ledger.decision.Reservations;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides one partition's calls for as long as this node folds it.
 *
 * <p>It appends a marker, whose offset is its epoch, and serves once the fold has reached that.
 * From then on it decides whatever is waiting, appends the operations as one batch, and answers
 * when the batch is known to count. All of that happens in {@link #advance}, on one thread at a
 * time.
 */
public final class Owner implements Follower {
  private static final Logger LOG = LoggerFactory.getLogger(Owner.class);

  private static final int MAX_BATCH_CALLS = 512;
  private static final int MAX_BATCH_BYTES = 256 * 1024;

  /** Deciding pauses while the fold is this many operations behind. */
  private static final int MAX_UNFOLDED = 5_000;

  /** How long a call may wait for its turn, and then for its batch. */
  private static final long PATIENCE = 3_000;

  /**
   * An answer that stores nothing is sent without asking Kafka for this long after an append that
   * counted. It is far shorter than the session that must lapse before another node takes over.
   */
  static final long LEASE = 1_000;

  /**
   * Two nodes that both think they own the partition must not take it from each other in a loop.
   */
  private static final long BACK_OFF = 500;

  private static final int MAX_EXPIRIES = 1_000;
  private static final long NONE = -1;

  /** An append whose outcome is not known yet. Batch 0 is the marker. */
  private record Append(
      long batch, long sentAt, CompletableFuture<Long> offset, List<Call<?>> calls) {}

  private final Partition partition;
  private final DecisionLog log;
  private final Supplier<Policy> policies;
  private final LongSupplier clock;
  private final Executor decider;
  private final Consumer<Notice> notices;
  private final CallQueue queue = new CallQueue();
  private final AtomicBoolean woken = new AtomicBoolean();
  private final View view;

  private long epoch = NONE;
  private long batches;
  private long nextOffset;
  private long confirmedAt;
  private long resignedAt;
  private @Nullable Append append;
  private volatile boolean serving;
  private volatile boolean waitsForFold;
  private volatile boolean closed;

  /**
   * Begins to take the partition over.
   *
   * @param decider runs this owner's tasks one after another
   */
  public Owner(
      Partition partition,
      DecisionLog log,
      Supplier<Policy> policies,
      LongSupplier clock,
      Executor decider,
      Consumer<Notice> notices) {
    this.partition = partition;
    this.log = log;
    this.policies = policies;
    this.clock = clock;
    this.decider = decider;
    this.notices = notices;
    this.view = new View(partition.books());
    partition.follow(this);
    wake();
  }

  public <T> CompletableFuture<T> submit(String team, Rule<T> rule) {
    Call<T> call = new Call<>(team, rule, clock.getAsLong());
    if (queue.offer(call)) {
      wake();
    } else {
      call.refuse(
          closed
              ? "the team is moving to another node"
              : "team " + Refusal.quote(team) + " has too many calls waiting");
    }
    return call.answer;
  }

  public boolean isServing() {
    return serving;
  }

  public int waitingCalls() {
    return queue.size();
  }

  public int openReservations() {
    return partition.books().open().size();
  }

  /**
   * Times out what has waited too long and expires reservations. To be called a few times a second.
   */
  public void tick() {
    decider.execute(
        () -> {
          long now = clock.getAsLong();
          queue
              .removeOlderThan(now - PATIENCE)
              .forEach(
                  call ->
                      call.refuse(
                          serving
                              ? "this node is overloaded"
                              : "the team's partition is not ready"));
          if (append != null && now - append.sentAt() > PATIENCE) {
            append
                .calls()
                .forEach(call -> call.refuse("Kafka has not confirmed the decision in time"));
          }
          if (serving && queue.size() < MAX_EXPIRIES) {
            List<Identity> expired;
            synchronized (partition.books()) {
              expired = partition.books().open().expired(now, MAX_EXPIRIES);
            }
            expired.forEach(
                identity ->
                    submit(
                        identity.team(),
                        (books, policy, at) -> Reservations.expire(books, identity, at)));
          }
          wake();
        });
  }

  /** Stops at once: after this the partition's books are not read again. */
  public void close() {
    synchronized (partition.books()) {
      closed = true;
      serving = false;
      partition.follow(null);
    }
    queue.close().forEach(call -> call.refuse("the team is moving to another node"));
    wake();
  }

  @Override
  public void applying(Operation.Charge charge, long at) {
    view.mirror(charge, at);
  }

  @Override
  public void advanced() {
    if (waitsForFold) {
      wake();
    }
  }

  private void wake() {
    if (!woken.get() && woken.compareAndSet(false, true)) {
      decider.execute(
          () -> {
            woken.set(false);
            try {
              advance();
            } catch (RuntimeException e) {
              LOG.error("Deciding failed; taking the partition over afresh", e);
              resign("the node failed to decide");
            }
          });
    }
  }

  private void advance() {
    if (append != null) {
      conclude(append);
    }
    if (append != null || closed) {
      return;
    }
    if (epoch != NONE) {
      decide();
    } else if (Math.abs(clock.getAsLong() - resignedAt) >= BACK_OFF
        && position().rebuild() == null) {
      send(0, LogFormat.marker(false), List.of());
    }
  }

  /** Answers an append's calls, if it is known by now whether it counts. */
  private void conclude(Append sent) {
    if (!sent.offset().isDone()) {
      return;
    }
    if (sent.offset().isCompletedExceptionally()) {
      resign("Kafka has not confirmed the decision");
      return;
    }
    long offset = sent.offset().join();
    if (sent.batch() == 0) {
      epoch = offset;
      batches = 0;
    } else if (offset != nextOffset) {
      // Something else was written in between. Only the fold knows whether it was a marker.
      waitsForFold = true;
      boolean counted;
      synchronized (partition.books()) {
        if (!closed && !partition.hasPassed(offset)) {
          return;
        }
        counted = !closed && partition.position().epoch() == epoch;
      }
      if (!counted) {
        resign("another node has taken the team over");
        return;
      }
    }
    append = null;
    nextOffset = offset + 1;
    confirmedAt = sent.sentAt();
    sent.calls().forEach(call -> call.send(notices));
  }

  private void decide() {
    List<Call<?>> calls = new ArrayList<>();
    long now = clock.getAsLong();
    LogFormat.BatchWriter batch = new LogFormat.BatchWriter(epoch, batches + 1, now);
    int operations = 0;
    synchronized (partition.books()) {
      if (closed || !isCurrent()) {
        return;
      }
      Policy policy = policies.get();
      // From here on, a failure must reach the calls that have left the queue.
      append = new Append(batches + 1, now, new CompletableFuture<>(), calls);
      while (calls.size() < MAX_BATCH_CALLS && batch.size() < MAX_BATCH_BYTES) {
        Call<?> call = queue.poll();
        if (call == null) {
          break;
        }
        calls.add(call);
        for (Operation operation : call.decide(view.books(call.team, policy), policy, now)) {
          view.add(batches + 1, operation, policy, now);
          batch.add(operation);
          operations++;
        }
      }
      append = null;
    }
    if (operations > 0 || (!calls.isEmpty() && Math.abs(now - confirmedAt) >= LEASE)) {
      send(++batches, batch.finish(), calls);
    } else if (!calls.isEmpty()) {
      calls.forEach(call -> call.send(notices));
      wake();
    }
  }

  /** Whether the fold is in this owner's epoch and close enough behind it. */
  private boolean isCurrent() {
    Position position = partition.position();
    if (position.epoch() > epoch) {
      resign("another node has taken the team over");
      return false;
    }
    serving = position.epoch() == epoch && position.rebuild() == null;
    if (serving) {
      view.trim(position.number());
    }
    waitsForFold = !serving || view.size() >= MAX_UNFOLDED;
    return !waitsForFold;
  }

  private void send(long batch, byte[] record, List<Call<?>> calls) {
    long sentAt = clock.getAsLong();
    CompletableFuture<Long> offset = log.append(record, batch == 0);
    append = new Append(batch, sentAt, offset, calls);
    offset.whenComplete((stored, failure) -> wake());
  }

  /**
   * Drops the view. Whatever of it was stored comes back through the fold, before the next marker.
   */
  private void resign(String cause) {
    if (append != null) {
      append.calls().forEach(call -> call.refuse(cause));
      append = null;
    }
    serving = false;
    epoch = NONE;
    resignedAt = clock.getAsLong();
    synchronized (partition.books()) {
      view.clear();
    }
  }

  private Position position() {
    synchronized (partition.books()) {
      return partition.position();
    }
  }
}
