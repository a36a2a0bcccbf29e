// The frame around the pages, and the choice of page by the address's fragment.
import { key } from "./api.js";
import { overviewPage } from "./pages/overview.js";
import { policyPage } from "./pages/policy.js";
import { reportsPage } from "./pages/reports.js";
import { reviewPage } from "./pages/review.js";
import { signInPage } from "./pages/sign-in.js";
import { teamPage } from "./pages/team.js";
import { teamsPage } from "./pages/teams.js";
import { session, signIn } from "./session.js";
import { h, icon, messageOf } from "./ui/dom.js";
import { words } from "./ui/format.js";
import { button } from "./ui/widgets.js";

/** @typedef {{id: string, label: string, page: (query: URLSearchParams) => Node}} Section */

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
let signedIn = false;

/** @returns {[Section, ...Section[]]} */
function sections() {
  const shared = [
    { id: "review", label: "Review", page: reviewPage },
    { id: "reports", label: "Reports", page: reportsPage },
  ];
  if (session.team) {
    return [
      {
        id: "teams",
        label: "Usage",
        page: (query) => teamPage(session.team, session.user || (query.get("user") ?? "")),
      },
      ...shared,
    ];
  }
  return [
    { id: "overview", label: "Overview", page: overviewPage },
    {
      id: "teams",
      label: "Teams",
      page: (query) =>
        query.get("team")
          ? teamPage(query.get("team") ?? "", query.get("user") ?? "")
          : teamsPage(),
    },
    { id: "policy", label: "Policy", page: policyPage },
    ...shared,
  ];
}

/** @param {string} [problem] */
function askForKey(problem) {
  signedIn = false;
  document.title = "Sign in · Tallygate";
  app.replaceChildren(signInPage(enter, problem));
  app.querySelector("input")?.focus();
}

function signOut() {
  key.forget();
  // A reload also drops drafts and anything else that this key has read.
  location.replace(location.pathname);
}

/** @param {string} secret */
async function enter(secret) {
  await signIn(secret);
  signedIn = true;
  show();
}

function show() {
  const address = new URL(location.hash.replace(/^#\/*/, ""), "page:/");
  const all = sections();
  const current = all.find((section) => `/${section.id}` === address.pathname) ?? all[0];
  const links = all.map((section) =>
    h(
      "a",
      { href: `#/${section.id}`, "aria-current": section === current && "page" },
      icon(section.id),
      section.label,
    ),
  );
  app.replaceChildren(
    h(
      "aside",
      { class: "side" },
      h("a", { class: "brand", href: "#/" }, h("img", { src: "logo.svg", alt: "" }), "Tallygate"),
      h("nav", { "aria-label": "Sections" }, links),
      h(
        "div",
        { class: "who" },
        h("span", {}, h("b", {}, session.name), h("small", {}, words(session.role))),
        button("Sign out", signOut, "quiet"),
      ),
    ),
    h("main", {}, current.page(address.searchParams)),
  );
  document.title = `${app.querySelector("h1")?.textContent} · Tallygate`;
  scrollTo(0, 0);
}

function navigate() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  // A signed-in link keeps its key in the fragment, which no server or proxy ever sees.
  const linked =
    location.hash.startsWith("#key=") && new URLSearchParams(location.hash.slice(1)).get("key");
  if (linked) history.replaceState(null, "", "#/");
  const secret = linked || key.get();
  if (signedIn && !linked) show();
  else if (secret) enter(secret).catch((error) => askForKey(messageOf(error)));
  else askForKey();
}

addEventListener("hashchange", navigate);
addEventListener("key-refused", () => {
  key.forget();
  if (signedIn) {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    askForKey("The node no longer accepts your key. Sign in again.");
  }
});
navigate();
