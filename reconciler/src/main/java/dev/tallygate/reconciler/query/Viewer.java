package dev.tallygate.reconciler.query;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Query;
import java.util.List;

/** The team and user whose history a call may see; empty for all of them. */
public record Viewer(String team, String user) {

  /** What was asked for, narrowed to what the caller is bound to. */
  public static Viewer of(Caller caller, String team, String user) {
    if (!team.isEmpty()) {
      caller.requireTeam(Fields.optional("team", team, Fields.MAX_NAME));
    }
    return new Viewer(
        requireNonNullElse(caller.team(), team),
        requireNonNullElse(caller.actingUser(Fields.optional("user", user, Fields.MAX_NAME)), ""));
  }

  /** For answers that cannot be narrowed to one user. */
  public static Viewer ofWholeTeam(Caller caller, String team) {
    if (caller.user() != null) {
      throw Refusal.forbidden(
          "this concerns a whole team, and the identity is bound to the user "
              + Refusal.quote(caller.user()));
    }
    return of(caller, team, "");
  }

  List<String> teams() {
    return team.isEmpty() ? List.of() : List.of(team);
  }

  /** Conditions on {@code team_id} and {@code user_id} that each begin with {@code and}. */
  public Query conditions() {
    return new Query().and("team_id = ?", team).and("user_id = ?", user);
  }
}
