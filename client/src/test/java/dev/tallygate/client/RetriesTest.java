package dev.tallygate.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class RetriesTest {
  private static final long SECOND = 1_000_000_000L;

  private final FakeTimer timer = new FakeTimer();
  private final Retries retries = new Retries(timer, 2);
  private final List<Long> timeouts = new ArrayList<>();

  private CompletableFuture<String> call(long allowed, Supplier<CompletableFuture<String>> node) {
    CompletableFuture<String> result =
        retries.call(
            allowed,
            timeout -> {
              timeouts.add(timeout);
              return node.get();
            });
    timer.runAll();
    return result;
  }

  private static CompletableFuture<String> failing(Status status) {
    return failedFuture(status.withDescription("why").asRuntimeException());
  }

  private static TallygateException failureOf(CompletableFuture<String> call) {
    assertThat(call).isCompletedExceptionally();
    return TallygateException.of(catchThrowable(call::join));
  }

  @Test
  void ridesOutAFailoverOfFifteenSecondsAndAnswersWithinHalfASecondOfItsEnd() {
    assertThat(
            call(
                20 * SECOND,
                () ->
                    timer.nanos() < 15 * SECOND
                        ? failing(Status.UNAVAILABLE)
                        : completedFuture("yes")))
        .isCompletedWithValue("yes");
    assertThat(timer.nanos()).isBetween(15 * SECOND, 15 * SECOND + SECOND / 2);
    assertThat(timeouts).hasSizeLessThan(70);
  }

  @Test
  void neverRunsPastTheDeadline() {
    CompletableFuture<String> result =
        call(
            7 * SECOND,
            () -> {
              CompletableFuture<String> stuck = new CompletableFuture<>();
              timer.after(
                  timeouts.get(timeouts.size() - 1),
                  () -> stuck.completeExceptionally(Status.DEADLINE_EXCEEDED.asRuntimeException()));
              return stuck;
            });
    assertThat(failureOf(result).code()).isEqualTo("unavailable");
    assertThat(timer.nanos()).isEqualTo(7 * SECOND);
    assertThat(timeouts).hasSize(3).startsWith(2 * SECOND, 4 * SECOND);
  }

  @Test
  void aRefusalIsNotSentAgain() {
    assertThat(failureOf(call(SECOND, () -> failing(Status.INVALID_ARGUMENT))).status())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(timeouts).hasSize(1);
  }

  @Test
  void nodesThatAllLackTheRoleAreAnErrorRatherThanAnOutage() {
    assertThat(failureOf(call(SECOND, () -> failing(Status.UNIMPLEMENTED))).isOutage()).isFalse();
    assertThat(timeouts).hasSize(4);
  }

  @Test
  void closingEndsCallsWithoutADeadline() {
    timer.after(60 * SECOND, retries::close);
    assertThat(failureOf(call(Long.MAX_VALUE, () -> failing(Status.UNAVAILABLE))))
        .hasMessage("the client was closed; last error: why");
  }
}
