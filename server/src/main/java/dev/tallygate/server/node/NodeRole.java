package dev.tallygate.server.node;

import java.util.Locale;

/** The jobs that a node can be given. */
public enum NodeRole {
  /** Takes events by HTTP, gRPC and Kafka. */
  INGEST,
  /** Owns partitions: runs the fold and decides calls. */
  ENFORCER,
  /** Keeps Postgres in step, answers history queries and delivers alerts. */
  RECONCILER;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
