package dev.tallygate.ledger.policy.governance;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.OverrideSettings;
import dev.tallygate.ledger.policy.document.AdjustmentItems;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Raised limits for a while, given on request: at once to pre-approved users, else on approval. */
public final class Overrides {
  private static final long LAPSES_AFTER = Duration.ofDays(7).toMillis();
  private static final int MAX_PENDING = 100;

  private Overrides() {}

  /**
   * The override that a request comes to. A subject has one at a time: while it is pending or
   * running, asking again gives the same one, so that overrides neither stack nor renew.
   */
  public static Adjustment requested(
      PolicyState state,
      String team,
      @Nullable String user,
      @Nullable String limit,
      String justification,
      long now) {
    Fields.required("team", team);
    if (justification.isBlank()) {
      throw Refusal.invalid(
          "invalid_field", "justification: is required; say why the limits must be raised");
    }
    Fields.optional("justification", justification, Fields.MAX_VALUE);
    List<String> limits =
        state.policy().team(team).limitsOf(user).stream().map(Limit::name).toList();
    if (limit != null && !limits.contains(limit)) {
      throw Refusal.invalid(
          "invalid_field",
          "limit: "
              + Refusal.quote(limit)
              + " is not a limit of this team; "
              + Node.hint(limit, limits));
    }
    String id = "override-" + Alert.idOf(team, user == null ? "" : Fields.required("user", user));
    Adjustment open = state.adjustments().get(AdjustmentItems.key(id));
    if (open != null && now < open.until()) {
      if (open.limit() != null && !open.limit().equals(limit)) {
        throw Refusal.conflict(
            "override_open",
            "limit: an override of "
                + Refusal.quote(open.limit())
                + " is "
                + (open.pending() ? "pending" : "running")
                + " until "
                + Instant.ofEpochMilli(open.until())
                + ", and there is one at a time");
      }
      return open;
    }
    boolean pending = user == null || !isPreapproved(state, ItemKey.user(team, user));
    if (pending
        && state.policy().adjustments().of(team).stream()
                .filter(each -> each.pending() && now < each.until())
                .count()
            >= MAX_PENDING) {
      throw Refusal.conflict(
          "too_many_pending",
          "team: " + MAX_PENDING + " overrides already await approval, which is the most");
    }
    OverrideSettings settings = state.policy().settings().overrides();
    return new Adjustment(
        id,
        Adjustment.Kind.OVERRIDE,
        team,
        user == null ? Map.of() : Map.of(Event.USER, user),
        limit,
        null,
        settings.factor(),
        now,
        now + (pending ? LAPSES_AFTER : settings.duration()),
        0,
        0,
        justification,
        pending,
        false,
        false);
  }

  /** The override once it is approved. Its time runs from now; approving twice changes nothing. */
  public static Adjustment approved(PolicyState state, String id, long now) {
    Adjustment it = state.adjustments().get(AdjustmentItems.key(id));
    if (it == null || it.kind() != Adjustment.Kind.OVERRIDE || now >= it.until()) {
      throw Refusal.notFound(
          "id: there is no override "
              + Refusal.quote(id)
              + "; it may have lapsed or been declined");
    }
    return !it.pending()
        ? it
        : new Adjustment(
            id,
            it.kind(),
            it.team(),
            it.where(),
            it.limit(),
            it.metric(),
            it.factor(),
            now,
            now + state.policy().settings().overrides().duration(),
            it.ramp(),
            0,
            it.reason(),
            false,
            it.review(),
            it.reauthenticate());
  }

  static boolean isPreapproved(PolicyState state, ItemKey user) {
    return state.items().node(user).get("preapproved").or(false, Node::bool);
  }
}
