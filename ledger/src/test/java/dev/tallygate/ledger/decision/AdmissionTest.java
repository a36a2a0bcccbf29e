package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.fold.Effect;
import dev.tallygate.ledger.history.AuditRecord;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdmissionTest {
  private final Scene scene = new Scene();

  @Test
  void deniedCallsDrainNothingFromOtherLimits() {
    scene.team(
        "limits: {each: {metric: requests, max: 5, per: user, window: day}, all: {metric: requests, max: 10, window: day}}");

    assertThat(scene.as("a").allowed(8, "requests")).isEqualTo(5);
    assertThat(scene.as("b").allowed(5, "requests")).isEqualTo(5);
    assertThat(scene.as("c").consume("requests", 1).denial().limit()).isEqualTo("all");
  }

  @Test
  void aMaximumBeyondThirtyTwoBitsIsKeptExactly() {
    scene.limit("metric: llm_tokens, max: 30000000000, window: month");

    assertThat(scene.consume("llm_tokens", 29_999_999_999L).standings().get(0).remaining())
        .hasToString("1");
    assertThat(scene.allowed(2, "llm_tokens")).isEqualTo(1);
  }

  @Test
  void aChangedMaximumKeepsTheUsage() {
    scene
        .limit("metric: requests, max: 10, window: day")
        .limit("metric: requests, max: 20, window: day")
        .consume("requests", 15);
    assertThat(scene.standing().remaining()).hasToString("5");

    assertThat(scene.limit("metric: requests, max: 10, window: day").standing().remaining())
        .hasToString("0");
  }

  @Test
  void aChangedPlanKeepsTheUsage() {
    String plans =
        "plans: {free: {limits: {small: {metric: requests, max: 50, window: month}}}, pro: {limits: {large: {metric: requests, max: 500, window: month}}}}\n";
    scene.policy(plans + "default_plan: free").consume("requests", 40);

    scene.policy(plans + "default_plan: pro").consume("requests", 10);

    assertThat(scene.standing().used()).hasToString("50");
  }

  @Test
  void aLimitAddedInMidMonthSeesTheMonthSoFar() {
    scene.as("a").consume("requests", 7);
    scene.after(86_400).commit();

    assertThat(
            scene
                .limit("metric: requests, max: 10, window: month, per: user")
                .allowed(5, "requests"))
        .isEqualTo(3);
  }

  @Test
  void threeTenthsFillABudgetOfThreeTenthsExactly() {
    scene.limit("metric: cost, max: '0.3', window: day");

    assertThat(
            List.of(
                scene.consume("cost", "0.1"),
                scene.consume("cost", "0.1"),
                scene.consume("cost", "0.1")))
        .allMatch(Decision::allowed);
    assertThat(scene.standing().remaining()).isEqualTo(Amount.ZERO);
    assertThat(scene.consume("cost", "0.000000000001").denial().code()).isEqualTo("cost_exceeded");
  }

  @Test
  void aSlidingWindowHoldsOverTheMinutesEdgeAndItsRetryAfterIsEnough() {
    scene.limit("metric: requests, max: 60, window: 1m, sliding: true");
    assertThat(scene.after(59).allowed(60, "requests")).isEqualTo(60);

    Decision denied = scene.after(2).consume("requests", 1);

    assertThat(denied.denial().code()).isEqualTo("rate_limited");
    assertThat(scene.after(denied.retryAfterSeconds() - 1).check("requests", 1).allowed())
        .isFalse();
    assertThat(scene.after(1).consume("requests", 1).allowed()).isTrue();
  }

  @Test
  void ofSeveralLimitsThatRefuseTheOneThatFreesLastIsNamed() {
    scene.team(
        "limits: {a: {metric: agent_runs, max: 1, window: minute}, b: {metric: agent_runs, max: 1, window: month}, c: {metric: agent_runs, max: 1, window: day}}");
    scene.consume("agent_runs", 1);

    assertThat(scene.consume("agent_runs", 1).denial())
        .extracting(Denial::limit, Denial::code)
        .containsExactly("b", "quota_exceeded");
  }

  @Test
  void aCallTouchesOnlyTheMetricsThatItAsksFor() {
    scene
        .limit("metric: llm_tokens, max: 10, window: day")
        .report("e", scene.now, "llm_tokens_input", 11);

    assertThat(scene.consume("requests", 1, "llm_tokens", 0).allowed()).isTrue();
    assertThat(scene.consume("llm_tokens_output", 1).denial().code()).isEqualTo("tokens_limit");
    assertThat(scene.check().allowed()).as("is any limit used up?").isFalse();
  }

  @Test
  void whereAndPerPickTheCallsThatALimitCounts() {
    scene.team(
        "limits: {big: {metric: requests, max: 1, window: day, where: {model: big}}, agents: {metric: agent_runs, max: 2, window: day, per: agent}}");

    assertThat(scene.in("model", "big").allowed(3, "requests")).isEqualTo(1);
    assertThat(scene.in("model", "small").allowed(3, "requests")).isEqualTo(3);
    assertThat(scene.in("agent", "a").allowed(3, "agent_runs")).isEqualTo(2);
    assertThat(scene.in("agent", "b").allowed(3, "agent_runs")).isEqualTo(2);
  }

  @Test
  void aLimitPerRunBoundsTheWholeOfEachRun() {
    scene.limit("metric: agent_tools_used, max: 3, per: run");

    assertThat(scene.in("run", "1").allowed(2, "agent_tools_used")).isEqualTo(2);
    assertThat(scene.after(86_400).allowed(2, "agent_tools_used")).isEqualTo(1);
    assertThat(scene.in("run", "2").allowed(4, "agent_tools_used")).isEqualTo(3);
  }

  @Test
  void aLevelFallsButNeverResets() {
    scene.limit("metric: storage.bytes_retained, max: 100").consume("storage.bytes_retained", 90);
    scene.after(400 * 86_400).commit();

    assertThat(scene.consume("storage.bytes_retained", 20).allowed()).isFalse();
    assertThat(scene.consume("storage.bytes_retained", -30).allowed()).isTrue();
    assertThat(scene.consume("storage.bytes_retained", 40).allowed()).isTrue();
  }

  @Test
  void aSoftLimitAllowsWarnsAndThrottlesMoreAsTheExcessGrows() {
    scene.limit("metric: requests, max: 10, window: day, mode: soft").consume("requests", 10);

    Decision little = scene.consume("requests", 1);
    Decision much = scene.consume("requests", 9);

    assertThat(List.of(little, much))
        .allMatch(decision -> decision.allowed() && !decision.warnings().isEmpty());
    assertThat(List.of(little.throttle(), much.throttle())).containsExactly(500L, 5_000L);
  }

  @Test
  void aShadowLimitOnlyRecordsWhatItWouldHaveDone() {
    Decision decision =
        scene.limit("metric: requests, max: 1, window: day, mode: shadow").consume("requests", 2);

    assertThat(decision.allowed() && decision.warnings().isEmpty()).isTrue();
    assertThat(scene.notices)
        .singleElement()
        .extracting(notice -> ((Notice.Audit) notice).entry().kind())
        .isEqualTo(AuditRecord.Kind.SHADOW_DENIED);
  }

  @Test
  void withEnforcementOffMeteringGoesOn() {
    scene.policy(
        "enforce: false\nteams: {acme: {limits: {it: {metric: requests, max: 1, window: day}}}}");

    assertThat(scene.allowed(3, "requests")).isEqualTo(3);
    assertThat(scene.standing().used()).hasToString("3");
  }

  @Test
  void aTrippedLimitCoolsOffBeyondItsWindow() {
    scene.limit("metric: requests, max: 1, window: minute, block_for: 5m").allowed(2, "requests");

    assertThat(scene.after(120).consume("requests", 1).retryAfterSeconds()).isEqualTo(180);
    assertThat(scene.after(180).consume("requests", 1).allowed()).isTrue();
  }

  @Test
  void aSwitchedOffMetricIsRefused() {
    scene.policy("metrics: {agent_runs: {enabled: false}}");

    assertThat(scene.consume("agent_runs", 1).denial().message()).contains("switched off");
    assertThat(scene.consume("requests", 1).allowed()).isTrue();
  }

  @Test
  void anIdIsChargedOnceAndConflictsWithOtherQuantities() {
    scene.consumeAs("a", "requests", 1);

    assertThat(scene.consumeAs("a", "requests", "1.0").duplicate()).isTrue();
    assertThatThrownBy(() -> scene.consumeAs("a", "requests", 2))
        .hasMessageContaining("other quantities");
    assertThat(scene.billed("requests")).hasToString("1");
  }

  @Test
  void aVoidedEventStaysVoidWhenItIsSentAgain() {
    scene
        .limit("metric: requests, max: 100, window: day")
        .report("eight", scene.now, "requests", 8);
    scene.report("five", scene.now, "requests", 5);

    assertThat(
            List.of(
                scene.reverse("eight"),
                scene.reverse("eight"),
                scene.report("eight", scene.now, "requests", 8)))
        .containsExactly(Effect.Result.APPLIED, Effect.Result.DUPLICATE, Effect.Result.DUPLICATE);
    assertThat(List.of(scene.billed("requests"), scene.standing().used()))
        .containsOnly(Amount.of(5));
  }

  @Test
  void jointCallsAreChargedTogetherOrNotAtAllAndWhatHappenedAlwaysCounts() {
    scene.team(
        "limits: {a: {metric: requests, max: 5, window: day}, b: {metric: agent_runs, max: 1, window: day}}");
    List<Event> asks =
        List.of(
            scene.event("1", null, Origin.CONSUME, "requests", 1),
            scene.event("2", null, Origin.CONSUME, "agent_runs", 2));

    List<Decision> decisions =
        scene.run(
            JointCalls.consume(
                scene.books,
                scene.policy,
                asks,
                List.of(scene.event("3", null, Origin.EVENT, "requests", 2)),
                Priority.NORMAL,
                scene.now));

    assertThat(decisions).map(Decision::allowed).containsExactly(true, false, true);
    assertThat(scene.billed("requests")).hasToString("2");
    scene.run(
        JointCalls.consume(
            scene.books,
            scene.policy,
            List.of(),
            List.of(scene.event("4", null, Origin.CORRECTION, "requests", -9)),
            Priority.NORMAL,
            scene.now));
    assertThat(scene.allowed(9, "requests")).as("a refund builds up no credit").isEqualTo(5);
  }
}
