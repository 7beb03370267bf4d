import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Resource } from "../../../lib/model/resource.ts";
import type { Vertex } from "../../../lib/topology/scene/items.ts";
import { app, cluster, linkTo, ownedBy, resource } from "../../support/topology/cluster.ts";
import { TestMap } from "../../support/topology/map.ts";

const nameOf = ({ resource, group }: Vertex) => resource?.uid ?? `loose in ${group.name}`;

/** Everything about a scene except where things lie. */
function outline({ scene }: TestMap): string[] {
  const lines = [...scene.pods].map(([uid, pod]) => `${uid} ${pod.health} at ${nameOf(pod.hub)}`);
  for (const [key, group] of scene.groups) {
    lines.push(
      `${key}: ${group.matching} shown, ${group.troubled.size} troubled, ${group.failing.size} failing`,
    );
    for (const vertex of group.members) {
      lines.push(`${nameOf(vertex)} in ${key} with ${vertex.pods} pods, on map: ${vertex.onMap}`);
      for (const { declarer, other, type } of vertex.edges) {
        lines.push(`${nameOf(declarer)} ${type} ${nameOf(other)}`);
      }
    }
  }
  return lines.sort();
}

/** Every role, with a second ReplicaSet, a bare pod and owners in a cycle. */
function everyRole(): Resource[] {
  const [deployment, set, service, ...pods] = app("shop", "web", ["a", "b"]);
  const next = resource("ReplicaSet", "workload", "shop", "web-v2", ownedBy(deployment));
  const volume = resource("PersistentVolume", "volume", "", "disk");
  const claim = resource("PersistentVolumeClaim", "claim", "shop", "data", {
    links: [linkTo("binds", volume)],
  });
  const gateway = resource("Gateway", "gateway", "edge", "front");
  const [hen, egg] = ["hen", "egg"].map((name) => resource("Custom", "workload", "shop", name));
  const links = [linkTo("mounts", claim)];
  return [
    ...[deployment, set, service, next, volume, claim, gateway, ...pods],
    { ...hen, ...ownedBy(egg) },
    { ...egg, ...ownedBy(hen) },
    resource("Node", "node", "", "a", { zone: "east" }),
    resource("Namespace", "namespace", "", "shop"),
    resource("EndpointSlice", "endpoints", "shop", "web-x", ownedBy(service)),
    resource("Pod", "pod", "shop", "new", { ...ownedBy(next), labels: pods[0].labels, links }),
    resource("Pod", "pod", "shop", "bare", { node: "a", health: "failed", labels: pods[0].labels }),
    resource("Pod", "pod", "shop", "chick", ownedBy(hen)),
    resource("HorizontalPodAutoscaler", "autoscaler", "shop", "web", {
      links: [linkTo("scales", deployment)],
    }),
    resource("HTTPRoute", "route", "shop", "web", {
      links: [linkTo("routes", service), { ...linkTo("routes", gateway), inbound: true }],
    }),
  ];
}

Deno.test("every role is drawn with its edges, and endpoints are not", async () => {
  const map = await TestMap.of(everyRole());
  const lines = outline(map);
  for (
    const line of [
      "Service/shop/web selects Deployment/shop/web",
      "Service/shop/web selects loose in shop",
      "HTTPRoute/shop/web routes Service/shop/web",
      "HTTPRoute/shop/web routes Gateway/edge/front",
      "HorizontalPodAutoscaler/shop/web scales Deployment/shop/web",
      "PersistentVolumeClaim/shop/data mounts Deployment/shop/web",
      "PersistentVolumeClaim/shop/data binds PersistentVolume//disk",
      "PersistentVolume//disk in namespace/shop with 0 pods, on map: true",
      "Pod/shop/chick ok at Custom/shop/hen",
    ]
  ) assert.ok(lines.includes(line), line);
  assert.equal(map.scene.item("EndpointSlice/shop/web-x"), undefined);
});

