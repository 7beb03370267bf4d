/**
 * Serves a large cluster. `/bench?churn=N` sets the pod changes a second, and tells when the first
 * call since the last such request came.
 */
import { ApiServer } from "../support/api-server.ts";
import { LargeCluster } from "./large-cluster.ts";

const TICK_MS = 20;
/** Churn waits for a watch that is so far behind, or its backlog would fill the memory. */
const MOST_WAITING_BYTES = 2 ** 22;

const api = await ApiServer.start();
// It answers only once it is filled, however long that takes.
console.log(`The API server is at ${api.url}`);
const cluster = new LargeCluster(api, Number(Deno.args[0]));
let churn = 0;
let changes = 0;
let firstCallAt = 0;
let owed = 0;
let last = performance.now();
setInterval(() => {
  const now = performance.now();
  owed = Math.min(owed + churn * (now - last) / 1000, churn);
  last = now;
  if (api.watches.values().some(({ response }) => response.writableLength > MOST_WAITING_BYTES)) {
    return;
  }
  for (; owed >= 2; owed -= 2, changes += 2) cluster.replacePod();
}, TICK_MS);

api.script(({ apiVersion, query }) => {
  firstCallAt ||= Date.now();
  // metrics-server ignores `limit`, and answers with everything at once.
  if (apiVersion.startsWith("metrics.")) query.delete("limit");
  return false;
}, () => {});
api.script({ path: "/bench" }, (response, { query }) => {
  churn = Number(query.get("churn") ?? churn);
  response.end(JSON.stringify({ watches: api.watches.size, changes, firstCallAt }));
  firstCallAt = 0;
});
