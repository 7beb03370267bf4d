import assert from "node:assert/strict";
import { ProblemTracker } from "../../../lib/model/diagnosis/problems.ts";
import { isOnMap, isUnhealthy } from "../../../lib/model/resource.ts";
import { EARLY_LIMITS } from "../../../lib/protocol/outline.ts";
import { earlyObjects, groupsOf, zonesOf } from "../../../lib/server/outline.ts";
import { loadDemo } from "../../support/demo.ts";

for (const incident of [undefined, "zone", "registry", "rollout"] as const) {
  Deno.test(`the outline counts every pod and marks every failure (${incident ?? "calm"})`, () => {
    const { graph } = loadDemo({ pods: 1500, incident });
    const tracker = new ProblemTracker(graph);
    const changed = [...graph.resources()].map((after) => ({ uid: after.uid, after }));
    tracker.update({ changed, relinked: new Set() });
    const groups = groupsOf(graph, tracker.list());
    const { zones } = zonesOf(graph);
    assert.equal(groups.reduce((sum, { pods }) => sum + pods, 0), graph.tally.pods);
    assert.equal(zones.reduce((sum, { nodes }) => sum + nodes, 0), 50);
    const unhealthy = [...graph.resources()].filter((it) => isOnMap(it) && isUnhealthy(it));
    assert.ok(unhealthy.length > 5);
    const unmarked = unhealthy.filter(({ role, zone, namespace, health }) => {
      const { trouble } = role === "node"
        ? zones.find(({ name }) => name === zone)
        : groups.find(({ name }) => name === namespace);
      return trouble !== "failed" && trouble !== health;
    });
    assert.deepEqual(unmarked.map(({ kind, name }) => `${kind} ${name}`), []);
  });
}

Deno.test("a namespace comes early whole, with its nodes, and its pods last, or not at all", () => {
  const { graph } = loadDemo({ pods: 12_000 });
  const asked = [...graph.namespaces()];
  const { resources, whole } = earlyObjects(graph, asked, []);
  assert.ok(resources.length <= EARLY_LIMITS.resources);
  assert.ok(whole.length > 0 && whole.length < asked.length);
  const expected = [...graph.resources()].filter(({ namespace }) => whole.includes(namespace));
  expected.push(...expected.flatMap(({ node }) => graph.find("Node", "", node ?? "") ?? []));
  assert.equal(new Set(expected).symmetricDifference(new Set(resources)).size, 0);
  const roles = earlyObjects(graph, ["shop"], []).resources.map(({ role }) => role === "pod");
  assert.deepEqual(roles, roles.toSorted());
});
