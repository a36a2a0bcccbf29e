// One limit: how full it is, when it resets, and why its maximum is what it is.
/** @import {Who} from "../pages/team.js" */
/** @import {Tone} from "../ui/widgets.js" */
import { get, ifPresent, path } from "../api.js";
import { reviewChange } from "../policy/editing.js";
import { session } from "../session.js";
import { dialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { amount, percent, relative, when, words } from "../ui/format.js";
import { badge, button, facts, field, input, twoLines } from "../ui/widgets.js";

const YELLOW_FROM = 0.8;
const RED_FROM = 0.95;

/** @param {Api.Limit} limit @param {number} share @returns {[Tone, string]} */
function state(limit, share) {
  if (limit.max === "unlimited") return ["plain", "Unlimited"];
  if (limit.window === "call") return ["plain", "Ceiling"];
  if (limit.remaining === "0") return ["bad", "Used up"];
  if (share >= RED_FROM) return ["bad", "Almost used up"];
  return share >= YELLOW_FROM ? ["warn", "Near limit"] : ["good", "Within limit"];
}

/** @param {Who} who @param {Api.Limit} limit */
export function meter(who, limit) {
  /** @param {string} value */
  const show = (value) => amount(limit.metric, value);
  const max = Number(limit.max);
  const [used, reserved] =
    max > 0
      ? [Math.max(0, Number(limit.used)) / max, Number(limit.reserved) / max]
      : [max === 0 ? 1 : 0, 0];
  const [tone, label] = state(limit, used + reserved);
  const scope = [
    limit.metric,
    limit.window && limit.window !== "none" && `per ${limit.window}`,
    limit.per && `for each ${limit.per}`,
    limit.mode && `(${limit.mode})`,
  ];
  const ceiling = limit.window === "call";
  return h(
    "article",
    { class: `card meter ${tone}`, "aria-label": limit.name },
    h(
      "header",
      {},
      twoLines(h("h2", {}, limit.name), scope.filter(Boolean).join(" ")),
      badge(tone, label),
    ),
    h(
      "p",
      { class: "reading" },
      h("b", {}, show(ceiling ? limit.max : limit.used)),
      ceiling ? " at most" : limit.max === "unlimited" ? " used" : ` of ${show(limit.max)}`,
    ),
    !ceiling && [
      h(
        "div",
        {
          class: "gauge",
          role: "meter",
          "aria-label": `${limit.name} used`,
          "aria-valuenow": Math.min(100, Math.round(used * 100)),
          "aria-valuetext": `${percent(used)}, ${label}`,
          title: percent(used),
        },
        h("i", { "--share": Math.min(1, used) }),
        h("i", { class: "reserved", "--share": Math.max(0, Math.min(1 - used, reserved)) }),
      ),
      facts([
        ["Remaining", show(limit.remaining)],
        ["Reserved", show(limit.reserved)],
        ["Resets", limit.resetsAt ? when(limit.resetsAt) : "—"],
        [
          "Runs out",
          limit.remaining === "0"
            ? "Now"
            : limit.exhaustedAt
              ? h("span", { class: "soon" }, when(limit.exhaustedAt))
              : "Not at this pace",
        ],
      ]),
    ],
    h(
      "footer",
      {},
      explanation(limit),
      session.manager && button("Change", () => changeMaximum(who, limit), "quiet"),
    ),
  );
}

/** @param {Api.Limit} limit */
function explanation({ name, metric, max, explanation: why }) {
  if (!why) return h("span");
  /** @param {Api.Factor} factor @returns {[string, Node]} */
  const line = (factor) => {
    const detail = [
      factor.reason,
      factor.parts.map((part) => `${part.name} ×${part.value}`).join(", "),
      factor.until && `ends ${relative(factor.until)}`,
    ];
    return [words(factor.name), twoLines(`×${factor.value}`, detail.filter(Boolean).join("; "))];
  };
  return h(
    "details",
    { "data-key": name },
    h("summary", {}, "Why this maximum"),
    facts([
      ["Base", amount(metric, why.base)],
      ...why.factors.map(line),
      ["Grants", Number(why.grants) > 0 && `+${amount(metric, why.grants)}`],
      ["Emergency cap", why.cap && amount(metric, why.cap)],
      ["Maximum", amount(metric, max)],
    ]),
  );
}

/** @param {Who} who @param {Api.Limit} limit */
function changeMaximum({ team, user }, limit) {
  // A limit on the whole team is the team's to change, also when it is seen from a user's page.
  const own = user !== "" && limit.per === "user";
  const owner = own ? path`/v1/teams/${team}/users/${user}` : path`/v1/teams/${team}`;
  const max = input({ value: limit.explanation?.base ?? limit.max, required: true });
  dialog(
    `Change ${limit.name} for ${own ? user : team}`,
    field("Maximum", max, "A number or “unlimited”, before multipliers such as the stake's."),
    {
      label: "Review change",
      async run() {
        /** @type {Api.WrittenTeam | undefined} */
        const written = await ifPresent(get(owner));
        const typed = max.value.trim();
        const plain = /^\d{1,3}(,\d{3})+(\.\d+)?$/.test(typed) ? typed.replaceAll(",", "") : typed;
        const body = JSON.stringify({
          ...written?.limits?.[limit.name],
          max: /^\d{1,15}$/.test(plain) ? Number(plain) : plain,
        });
        return reviewChange("PUT", owner + path`/limits/${limit.name}`, { body });
      },
    },
  );
}
