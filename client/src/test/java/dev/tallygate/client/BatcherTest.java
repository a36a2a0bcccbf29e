package dev.tallygate.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.v1.QuotaRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatcherTest {
  private final FakeTimer timer = new FakeTimer();
  private final List<Integer> sizes = new ArrayList<>();
  private final List<CompletableFuture<?>> sends = new ArrayList<>();
  private final Batcher<QuotaRequest, String> batcher =
      new Batcher<>(
          2,
          batch -> {
            sizes.add(batch.size());
            sends.add(new CompletableFuture<>());
            return sends.get(sends.size() - 1);
          },
          task -> timer.after(5, task));

  private List<CompletableFuture<String>> add(int count, String text) {
    return IntStream.range(0, count)
        .mapToObj(i -> batcher.add(QuotaRequest.newBuilder().setText(text).build()))
        .toList();
  }

  @Test
  void sendsAloneWhileALaneIsFreeAndThenAllThatWaited() {
    add(1_502, "");
    assertThat(sizes).containsExactly(1, 1);
    sends.get(0).complete(null);
    sends.get(1).complete(null);
    assertThat(sizes).containsExactly(1, 1, 1_000, 500);
  }

  @Test
  void stuckLanesHoldNobodyUp() {
    add(5, "");
    timer.runAll();
    add(2, "");
    timer.runAll();
    assertThat(sizes).containsExactly(1, 1, 3, 2);
  }

  @Test
  void aLargeRequestGoesAloneAndFailsAlone() {
    add(3, "");
    CompletableFuture<String> large = add(1, "x".repeat(2 << 20)).get(0);
    List<CompletableFuture<String>> after = add(2, "");
    timer.runAll();
    assertThat(sizes).containsExactly(1, 1, 1, 1, 2);
    sends.get(3).completeExceptionally(new IllegalStateException());
    assertThat(large).isCompletedExceptionally();
    assertThat(after).noneMatch(CompletableFuture::isDone);
  }
}
