package dev.tallygate.ledger.event;

import org.jspecify.annotations.Nullable;

/** What makes an event the same event, whichever route it takes. */
public record Identity(String team, String source, String id) {
  /**
   * Written out, like {@link #hashCode}, because every event looks its identity up several times.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Identity that
        && id.equals(that.id)
        && team.equals(that.team)
        && source.equals(that.source);
  }

  @Override
  public int hashCode() {
    return 31 * (31 * team.hashCode() + source.hashCode()) + id.hashCode();
  }
}
