import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SHAPE } from "../../../lib/holodeck/gl/atlas.ts";
import { PARTICLE_POOL } from "../../../lib/holodeck/gl/layers.ts";
import { Pick } from "../../../lib/holodeck/picking.ts";
import { Emphasis } from "../../../lib/holodeck/scene/focus.ts";
import { POD_BUDGET } from "../../../lib/holodeck/draw/node-level-culling.ts";
import { MOST_FLOWS } from "../../../lib/holodeck/draw/traffic-writer.ts";
import { loadOf } from "../../../lib/map/node-load.ts";
import {
  made,
  nodeNamed,
  PODS_ON_A_NODE,
  regularCluster,
  regularFlows,
} from "../../support/holodeck/cluster.ts";
import { Rig } from "../../support/holodeck/rig.ts";

const [GLYPH, EMPHASIS] = [8, 10];
const small = new Rig(regularCluster(1500));
const large = new Rig(regularCluster(60_000));

function fitted(rig: Rig): Rig {
  rig.engine.navigator.fit();
  rig.settle();
  return rig;
}

Deno.test("a change writes the same few rows in a small cluster and a large one", () => {
  const costs = [small, large].map((rig) => {
    rig.flyTo("pod-3");
    const pod = rig.store.graph.get("pod-3")!;
    return {
      unseen: rig.apply([{ ...pod, restarts: 1 }]),
      failing: rig.apply([{ ...pod, health: "failed" }]),
      mended: rig.apply([pod]),
      added: rig.apply([{ ...pod, uid: "extra", name: "extra" }]),
    };
  });
  assert.deepEqual(costs[1], costs[0]);
  // The pod and its line, then its tower's band, or its fill and its gauge.
  assert.deepEqual(costs[0], { unseen: 0, failing: 3, mended: 3, added: 4 });
  for (const rig of [small, large]) assert.ok(rig.apply([], ["extra"]) <= 5);
});

Deno.test("a far cluster submits no pods, and one failing pod gets a marker that can be picked", () => {
  const rig = fitted(large);
  const { specks, towers, pods, marks } = rig.layers;
  assert.deepEqual([specks.size, towers.size, pods.size, marks.size], [2000, 0, 0, 0]);
  // Its tower's band, the marker, and its namespace's rim.
  assert.equal(rig.apply([rig.edited("pod-777", { health: "failed" })]), 3);
  assert.deepEqual(rig.rows(rig.layers.marks).map((row) => row[GLYPH]), [SHAPE.failed]);
  assert.deepEqual(new Pick(rig.writer, rig.pixelOf("node-777")!).find()?.target, {
    type: "resource",
    uid: "pod-777",
  });
  rig.apply([rig.edited("pod-777", { health: "ok" })]);
  assert.equal(rig.layers.marks.size, 0);
});

Deno.test("many far failures of one kind show as colour, and a rare one keeps its marker", () => {
  const rig = fitted(large);
  const nodes = (from: number, to: number, health: "ok" | "failed") =>
    Array.from({ length: to - from }, (_, i) => rig.edited(`node-${from + i}`, { health }));
  const markersAfter = (upserts) => (rig.apply(upserts), rig.settle(), rig.layers.marks.size);
  assert.equal(markersAfter([rig.edited("pod-777", { health: "failed" })]), 1);
  assert.equal(markersAfter(nodes(0, 300, "failed")), 301);
  assert.equal(markersAfter(nodes(300, 700, "failed")), 1);
  assert.equal(rig.layers.specks.size, 2000);
  assert.equal(markersAfter(nodes(10, 700, "ok")), 11);
  assert.equal(markersAfter([...nodes(0, 10, "ok"), rig.edited("pod-777", { health: "ok" })]), 0);
});

Deno.test("at every zoom, each tower in view is drawn and the pods stay within their budget", () => {
  const rig = fitted(large);
  const { crown } = rig.scene.nodeLevel.towers.get("node-0")!;
  for (let step = 0; step < 9; step++) {
    rig.engine.navigator.zoom(1.6, crown);
    rig.settle();
    const inView = [...rig.scene.nodeLevel.towers.values()].filter(({ name }) => rig.pixelOf(name));
    assert.ok(inView.every(({ detail }) => detail > 0));
    assert.ok(rig.layers.pods.size <= POD_BUDGET + PODS_ON_A_NODE);
  }
  assert.ok(rig.layers.pods.size > 0 && rig.layers.towers.size < 100);
});

