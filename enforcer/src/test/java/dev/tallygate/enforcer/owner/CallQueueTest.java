package dev.tallygate.enforcer.owner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.decision.Ruling;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallQueueTest {
  private final CallQueue queue = new CallQueue();

  private boolean offer(String team, long at) {
    return queue.offer(new Call<>(team, (books, policy, clock) -> Ruling.of(team), at));
  }

  @Test
  void aFloodingTeamIsRefusedWhileAnotherGetsTheNextTurn() {
    assertThat(IntStream.range(0, 10_000).filter(i -> offer("flood", 0)).count())
        .isEqualTo(CallQueue.MAX_FOR_A_TEAM);

    assertThat(offer("quiet", 0)).isTrue();
    assertThat(List.of(queue.poll().team, queue.poll().team, queue.poll().team))
        .containsExactly("flood", "quiet", "flood");
  }

  @Test
  void manyFloodingTeamsStillLeaveRoom() {
    IntStream.range(0, 100_000).forEach(i -> offer("flood-" + i % 10, 0));

    assertThat(offer("quiet", 0)).isTrue();
    assertThat(queue.size()).isLessThan(20_000);
  }

  @Test
  void oldCallsLeaveAndAClosedQueueTakesNone() {
    offer("a", 1);
    offer("a", 5);
    offer("b", 2);

    assertThat(queue.removeOlderThan(3)).hasSize(2);
    assertThat(queue.close()).hasSize(1);
    assertThat(offer("a", 6)).isFalse();
    assertThat(queue.poll()).isNull();
  }
}
