package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.AnswerSettings;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.reservation.Billing;
import dev.tallygate.ledger.window.Period;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Holds some amounts against all of a caller's limits, and collects what follows from that. */
final class Assessment {
  private static final Amount SMALLEST = Amount.of(BigDecimal.ONE.movePointLeft(Amount.PLACES));

  private final Gauge gauge;
  private final Situation situation;
  private final Policy policy;
  private final List<Limit> limits;
  private final List<Standing> standings = new ArrayList<>(4);
  private final List<Operation> blocks = new ArrayList<>(0);
  private final List<Denial> shadowed = new ArrayList<>(0);
  private Map<String, Amount> asked = Map.of();
  private @Nullable Denial denial;
  private Amount surcharge = Amount.ZERO;
  private long throttle;
  private boolean atMaximum;

  Assessment(Situation situation) {
    this.gauge = new Gauge(situation);
    this.situation = situation;
    this.policy = situation.policy();
    this.limits = situation.limits();
  }

  /**
   * Weighs a call.
   *
   * @param held what the call's reservation already holds, which {@code amounts} would add to
   */
  Assessment weigh(Map<String, Amount> amounts, Map<String, Amount> held) {
    asked = amounts;
    weighPools();
    asked = Billing.surcharged(amounts, held.isEmpty() ? surcharge : Amount.ZERO, policy.metrics());
    weighGovernance();
    for (Limit limit : limits) {
      Amount amount = asked(limit);
      Standing standing = amount.signum() > 0 ? gauge.standing(limit) : null;
      if (standing != null) {
        standings.add(standing);
        weigh(
            standing,
            gauge.isPerCall(standing)
                ? amount.plus(held.getOrDefault(limit.metric(), Amount.ZERO))
                : amount);
      }
    }
    return this;
  }

  /** Asks whether any limit on these metrics is already used up. */
  Assessment survey(Predicate<String> metrics) {
    weighGovernance();
    for (Limit limit : limits) {
      Standing standing = metrics.test(limit.metric()) ? gauge.standing(limit) : null;
      if (standing != null && !gauge.isPerCall(standing)) {
        standings.add(standing);
        weigh(standing, SMALLEST);
      }
    }
    return this;
  }

  /** Notes where the caller stands on these metrics, for a call that cannot be denied. */
  Assessment observe(Set<String> metrics) {
    for (Limit limit : limits) {
      Standing standing = metrics.contains(limit.metric()) ? gauge.standing(limit) : null;
      if (standing != null) {
        standings.add(standing);
      }
    }
    return this;
  }

  boolean allowed() {
    return denial == null;
  }

  /** The amounts weighed, with any surcharge. */
  Map<String, Amount> asked() {
    return asked;
  }

  Amount surcharge() {
    return surcharge;
  }

  /** The call as the audit trail should know it. */
  Event marked(Event call) {
    return atMaximum ? call.with(call.provenance().askingMaximum()) : call;
  }

  /** The cooling-off periods that the call starts. */
  List<Operation> blocks() {
    return blocks;
  }

  List<Notice> notices(Event call) {
    if (denial != null) {
      return List.of(audit(AuditRecord.Kind.DENIED, call, denial, situation.now()));
    }
    return shadowed.isEmpty()
        ? List.of()
        : shadowed.stream()
            .map(each -> audit(AuditRecord.Kind.SHADOW_DENIED, call, each, situation.now()))
            .toList();
  }

  static Notice audit(AuditRecord.Kind kind, Event call, Denial denial, long now) {
    return new Notice.Audit(
        new AuditRecord(
            kind, now, call, Map.of(), denial.code(), denial.limit(), denial.message(), 1));
  }

  /** The answer, with the standings as they are once these amounts are used and reserved. */
  Decision decision(
      Map<String, Amount> used, Map<String, Amount> reserved, Amount cost, boolean duplicate) {
    List<Standing> after = new ArrayList<>(standings.size());
    List<String> warnings = new ArrayList<>(0);
    for (Standing before : standings) {
      Limit limit = before.limit();
      Amount moreUsed =
          gauge.kind(limit) == Metric.Kind.SLOT
              ? Amount.ZERO
              : used.getOrDefault(limit.metric(), Amount.ZERO);
      Standing standing = before.plus(moreUsed, reserved.getOrDefault(limit.metric(), Amount.ZERO));
      after.add(standing);
      if (isNear(standing)) {
        warnings.add(Sentences.warning(standing));
      }
    }
    if (situation.event().provenance().unpriced()) {
      warnings.add(
          "Model "
              + Refusal.quote(situation.event().dimensions().getOrDefault("model", ""))
              + " has no price, so its tokens are counted without a cost.");
    }
    boolean reauthenticate = false;
    for (Adjustment adjustment : situation.adjustments()) {
      reauthenticate |= adjustment.reauthenticate();
    }
    return new Decision(
        situation.now(),
        denial,
        duplicate,
        cost,
        after,
        warnings,
        denial == null ? throttle : 0,
        reauthenticate,
        OptionalLong.empty());
  }

  private boolean isNear(Standing standing) {
    Amount max = standing.max();
    Limit limit = standing.limit();
    if (max == null || limit.mode() == Limit.Mode.SHADOW || standing.taken().isZero()) {
      return false;
    }
    return gauge.isPerCall(standing)
        ? standing.taken().exceeds(max)
        : standing.taken().reaches(policy.settings().answers().warnAt(), max);
  }