Deno.test("picking finds pods, towers, icons and zones, and looks at few things at either size", () => {
  for (const rig of [small, large]) {
    for (const uid of ["pod-11", "node-7", "service-20", "app-33"]) {
      rig.flyTo(uid);
      const pick = new Pick(rig.writer, rig.pixelOf(uid)!);
      assert.deepEqual(pick.find()?.target, { type: "resource", uid });
      assert.ok(pick.tested < 400, `${pick.tested} tested`);
    }
    const { plane } = fitted(rig).scene.nodeLevel;
    const [zone] = plane.platformsOf("zone-0");
    const { camera } = rig.engine;
    camera.project(zone.x * plane.unit, 0, (zone.z + zone.depth / 2 - 0.02) * plane.unit);
    const rim = { x: camera.screenX, y: camera.screenY };
    if (rig === small) {
      assert.deepEqual(new Pick(rig.writer, rim).find()?.target, {
        type: "group",
        by: "zone",
        name: "zone-0",
      });
    }
    assert.equal(new Pick(rig.writer, { x: 3, y: 3 }).find(), undefined);
  }
});

Deno.test("10,000 flows spend a fixed pool on the busiest", () => {
  const rig = fitted(large);
  rig.store.traffic.value = { source: "istio", flows: regularFlows(60_000, 10_000) };
  rig.settle();
  assert.equal(rig.writer.traffic.flows.length, MOST_FLOWS);
  assert.ok(rig.writer.traffic.flows.every(({ flow }) => flow.rate > 9500));
  assert.equal(rig.layers.particles.size, PARTICLE_POOL);
  rig.view.particles.value = false;
  rig.settle();
  assert.deepEqual([rig.layers.particles.size, rig.layers.flows.size], [0, MOST_FLOWS]);
});

Deno.test("illustrative particles go only to ready pods, and never beside measured traffic", () => {
  const rig = new Rig(regularCluster(90));
  assert.equal(rig.layers.particles.size, 90);
  rig.apply([rig.edited("pod-0", { serving: false })]);
  assert.equal(rig.layers.particles.size, 89);
  rig.store.traffic.value = { source: "istio", flows: [] };
  rig.settle();
  assert.equal(rig.layers.particles.size, 0);
});

Deno.test("any batches in any order draw what a fresh view draws, and move nothing that stays", async () => {
  const all = regularCluster(120);
  const kept = all.filter(({ uid }) => /^(node-0|app-0)$/.test(uid));
  const batches = fc.array(
    fc.tuple(fc.shuffledSubarray(all.filter((each) => !kept.includes(each))), fc.boolean()),
    { minLength: 1, maxLength: 5 },
  );
  await fc.assert(
    fc.property(batches, (batches) => {
      const rig = new Rig(all);
      for (const [resources, isRemoval] of batches) {
        const before = rig.places();
        if (isRemoval) rig.apply([], resources.map(({ uid }) => uid));
        else rig.apply(resources);
        for (const [uid, place] of rig.places()) {
          // A node that comes back takes its tower, and the pods around it, to its zone.
          const moves = resources.some(({ role, name }) =>
            role === "node" && name === rig.store.graph.get(uid)!.node
          );
          if (before.has(uid) && !moves) assert.equal(place, before.get(uid), uid);
        }
      }
      rig.engine.navigator.fit();
      rig.settle();
      const counts = ({ layers: { towers, pods, icons, connections }, scene }: Rig) => ({
        sizes: [towers, pods, icons, connections].map(({ size }) => size),
        icons: new Set(scene.appLevel.icons.keys()),
      });
      assert.deepEqual(counts(rig), counts(new Rig([...rig.store.graph.resources()])));
    }),
    { seed: 5, numRuns: 30 },
  );
});

Deno.test("ReplicaSets unfold for a rollout and fold after it", () => {
  const rig = new Rig(regularCluster(90));
  const sets = () =>
    [...rig.scene.appLevel.icons.keys()].filter((uid) => uid.startsWith("set-")).sort();
  const owners = [{ uid: "set-new", group: "apps", kind: "ReplicaSet", name: "set-new" }];
  assert.deepEqual(sets(), []);
  rig.apply([rig.edited("pod-0", { uid: "pod-new", name: "pod-new", owners })]);
  rig.apply([rig.edited("set-0", { uid: "set-new", name: "set-new" })]);
  assert.deepEqual(sets(), ["set-0", "set-new"]);
  rig.apply([], Array.from({ length: 10 }, (_, n) => `pod-${n}`));
  assert.deepEqual(sets(), []);
});

