// Every team that has usage or is listed in the policy.
import { get } from "../api.js";
import { totalsBy } from "../queries.js";
import { h } from "../ui/dom.js";
import { compact, money } from "../ui/format.js";
import { live } from "../ui/live.js";
import { longTable } from "../ui/table.js";
import { badge, empty, heading, input, link, teamLink } from "../ui/widgets.js";

const MOST_LISTED = 100_000;

async function plans() {
  /** @type {Map<string, string | undefined>} */
  const found = new Map();
  let after = "";
  do {
    /** @type {Api.Items<Api.WrittenTeam>} */
    const page = await get("/v1/teams", { after, pageSize: 1000 });
    for (const item of page.items) found.set(item.name, item.value?.plan);
    after = page.next;
  } while (after && found.size < MOST_LISTED);
  return found;
}

async function load() {
  const [listed, cost, tokens, requests] = await Promise.all([
    plans(),
    totalsBy("team", { metric: "cost" }),
    totalsBy("team", { metric: "llm_tokens" }),
    totalsBy("team", { metric: "requests" }),
  ]);
  return [...new Set([...listed.keys(), ...cost.keys(), ...tokens.keys(), ...requests.keys()])]
    .map((team) => ({
      team,
      plan: listed.get(team),
      cost: cost.get(team) ?? "0",
      tokens: tokens.get(team) ?? "0",
      requests: requests.get(team) ?? "0",
    }))
    .sort(
      (a, b) =>
        Number(b.cost) - Number(a.cost) ||
        Number(b.tokens) - Number(a.tokens) ||
        a.team.localeCompare(b.team),
    );
}

export function teamsPage() {
  const search = input({ type: "search", placeholder: "Find a team", "aria-label": "Find a team" });
  const list = h("div");
  /** @type {Awaited<ReturnType<typeof load>>} */
  let teams = [];

  function filter() {
    const sought = search.value.trim();
    const nothing = sought
      ? empty(
          "No team of that name has tokens, requests or cost",
          link("teams", { team: sought }, `Open ${sought} all the same`),
        )
      : empty(
          "No teams yet",
          "A team appears with its first event or call. It needs no setting up.",
        );
    list.replaceChildren(
      longTable(
        teams.filter((row) => row.team.toLowerCase().includes(sought.toLowerCase())),
        [
          ["Team", (row) => teamLink(row.team), "wide"],
          ["Plan", (row) => badge("plain", row.plan ?? "default"), "tight"],
          ["Requests", (row) => compact(row.requests), "number"],
          ["Tokens", (row) => compact(row.tokens), "number"],
          ["Spend", (row) => money(row.cost), "number"],
        ],
        nothing,
      ),
    );
    return list;
  }

  search.addEventListener("input", filter);
  return h(
    "div",
    { class: "stack" },
    heading("Teams", "The last 30 days, by spend.", search),
    h(
      "section",
      { class: "card" },
      live(
        load,
        (found) => {
          teams = found;
          return filter();
        },
        0,
      ),
    ),
  );
}
