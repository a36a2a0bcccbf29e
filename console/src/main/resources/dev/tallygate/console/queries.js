// The questions that several pages ask.
/** @import {Query} from "./api.js" */
import { get } from "./api.js";
import { firstDay } from "./ui/charts.js";

/** The last 30 days. The API refuses a result that is too large, rather than cut it short.
 * @param {Query} query */
export async function usage(query) {
  /** @type {{rows: Api.UsageRow[]}} */
  const reply = await get("/v1/usage", { from: firstDay(), ...query });
  return reply.rows;
}

/** The last 30 days' total for each value of a dimension, `team`, `user` or `metric`.
 * @param {string} groupBy @param {Query} query */
export async function totalsBy(groupBy, query) {
  const rows = await usage({ ...query, groupBy, window: "total" });
  return new Map(rows.map((row) => [row.group[groupBy] ?? "", row.value]));
}

/** @param {Query} query @returns {Promise<Api.Counted & {anomalies: Api.Anomaly[]}>} */
export const anomalies = (query) => get("/v1/anomalies", query);

/** @param {Query} query @returns {Promise<Api.Counted & {alerts: Api.Alert[]}>} */
export const alerts = (query) => get("/v1/alerts", query);

/** @param {Query} query @returns {Promise<{suspensions: Api.Suspension[], total: number}>} */
export const suspensions = (query) => get("/v1/suspensions", query);

/** @param {Query} query @returns {Promise<{decisions: Api.Decision[], nextPageToken: string}>} */
export const decisions = (query) => get("/v1/decisions", query);

/** @param {Query} query @returns {Promise<{adjustments: Api.Adjustment[], next: string}>} */
export const adjustments = (query) => get("/v1/adjustments", query);
