package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Limit;
import org.jspecify.annotations.Nullable;

/**
 * Whose usage an account holds: a whole team, or one of its users or dimension values.
 *
 * @param per {@code user} or a dimension's name; empty for the whole team
 */
public record Scope(String team, String per, String value) {
  public static Scope ofTeam(String team) {
    return new Scope(team, "", "");
  }

  public static Scope ofUser(String team, String user) {
    return new Scope(team, Event.USER, user);
  }

  /** The scope in which a limit counts an event; null if the event lacks what the limit is per. */
  public static @Nullable Scope of(Limit limit, Event event) {
    if (limit.per() == null) {
      return ofTeam(event.team());
    }
    String value = event.attribute(limit.per());
    return value == null ? null : new Scope(event.team(), limit.per(), value);
  }

  /** Written out, like {@link #hashCode}, because every decision looks up several scopes. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Scope scope
        && team.equals(scope.team)
        && value.equals(scope.value)
        && per.equals(scope.per);
  }

  /** A multiplier of 31 would give team-1's user-20 and team-3's user-0 nearly the same hash. */
  @Override
  public int hashCode() {
    return team.hashCode() * 0x9e3779b1 + 31 * per.hashCode() + value.hashCode();
  }

  public boolean isTeam() {
    return per.isEmpty();
  }

  public boolean isUser() {
    return per.equals(Event.USER);
  }

  public boolean includes(Event event) {
    return isTeam() || value.equals(event.attribute(per));
  }
}
