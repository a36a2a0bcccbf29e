package dev.tallygate.enforcer.quota;

import com.google.protobuf.Timestamp;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.decision.Decision;
import dev.tallygate.ledger.decision.Denial;
import dev.tallygate.ledger.decision.Overview;
import dev.tallygate.ledger.decision.Sentences;
import dev.tallygate.ledger.decision.Standing;
import dev.tallygate.ledger.maximum.Factor;
import dev.tallygate.ledger.maximum.Maximum;
import dev.tallygate.ledger.policy.AnswerSettings;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Plan;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.v1.Explanation;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.LimitStatus;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes what the rules came to as the quota API's responses. */
final class Responses {
  static final String UNLIMITED = "unlimited";

  private Responses() {}

  static dev.tallygate.v1.Decision of(
      Decision decision, String team, Policy policy, boolean explain) {
    var reply =
        dev.tallygate.v1.Decision.newBuilder()
            .setAllowed(decision.allowed())
            .setDuplicate(decision.duplicate())
            .setCost(decision.cost().toString())
            .addAllWarnings(decision.warnings());
    Denial denial = decision.denial();
    // A dynamic maximum moves from call to call, so it always comes with its factors.
    for (Standing standing : decision.standings()) {
      reply.addLimits(status(standing, decision.at(), explain || standing.limit().dynamic()));
    }
    if (decision.throttle() > 0) {
      reply.setThrottleMillis(decision.throttle());
    }
    if (decision.reauthenticate()) {
      reply.setReauthenticate(true);
    }
    if (decision.expiresAt().isPresent()) {
      reply.setExpiresAt(timestamp(decision.expiresAt().getAsLong()));
    }
    if (denial != null) {
      reply
          .setCode(denial.code())
          .setLimit(denial.limit())
          .setMessage(denial.message())
          .setRetryAfterSeconds(decision.retryAfterSeconds());
      advise(reply, denial, policy.team(team).plan(), policy.settings().answers());
    }
    return reply.build();
  }

  private static void advise(
      dev.tallygate.v1.Decision.Builder reply, Denial denial, Plan plan, AnswerSettings answers) {
    Amount ceiling = denial.ceiling();
    if (ceiling != null) {
      Amount suggestion = ceiling.times(answers.suggestedShare());
      boolean count = ceiling.isWhole() && !denial.code().equals(Denial.COST_EXCEEDED);
      reply
          .setMaximum(ceiling.toString())
          .setSuggestion((count ? suggestion.floor() : suggestion).toString());
    }
    if (!plan.upgradeUrl().isEmpty()) {
      reply.setUpgradeUrl(plan.upgradeUrl());
    }
    if (!plan.appealText().isEmpty()) {
      reply.setAppeal(plan.appealText());
    }
  }

  static GetLimitsResponse of(Overview overview) {
    GetLimitsResponse.Builder reply = GetLimitsResponse.newBuilder().setPlan(overview.plan());
    overview
        .standings()
        .forEach(standing -> reply.addLimits(status(standing, overview.at(), true)));
    if (overview.efficiency() != null) {
      reply.setEfficiency(overview.efficiency().toString());
    }
    if (overview.successRate() != null) {
      reply.setSuccessRate(overview.successRate().toString());
    }
    if (overview.suspension() != null) {
      reply.setSuspension(overview.suspension());
    }
    return reply.build();
  }

  private static LimitStatus status(Standing standing, long now, boolean explain) {
    Limit limit = standing.limit();
    LimitStatus.Builder status =
        LimitStatus.newBuilder()
            .setName(limit.name())
            .setMetric(limit.metric())
            .setMax(text(standing.max()))
            .setUsed(standing.used().toString())
            .setReserved(standing.reserved().toString())
            .setRemaining(text(standing.remaining()));
    if (standing.period().end() < Period.NEVER) {
      boolean sliding = limit.window().linger() > 0;
      status
          .setResetsAt(timestamp(standing.period().end()))
          .setWindowSeconds(
              (sliding
                      ? limit.window().length()
                      : standing.period().end() - standing.period().start())
                  / 1000);
    }
    if (limit.mode() != Limit.Mode.HARD) {
      status.setMode(limit.mode().name().toLowerCase(Locale.ROOT));
    }
    if (explain) {
      explain(status, standing, now);
    }
    return status.build();
  }

  private static void explain(LimitStatus.Builder status, Standing standing, long now) {
    Limit limit = standing.limit();
    Maximum maximum = standing.maximum();
    Explanation.Builder explanation =
        Explanation.newBuilder().setBase(text(limit.max())).setGrants(maximum.grants().toString());
    maximum.factors().forEach(factor -> explanation.addFactors(factor(factor)));
    if (maximum.cap() != null) {
      explanation.setCap(maximum.cap().toString());
    }
    status.setWindow(Sentences.name(limit.window())).setExplanation(explanation);
    if (limit.per() != null) {
      status.setPer(limit.per());
    }
    standing.exhaustedAt(now).ifPresent(time -> status.setExhaustedAt(timestamp(time)));
  }

  private static dev.tallygate.v1.Factor factor(Factor factor) {
    var reply =
        dev.tallygate.v1.Factor.newBuilder()
            .setName(factor.name())
            .setValue(factor.value().toString())
            .setReason(factor.reason());
    if (factor.until() < Period.NEVER) {
      reply.setUntil(timestamp(factor.until()));
    }
    factor.parts().forEach(part -> reply.addParts(factor(part)));
    return reply.build();
  }

  private static String text(@Nullable Amount amount) {
    return amount == null ? UNLIMITED : amount.toString();
  }

  private static Timestamp timestamp(long millis) {
    return Timestamp.newBuilder()
        .setSeconds(Math.floorDiv(millis, 1000))
        .setNanos(Math.floorMod(millis, 1000) * 1_000_000)
        .build();
  }
}
