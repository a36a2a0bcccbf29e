// Asks Tallygate over gRPC whether a team may use so many tokens, once for each amount.
//
//   npm ci --omit=dev
//   TALLYGATE_KEY=... node consume.js 127.0.0.1:7070 acme 900 200

import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { credentials, Metadata, makeClientConstructor, status } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

/** @typedef {{id: string, team: string, quantities: Record<string, string>}} QuotaRequest */
/** @typedef {{name: string, remaining: string}} LimitStatus */
/** @typedef {{allowed: boolean, code: string, message: string, limits: LimitStatus[]}} Decision */

const DEADLINE_MILLIS = 20_000;

const protos = loadSync("tallygate/v1/quota.proto", {
  includeDirs: [fileURLToPath(new URL("../../schemas/src/main/proto", import.meta.url))],
  defaults: true,
});
const Quota = makeClientConstructor(
  /** @type {import("@grpc/proto-loader").ServiceDefinition} */ (protos["tallygate.v1.Quota"]),
  "Quota",
);

// A call counts once under its id, so gRPC may safely send it again after an outage.
const retryPolicy = {
  maxAttempts: 5,
  initialBackoff: "0.2s",
  maxBackoff: "2s",
  backoffMultiplier: 2,
  retryableStatusCodes: [status.UNAVAILABLE],
};

const [address, team, ...amounts] = process.argv.slice(2);
const quota = new Quota(address, credentials.createInsecure(), {
  "grpc.service_config": JSON.stringify({ methodConfig: [{ name: [{}], retryPolicy }] }),
});
const headers = new Metadata();
headers.set("authorization", `Bearer ${process.env.TALLYGATE_KEY}`);

/**
 * @param {QuotaRequest} request
 * @returns {Promise<Decision>}
 */
function consume(request) {
  return new Promise((resolve, reject) => {
    /** @type {(error: Error | null, decision: Decision) => void} */
    const answered = (error, decision) => (error ? reject(error) : resolve(decision));
    quota.Consume(request, headers, { deadline: Date.now() + DEADLINE_MILLIS }, answered);
  });
}

for (const tokens of amounts) {
  // Amounts go as strings, to stay exact. A denial is an ordinary response, not an error.
  const decision = await consume({ id: randomUUID(), team, quantities: { llm_tokens: tokens } });
  const left = decision.limits.map((limit) => `${limit.name} has ${limit.remaining} left`);
  console.log([decision.allowed ? "allowed" : `denied: ${decision.code}`, ...left].join(", "));
}
quota.close();
