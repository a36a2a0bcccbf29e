package dev.tallygate.enforcer.admin;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Place;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.refusal.Refusal;

/** The kinds of place in the policy that a call can name. */
public enum Target {
  SETTING,
  METRIC,
  METER,
  PLAN,
  PLAN_LIMIT,
  MAINTENANCE,
  CAP,
  TEAM,
  TEAM_LIMIT,
  GRANT,
  USER,
  USER_LIMIT,
  ADJUSTMENT,
  SERVICE,
  CONDUCT;

  private static final String NAME = "name";
  private static final String LIMITS = "limits";

  Place place(Call call) {
    // Ignoring one would be dangerous: deleting "a team's user" by the wrong call deletes the team.
    requireUnused(call, "user", this == TEAM || this == TEAM_LIMIT || this == GRANT);
    requireUnused(call, NAME, this == TEAM || this == USER || this == CONDUCT);
    return switch (this) {
      case SETTING -> named(Section.SETTINGS, call);
      case METRIC -> named(Section.METRICS, call);
      case METER -> named(Section.METERS, call);
      case PLAN -> named(Section.PLANS, call);
      case MAINTENANCE -> named(Section.MAINTENANCE, call);
      case ADJUSTMENT -> named(Section.ADJUSTMENTS, call);
      case SERVICE -> named(Section.SERVICES, call);
      case PLAN_LIMIT ->
          Place.of(ItemKey.of(Section.PLANS, call.required("plan")), LIMITS, call.required(NAME));
      case CAP -> Place.of(ItemKey.setting("caps"), call.required(NAME));
      case TEAM -> Place.of(team(call));
      case TEAM_LIMIT -> Place.of(team(call), LIMITS, call.required(NAME));
      case GRANT -> Place.of(team(call), "grants", call.required(NAME));
      case USER -> Place.of(user(call));
      case USER_LIMIT -> Place.of(user(call), LIMITS, call.required(NAME));
      case CONDUCT ->
          Place.of(
              new ItemKey(
                  Section.CONDUCT,
                  call.required("team"),
                  requireNonNullElse(call.optional("user"), "")));
    };
  }

  private static Place named(Section section, Call call) {
    return Place.of(ItemKey.of(section, call.required(NAME)));
  }

  private static ItemKey team(Call call) {
    return ItemKey.team(call.required("team"));
  }

  private static ItemKey user(Call call) {
    return ItemKey.user(call.required("team"), call.required("user"));
  }

  private static void requireUnused(Call call, String field, boolean unused) {
    if (unused && !call.text(field).isEmpty()) {
      throw Refusal.invalid("invalid_field", field + ": this call does not take one");
    }
  }
}
