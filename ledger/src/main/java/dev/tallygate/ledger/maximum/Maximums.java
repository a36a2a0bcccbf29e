package dev.tallygate.ledger.maximum;

import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Cap;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Settings;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** effective = base x stake x dynamic x override x penalty, plus grants, then the emergency cap. */
public final class Maximums {
  /** Keeps any pile of multipliers within what an amount can hold. */
  private static final BigDecimal CEILING = BigDecimal.TEN.pow(30);

  private Maximums() {}

  public static Maximum of(Limit limit, Scope scope, Situation situation) {
    Amount cap = cap(limit, situation.policy().settings());
    Amount base = limit.max();
    if (base == null) {
      return new Maximum(List.of(), null, Amount.ZERO, cap);
    }
    List<Factor> factors = factors(limit, situation);
    Amount allowance = base;
    if (!factors.isEmpty()) {
      BigDecimal product = base.toBigDecimal();
      for (Factor factor : factors) {
        product = product.multiply(factor.value().toBigDecimal());
      }
      boolean count =
          base.isWhole() && !situation.policy().metrics().includes(limit.metric(), Metric.COST);
      allowance =
          Amount.of(product.min(CEILING).setScale(count ? 0 : Amount.PLACES, RoundingMode.FLOOR));
    }
    return new Maximum(factors, allowance, Grants.added(limit, scope, situation), cap);
  }

  private static List<Factor> factors(Limit limit, Situation situation) {
    List<Factor> factors = new ArrayList<>(0);
    Amount stake = situation.team().stake();
    Map.Entry<Amount, Amount> tier =
        limit.staked() ? situation.policy().settings().stakeMultipliers().floorEntry(stake) : null;
    if (tier != null && !tier.getValue().equals(Amount.ONE)) {
      factors.add(Factor.of("stake", tier.getValue(), stake.grouped() + " staked"));
    }
    if (limit.dynamic()) {
      factors.add(DynamicFactors.of(situation));
    }
    for (Adjustment adjustment : situation.adjustments()) {
      if (adjustment.kind() != Adjustment.Kind.SUSPENSION
          && (adjustment.limit() == null || adjustment.limit().equals(limit.name()))
          && (adjustment.metric() == null || adjustment.metric().equals(limit.metric()))) {
        factors.add(
            new Factor(
                adjustment.kind().name().toLowerCase(Locale.ROOT),
                adjustment.factorAt(situation.now()),
                adjustment.reason(),
                adjustment.endAt(situation.now()),
                List.of()));
      }
    }
    return factors;
  }

  private static @Nullable Amount cap(Limit limit, Settings settings) {
    Amount lowest = null;
    for (Cap cap : settings.caps()) {
      if (cap.metric().equals(limit.metric())
          && (cap.window() == null || cap.window().equals(limit.window()))) {
        lowest = lowest == null ? cap.max() : lowest.min(cap.max());
      }
    }
    return lowest;
  }
}
