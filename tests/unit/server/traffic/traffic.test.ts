import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { kindNamed } from "../../../support/kinds.ts";
import { MOST_EXTERNALS } from "../../../../lib/server/traffic/flow-totals.ts";
import { MARK_AFTER, POLL_INTERVAL, REMOVE_AFTER } from "../../../../lib/server/traffic/monitor.ts";
import { hostClues } from "../../../../lib/server/traffic/reader.ts";
import { Resolver } from "../../../../lib/server/traffic/resolver.ts";
import { trafficResponse } from "../../../../lib/server/traffic/response.ts";
import { MOST_FLOWS } from "../../../../lib/model/network/flows.ts";
import { survey } from "../../../../lib/server/traffic/survey.ts";
import { loadDemo } from "../../../support/demo.ts";
import { freePort } from "../../../support/orrery.ts";
import { istioLabels, serveOnLoopback, watchTraffic } from "../../../support/traffic.ts";

const CALL = istioLabels("shop/storefront", "shop/cart");
const OUTSIDER = istioLabels("unknown/unknown", "shop/cart");

function vector(rows: [Record<string, string>, string][], more = {}): Response {
  const result = rows.map(([metric, value]) => ({ metric, value: [0, value] }));
  return Response.json({ status: "success", data: { resultType: "vector", result }, ...more });
}

/** Answers the query for Istio's requests with `answer`, and every other with nothing. */
function scripted() {
  const script = {
    queries: 0,
    answer: (): Response | Promise<Response> => vector([[CALL, "50"], [OUTSIDER, "1"]]),
  };
  const server = serveOnLoopback(({ url }) => {
    script.queries++;
    return url.includes("istio_requests_total") ? script.answer() : vector([]);
  });
  const prometheus = { target: server.url, token: "hunter2-token" };
  return Object.assign(script, { prometheus, [Symbol.asyncDispose]: () => server.shutdown() });
}

Deno.test("one poll serves every viewer, and none happens unasked", async () => {
  await using server = scripted();
  let isLoaded = false;
  using traffic = watchTraffic(loadDemo().cluster, { ...server, isLoaded: () => isLoaded });
  await traffic.poll();
  assert.equal(server.queries, 0);
  isLoaded = true;
  const reports = await Promise.all(Array.from({ length: 200 }, traffic.poll));
  assert.equal(new Set(reports).size, 1);
  assert.equal(server.queries, 2);
  traffic.now += POLL_INTERVAL - 1;
  assert.equal(await traffic.poll(), reports[0]);
  traffic.now += MARK_AFTER;
  assert.equal(traffic.monitor.latest.staleSince, 1_000_000);
  assert.equal(server.queries, 2);
  assert.equal((await traffic.poll()).staleSince, undefined);
  assert.equal(server.queries, 4);
});

Deno.test("CPU and memory are asked for only while someone looks", async () => {
  await using server = scripted();
  using traffic = watchTraffic(loadDemo().cluster, server);
  const round = () => Array.fromAsync(traffic.monitor.usage(traffic.signal));
  const waiting = round();
  traffic.monitor.noteInterest();
  assert.equal((await waiting).length, 2);
  traffic.now += REMOVE_AFTER + 1;
  assert.deepEqual(await round(), []);
  assert.equal(server.queries, 4);
});

const FAILURES: [string, () => Response, RegExp][] = [
  ["a login page", () => new Response("\n<!doctype html><form>"), /perhaps a login page/],
  [
    "a redirect",
    () => new Response(null, { status: 302, headers: { location: "/in" } }),
    /redirects/,
  ],
  ["a refusal", () => new Response("no org id", { status: 401 }), /refused access.*-tenant/],
  [
    "an error that repeats the token",
    () =>
      Response.json({ status: "error", error: "too many\nsamples hunter2-token" }, { status: 422 }),
    /error \(422\): too many samples \[hidden\]\.$/,
  ],
  ["a proxy's error page", () => new Response("<h1>Bad</h1>", { status: 502 }), /error \(502\)\.$/],
  ["half an answer", () => new Response('{"status":"succ'), /did not answer as Prometheus does/],
  ["other JSON", () => Response.json({ status: "success", data: [] }), /no instant vector/],
  ["NaN", () => vector([[CALL, "NaN"], [OUTSIDER, "+Inf"]]), /answered NaN/],
  ["too much", () => new Response(new Uint8Array(2 ** 20 + 1)), /more than 1 MB/],
];

