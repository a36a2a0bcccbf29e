package dev.tallygate.ledger.event;

import dev.tallygate.ledger.amount.Amount;
import org.jspecify.annotations.Nullable;

/**
 * What the audit trail knows of an event beyond its usage.
 *
 * @param policyVersion the policy that priced it and, for a decision, decided it
 * @param unpriced whether it used a model that has no price
 * @param atMaximum whether it asked for exactly what a per-call ceiling allows
 * @param address the end user's address if the caller gave it, otherwise empty
 * @param userAgent the end user's agent if the caller gave it, otherwise empty
 * @param outcome how the work went, if a settlement says so
 */
public record Provenance(
    Origin origin,
    long policyVersion,
    boolean unpriced,
    boolean atMaximum,
    String address,
    String userAgent,
    @Nullable Outcome outcome) {

  /** The result of settled work, which feeds the behaviour factor and the efficiency score. */
  public record Outcome(boolean success, @Nullable Amount usefulOutput) {}

  public static Provenance of(Origin origin) {
    return new Provenance(origin, 0, false, false, "", "", null);
  }

  public Provenance as(Origin other) {
    return new Provenance(other, policyVersion, unpriced, atMaximum, address, userAgent, outcome);
  }

  public Provenance priced(long version, boolean withoutPrice) {
    return new Provenance(origin, version, withoutPrice, atMaximum, address, userAgent, outcome);
  }

  public Provenance askingMaximum() {
    return new Provenance(origin, policyVersion, unpriced, true, address, userAgent, outcome);
  }
}
