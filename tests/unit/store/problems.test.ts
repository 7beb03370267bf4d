import assert from "node:assert/strict";
import { encodeResources } from "../../../lib/protocol/wire.ts";
import { Receiver } from "../../../lib/store/stream/receiver.ts";
import { loadDemo } from "../../support/demo.ts";
import { Store } from "../../../lib/store/store.ts";
import { trackProblems } from "../../../lib/store/problems.ts";
import { mapOf } from "../../support/map.ts";
import { application, node, pod } from "../../support/objects.ts";
import { waitFor } from "../../support/orrery.ts";

Deno.test("a store's problems follow its changes", async () => {
  const { store, change } = mapOf([node("n1"), ...application("web", [{}])]);
  store.loaded.value = true;
  const problems = trackProblems(store);
  assert.equal(problems.value.length, 0);
  change([pod("web-0", { state: "crashing" })]);
  await waitFor("the problem", () => problems.value.length);
  assert.deepEqual(problems.value.map(({ uid }) => uid), ["Deployment/web"]);
});

Deno.test("a first snapshot gives no list until it is whole, and then the whole list at once", async () => {
  const store = new Store();
  const problems = trackProblems(store);
  const { graph } = loadDemo({ pods: 6000, incident: "zone" });
  const counts = new Set<number>();
  problems.subscribe(({ length }) => counts.add(length));
  const receiver = new Receiver(store, new AbortController().signal);
  const all = [...graph.resources()];
  for (const [offset, end] of [[0, 5000], [5000, all.length]]) {
    const resources = encodeResources(all.slice(offset, end));
    const chunk = { version: 1, epoch: "e", revision: 1, offset, total: all.length, resources };
    await receiver.receive({ event: "snapshot", data: JSON.stringify(chunk) });
    if (offset === 0) await new Promise((resume) => setTimeout(resume, 400));
  }
  await receiver.receive({ event: "status", data: '{"state":"ready"}' });
  const whole = trackProblems(store).value.length;
  assert.ok(whole > 60);
  assert.deepEqual([...counts], [0, whole]);
});
