// Calls to the public API, under the key that this tab signed in with.

const STORED_KEY = "tallygate.key";
const PATIENCE_MILLIS = 120_000;

/** @typedef {Record<string, string | number | boolean | undefined>} Query */
/** @typedef {{query?: Query, body?: string, etag?: string}} Options */

/** A call that the node turned down, or with status 0 one that it never answered. */
export class ApiError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const key = {
  get: () => sessionStorage.getItem(STORED_KEY),
  /** @param {string} secret */
  set: (secret) => sessionStorage.setItem(STORED_KEY, secret),
  forget: () => sessionStorage.removeItem(STORED_KEY),
};

/** A tag for paths, which escapes the names put into them.
 * @param {TemplateStringsArray} parts @param {...(string | number)} names */
export const path = (parts, ...names) => String.raw(parts, ...names.map(encodeURIComponent));

/** Leaves out what is empty. @param {Query} query */
export function queryString(query) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const text = given
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
    .join("&");
  return text && `?${text}`;
}

/** @param {string} method @param {string} route @param {Options} options */
async function request(method, route, { query = {}, body, etag }) {
  const headers = new Headers({ Authorization: `Bearer ${key.get()}` });
  if (etag) headers.set("If-Match", etag);
  // Relative, so that the console also works behind a proxy's path prefix.
  const response = await fetch(`..${route}${queryString(query)}`, {
    method,
    headers,
    body,
    cache: "no-store",
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
  }).catch(() => {
    throw new ApiError(0, "The node did not answer. Check that it is running.");
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("key-refused"));
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.message ?? `The node answered ${response.status}.`);
}

/** @template T @param {string} method @param {string} route @param {Options} [options] @returns {Promise<T>} */
export async function send(method, route, options = {}) {
  return (await request(method, route, options)).json();
}

/** @template T @param {string} route @param {Query} [query] @returns {Promise<T>} */
export const get = (route, query) => send("GET", route, { query });

/** @template T @param {string} route @param {object} body @returns {Promise<T>} */
export const post = (route, body) => send("POST", route, { body: JSON.stringify(body) });

/** Undefined in place of a 404. @template T @param {Promise<T>} call */
export const ifPresent = (call) =>
  call.catch((error) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });

/** The policy or a part of it as YAML, with the tag that guards it against lost updates.
 * @param {string} route */
export async function getDocument(route) {
  const response = await request("GET", route, { query: { format: "yaml" } });
  return { text: await response.text(), etag: response.headers.get("ETag") ?? "" };
}
