package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.syntax.Scalars;
import dev.tallygate.ledger.window.Period;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Adjustments as items. A maintenance window of the policy file is one whose kind goes unsaid. */
public final class AdjustmentItems {
  private static final List<String> MAINTENANCE =
      List.of(
          "team", "where", "limit", "metric", "factor", "from", "until", "ramp", "every", "reason");
  private static final List<String> KEYS =
      Stream.concat(MAINTENANCE.stream(), Stream.of("kind", "pending", "review", "reauthenticate"))
          .toList();

  private static final long KEPT_FOR = Duration.ofDays(7).toMillis();

  private AdjustmentItems() {}

  public static ItemKey key(String id) {
    return ItemKey.of(Section.ADJUSTMENTS, id);
  }

  /** Stores the adjustment, and drops those that ended a week ago, so that they never pile up. */
  public static Edit storing(PolicyState state, Adjustment adjustment, long now) {
    Edit edit = new Edit();
    state
        .adjustments()
        .forEach(
            (key, old) -> {
              if (key.section() == Section.ADJUSTMENTS
                  && old.every() == 0
                  && old.until() < now - KEPT_FOR - old.ramp()) {
                edit.delete(key);
              }
            });
    return edit.put(key(adjustment.id()), write(adjustment));
  }

  static Adjustment read(Section section, Node node) {
    boolean scheduled = section == Section.MAINTENANCE;
    node.only(scheduled ? MAINTENANCE : KEYS);
    Adjustment.Kind kind =
        scheduled ? Adjustment.Kind.MAINTENANCE : node.get("kind").choice(Adjustment.Kind.class);
    long from = node.get("from").instant();
    long until =
        scheduled || node.get("until").isPresent() ? node.get("until").instant() : Period.NEVER;
    long ramp = node.get("ramp").or(0L, Node::duration);
    long every = node.get("every").or(0L, SettingsSection::positiveDuration);
    if (until < from || (scheduled && until == from)) {
      throw node.get("until").error("must be later than from");
    }
    if (every > 0 && every < until - from + ramp) {
      throw node.get("every").error("must be at least as long as the window and its ramp");
    }
    Amount factor =
        kind == Adjustment.Kind.SUSPENSION
            ? node.get("factor").or(Amount.ONE, Node::amount)
            : SettingsSection.factor(node.get("factor"));
    return new Adjustment(
        Names.subject(node, node.key()),
        kind,
        node.get("team").orNull(team -> Names.subject(team, team.text())),
        Names.where(node.get("where")),
        node.get("limit").orNull(Node::text),
        node.get("metric").orNull(Node::text),
        factor,
        from,
        until,
        ramp,
        every,
        node.get("reason").or("", Node::text),
        node.get("pending").or(false, Node::bool),
        node.get("review").or(false, Node::bool),
        node.get("reauthenticate").or(false, Node::bool));
  }

  public static Node write(Adjustment it) {
    return Node.EMPTY
        .with("kind", it.kind())
        .with("team", it.team())
        .with("where", it.where().isEmpty() ? null : new TreeMap<>(it.where()))
        .with("limit", it.limit())
        .with("metric", it.metric())
        .with("factor", it.factor())
        .with("from", Instant.ofEpochMilli(it.from()))
        .with("until", it.until() >= Period.NEVER ? null : Instant.ofEpochMilli(it.until()))
        .with("ramp", it.ramp() == 0 ? null : Scalars.durationText(it.ramp()))
        .with("every", it.every() == 0 ? null : Scalars.durationText(it.every()))
        .with("reason", it.reason())
        .with("pending", it.pending() ? true : null)
        .with("review", it.review() ? true : null)
        .with("reauthenticate", it.reauthenticate() ? true : null);
  }
}
