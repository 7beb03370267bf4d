import assert from "node:assert/strict";
import { UserError } from "../../../lib/model/errors.ts";
import { DEFAULT_HISTORY_LIMITS } from "../../../lib/model/history/history.ts";
import { graphResponse } from "../../../lib/server/graph-json.ts";
import { GRAPH_LIMITS } from "../../../lib/server/state-at.ts";
import { Sessions } from "../../../lib/server/sessions.ts";
import { nodesSummary } from "../../../lib/server/summaries.ts";
import { UsageReadings } from "../../../lib/server/usage/readings.ts";
import { node, pod } from "../../support/objects.ts";
import { waitFor } from "../../support/orrery.ts";
import { manualSession, manualSource } from "../../support/session.ts";

Deno.test("contexts start on demand, stop when idle, and fail alone", async () => {
  const opened: Record<string, ReturnType<typeof manualSource>[]> = {
    home: [],
    other: [],
    broken: [],
  };
  const open = (name: string) => {
    const failing = { start: () => Promise.reject(new UserError("It refused.")) };
    opened[name].push(manualSource(name === "broken" ? failing : {}));
    return opened[name].at(-1)!;
  };
  const clusters = { contexts: Object.keys(opened), defaultContext: "home", open };
  const sessions = new Sessions(clusters, { history: DEFAULT_HISTORY_LIMITS }, {
    idle: 60,
    retry: 30,
  });
  try {
    const home = sessions.get();
    assert.equal(opened.other.length, 0);
    assert.throws(() => sessions.get("nowhere"), /no context named "nowhere"/);
    const viewer = sessions.get("other").hub.open(undefined, false);
    const broken = sessions.get("broken");
    await waitFor("a second try", () => sessions.get("broken") !== broken);
    assert.deepEqual([broken.status.state, broken.status.notices, home.status.notices], ["stale", [
      "It refused.",
    ], []]);
    await waitFor("the broken one to go idle", () => sessions.all().length === 2);
    assert.equal(opened.other[0].signal.aborted, false);
    viewer.close();
    await waitFor("the other to stop", () => opened.other[0].signal.aborted);
    assert.deepEqual(sessions.all(), [home]);
  } finally {
    sessions.close();
  }
});

Deno.test("while stale the clock stands still, and the history has a gap", async () => {
  using server = await manualSession([node("n1")]);
  const since = Date.now() - 600_000;
  server.sink.setStatus({ state: "stale", staleSince: since });
  server.change([pod("p", { metadata: { deletionTimestamp: new Date(since).toISOString() } })]);
  assert.deepEqual([server.session.problems(), server.session.history.gaps], [[], [{
    from: since,
  }]]);
  server.sink.setStatus({ state: "ready" });
  assert.deepEqual([server.session.problems()[0].reason, server.session.status.staleSince], [
    "Terminating",
    undefined,
  ]);
});

Deno.test("the graph answers for a past time, and gives the range for one out of it", async () => {
  using server = await manualSession([node("n1"), pod("old")]);
  const { session } = server;
  const then = new Date(session.history.start.at).toISOString();
  server.change(["Pod/old", pod("new")]);
  const past = await (await graphResponse(session, then)).json();
  assert.deepEqual(past.edges, [{ from: "Pod/old", to: "Node/n1", type: "runs-on" }]);
  assert.equal((await (await graphResponse(session, null)).json()).edges[0].from, "Pod/new");
  for (const outside of ["2001-01-01T00:00:00+02:00", "2999-01-01T00:00:00Z"]) {
    const response = await graphResponse(session, outside);
    assert.equal(response.status, 400);
    assert.ok((await response.json()).error.includes(`from ${then} to`));
  }
  assert.match((await (await graphResponse(session, "yesterday")).json()).error, /RFC 3339/);
});

Deno.test("only so many whole graphs are held for readers, and the rest wait or are refused", async () => {
  using server = await manualSession([node("n1"), pod("p")]);
  const { smallAtOnce, waiting } = GRAPH_LIMITS;
  const then = new Date(server.session.history.start.at).toISOString();
  const ask = () => graphResponse(server.session, then);
  const unread = await Promise.all(Array.from({ length: smallAtOnce }, ask));
  let answered = 0;
  const queued = Array.from({ length: waiting }, () => ask().finally(() => answered++));
  const refused = await ask();
  assert.deepEqual([refused.status, refused.headers.get("retry-after"), answered], [429, "3", 0]);
  for (const response of unread) await response.body!.cancel();
  for (const response of queued) assert.equal((await (await response).json()).resources.length, 2);
});

Deno.test("summaries show use where it is measured, and otherwise only requests", async () => {
  const objects = [node("n1"), pod("p")];
  using plain = await manualSession(objects);
  using measured = await manualSession(objects, undefined, {
    async *usage() {
      yield [{ kind: "Node", namespace: "", name: "n1", cpu: 1.5, memory: 8589934593 }];
    },
  });
  await waitFor("a reading", () => measured.session.usage.origin === "metrics");
  const [without, withUse] = [plain, measured].map(({ session }) =>
    nodesSummary(session, new URLSearchParams("page=99"))
  );
  assert.deepEqual([without.usageOrigin, without.load.used, without.load.requested.cpu], [
    "none",
    undefined,
    0.1,
  ]);
  assert.deepEqual(withUse.nodes.rows[0].load.used, { cpu: 1.5, memory: 8589934593 });
});

Deno.test("recent use is bounded, and a freed slot starts empty", () => {
  const readings = new UsageReadings();
  const round = (at: number, uid: string) => {
    readings.beginRound(at);
    readings.record(uid, { cpu: at, memory: 0 });
    readings.endRound("metrics");
  };
  for (let at = 1; at <= 50; at++) round(at, "a");
  assert.deepEqual(
    readings.recent("a").map(({ at, cpu }) => at === cpu && at),
    Array.from({ length: 15 }, (_, index) => 36 + index),
  );
  round(51, "b");
  round(52, "c");
  assert.deepEqual([readings.get("a"), readings.recent("c")], [undefined, [{
    at: 52,
    cpu: 52,
    memory: 0,
  }]]);
});

Deno.test("the readings of a deleted object go at once, and its successor inherits none", () => {
  const readings = new UsageReadings();
  readings.beginRound(1);
  for (const uid of ["a", "b"]) readings.record(uid, { cpu: 1, memory: 1 });
  readings.forget("a");
  readings.forget("a");
  readings.beginRound(2);
  readings.record("c", { cpu: 2, memory: 2 });
  readings.record("d", { cpu: 3, memory: 3 });
  const cpus = (uid: string) => readings.recent(uid).map(({ cpu }) => cpu);
  assert.deepEqual(["a", "b", "c", "d"].map(cpus), [[], [1], [2], [3]]);
});
