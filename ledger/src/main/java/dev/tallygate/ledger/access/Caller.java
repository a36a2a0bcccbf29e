package dev.tallygate.ledger.access;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An authenticated caller.
 *
 * @param name what the audit trail calls it; never the secret
 * @param team the only team that it may touch, if it is bound to one
 * @param user the only user that it may act as, if it is bound to one
 * @param highestPriority the highest priority that its calls may claim
 */
public record Caller(
    String name,
    Set<Role> roles,
    @Nullable String team,
    @Nullable String user,
    Priority highestPriority) {

  public static Caller operator(String name) {
    return new Caller(name, Set.of(Role.OPERATOR), null, null, Priority.CRITICAL);
  }

  public boolean isOperator() {
    return roles.contains(Role.OPERATOR);
  }

  /** Refuses unless this caller may touch the team. */
  public void requireTeam(String wanted) {
    if (team != null && !team.equals(wanted)) {
      throw Refusal.forbidden(
          "team: this key is bound to " + Refusal.quote(team) + ", not " + Refusal.quote(wanted));
    }
  }

  /** The user to act as: the one asked for, which must be the caller's own if it is bound. */
  public @Nullable String actingUser(@Nullable String wanted) {
    if (wanted == null || wanted.isEmpty()) {
      return user;
    }
    if (user != null && !user.equals(wanted)) {
      throw Refusal.forbidden(
          "user: this identity is bound to "
              + Refusal.quote(user)
              + ", not "
              + Refusal.quote(wanted));
    }
    return wanted;
  }
}
