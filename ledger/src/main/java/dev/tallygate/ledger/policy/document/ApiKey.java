package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.syntax.Node;
import java.time.Instant;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A key as it is stored: whom it stands for, and the hash of its secret.
 *
 * @param id the name of its item
 */
public record ApiKey(String id, String hash, Caller caller, long createdAt) {

  public static ApiKey read(Node node) {
    node.only("hash", "name", "roles", "team", "user", "priority", "created_at");
    Set<Role> roles =
        node.get("roles").elements().stream()
            .map(role -> role.choice(Role.class))
            .collect(Collectors.toUnmodifiableSet());
    Caller caller =
        new Caller(
            Names.given(node.get("name")),
            roles,
            node.get("team").orNull(team -> Names.subject(team, team.text())),
            node.get("user").orNull(user -> Names.subject(user, user.text())),
            node.get("priority").choice(Priority.class));
    return new ApiKey(
        node.key(), node.get("hash").text(), caller, node.get("created_at").instant());
  }

  public Node write() {
    return Node.EMPTY
        .with("name", caller.name())
        .with("roles", caller.roles().stream().sorted().toList())
        .with("team", caller.team())
        .with("user", caller.user())
        .with("priority", caller.highestPriority())
        .with("created_at", Instant.ofEpochMilli(createdAt))
        .with("hash", hash);
  }
}
