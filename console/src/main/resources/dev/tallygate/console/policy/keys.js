// Making and revoking keys.
/** @import {Pages} from "../ui/table.js" */
import { path, post, send } from "../api.js";
import { dialog, withReason } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { when, words } from "../ui/format.js";
import { refresh } from "../ui/live.js";
import { pagedTable, pages } from "../ui/table.js";
import {
  button,
  card,
  empty,
  field,
  input,
  notice,
  select,
  teamLink,
  twoLines,
} from "../ui/widgets.js";

/** @type {[string, string][]} */
const ROLES = [
  ["enforcer_client", "Enforcer client: asks for decisions"],
  ["producer", "Producer: reports usage"],
  ["team_admin", "Team admin: sees and manages one team"],
  ["analyst", "Analyst: reads usage and policy"],
  ["operator", "Operator: does everything"],
];

export const keysTab = () =>
  card(
    "Keys",
    pagedTable(
      /** @type {Pages<Api.Key>} */ (pages("/v1/keys", "keys", {}, "after")),
      [
        ["Name", (row) => twoLines(row.name, row.id), "wide"],
        ["Roles", (row) => row.roles.map(words).join(", "), "tight"],
        ["Team", (row) => teamLink(row.team, row.user ? { user: row.user } : {})],
        ["Made", (row) => row.createdAt && when(row.createdAt), "tight"],
        ["", (row) => button("Revoke", () => revoke(row), "quiet")],
      ],
      () => empty("No keys yet", "Give each application and each customer a key of its own."),
      15,
    ),
    button("New key", create, "primary"),
  );

/** @param {Api.Key} key */
const revoke = (key) =>
  withReason(
    `Revoke ${key.name}`,
    "Calls with this key are refused from now on. This cannot be undone.",
    {
      label: "Revoke",
      danger: true,
      run: (reason) =>
        send("DELETE", path`/v1/keys/${key.id}`, { query: { reason } }).then(
          () => "The key is revoked.",
        ),
    },
  );

function create() {
  const name = input({ required: true });
  const role = select("Role", ROLES);
  const team = input();
  dialog(
    "New key",
    [
      field("Name", name),
      field("Role", role),
      field("Team", team, "The only team that it may touch. Leave empty for all."),
    ],
    {
      label: "Create",
      async run() {
        /** @type {Api.Key} */
        const made = await post("/v1/keys", {
          name: name.value.trim(),
          roles: [role.value],
          team: team.value.trim(),
        });
        refresh();
        dialog(`Key ${made.name}`, [
          notice("warn", "Copy it now: it is never shown again."),
          h("pre", { class: "secret" }, made.secret),
        ]);
        return true;
      },
    },
  );
}
