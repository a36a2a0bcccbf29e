package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Grant;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Resolves one team, with its users and grants. */
final class Teams {
  static final List<String> KEYS =
      List.of("plan", "stake", "timezone", "limits", "users", "user_overrides", "grants");

  private static final int MAX_GRANTS = 1_000;
  private static final int MAX_PRIORITY = 1_000_000;

  private Teams() {}

  static Team read(String name, Items items, Plans plans) {
    ItemKey key = ItemKey.team(name);
    Node team = items.node(key).only(KEYS);
    Names.subject(team, name);
    Plans.Basis basis = plans.named(team.get("plan"));
    Layers layers = basis.layers().under(key, team, items, plans.metrics());
    boolean userOverrides = allowsUserOverrides(team, plans);
    Map<String, List<Limit>> users = new HashMap<>();
    items
        .usersOf(name)
        .forEach(
            userKey -> {
              Node user = items.node(userKey).only("limits", "preapproved");
              user.get("preapproved").or(false, Node::bool);
              Layers own = layers.under(userKey, user, items, plans.metrics());
              users.put(
                  Names.subject(user, userKey.user()), (userOverrides ? own : layers).limits());
            });
    List<Grant> grants =
        Names.atMost(team.get("grants"), MAX_GRANTS).entries().stream()
            .map(grant -> grant(grant, items.stamp(key, "grant:" + grant.key()), layers.limits()))
            .toList();
    return new Team(
        basis.plan(),
        team.get("stake").or(Amount.ZERO, Node::amount),
        team.get("timezone").or(ZoneOffset.UTC, Teams::zone),
        layers.limits(),
        users.isEmpty() ? Map.of() : Collections.unmodifiableMap(users),
        grants);
  }

  static boolean allowsUserOverrides(Node team, Plans plans) {
    return team.get("user_overrides").or(plans.named(team.get("plan")).userOverrides(), Node::bool);
  }

  private static ZoneId zone(Node zone) {
    try {
      return ZoneId.of(zone.text().strip());
    } catch (DateTimeException e) {
      throw zone.error(
          Refusal.quote(zone.text())
              + " is not a time zone such as Asia/Tokyo; "
              + Node.hint(zone.text(), ZoneId.getAvailableZoneIds()));
    }
  }

  private static Grant grant(Node grant, long createdAt, List<Limit> limits) {
    grant.only(
        "limit", "user", "amount", "priority", "from", "until", "every", "rollover", "reason");
    grant.get("reason").orNull(Node::text);
    String name = grant.get("limit").text();
    Limit limit =
        limits.stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    grant
                        .get("limit")
                        .error(
                            Refusal.quote(name)
                                + " is not a limit of this team; "
                                + Node.hint(name, limits.stream().map(Limit::name).toList())));
    String user = grant.get("user").orNull(node -> Names.subject(node, node.text()));
    if (user != null && !"user".equals(limit.per())) {
      throw grant
          .get("user")
          .error(
              Refusal.quote(name)
                  + " is not per user; leave this out to give the grant to the team");
    }
    long from = grant.get("from").or(createdAt, Node::instant);
    long until = grant.get("until").or(Period.NEVER, Node::instant);
    if (grant.get("from").isPresent() && until <= from) {
      throw grant.get("until").error("must be later than from");
    }
    Window every = grant.get("every").orNull(Windows::read);
    if (every instanceof Window.Untimed) {
      throw grant
          .get("every")
          .error("must be a window of time, such as month; leave it out for a one-off grant");
    }
    if (every == null && grant.get("rollover").isPresent()) {
      throw grant
          .get("rollover")
          .error("only a recurring grant rolls over; add every: month, or leave this out");
    }
    return new Grant(
        Names.given(grant, grant.key()),
        name,
        user,
        grant.get("amount").amount(),
        grant.get("priority").or(0, priority -> priority.integer(-MAX_PRIORITY, MAX_PRIORITY)),
        from,
        until,
        every instanceof Window.Fixed ? Windows.anchored(every, from) : every,
        grant.get("rollover").or(Amount.ZERO, Node::amount));
  }
}