  private Amount asked(Limit limit) {
    return asked.getOrDefault(limit.metric(), Amount.ZERO);
  }

  private void weighGovernance() {
    for (Adjustment adjustment : situation.adjustments()) {
      if (adjustment.kind() == Adjustment.Kind.SUSPENSION
          && (adjustment.metric() == null
              || asked.getOrDefault(adjustment.metric(), Amount.ZERO).signum() > 0)) {
        deny(
            Limit.Mode.HARD,
            new Denial(
                Denial.ANOMALY_DETECTED,
                "",
                "Suspended: " + adjustment.reason(),
                adjustment.endAt(situation.now()),
                null));
      }
    }
    asked.forEach(
        (name, amount) -> {
          Metric metric = policy.metrics().find(name);
          if (metric != null && !metric.enabled() && amount.signum() > 0) {
            deny(
                Limit.Mode.HARD,
                new Denial(
                    Denial.QUOTA_EXCEEDED,
                    "",
                    "The metric " + name + " is switched off.",
                    Period.NEVER,
                    null));
          }
        });
  }

  /** Comes first, because a surcharge raises the cost that the other limits weigh. */
  private void weighPools() {
    for (Limit limit : limits) {
      Limit.Pools pools = limit.pools();
      Standing standing =
          pools == null || asked(limit).signum() <= 0 ? null : gauge.standing(limit);
      Amount remaining = standing == null ? null : standing.remaining();
      if (pools == null
          || standing == null
          || remaining == null
          || asked(limit).exceeds(remaining)) {
        continue;
      }
      PoolShares shares = PoolShares.of(standing, pools, asked(limit), gauge);
      if (shares.shortfall().signum() > 0) {
        String message =
            Sentences.usage(standing)
                + ", and the rest is kept for other users or critical calls; this call needs "
                + asked(limit).grouped()
                + ".";
        deny(
            limit.mode(),
            new Denial(
                Denial.codeOf(limit, policy.metrics()),
                limit.name(),
                message,
                gauge.whenFreed(standing, standing.taken().max(SMALLEST)),
                null));
      }
      if (limit.mode() != Limit.Mode.SHADOW && policy.settings().enforce()) {
        surcharge = surcharge.max(shares.surcharge());
      }
    }
  }

  private void weigh(Standing standing, Amount amount) {
    Limit limit = standing.limit();
    Amount max = standing.max();
    if (max == null) {
      return;
    }
    boolean perCall = gauge.isPerCall(standing);
    atMaximum |= perCall && amount.equals(max);
    Amount excess = standing.taken().plus(amount).minus(max);
    long blockedUntil =
        limit.blockFor() == 0
            ? 0
            : situation.books().account(standing.scope()).blocks().getOrDefault(limit.name(), 0L);
    if (excess.signum() <= 0 && blockedUntil <= situation.now()) {
      return;
    }
    Amount cap = standing.maximum().cap();
    // An emergency cap is hard whatever the limit that carries it.
    Limit.Mode mode =
        cap != null && standing.taken().plus(amount).exceeds(cap) && limit.mode() == Limit.Mode.SOFT
            ? Limit.Mode.HARD
            : limit.mode();
    if (mode == Limit.Mode.SOFT) {
      throttle = Math.max(throttle, throttle(excess, max));
      return;
    }
    if (limit.blockFor() > 0
        && blockedUntil <= situation.now()
        && mode == Limit.Mode.HARD
        && policy.settings().enforce()) {
      blockedUntil = situation.now() + limit.blockFor();
      blocks.add(new Operation.Block(standing.scope(), limit.name(), blockedUntil));
    }
    long until =
        Math.max(blockedUntil, excess.signum() > 0 ? gauge.whenFreed(standing, excess) : 0);
    deny(
        mode,
        new Denial(
            Denial.codeOf(limit, policy.metrics()),
            limit.name(),
            explain(standing, amount, max, excess),
            until,
            perCall ? max : null));
  }

  private String explain(Standing standing, Amount amount, Amount max, Amount excess) {
    if (excess.signum() <= 0) {
      return Sentences.subject(standing.scope())
          + " is cooling off after passing the limit "
          + standing.limit().name()
          + ".";
    } else if (gauge.isPerCall(standing)) {
      return "One call may use "
          + max.grouped()
          + " "
          + standing.limit().metric()
          + "; this call needs "
          + amount.grouped()
          + ".";
    }
    return Sentences.usage(standing)
        + (asked.isEmpty() ? "." : "; this call needs " + amount.grouped() + ".");
  }

  private long throttle(Amount excess, Amount max) {
    AnswerSettings answers = policy.settings().answers();
    if (!policy.settings().enforce() || excess.signum() <= 0) {
      return 0;
    }
    BigDecimal longest = BigDecimal.valueOf(answers.maxThrottle());
    return max.isZero()
        ? answers.maxThrottle()
        : excess
            .toBigDecimal()
            .multiply(BigDecimal.valueOf(answers.throttle()))
            .divide(max.toBigDecimal(), 0, RoundingMode.CEILING)
            .min(longest)
            .longValueExact();
  }

  private void deny(Limit.Mode mode, Denial why) {
    if (mode == Limit.Mode.HARD && policy.settings().enforce()) {
      denial = Denial.later(denial, why);
    } else if (mode != Limit.Mode.SOFT) {
      shadowed.add(why);
    }
  }
}
