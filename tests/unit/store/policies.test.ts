import assert from "node:assert/strict";
import { byPolicy } from "../../../lib/map/colourings/policy.ts";
import { markDeniedFlows } from "../../../lib/store/denied-flows.ts";
import { Store } from "../../../lib/store/store.ts";
import { View } from "../../../lib/store/view.ts";
import { clusterOf, object } from "../../support/objects.ts";
import { waitFor } from "../../support/orrery.ts";
import { guardedShop, namespace, policy, template } from "../../support/policies.ts";

Deno.test("denied flows and the lens follow the policies", async () => {
  const page = { store: new Store(), view: new View() };
  const { store, view } = page;
  store.apply({ upserts: [...clusterOf(guardedShop()).graph.resources()], removals: [] });
  const flows = ["db", "cache"].map((to) => ({ from: "Deployment/api", to: `Deployment/${to}` }));
  store.traffic.value = { source: "istio", flows };
  const undo = [markDeniedFlows(page), byPolicy(page)];
  const labelOfDb = () => {
    const { steps, stepOf } = view.colouring.value!;
    return steps[stepOf(store.graph.get("Deployment/db")!)!].label;
  };
  await waitFor("a mark", () => view.deniedFlows.value.length > 0);
  assert.deepEqual(view.deniedFlows.value, [flows[0]]);
  assert.equal(labelOfDb(), "Ingress restricted");

  const before = view.colouring.value;
  store.apply({ upserts: [], removals: ["NetworkPolicy/db", "NetworkPolicy/default-deny"] });
  await waitFor("new colours", () => view.colouring.value !== before);
  await waitFor("the mark to go", () => view.deniedFlows.value.length === 0);
  assert.equal(labelOfDb(), "Unrestricted");
  for (const stop of undo) stop();
});

Deno.test("a flow to a service without a selector follows the policies where its pods are", async () => {
  const page = { store: new Store(), view: new View() };
  const { store, view } = page;
  const { graph } = clusterOf([
    namespace("shop"),
    namespace("ops"),
    template("api"),
    object("Service", "db", { metadata: { namespace: "shop" }, spec: {} }),
    object("Pod", "db-0", { metadata: { namespace: "ops" }, status: { phase: "Running" } }),
    policy("closed", undefined, { policyTypes: ["Ingress"] }, "ops"),
    policy("open", "api", { ingress: [{}] }),
  ]);
  const service = { ...graph.get("Service/db")!, targets: ["Pod/db-0"] };
  store.apply({ upserts: [...graph.resources(), service], removals: [] });
  store.traffic.value = { source: "istio", flows: [{ from: "Deployment/api", to: service.uid }] };
  const stop = markDeniedFlows(page);
  await waitFor("a mark", () => view.deniedFlows.value.length > 0, 10_000);
  store.apply({ upserts: [], removals: ["NetworkPolicy/closed"] });
  await waitFor("the mark to go", () => view.deniedFlows.value.length === 0, 10_000);
  stop();
});