for (const grouping of ["namespace", "node"] as const) {
  Deno.test(`by ${grouping}, any order of changes ends as if built from the result`, async () => {
    const all = everyRole();
    const step = fc.record({
      index: fc.nat(all.length - 1),
      health: fc.constantFrom("ok", "ok", "failed", undefined),
    });
    const batch = fc.uniqueArray(step, { selector: ({ index }) => index, size: "medium" });
    const property = fc.asyncProperty(fc.array(batch), async (batches) => {
      const map = await TestMap.of([], grouping);
      for (const steps of batches) {
        map.apply(
          steps.flatMap(({ index, health }) => health ? [{ ...all[index], health }] : []),
          steps.filter(({ health }) => !health).map(({ index }) => all[index].uid),
        );
        if (steps.length % 2 === 0) await map.rest();
      }
      await map.rest();
      const fresh = await TestMap.of([...map.graph.resources()], grouping);
      assert.deepEqual(outline(map), outline(fresh));
    });
    await fc.assert(property, { seed: 7, numRuns: 400 });
  });
}

Deno.test("ReplicaSets show only during a rollout, and its pods stay where they are", async () => {
  const [deployment, old, ...rest] = app("shop", "web", ["a", "b"]);
  const map = await TestMap.of([deployment, old, ...rest]);
  const sets = () => [...map.scene.vertices.keys()].filter((uid) => uid.startsWith("ReplicaSet"));
  const before = map.places();
  const next = resource("ReplicaSet", "workload", "shop", "web-v2", ownedBy(deployment));
  map.apply([next]);
  assert.deepEqual(sets(), []);
  map.apply([resource("Pod", "pod", "shop", "web-v2-0", ownedBy(next))]);
  await map.rest();
  assert.deepEqual(sets().sort(), [old.uid, next.uid]);
  const during = map.places();
  for (const [uid, place] of before) assert.equal(during.get(uid), place);
  map.apply([], rest.slice(1).map(({ uid }) => uid));
  assert.deepEqual(sets(), []);
});

Deno.test("a change touches as few objects in a large cluster as in a small one", () => {
  const costs = [1500, 30_000].map((pods) => {
    const map = new TestMap();
    map.apply(cluster(pods));
    map.builder.reconciler.drain(Infinity);
    const pod = map.graph.get("Pod/team-1/app-4-v1-0")!;
    const cost = (upserts: Resource[], removals: string[] = []) => {
      const before = map.builder.reconciler.touched;
      map.apply(upserts, removals);
      assert.ok(map.builder.reconciler.idle);
      return map.builder.reconciler.touched - before;
    };
    return [
      cost([{ ...pod, health: "failed" }]),
      cost([{ ...pod, uid: "another", name: "another" }]),
      cost([], [pod.uid]),
      cost([{ ...map.graph.get("Deployment/team-1/app-4")!, health: "warning" }]),
      cost([{ ...map.graph.get("Node//node-1")!, health: "failed" }]),
    ];
  });
  assert.deepEqual(costs, [[1, 2, 2, 1, 1], [1, 2, 2, 1, 1]]);
});

Deno.test("an owner that arrives after its 10,000 pods takes them over in slices", async () => {
  const [deployment, set, , ...pods] = app("shop", "web", Array(10_000).fill("a"));
  const map = await TestMap.of(pods);
  const before = map.builder.reconciler.touched;
  map.apply([deployment, set]);
  assert.ok(map.builder.reconciler.touched - before < 2000);
  await map.rest();
  assert.equal(map.scene.vertices.get(deployment.uid)!.pods, 10_000);
  assert.equal(map.scene.findGroup("namespace", "shop")!.members.size, 1);
});

Deno.test("a change out of view, or one that looks the same, asks for no picture", async () => {
  const map = await TestMap.of(cluster(3000));
  const shown = map.graph.get("Pod/team-0/app-0-v1-0")!;
  const { groups } = map.lookAt(shown.uid, 4);
  const hidden = [...map.scene.pods.values()].find(({ hub }) => !groups.includes(hub.group))!;
  map.apply([{ ...hidden.resource, health: "failed" }, { ...shown, restarts: 1 }]);
  assert.equal(map.scene.dirty, false);
  map.apply([{ ...shown, health: "failed" }]);
  assert.equal(map.scene.dirty, true);
});
