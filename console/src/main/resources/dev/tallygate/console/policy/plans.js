// Plans, and the teams and users that depart from them.
import { get, ifPresent, path } from "../api.js";
import { session } from "../session.js";
import { h } from "../ui/dom.js";
import { exact } from "../ui/format.js";
import { live } from "../ui/live.js";
import { pagedTable, pages, table } from "../ui/table.js";
import { badge, button, card, empty, hint, input, link, teamLink } from "../ui/widgets.js";
import { addItem, editItem, reviewChange } from "./editing.js";

const NEW_PLAN = "limits:\n  tokens-month: {metric: llm_tokens, max: 100000, window: month}\n";

/** @param {string} title @param {string} route */
const itemButtons = (title, route) =>
  session.operator &&
  h(
    "span",
    { class: "actions" },
    button("Edit", () => editItem(title, route, ""), "quiet"),
    button("Delete", () => reviewChange("DELETE", route), "quiet"),
  );

/** @param {Api.WrittenLimits | undefined} limits */
const overrides = (limits) =>
  Object.entries(limits ?? {})
    .map(([name, limit]) => (limit?.max === undefined ? name : `${name}: ${maximum(limit.max)}`))
    .join(", ");

/** A maximum may also be a word. @param {string | number} max */
const maximum = (max) => (Number.isNaN(Number(max)) ? String(max) : exact(max));

export function plansTab() {
  /** @returns {Promise<[Api.Items<{limits?: Api.WrittenLimits}>, string | undefined]>} */
  const load = () =>
    Promise.all([
      get("/v1/plans", { pageSize: 1000 }),
      ifPresent(get("/v1/settings/default_plan")),
    ]);
  return [
    h(
      "div",
      { class: "toolbar" },
      hint("A team that the policy does not list gets the default plan."),
      session.operator &&
        button(
          "New plan",
          () => addItem("New plan", "Name", (name) => path`/v1/plans/${name}`, NEW_PLAN),
          "primary",
        ),
    ),
    live(
      load,
      ([{ items }, usual]) =>
        items.length === 0
          ? h(
              "div",
              { class: "card" },
              empty("No plans yet", "Without a plan, usage is counted and every call is allowed."),
            )
          : h(
              "div",
              { class: "columns" },
              items.map(({ name, value }) => plan(name, value?.limits ?? {}, name === usual)),
            ),
      15,
    ),
  ];
}

/** @param {string} name @param {Api.WrittenLimits} limits @param {boolean} usual */
function plan(name, limits, usual) {
  const rows = table(
    Object.entries(limits),
    [
      [
        "Limit",
        ([limit, set]) => h("span", { class: "lines" }, limit, h("small", {}, set?.metric)),
      ],
      [
        "Window",
        ([, set]) =>
          [set?.window, set?.per && `per ${set.per}`, set?.mode, set?.enabled === false && "off"]
            .filter(Boolean)
            .join(", "),
      ],
      ["Maximum", ([, set]) => set?.max !== undefined && maximum(set.max), "number"],
    ],
    empty("No limits of its own"),
  );
  const makeUsual = () =>
    reviewChange("PUT", "/v1/settings/default_plan", { body: JSON.stringify(name) });
  return card(
    name,
    rows,
    usual
      ? badge("plain", "Default")
      : session.operator && button("Make default", makeUsual, "quiet"),
    itemButtons(`Plan ${name}`, path`/v1/plans/${name}`),
  );
}

/** @param {string} route @param {string} [prefix] @returns {import("../ui/table.js").Pages<{name: string, value: Api.WrittenTeam | null}>} */
const listed = (route, prefix) => pages(route, "items", { prefix }, "after");

/** @param {URLSearchParams} query */
export function teamsTab(query) {
  const team = query.get("team");
  if (team) return users(team);
  const prefix = input({
    type: "search",
    placeholder: "Name starts with",
    "aria-label": "Name starts with",
  });
  const list = h("div");
  const show = () =>
    list.replaceChildren(
      pagedTable(
        listed("/v1/teams", prefix.value),
        [
          ["Team", (row) => teamLink(row.name)],
          ["Plan", (row) => badge("plain", row.value?.plan ?? "default"), "tight"],
          ["Stake", (row) => row.value?.stake !== undefined && exact(row.value.stake), "number"],
          ["Own limits", (row) => overrides(row.value?.limits), "wide"],
          [
            "",
            (row) =>
              h(
                "span",
                { class: "actions" },
                link("policy", { tab: "teams", team: row.name }, "Users"),
                itemButtons(`Team ${row.name}`, path`/v1/teams/${row.name}`),
              ),
          ],
        ],
        () => empty("No teams are listed", "List a team to give it a plan or limits of its own."),
        15,
      ),
    );
  prefix.addEventListener("input", show);
  show();
  return card(
    "Teams in the policy",
    list,
    prefix,
    session.operator &&
      button(
        "Add team",
        () => addItem("Add a team", "Team", (name) => path`/v1/teams/${name}`, "limits: {}\n"),
        "primary",
      ),
  );
}

/** @param {string} team */
function users(team) {
  /** @param {string} user */
  const route = (user) => path`/v1/teams/${team}/users/${user}`;
  return card(
    `User overrides of ${team}`,
    pagedTable(
      listed(path`/v1/teams/${team}/users`),
      [
        ["User", (row) => link("teams", { team, user: row.name }, row.name)],
        ["Own limits", (row) => overrides(row.value?.limits), "wide"],
        ["", (row) => itemButtons(`User ${row.name}`, route(row.name))],
      ],
      () => empty("No overrides", "Every user has the team's limits."),
      15,
    ),
    session.operator &&
      button(
        "Add user",
        () => addItem(`Add a user of ${team}`, "User", route, "limits: {}\n"),
        "primary",
      ),
  );
}
