package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import dev.tallygate.reconciler.alert.Figures;
import org.jspecify.annotations.Nullable;

/** Bursts on both sides of a limit's reset, which fit two periods' allowance into a moment. */
final class WindowEdge implements Check {
  /** A burst is near an edge within this part of the period: a tenth. */
  private static final int NEAR = 10;

  private static final class Edges {
    final Tally straddled = new Tally();
    long edge;
    double before;
    double after;
    boolean counted;
  }

  private final States<Edges> edges = new States<>(Edges::new);

  @Override
  public @Nullable Breach see(Call call, String metric, AbuseRule rule, Policy policy) {
    if (!call.billed()) {
      return null;
    }
    Event event = call.event();
    Team team = policy.team(event.team());
    for (Limit limit : team.limitsOf(event.user())) {
      Amount max = limit.max();
      if (max != null
          && resets(limit)
          && event.quantity(limit.metric()).signum() > 0
          && event.matches(limit.where())
          && (rule.metrics().isEmpty() || rule.metrics().contains(limit.metric()))) {
        Breach breach =
            see(call, limit, max, limit.window().periodAt(call.time(), team.zone()), rule);
        if (breach != null) {
          return breach;
        }
      }
    }
    return null;
  }

  private @Nullable Breach see(Call call, Limit limit, Amount max, Period period, AbuseRule rule) {
    long near = (period.end() - period.start()) / NEAR;
    boolean early = call.time() < period.start() + near;
    if (!early && call.time() < period.end() - near) {
      return null;
    }
    Culprit culprit = Culprit.of(call.event(), rule.by());
    Edges state = edges.of(culprit, limit.name());
    long edge = early ? period.start() : period.end();
    if (edge > state.edge) {
      state.edge = edge;
      state.before = 0;
      state.after = 0;
      state.counted = false;
    }
    if (edge < state.edge || state.counted) {
      return null;
    }
    if (early) {
      state.after += call.amount(limit.metric());
    } else {
      state.before += call.amount(limit.metric());
    }
    double burst = max.toBigDecimal().doubleValue() * rule.minimum().toBigDecimal().doubleValue();
    double lesser = Math.min(state.before, state.after);
    if (lesser == 0 || lesser < burst) {
      return null;
    }
    state.counted = true;
    double times = state.straddled.add(edge, 1, rule.window());
    double threshold = rule.threshold().toBigDecimal().doubleValue();
    if (times < threshold) {
      return null;
    }
    edges.forget(culprit, limit.name());
    return new Breach(
        culprit,
        limit.metric(),
        threshold,
        times,
        1,
        "used at least "
            + Figures.text(burst)
            + " of "
            + max.grouped()
            + " "
            + limit.metric()
            + " both just before and just after "
            + Figures.text(times)
            + " resets of limit "
            + Refusal.quote(limit.name()));
  }

  private static boolean resets(Limit limit) {
    return limit.enabled()
        && limit.mode() == Limit.Mode.HARD
        && !(limit.window() instanceof Window.Sliding)
        && !(limit.window() instanceof Window.Untimed);
  }
}
