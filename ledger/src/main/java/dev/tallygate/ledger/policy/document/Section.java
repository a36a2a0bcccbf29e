package dev.tallygate.ledger.policy.document;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** A kind of item. The names are stored, and those in the policy file are its keys. */
public enum Section {
  /** Each of the file's other top-level keys. */
  SETTINGS,
  METRICS,
  METERS,
  PLANS,
  MAINTENANCE,
  /** A team without its users. */
  TEAMS,
  USERS,
  /** Imported prices. */
  PRICE_SETS,
  ADJUSTMENTS,
  KEYS,
  /** The keys with which nodes call each other, by address. */
  NODES,
  SERVICES,
  CONDUCT,
  /** The hashes of the policy files that nodes were started with. */
  FILES;

  /** Whether the policy file holds it, so that applying a file replaces it. */
  public boolean inFile() {
    return compareTo(USERS) <= 0;
  }

  /** A rollback never brings back a revoked key or a lifted suspension. */
  public boolean rollsBack() {
    return inFile() || this == PRICE_SETS;
  }

  /** Whether the history lists its changes. Reports and the nodes' own notes come too often. */
  public boolean isVersioned() {
    return compareTo(KEYS) <= 0;
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Optional<Section> named(String word) {
    return Arrays.stream(values()).filter(section -> section.word().equals(word)).findFirst();
  }
}
