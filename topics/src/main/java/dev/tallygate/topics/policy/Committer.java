package dev.tallygate.topics.policy;

import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.governance.Difference;
import dev.tallygate.ledger.refusal.Refusal;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one change at a time on top of all that any node has made, trying again when it is outrun.
 */
final class Committer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Committer.class);

  /**
   * How long another node's unfinished change is waited for, before that node is taken for dead.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final int MAX_BACKOFF_MILLIS = 400;

  /** Who makes a versioned change, and why. */
  record Author(String actor, String reason) {}

  private final Replica replica;
  private final History history;
  private final Pen pen;
  private final Clock clock;

  /** The state after this node's last write: any other means that someone else has had the pen. */
  private PolicyState lastWritten = PolicyState.EMPTY;

  Committer(Replica replica, History history, Pen pen, Clock clock) {
    this.replica = replica;
    this.history = history;
    this.pen = pen;
    this.clock = clock;
  }

  /** What the edit would do to the latest policy. */
  PolicyState.Change preview(Function<PolicyState, Edit> edit) throws InterruptedException {
    replica.catchUp(PATIENCE);
    return plan(false, edit);
  }

  /** Stores the edit, as a new version if it has an author; {@code deadline} is a nano time. */
  PolicyState.Change commit(
      @Nullable Author author, Function<PolicyState, Edit> edit, long deadline)
      throws InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        return attempt(author, edit);
      } catch (KafkaException | IllegalStateException e) {
        // A fenced producer reports itself by either, depending on when it found out.
        pen.close();
        if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        LOG.debug("Attempt {} at a policy change failed", attempt, e);
        Thread.sleep(
            ThreadLocalRandom.current().nextInt(Math.min(MAX_BACKOFF_MILLIS, 50 * attempt)));
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each change makes a new state.
  private PolicyState.Change attempt(@Nullable Author author, Function<PolicyState, Edit> edit)
      throws InterruptedException {
    boolean quiet = replica.catchUp(PATIENCE);
    PolicyState.Change change = plan(author != null, edit);
    if (change.written().isEmpty()) {
      return change;
    }
    if (!quiet || !pen.isHeld() || change.before() != lastWritten) {
      pen.take();
      if (!replica.catchUp(PATIENCE)) {
        throw new KafkaException("another node is changing the policy");
      }
      change = replica.state() == change.before() ? change : plan(author != null, edit);
      if (change.written().isEmpty()) {
        return change;
      }
    }
    pen.write(entries(author, change));
    awaitOwnWrite(change.before());
    return change;
  }

  private PolicyState.Change plan(boolean versioned, Function<PolicyState, Edit> edit) {
    replica.requireSound();
    PolicyState state = replica.state();
    return state.edited(edit.apply(state), versioned, clock.millis());
  }

  private List<Entry> entries(@Nullable Author author, PolicyState.Change change) {
    List<Entry> entries = new ArrayList<>();
    long version = change.after().version();
    if (author != null && version > change.before().version()) {
      entries.addAll(
          history.recording(
              new Revision(
                  version, clock.millis(), author.actor, author.reason, Difference.summary(change)),
              change));
    }
    change.written().forEach((key, item) -> entries.add(new Entry.Stored(key, item)));
    entries.add(new Entry.Head(version));
    return entries;
  }

  /** The change is stored by now, so a failure here must not make it be tried again. */
  @SuppressWarnings("ReferenceEquality")
  private void awaitOwnWrite(PolicyState before) throws InterruptedException {
    try {
      replica.catchUp(PATIENCE);
    } catch (KafkaException e) {
      LOG.warn("A policy change could not be read back: {}", e.getMessage());
    }
    lastWritten = replica.state();
    if (lastWritten == before) {
      throw Refusal.unavailable(
          "the change is stored, but this node could not read it back from Kafka yet");
    }
  }

  @Override
  public void close() {
    pen.close();
  }
}
