// One team, or one of its users. Under a team's key this is the customer's usage page.
import { get, path, post, queryString } from "../api.js";
import { editItem } from "../policy/editing.js";
import { totalsBy } from "../queries.js";
import { session } from "../session.js";
import { activity, recentAlerts, upcoming } from "../team/activity.js";
import { downloadCsv } from "../team/csv.js";
import { meter } from "../team/meter.js";
import { charts, costs } from "../team/spending.js";
import { withReason } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { money, percent } from "../ui/format.js";
import { live } from "../ui/live.js";
import {
  badge,
  button,
  card,
  empty,
  facts,
  heading,
  hint,
  link,
  notice,
  select,
} from "../ui/widgets.js";

/** @typedef {{team: string, user: string}} Who */

const MOST_USERS = 500;

/** @param {string} team @param {string} user empty for the whole team */
export function teamPage(team, user) {
  const who = { team, user };
  /** @returns {Promise<Api.Limits>} */
  const limits = () => get(path`/v1/teams/${team}/limits`, { user });
  const plan = h("span");
  const about = [
    user ? h("span", {}, "A user of ", link("teams", { team }, team)) : "Limits, usage and cost",
    plan,
  ];
  return h(
    "div",
    { class: "stack" },
    heading(
      user || team,
      about,
      !session.user && userChoice(who),
      button("Download CSV", () => downloadCsv(who)),
      session.manager && button("Request more", () => requestOverride(who)),
      session.operator &&
        button("Edit", () =>
          editItem(
            user ? `User ${user}` : `Team ${team}`,
            user ? path`/v1/teams/${team}/users/${user}` : path`/v1/teams/${team}`,
            "limits: {}\n",
          ),
        ),
    ),
    live(
      limits,
      (reply) => {
        plan.replaceChildren(reply.plan && badge("plain", `${reply.plan} plan`));
        return meters(who, reply);
      },
      1,
    ),
    charts(who),
    costs(who),
    h(
      "div",
      { class: "columns three" },
      card("Alerts", recentAlerts(who)),
      card("Upcoming changes", upcoming(who)),
      card(
        "Efficiency, 30 days",
        live(() => Promise.all([limits(), totalsBy("metric", who)]), efficiency, 15),
      ),
    ),
    card(
      "Recent activity",
      activity(who),
      link("review", { tab: "decisions", team }, "All decisions"),
    ),
  );
}

/** @param {Who} who @param {Api.Limits} reply */
function meters(who, { limits, suspension }) {
  return [
    suspension !== undefined && notice("bad", h("b", {}, "Calls are suspended. "), suspension),
    limits.length === 0
      ? h(
          "div",
          { class: "card" },
          empty("No limits apply", "Usage is counted, and every call is allowed."),
        )
      : h(
          "div",
          { class: "meters" },
          limits.map((limit) => meter(who, limit)),
        ),
  ];
}

/** @param {Who} who */
function userChoice({ team, user }) {
  const choice = select(
    "User",
    [["", "Whole team"], ...(user ? [/** @type {[string, string]} */ ([user, user])] : [])],
    user,
    (chosen) => {
      location.hash = `/teams${queryString({ team, user: chosen })}`;
    },
  );
  Promise.all(
    ["cost", "requests", "llm_tokens"].map((metric) => totalsBy("user", { team, metric })),
  ).then(
    (totals) => {
      const others = [...new Set(totals.flatMap((each) => [...each.keys()]))].filter(
        (name) => name && name !== user,
      );
      choice.append(
        ...others.slice(0, MOST_USERS).map((name) => h("option", { value: name }, name)),
      );
    },
    // The charts report the same failure.
    () => {},
  );
  return choice;
}

/** @param {Who} who */
const requestOverride = ({ team, user }) =>
  withReason(
    "Request higher limits",
    `This raises the limits of ${user || team} for a few hours, once an operator approves.`,
    {
      label: "Send request",
      required: true,
      async run(justification) {
        /** @type {Api.Adjustment} */
        const made = await post(path`/v1/teams/${team}/overrides`, { user, justification });
        return made.pending ? "The request awaits approval." : "The limits are raised.";
      },
    },
  );

/** @param {[Api.Limits, Map<string, string>]} found */
function efficiency([{ efficiency: useful, successRate }, totals]) {
  /** @param {string} part @param {string} whole */
  const ratio = (part, whole) =>
    Number(totals.get(whole)) > 0
      ? Number(totals.get(part) ?? 0) / Number(totals.get(whole))
      : undefined;
  const perToken = ratio("cost", "llm_tokens");
  const perRequest = ratio("cost", "requests");
  const cached = ratio("llm_tokens_cache_read", "llm_tokens_input");
  if ([useful, successRate, perToken, perRequest].every((value) => value === undefined))
    return empty("Nothing to judge yet");
  return [
    facts([
      ["Useful output per token", useful && percent(useful)],
      ["Work that succeeded", successRate && percent(successRate)],
      ["Input read from cache", cached !== undefined && percent(cached)],
      ["Cost per million tokens", perToken !== undefined && money(perToken * 1e6)],
      ["Cost per request", perRequest !== undefined && money(perRequest)],
    ]),
    !useful && hint("Settle reservations with usefulOutput to get an efficiency score."),
  ];
}