for (const [name, answer, notice] of FAILURES) {
  Deno.test(`${name} gives a notice; old figures are marked, removed, and come back`, async () => {
    await using server = scripted();
    const { cluster, graph } = loadDemo({ pods: 30 });
    const limits = { timeoutMs: 60_000, maxBytes: 2 ** 20 };
    using traffic = watchTraffic(cluster, { ...server, limits });
    const good = await traffic.poll();
    const healthy = server.answer;
    server.answer = answer;
    traffic.now += POLL_INTERVAL;
    assert.deepEqual(await traffic.poll(), { ...good, staleSince: 1_000_000 });
    assert.match(traffic.notice!, notice);
    assert.ok(graph.get("external:unknown"));

    traffic.now += REMOVE_AFTER;
    assert.deepEqual(await traffic.poll(), { source: null, flows: [] });
    assert.match(traffic.notice!, /^No traffic is shown/);
    assert.equal(graph.get("external:unknown"), undefined);

    server.answer = healthy;
    traffic.now += POLL_INTERVAL;
    assert.deepEqual(await traffic.poll(), good);
    assert.equal(traffic.notice, undefined);
  });
}

Deno.test("a Prometheus that is slow, down or out of reach gives a notice", async () => {
  await using server = scripted();
  const { promise, resolve } = Promise.withResolvers<Response>();
  server.answer = () => promise;
  const { cluster } = loadDemo({ pods: 30 });
  const live = { mode: "live", get: () => assert.fail("credentials would be lost") } as const;
  try {
    for (
      const [options, notice] of [
        [{ ...server, limits: { timeoutMs: 50, maxBytes: 1000 } }, /did not answer within 0.05 s/],
        [{ prometheus: { target: `http://127.0.0.1:${freePort()}` } }, /connection was refused/],
        [
          { prometheus: { target: "a/b:80" }, source: { mode: "snapshot" } },
          /needs a live cluster/,
        ],
        [
          { prometheus: { target: "a/b:80", tenant: "t" }, source: live },
          /no credentials, CA or tenant/,
        ],
      ] as const
    ) {
      using traffic = watchTraffic(cluster, options);
      assert.deepEqual((await traffic.poll()).flows, []);
      assert.match(traffic.notice!, notice);
    }
  } finally {
    resolve(vector([]));
  }
});

Deno.test("a partial answer is shown, and said to be partial", async () => {
  await using server = scripted();
  using traffic = watchTraffic(loadDemo({ pods: 30 }).cluster, server);
  for (
    const [answer, notice] of [
      [() => vector([[CALL, "50"], [OUTSIDER, "NaN"]]), /NaN for some series/],
      [() => vector([[CALL, "50"]], { warnings: ["store down"] }), /incomplete: store down/],
      [() => vector([[CALL, "50"]], { isPartial: true }), /incomplete: some of its storage/],
      [() => vector([[CALL, "50"]], { warnings: ["PromQL info: not a counter"] }), /^$/],
    ] as const
  ) {
    server.answer = answer;
    traffic.now += POLL_INTERVAL;
    assert.equal((await traffic.poll()).flows.length, 1);
    assert.match(traffic.notice ?? "", notice);
  }
});

