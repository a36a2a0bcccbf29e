// Who is signed in, and what the pages may therefore offer. The node enforces it regardless.
import { get, key } from "./api.js";

export const session = {
  name: "",
  role: "",
  team: "",
  user: "",
  currency: "USD",
  operator: false,
  manager: false,
};

/** Checks the key with the node and remembers it for this tab. @param {string} secret */
export async function signIn(secret) {
  if (!/^[!-~]+$/.test(secret))
    throw new Error("A key has only ASCII letters, digits and signs, without spaces.");
  key.set(secret);
  /** @type {Api.Key} */
  const caller = await get("/v1/me");
  const role = ["operator", "team_admin", "analyst"].find((name) => caller.roles.includes(name));
  if (!role) {
    key.forget();
    throw new Error("This key may not read usage. Use an operator, analyst or team admin key.");
  }
  /** @type {Promise<Api.Overview>} */
  const overview = get("/v1/overview");
  Object.assign(session, {
    name: caller.name,
    role,
    team: caller.team,
    user: caller.user,
    // Policy and live limits must stay in reach while Postgres is down.
    currency: await overview.then(
      (found) => found.currency,
      () => "",
    ),
    operator: role === "operator" && !caller.team,
    manager: role !== "analyst",
  });
}
