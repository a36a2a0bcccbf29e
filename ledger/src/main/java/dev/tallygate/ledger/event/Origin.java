package dev.tallygate.ledger.event;

/** How usage reached the ledger. The order is stored: add new values at the end. */
public enum Origin {
  /** Reported by a producer after the fact. */
  EVENT,
  /** History from a file, which triggers no abuse response. */
  IMPORT,
  /** Admitted by Consume. */
  CONSUME,
  /** The actual amounts of a reservation. */
  SETTLEMENT,
  /** The progress of a reservation that expired. */
  EXPIRY,
  /** A refund or a difference found by reconciling, whose amounts may be negative. */
  CORRECTION,
  /** Takes back an earlier entry of the same identity. */
  REVERSAL
}