Deno.test("ends resolve to the workload that people mean, or to nothing", () => {
  const { cluster, graph } = loadDemo();
  const metadata = { uid: "twin", namespace: "shop", name: "search" };
  cluster.upsert(kindNamed("StatefulSet")!, { metadata, spec: {} });
  const resolver = new Resolver(graph);
  const uid = (kind: string, name: string) => ({ uid: graph.find(kind, "shop", name)!.uid });
  const pod = graph.ofKind("Pod", "shop").find(({ labels }) => labels.app === "cart")!;
  for (
    const [clues, expected] of [
      [[{ namespace: "shop", name: pod.name }], uid("Deployment", "cart")],
      [
        [{ namespace: "shop", name: pod.owners[0].name, kind: "replicaset" }],
        uid("Deployment", "cart"),
      ],
      [[{ namespace: "shop", name: "search" }], { miss: "ambiguous", name: "search" }],
      [[{ namespace: "shop", name: "search", kind: "Statefulset" }], { uid: "twin" }],
      [[{ namespace: "data", name: "cart" }], { miss: "absent", name: "data/cart" }],
      [[{ name: "checkout" }], uid("Rollout.argoproj.io", "checkout")],
      [[{ namespace: "argocd", name: "checkout" }], { miss: "absent", name: "argocd/checkout" }],
      [hostClues("cart:80", "shop"), uid("Service", "cart")],
      [hostClues("cart.shop", "data"), uid("Service", "cart")],
      [hostClues("cart-0.cart.shop.svc.corp.example.:80"), uid("Service", "cart")],
      [hostClues("gone.shop.svc.cluster.local"), { miss: "absent", name: "shop/gone" }],
      [hostClues("cart.shop.example.com"), { uid: "external:cart.shop.example.com" }],
      [hostClues("[2001:db8::1]:443"), { uid: "external:[2001:db8::1]" }],
    ] as const
  ) assert.deepEqual(resolver.resolve(clues), expected);
});

Deno.test("past the limits, the busiest flows stay and outside hosts are joined", async () => {
  const { graph } = loadDemo({ pods: 3000 });
  const paths = (kind: string) => [...graph.ofKind(kind)].map((it) => `${it.namespace}/${it.name}`);
  const read = (series: { labels: Record<string, string>; value: number }[]) =>
    survey(
      (query) => Promise.resolve({ series: query.includes("istio_req") ? series : [] }),
      graph,
    );

  const services = paths("Service").slice(0, 100);
  const series = paths("Deployment").flatMap((from) => services.map((to) => istioLabels(from, to)))
    .map((labels, index) => ({ labels, value: index + 1 }));
  const many = await read(series);
  assert.equal(many.traffic.flows.length, MOST_FLOWS);
  assert.equal(many.traffic.flows.at(-1)!.rate, series.length - MOST_FLOWS + 1);
  assert.match(many.caveats.join(), /20,000 busiest/);

  const { traffic } = await read(Array.from({ length: 500 }, (_, index) => ({
    labels: istioLabels("shop/cart", "unknown/unknown", {
      destination_service: `${index}.example.com`,
    }),
    value: 2,
  })));
  assert.equal(traffic.flows.length, MOST_EXTERNALS + 1);
  assert.equal(traffic.flows.reduce((sum, { rate }) => sum + rate, 0), 1000);
});

Deno.test("the demo's flows are served compressed, and once to each viewer", async () => {
  const { cluster, source } = loadDemo();
  using traffic = watchTraffic(cluster, { source });
  const report = await traffic.poll();
  assert.equal(report.source, "demo");
  assert.ok(traffic.lines().some((line) => line.startsWith("External cdn.example.net > Service")));
  const get = async (headers: Record<string, string>) =>
    trafficResponse(await traffic.poll(), new Request("http://localhost/", { headers }));
  const zipped = await get({ "accept-encoding": "br, gzip" });
  assert.deepEqual(JSON.parse(gunzipSync(await zipped.bytes()).toString()), report);
  assert.deepEqual(await (await get({ "accept-encoding": "gzip;q=0" })).json(), report);
  const again = { "if-none-match": zipped.headers.get("etag")! };
  assert.equal((await get(again)).status, 304);
  traffic.now += POLL_INTERVAL;
  assert.equal((await get(again)).status, 200);
});
