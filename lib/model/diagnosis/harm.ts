/** What a problem has taken down, and the order that follows from it. */
import type { Graph } from "../graph/graph.ts";
import { hostsOf, pathsOf, serviceOf } from "../graph/routes.ts";
import { kindKey } from "../kinds/key.ts";
import { type Backend, isUnhealthy, type Resource, SEVERITY } from "../resource.ts";
import { isManager } from "./managers.ts";
import { type Down, type Finding, isIncident } from "./problem.ts";

export const NOTHING_DOWN: Down = { hosts: [], services: [], workloads: [] };

/** `reached` is a cause and all that it affects. */
export function downAmong(graph: Graph, reached: Iterable<Resource>): Down {
  const hosts: string[] = [];
  const services: string[] = [];
  const workloads: string[] = [];
  for (const resource of reached) {
    const { uid, role, health } = resource;
    if (role === "route" && isUnhealthy(resource)) hosts.push(...hostsDown(graph, resource));
    if (health !== "failed") continue;
    if (role === "gateway") hosts.push(...resource.hosts ?? []);
    else if (role === "service") services.push(uid);
    else if (role === "workload" && !servesNothing(resource)) workloads.push(uid);
  }
  return together([{ hosts, services, workloads }]);
}

/** These fail, but serve nobody who would find them down. */
function servesNothing(workload: Resource): boolean {
  const key = kindKey(workload);
  return key === "Job" || key === "CronJob" || isManager(workload);
}

/** A hostname is down when none of its paths leads anywhere, whatever the route's others do. */
function hostsDown(graph: Graph, route: Resource): string[] {
  const isDead = (backend: Backend): boolean => {
    const service = serviceOf(graph, backend);
    return service ? service.health === "failed" : backend.name !== "" && route.fault !== undefined;
  };
  const isDown = new Map<string, boolean>();
  for (const path of pathsOf(route)) {
    const lost = route.health === "failed" ||
      path.backends.length > 0 && path.backends.every(isDead);
    for (const host of hostsOf(graph, route, path)) {
      isDown.set(host, lost && isDown.get(host) !== false);
    }
  }
  return [...isDown.keys()].filter((host) => isDown.get(host));
}

export function together(all: readonly Down[]): Down {
  const union = (part: keyof Down): string[] =>
    [...new Set(all.flatMap((down) => down[part]))].sort();
  return { hosts: union("hosts"), services: union("services"), workloads: union("workloads") };
}

export function earliest(times: Iterable<number | undefined>): number | undefined {
  let first: number | undefined;
  for (const time of times) if (time && !(first! <= time)) first = time;
  return first;
}

/** Hostnames down, then services, then workloads; then severity, breadth and name. */
export function byHarm(a: Finding, b: Finding): number {
  return b.down.hosts.length - a.down.hosts.length ||
    b.down.services.length - a.down.services.length ||
    b.down.workloads.length - a.down.workloads.length ||
    SEVERITY[b.health] - SEVERITY[a.health] ||
    rankOf(b) - rankOf(a) ||
    sizeOf(b) - sizeOf(a) ||
    compare(labelOf(a), labelOf(b)) ||
    (isIncident(a) || isIncident(b) || a.uid < b.uid ? -1 : 1);
}

function rankOf(finding: Finding): number {
  return isIncident(finding) ? 2 : Number(kindKey(finding) === "Node");
}

function sizeOf(finding: Finding): number {
  return isIncident(finding) ? finding.problems.length : finding.affected.length;
}

function labelOf(finding: Finding): string {
  return isIncident(finding) ? finding.id : finding.name;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
