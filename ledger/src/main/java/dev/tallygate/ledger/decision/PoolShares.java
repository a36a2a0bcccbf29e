package dev.tallygate.ledger.decision;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Limit;
import java.util.Set;

/**
 * How a call draws on a pooled limit. Each listed user has an equal part of the guaranteed share;
 * all usage beyond those parts comes from the shared pool and then from the burst pool.
 *
 * @param shortfall how much more the pools would need to hold for the call to fit
 * @param surcharge the share to add to the call's cost for what it takes from the burst pool
 */
record PoolShares(Amount shortfall, Amount surcharge) {

  static PoolShares of(Standing team, Limit.Pools pools, Amount asked, Gauge gauge) {
    Situation situation = gauge.situation();
    Amount max = requireNonNull(team.max());
    Amount pooled = max.minus(pools.reserved()).max(Amount.ZERO);
    Set<String> listed = situation.team().users().keySet();
    Amount part = Amount.ZERO;
    if (!listed.isEmpty()) {
      part = pooled.times(pools.guaranteed()).dividedBy(Amount.of(listed.size()));
      part = max.isWhole() && asked.isWhole() && part.exceeds(Amount.ONE) ? part.floor() : part;
    }
    Amount common = team.taken();
    Amount drawn = asked;
    for (String user : listed) {
      Amount own =
          gauge.standing(team.limit(), Scope.ofUser(team.scope().team(), user)).taken().min(part);
      common = common.minus(own);
      if (user.equals(situation.event().user())) {
        drawn = asked.minus(part.minus(own)).max(Amount.ZERO);
      }
    }
    if (drawn.isZero()) {
      return new PoolShares(Amount.ZERO, Amount.ZERO);
    }
    // What the parts leave over, through rounding or for want of listed users, is shared too.
    Amount burstEnd = pooled.minus(part.times(Amount.of(listed.size())));
    Amount burstStart = burstEnd.minus(pooled.times(pools.burst()));
    Amount room =
        situation.priority() == Priority.CRITICAL ? burstEnd.plus(max.minus(pooled)) : burstEnd;
    Amount after = common.plus(drawn);
    Amount burst = after.min(burstEnd).minus(common.max(burstStart)).max(Amount.ZERO);
    return new PoolShares(
        after.minus(room).max(Amount.ZERO), pools.surcharge().times(burst).dividedBy(asked));
  }
}
