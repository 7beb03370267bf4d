/** A large cluster's outline, from counts that the graph keeps: a page waits for it. */
import type { Problem } from "../model/diagnosis/problem.ts";
import type { Graph } from "../model/graph/graph.ts";
import { getOrAdd } from "../model/multimap.ts";
import { HEALTHS, isOnMap, OUTSIDE, type Resource, type Role } from "../model/resource.ts";
import { findingRow, worstOf } from "../protocol/findings.ts";
import {
  EARLY_LIMITS,
  type GroupOutline,
  OUTLINE_FROM,
  type OutlineMessage,
  type Trouble,
  type ZoneOutline,
} from "../protocol/outline.ts";
import { encodeResources } from "../protocol/wire.ts";
import type { Session } from "./session.ts";
import { nodeOf, resolve } from "../model/graph/relations.ts";

const ROWS = 30;
const STEPS: readonly Role[] = ["gateway", "route", "service", "workload", "claim", "volume"];

type ZoneCount = { -readonly [Key in keyof ZoneOutline]: ZoneOutline[Key] };
type Census = Partial<Record<Role, number>>;

/** None for a small cluster, for one that is still loading, or for a page that asks for the past. */
export function outlineFor(session: Session, url: URL): OutlineMessage | undefined {
  const { graph, status } = session;
  if (graph.size < OUTLINE_FROM || !session.synced || url.searchParams.has("at")) return undefined;
  const [problems, findings] = [session.problems(), session.findings()];
  return {
    status,
    beforePods: 1 - graph.tally.pods / graph.size,
    namespaces: encodeResources([...graph.ofKind("Namespace")]),
    groups: groupsOf(graph, problems),
    ...zonesOf(graph),
    problems: {
      count: problems.length,
      worst: worstOf(problems),
      rows: findings.slice(0, ROWS).map(findingRow),
      more: Math.max(0, findings.length - ROWS),
    },
  };
}

export function groupsOf(graph: Graph, problems: readonly Problem[]): GroupOutline[] {
  const troubles = new Map<string, Trouble>();
  for (const { uid, affected } of problems) {
    for (const { role, namespace, health } of resolve(graph, [uid, ...affected])) {
      const trouble = role === "node" ? undefined : worse(troubles.get(namespace), health);
      if (trouble) troubles.set(namespace, trouble);
    }
  }
  const censuses = censusesOf(graph);
  for (const name of troubles.keys()) getOrAdd(censuses, name, () => ({ config: 1 }));
  return [...censuses].map(([name, census]) => {
    const tally = graph.tallyOfNamespace(name);
    const { pod = 0, workload = 0, service = 0, route = 0, gateway = 0, claim = 0 } = census;
    const objects = Object.values(census).reduce((sum, count) => sum + count, 0) - pod;
    const stacks = Math.max(workload, service, route, Math.ceil(claim / 5)) + gateway;
    return {
      name,
      pods: tally.pods,
      health: HEALTHS.reduce((most, each) => tally[each] > tally[most] ? each : most, "unknown"),
      trouble: worse(troubles.get(name), tally.worst),
      objects,
      stacks: stacks || objects,
      steps: STEPS.filter((role) => census[role]).length,
    };
  });
}

function censusesOf(graph: Graph): Map<string, Census> {
  const censuses = new Map<string, Census>();
  const add = (name: string, role: Role, count: number): void => {
    const census = getOrAdd(censuses, name, (): Census => ({}));
    census[role] = (census[role] ?? 0) + count;
  };
  for (const kind of graph.kinds()) {
    const [{ role }] = graph.ofKind(kind);
    if (!isOnMap({ role }) || role === "node" || role === "namespace") continue;
    for (const [namespace, count] of graph.countsOf(kind)) {
      // ReplicaSets are nearly all folded into their owners, and finished Jobs into a count.
      if (kind === "ReplicaSet") add(namespace, role, 0);
      else if (kind === "Job") add(namespace, role, countUndone(graph.ofKind(kind, namespace)));
      else if (role !== "volume") add(role === "external" ? OUTSIDE : namespace, role, count);
      if (role === "claim") add(namespace, "volume", count);
    }
  }
  // A bound volume is drawn beside its claim.
  const total = (kind: string): number =>
    [...graph.countsOf(kind)].reduce((sum, [, count]) => sum + count, 0);
  const unbound = total("PersistentVolume") - total("PersistentVolumeClaim");
  if (unbound > 0) add("", "volume", unbound);
  return censuses;
}

function countUndone(jobs: Generator<Resource>): number {
  return jobs.reduce((sum, { health }) => sum + Number(health !== "done"), 0);
}

export function zonesOf(graph: Graph): Pick<OutlineMessage, "zones" | "largest"> {
  const zones = new Map<string, ZoneCount>();
  const largest = { cpu: 0, memory: 0 };
  for (const { zone: name = "", health, allocatable } of graph.ofKind("Node")) {
    const zone = getOrAdd(zones, name, (): ZoneCount => ({ name, nodes: 0, failed: 0 }));
    zone.nodes++;
    zone.failed += Number(health === "failed");
    zone.trouble = worse(zone.trouble, health);
    largest.cpu = Math.max(largest.cpu, allocatable?.cpu ?? 0);
    largest.memory = Math.max(largest.memory, allocatable?.memory ?? 0);
  }
  return { zones: [...zones.values()], largest };
}

function worse(trouble: Trouble | undefined, health: string): Trouble | undefined {
  return health === "failed" ? health : trouble ?? (health === "warning" ? health : undefined);
}

/** What is in some namespaces and on some nodes, up to a limit. Pods follow their nodes and owners. */
export function earlyObjects(
  graph: Graph,
  namespaces: readonly string[],
  nodes: readonly string[],
): { resources: Resource[]; whole: string[] } {
  const kinds = [...[...graph.kinds()].filter((kind) => kind !== "Pod"), "Pod"];
  const resources = new Set<Resource>();
  const isTaken = (members: IteratorObject<Resource>): boolean => {
    const room = EARLY_LIMITS.resources - resources.size;
    const taken = members.take(room + 1).toArray();
    const hosts = new Set(taken.flatMap((member) => nodeOf(graph, member) ?? []));
    const added = [...hosts.difference(resources), ...taken];
    if (added.length <= room) { for (const resource of added) resources.add(resource); }
    return added.length <= room;
  };
  const whole = namespaces.filter((name) =>
    isTaken(kinds.values().flatMap((kind) => graph.ofKind(kind, name)))
  );
  for (const node of nodes) isTaken(graph.podsOn(node).values().map((uid) => graph.get(uid)!));
  return { resources: [...resources], whole };
}
