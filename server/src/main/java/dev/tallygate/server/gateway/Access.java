package dev.tallygate.server.gateway;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Who may make a call. */
public record Access(Set<Role> roles) {

  /** Refuses a caller who has none of the roles. Operators pass, except where only nodes may. */
  Caller admit(Caller caller) {
    if (!Collections.disjoint(roles, caller.roles())
        || (caller.isOperator() && !roles.contains(Role.NODE))) {
      return caller;
    }
    throw Refusal.forbidden(
        "this call needs the role "
            + String.join(" or ", names())
            + "; the key has "
            + caller.roles().stream().map(Access::name).sorted().collect(Collectors.joining(", ")));
  }

  /** The roles that pass, as keys spell them. */
  public List<String> names() {
    Stream<Role> implied = roles.contains(Role.NODE) ? Stream.of() : Stream.of(Role.OPERATOR);
    return Stream.concat(roles.stream(), implied).distinct().sorted().map(Access::name).toList();
  }

  private static String name(Role role) {
    return role.name().toLowerCase(Locale.ROOT);
  }
}
