package dev.tallygate.server.auth;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The caller behind a token or a certificate, which never reaches beyond one team. */
final class TeamIdentity {
  private static final Set<Role> GRANTABLE =
      EnumSet.of(Role.PRODUCER, Role.ENFORCER_CLIENT, Role.ANALYST, Role.TEAM_ADMIN);

  private TeamIdentity() {}

  /**
   * Role names meant for other systems are skipped, and with none of ours the caller is an enforcer
   * client. A team admin acts for all of the team's users.
   */
  static Caller of(String kind, String team, @Nullable String user, Collection<String> roleNames) {
    Set<Role> roles =
        GRANTABLE.stream()
            .filter(role -> roleNames.contains(role.name().toLowerCase(Locale.ROOT)))
            .collect(Collectors.toUnmodifiableSet());
    return new Caller(
        kind + ":" + team + (user == null ? "" : "/" + user),
        roles.isEmpty() ? Set.of(Role.ENFORCER_CLIENT) : roles,
        team,
        roles.contains(Role.TEAM_ADMIN) ? null : user,
        Priority.NORMAL);
  }
}
