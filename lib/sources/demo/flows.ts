import type { Graph } from "../../model/graph/graph.ts";
import { EXTERNAL_PREFIX } from "../../model/resource.ts";
import { type Flow, MOST_FLOWS } from "../../model/network/flows.ts";
import { serviceReference, workloadReference } from "./objects/identity.ts";
import { DENIED_CALL } from "./outages.ts";
import { Random } from "./random.ts";
import { SHOWCASE_CALLS } from "./showcase.ts";
import { wave } from "./usage.ts";
import { type App, type DemoState, isBatch } from "./state.ts";

const PODS_PER_FLOW = 15;
const OUTSIDE = ["objects.example.net", "mail.example.org", "cards.example.net", "geo.example.org"];

/** Who calls whom, at the rates that the figures then wander around. */
export function planFlows(demo: DemoState): Flow[] {
  const flows = new Map<string, Flow>();
  const add = (caller: App | string, callee: App | string, rate: number, errorRate = 0): void => {
    if (isDown(caller)) return;
    if (isDown(callee)) errorRate = 1;
    const from = typeof caller === "string"
      ? EXTERNAL_PREFIX + caller
      : workloadReference(caller).uid;
    const to = typeof callee === "string" ? EXTERNAL_PREFIX + callee : serviceReference(callee).uid;
    flows.set(from + to, { from, to, rate, unit: "requests", errorRate });
  };
  const named = (name: string): App | string | undefined =>
    name.includes(".") ? name : demo.named(name);
  for (const [from, to, rate, errorRate] of SHOWCASE_CALLS) {
    const [caller, callee] = [named(from), named(to)];
    const isDenied = demo.size.incident === "policy" && from === DENIED_CALL.from &&
      to === DENIED_CALL.to;
    if (caller && callee) add(caller, callee, rate, isDenied ? 1 : errorRate);
  }

  const random = new Random(4);
  const others = demo.apps.filter((app) => app.isInvented && !isBatch(app) && !app.trouble);
  const wanted = others.length > 1 ? Math.min(demo.size.pods / PODS_PER_FLOW, MOST_FLOWS) : 0;
  for (let attempt = 0; attempt < wanted * 5 && flows.size < wanted; attempt++) {
    const caller = random.pick(others);
    const draw = random.next();
    const callee = draw < 0.01
      ? random.pick(OUTSIDE)
      : random.pick(draw < 0.1 ? others : demo.namespaces.get(caller.namespace)!);
    // A store's policy admits only its own namespace.
    const canAnswer = typeof callee === "string" ||
      callee.port && !callee.trouble && (!callee.storage || callee.namespace === caller.namespace);
    if (!canAnswer || callee === caller || caller.storage) continue;
    const errorRate = random.next() < 0.15 ? 0.008 * random.next() : 0;
    add(caller, callee, random.skewed(2 * caller.pods, 1.3), errorRate);
  }
  return [...flows.values()];
}

function isDown(end: App | string): boolean {
  return typeof end !== "string" && end.isStruck &&
    end.members.every(({ state }) => state !== "running");
}

export function flowsAt(planned: readonly Flow[], graph: Graph, seconds: number): Flow[] {
  const exists = (uid: string): boolean => uid.startsWith(EXTERNAL_PREFIX) || !!graph.get(uid);
  return planned.map((flow, index) => ({
    ...flow,
    rate: flow.rate * wave(index, seconds, 0.25),
    errorRate: flow.errorRate === 1 ? 1 : flow.errorRate * wave(-index, seconds, 0.15),
  })).filter(({ from, to }) => exists(from) && exists(to));
}