Deno.test("a removed pod fades before it goes, and a new node moves no other", () => {
  const rig = new Rig(regularCluster(300));
  rig.store.apply({ upserts: [], removals: ["pod-5"] });
  rig.frame();
  assert.equal(rig.layers.pods.size, 300);
  rig.settle();
  assert.equal(rig.layers.pods.size, 299);
  const before = rig.places();
  rig.apply([nodeNamed("late", "zone-0"), nodeNamed("later", "zone-9")]);
  for (const [uid, place] of before) assert.equal(rig.places().get(uid), place);
  assert.equal(rig.scene.nodeLevel.towers.size, 12);
});

Deno.test("a flight waits for its goal, and a much larger cluster is arranged anew", () => {
  const namespace = made("Namespace", "namespace", "default");
  const rig = new Rig([namespace]);
  rig.flyTo("node-40");
  rig.apply(regularCluster(1500));
  assert.deepEqual(rig.places(), new Rig([namespace, ...regularCluster(1500)]).places());
  const { x, y } = rig.aimOf("node-40")!;
  assert.ok(Math.hypot(x - 640, y - 360) < 1);
});

Deno.test("the filter dims, and the selection and highlights light", () => {
  const rig = new Rig(regularCluster(300));
  const pods = (emphasis: number) => {
    rig.settle();
    return rig.rows(rig.layers.pods).filter((row) => row[EMPHASIS] === emphasis).length;
  };
  rig.view.matches.value = ({ namespace }) => namespace === "team-1";
  assert.equal(pods(Emphasis.dimmed), 150);
  rig.view.matches.value = undefined;
  rig.view.selection.value = "service-4";
  assert.deepEqual([pods(Emphasis.dimmed), pods(Emphasis.lit)], [0, 10]);
  rig.view.selection.value = "zone:zone-1";
  assert.equal(pods(Emphasis.lit), 3 * PODS_ON_A_NODE);
  rig.view.selection.value = undefined;
  rig.view.highlights.value = new Map([["pod-1", "down"], ["app-2", "degraded"]]);
  assert.deepEqual([pods(Emphasis.lit), rig.layers.halos.size], [1, 2]);
});

Deno.test("rings show use, and requests only where nothing measures it", () => {
  const { store } = new Rig(regularCluster(60));
  const [first, second] = store.graph.ofKind("Node");
  assert.deepEqual(loadOf(store, first), { cpu: 3 / 8, memory: 12 / 32 });
  store.usage.value = { origin: "metrics", usage: { [first.uid]: { cpu: 2, memory: 16e9 } } };
  assert.deepEqual(loadOf(store, first), { cpu: 0.25, memory: 0.5 });
  assert.equal(loadOf(store, second), undefined);
});

Deno.test("a large report replaces the last one whole, and a small one at once", () => {
  const rig = new Rig(regularCluster(9000));
  const report = (rate: number, count: number) => {
    const flows = regularFlows(9000, count).map((flow) => ({ ...flow, rate }));
    rig.store.traffic.value = { source: "istio", flows };
  };
  const rates = () => [...new Set(rig.writer.traffic.flows.map(({ flow }) => flow.rate))];
  report(1, 3000);
  rig.settle();
  assert.deepEqual(rates(), [1]);
  report(2, 3000);
  rig.frame();
  assert.equal(rates().length, 1);
  report(3, 3000);
  rig.settle();
  assert.deepEqual(rates(), [3]);
  report(4, 3000);
  rig.frame();
  report(5, 0);
  rig.frame();
  assert.deepEqual(rates(), []);
});

Deno.test("at rest a change is drawn to its end, and then no frame looks different", () => {
  const rig = new Rig(regularCluster(60));
  const [node] = rig.store.graph.ofKind("Node");
  const looksAfter = (change: () => void) => {
    change();
    const looks = [];
    for (let isBusy = true; isBusy;) {
      isBusy = rig.frame(50, 0);
      looks.push(rig.engine.look());
    }
    return looks;
  };
  const before = rig.engine.look();
  const usage = { origin: "metrics", usage: { [node.uid]: { cpu: 2, memory: 1e9 } } } as const;
  const sweep = looksAfter(() => rig.store.usage.value = usage);
  assert.ok(sweep.filter((look) => !look).length >= 8, "the ring gets the frames of its sweep");
  assert.ok(sweep.at(-1) && sweep.at(-1) !== before);
  const unseen = rig.edited("pod-0", { restarts: 1 });
  const waiting = looksAfter(() => rig.store.apply({ upserts: [unseen], removals: [] }));
  assert.ok(waiting.length > 10);
  assert.deepEqual([...new Set(waiting)], [sweep.at(-1)]);
});
