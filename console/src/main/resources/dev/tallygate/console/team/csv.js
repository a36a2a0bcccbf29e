// A team's daily usage as a file for spreadsheets.
import { usage } from "../queries.js";
import { h } from "../ui/dom.js";
import { daysAgo } from "../ui/format.js";

/** Quoted, and with an apostrophe before what a spreadsheet would run as a formula. @param {string} text */
const cell = (text) => `"${text.replace(/^(?=\s*[=+\-@]|[\t\r\n])/, "'").replaceAll('"', '""')}"`;

/** @param {import("../pages/team.js").Who} who */
export async function downloadCsv(who) {
  const rows = await usage({ ...who, groupBy: "metric" });
  const lines = rows.map((row) =>
    [
      row.start?.slice(0, 10),
      cell(who.team),
      cell(who.user),
      cell(row.group.metric ?? ""),
      row.value,
    ].join(","),
  );
  // Excel reads UTF-8 only after a byte order mark.
  const file = new Blob([`\uFEFF${["day,team,user,metric,value", ...lines].join("\r\n")}\r\n`], {
    type: "text/csv",
  });
  const href = URL.createObjectURL(file);
  h("a", { href, download: `usage-${who.team}-${daysAgo(0)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
