/**
 * Measures the built server against a scripted API server in another process. Linux only.
 * `deno task bench:server [sync] [memory] [wire] [viewers] [--pods=150000] [--churn=1000]`
 */
import { Buffer } from "node:buffer";
import { get, type IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { createGunzip } from "node:zlib";
import { collectionPath } from "../../lib/kube/paths.ts";
import { KINDS } from "../support/kinds.ts";
import { type RunningOrrery, startOrrery, waitFor } from "../support/orrery.ts";

const PATIENCE_MS = 600_000;
const CPU_WINDOW_MS = 8000;

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    pods: { type: "string", default: "150000" },
    churn: { type: "string", default: "1000" },
  },
});
const pods = Number(values.pods);

const json = async (url: string) => (await fetch(url)).json();
const control = (query = "") => json(`${api.url}/bench?${query}`);
const verdict = (value: number, target: number) =>
  `target ${target}: ${value <= target ? "met" : "MISSED"}`;

function cpuSeconds({ pid }: RunningOrrery): number {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

function peakMegabytes({ pid }: RunningOrrery): number {
  const kilobytes = /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![1];
  return Math.round(Number(kilobytes) / 1024);
}

/** The clock runs from the server's first request to the cluster until it logs that it is ready. */
async function synced() {
  await control();
  const app = await startOrrery({
    args: ["--cluster-url", api.url],
  });
  const stamp = (event: string) =>
    Date.parse(new RegExp(`^(\\S+) ${event} `, "m").exec(app.output())?.[1] ?? "");
  const readyAt = await waitFor("the first sync", () => stamp("ready"), PATIENCE_MS);
  if (/ notice /.test(app.output())) throw new Error(`Not all was read:\n${app.output()}`);
  return { ...app, seconds: (readyAt - (await control()).firstCallAt) / 1000 };
}

async function usagePolled(app: RunningOrrery): Promise<void> {
  await waitFor("usage", async () => {
    await sleep(1000);
    for await (const start of (await fetch(`${app.url}/api/usage`)).body!) {
      return Buffer.from(start).includes('"origin":"metrics"');
    }
  }, PATIENCE_MS);
}

/** A viewer that reads all that it is sent, and counts the compressed bytes. */
async function join(app: RunningOrrery, lastEventId = "") {
  const headers = { "accept-encoding": "gzip", "last-event-id": lastEventId };
  const response = await new Promise<IncomingMessage>((done) =>
    get(`${app.url}/api/stream`, { headers }, done)
  );
  if (response.headers["content-encoding"] !== "gzip") {
    throw new Error("The stream is not compressed.");
  }
  const viewer = { response, bytes: 0 };
  response.on("data", (chunk) => viewer.bytes += chunk.length).on("error", () => {});
  return viewer;
}

/** Only the snapshot's last event has an id. */
async function loadSnapshot(app: RunningOrrery) {
  const viewer = await join(app);
  const gunzip = createGunzip();
  viewer.response.on("data", (chunk) => gunzip.destroyed || gunzip.write(chunk));
  let text = "";
  for await (const chunk of gunzip) {
    text += chunk.toString("latin1");
    const id = /\nid: (\S+)\ndata: .*\n\n/.exec(text)?.[1];
    if (id) return { viewer, id };
    if (!text.includes("\nid: ")) text = text.slice(-8);
  }
  throw new Error("The stream ended within its snapshot.");
}

const MEASUREMENTS: Record<string, () => Promise<void>> = {
  async sync() {
    const began = performance.now();
    const bytes: Record<string, number> = {};
    for (const { kind, plural, apiVersions } of KINDS.filter((kind) => !kind.fallbackFor)) {
      const url = `${api.url}${collectionPath(apiVersions[0], plural, "")}?limit=500&continue=`;
      for (let token: string | undefined = ""; token !== undefined;) {
        const body: Buffer = Buffer.from(await (await fetch(url + token)).arrayBuffer());
        bytes[kind] = (bytes[kind] ?? 0) + body.length;
        token = JSON.parse(body.toString()).metadata.continue;
      }
    }
    const floor = (performance.now() - began) / 1000;
    const total = Object.values(bytes).reduce((sum, size) => sum + size);
    await using app = await synced();
    const ratio = app.seconds / floor;
    console.log(
      `download and JSON.parse: ${floor.toFixed(1)} s for ${Math.round(total / 1e6)} MB, ${
        Math.round(bytes.Pod / pods)
      } bytes a pod`,
    );
    console.log(
      `first sync: ${app.seconds.toFixed(1)} s, ${ratio.toFixed(2)} times that (${
        verdict(ratio, 2)
      })`,
    );
    console.log(`  using ${cpuSeconds(app).toFixed(1)} s of CPU and ${peakMegabytes(app)} MB`);
  },

  async memory() {
    await using app = await synced();
    console.log(
      `peak resident size after the first sync (${app.seconds.toFixed(1)} s): ${
        peakMegabytes(app)
      } MB`,
    );
    await usagePolled(app);
    await loadSnapshot(app);
    console.log(`  with usage and a viewer: ${peakMegabytes(app)} MB`);
    const start = async () => JSON.stringify((await json(`${app.url}/api/history`)).start);
    const [first, before] = [await start(), await control(`churn=${values.churn}`)];
    do await sleep(5000); while (await start() === first);
    const held = (await control()).changes - before.changes;
    console.log(`  once ${held} pod changes have filled the history: ${peakMegabytes(app)} MB`);
    await sleep(20_000);
    const changes = (await control("churn=0")).changes - before.changes;
    const peak = peakMegabytes(app);
    console.log(`  20 s later, after ${changes} pod changes: ${peak} MB (${verdict(peak, 512)})`);
  },

  async wire() {
    await using app = await synced();
    const each = (await loadSnapshot(app)).viewer.bytes / pods;
    console.log(`snapshot: ${each.toFixed(1)} compressed bytes a pod (${verdict(each, 60)})`);
  },

  async viewers() {
    await using app = await synced();
    await usagePolled(app);
    const { viewer, id } = await loadSnapshot(app);
    const crowd = await Promise.all(Array.from({ length: 199 }, () => join(app, id)));
    const measure = async (viewers: typeof crowd) => {
      await sleep(1000);
      for (const viewer of viewers) viewer.bytes = 0;
      const [before, cpu] = [await control(), cpuSeconds(app)];
      await sleep(CPU_WINDOW_MS);
      const share = (cpuSeconds(app) - cpu) * 1000 / CPU_WINDOW_MS;
      const { watches, changes } = await control();
      const rate = Math.round((changes - before.changes) * 1000 / CPU_WINDOW_MS);
      const least = Math.round(Math.min(...viewers.map(({ bytes }) => bytes)) / 1000);
      console.log(
        `${viewers.length} viewing: ${
          Math.round(share * 100)
        }% of a core at ${rate} pod changes a second, ` +
          `${watches} watches, at least ${least} KB sent to each`,
      );
      return share;
    };
    // The crowd goes first, so that code which is not yet warm counts against it.
    await control(`churn=${values.churn}`);
    const many = await measure([viewer, ...crowd]);
    for (const { response } of crowd) response.destroy();
    const ratio = many / await measure([viewer]);
    await control("churn=0");
    console.log(`200 viewers cost ${ratio.toFixed(2)} times one (${verdict(ratio, 3)})`);
  },
};

const unknown = positionals.find((name) => !(name in MEASUREMENTS));
if (unknown || !(pods > 0)) {
  console.error(
    `Usage: bench:server [${Object.keys(MEASUREMENTS).join("] [")}] [--pods=N] [--churn=N]`,
  );
  Deno.exit(2);
}
const api = await startOrrery({
  command: [Deno.execPath(), "run", "-A", `${import.meta.dirname}/large-api-server.ts`, `${pods}`],
});
try {
  await control();
  for (const [name, measure] of Object.entries(MEASUREMENTS)) {
    if (positionals.length === 0 || positionals.includes(name)) await measure();
  }
} finally {
  await api.stop();
}
