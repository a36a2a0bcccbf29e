package dev.tallygate.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.ReleaseRequest;
import dev.tallygate.v1.SettleRequest;
import dev.tallygate.v1.UsageEvent;
import io.grpc.Context;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class OutageTest {
  private static final Duration SHORT = Duration.ofMillis(50);
  private static final Duration LONG = Duration.ofSeconds(30);

  @AutoClose private final ScriptedNode node = new ScriptedNode();
  private final Usage one = Usage.of("acme").quantity("requests", 1);

  private void down() {
    node.status = request -> Status.UNAVAILABLE;
  }

  private void up() {
    node.status = request -> Status.OK;
  }

  @Test
  void aCallMovesToTheNextNodeUnderTheSameId() {
    try (ScriptedNode other = new ScriptedNode();
        Tallygate client =
            Tallygate.builder(List.of(node.address(), other.address()), "key", FailureMode.CLOSED)
                .deadline(LONG)
                .build()) {
      List<String> ids = new CopyOnWriteArrayList<>();
      for (ScriptedNode each : List.of(node, other)) {
        each.status =
            request -> {
              ids.add(((QuotaRequest) request).getId());
              return ids.size() == 1 ? Status.UNAVAILABLE : Status.OK;
            };
      }
      assertThat(client.consume(one).getAllowed()).isTrue();
      assertThat(ids).hasSizeGreaterThan(1).containsOnly(ids.get(0));
      (node.received.isEmpty() ? other : node).close();
      assertThat(client.consume(one).getAllowed()).isTrue();
      assertThat(ids.get(ids.size() - 1)).isNotEqualTo(ids.get(0));
      assertThat(List.of(node, other)).noneMatch(each -> each.received.isEmpty());
    }
  }

  @Test
  void failingClosedDenies() {
    down();
    try (Tallygate client = node.client(FailureMode.CLOSED).deadline(SHORT).build()) {
      assertThat(client.consume(one))
          .extracting(Decision::getAllowed, Decision::getCode)
          .containsExactly(false, "unavailable");
    }
  }

  @Test
  void failingOpenAllowsAndBillsUnderTheSameIdAfterwards() {
    node.status = request -> request instanceof QuotaRequest ? Status.UNAVAILABLE : Status.OK;
    try (Tallygate client = node.client(FailureMode.OPEN).deadline(SHORT).build()) {
      assertThat(client.consume(one.id("a")))
          .extracting(Decision::getAllowed, Decision::getCode)
          .containsExactly(true, "unavailable");
      assertThat(client.recorder().flush(LONG)).isTrue();
    }
    assertThat(((RecordRequest) node.received.get(0)).getEvents(0))
        .extracting(UsageEvent::getId, UsageEvent::getQuantitiesMap)
        .containsExactly("a", Map.of("requests", "1"));
  }

  @Test
  void aWrongKeyNeverFailsOpen() {
    node.status = request -> Status.UNAUTHENTICATED.withDescription("unknown key");
    try (Tallygate client = node.client(FailureMode.OPEN).build()) {
      assertThatThrownBy(() -> client.consume(one))
          .isInstanceOf(TallygateException.class)
          .hasMessage("unknown key");
    }
  }

  @Test
  void aSettlementThatMissesItsDeadlineIsStillDelivered() {
    down();
    try (Tallygate client = node.client(FailureMode.OPEN).deadline(SHORT).build()) {
      try (Reservation reservation = client.reserve(one)) {
        assertThat(reservation.settle(new Usage().quantity("requests", 2)).getCode())
            .isEqualTo("unavailable");
      }
      node.status = request -> request instanceof QuotaRequest ? Status.UNAVAILABLE : Status.OK;
      await().atMost(LONG).until(() -> !node.received.isEmpty());
      assertThat(((SettleRequest) node.received.get(0)).getQuantitiesMap())
          .isEqualTo(Map.of("requests", "2"));
    }
  }

  @Test
  void workThatWentAheadWithoutAHoldIsBilledAsAnEvent() {
    node.status =
        request ->
            request instanceof QuotaRequest
                ? Status.UNAVAILABLE
                : request instanceof SettleRequest ? Status.NOT_FOUND : Status.OK;
    try (Tallygate client = node.client(FailureMode.OPEN).deadline(SHORT).build();
        Reservation reservation = client.reserve(one.user("u7"))) {
      reservation.settle(new Usage().quantity("llm_tokens", 140));
      await().atMost(LONG).until(() -> !node.received.isEmpty());
      assertThat(((RecordRequest) node.received.get(0)).getEvents(0))
          .extracting(UsageEvent::getId, UsageEvent::getUser, UsageEvent::getQuantitiesMap)
          .containsExactly(reservation.id(), "u7", Map.of("llm_tokens", "140"));
    }
  }

  @Test
  void aHoldThatMayHaveBeenGrantedUnheardIsReleased() {
    node.status = request -> request instanceof QuotaRequest ? Status.UNAVAILABLE : Status.OK;
    try (Tallygate client = node.client(FailureMode.CLOSED).deadline(SHORT).build()) {
      try (Reservation reservation = client.reserve(one)) {
        assertThat(reservation.allowed()).isFalse();
      }
      await()
          .atMost(LONG)
          .untilAsserted(
              () -> assertThat(node.received).hasAtLeastOneElementOfType(ReleaseRequest.class));
    }
  }

  @Test
  void aHoldIsReleasedFromAnInterruptedThreadAndACancelledContext() {
    try (Tallygate client = node.client(FailureMode.CLOSED).build();
        Context.CancellableContext context = Context.current().withCancellation()) {
      Reservation reservation = client.reserve(one);
      context.cancel(null);
      Thread.currentThread().interrupt();
      context.run(reservation::close);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(node.received).hasAtLeastOneElementOfType(ReleaseRequest.class);
    }
  }

  @Test
  void theRecorderKeepsWhatFitsThroughAnOutageAndRefusesTheRest() {
    down();
    try (Tallygate client = node.client(FailureMode.CLOSED).bufferBytes(12_000).build()) {
      List<CompletableFuture<Void>> events =
          IntStream.range(0, 12).mapToObj(i -> client.recorder().record(one)).toList();
      assertThat(TallygateException.of(catchThrowable(events.get(10)::join)).code())
          .isEqualTo("buffer_full");
      assertThat(client.recorder().flush(Duration.ZERO)).isFalse();
      up();
      assertThat(client.recorder().flush(LONG)).isTrue();
      assertThat(client.recorder().failures()).isEqualTo(2);
      assertThat(
              node.received.stream()
                  .distinct()
                  .map(request -> ((RecordRequest) request).getEventsCount()))
          .containsExactly(1, 9);
    }
  }

  @Test
  void eventsCutOffByClosingFail() {
    down();
    Tallygate client = node.client(FailureMode.CLOSED).deadline(SHORT).build();
    CompletableFuture<Void> event = client.recorder().record(one);
    client.close();
    assertThatThrownBy(event::join).hasMessageContaining("the client was closed");
    assertThatThrownBy(() -> client.consume(one)).hasMessage("the client is closed");
  }

  @Test
  void aBadAddressIsNamed() {
    assertThatThrownBy(
            () -> Tallygate.builder(List.of("http://127.0.0.1:7070/v1"), "key", FailureMode.OPEN))
        .hasMessageContainingAll("nodes:", "/v1");
  }
}
