/** Puts a cause and its symptoms into words. */
import { isFailingCustom } from "./custom-owners.ts";
import { counted, formatCount } from "../format.ts";
import { downAmong, earliest, NOTHING_DOWN } from "./harm.ts";
import { isManager } from "./managers.ts";
import { rolloutBefore } from "./rollout.ts";
import type { Graph } from "../graph/graph.ts";
import { getOrAdd } from "../multimap.ts";
import type { Problem } from "./problem.ts";
import { resolve, servicesOf, workloadOf, workloadsBehind } from "../graph/relations.ts";
import { type Fault, type Resource, SEVERITY } from "../resource.ts";
import { healthByRequests } from "../network/failing.ts";
import { type Flow, HIGH_ERROR_RATE } from "../network/flows.ts";
import { kindKey } from "../kinds/key.ts";

export function describeProblem(graph: Graph, subject: Resource, symptoms: Resource[]): Problem {
  symptoms.sort((a, b) => SEVERITY[b.health] - SEVERITY[a.health] || (a.uid < b.uid ? -1 : 1));
  const pods = symptoms.filter(({ role }) => role === "pod");
  const isWorkload = subject.role === "workload";
  const affected = new Set(symptoms.map(({ uid }) => uid));
  if (!isWorkload) { for (const pod of pods) affected.add(workloadOf(graph, pod).uid); }
  affected.delete(subject.uid);
  const { witness, ...words } = isWorkload
    ? ofWorkload(subject, symptoms)
    : ofOther(subject, symptoms, pods.length);
  // A workload stands for its ReplicaSets.
  const reached = [subject, ...resolve(graph, affected)]
    .filter((resource) => resource.role !== "pod" && workloadOf(graph, resource) === resource);
  return {
    ...identify(subject),
    health: subject.health === "failed" ? "failed" : "warning",
    ...words,
    affected: [...affected].sort(),
    pod: witness.role === "pod" ? witness.uid : undefined,
    rollout: isWorkload && words.since ? rolloutBefore(graph, witness, words.since) : undefined,
    down: downAmong(graph, reached),
  };
}

interface Account extends Fault {
  /** The resource whose fault tells most. */
  readonly witness: Resource;
}

/** Pods know more than their owners, and those more than a custom resource above them. */
function ofWorkload(subject: Resource, symptoms: readonly Resource[]): Account {
  // A manager above the subject only echoes it.
  const faulty = symptoms.filter(({ fault }) => fault)
    .sort((a, b) => Number(a !== subject && isManager(a)) - Number(b !== subject && isManager(b)));
  const pods = faulty.filter(({ role }) => role === "pod");
  const owners = faulty.filter(({ role }) => role === "workload");
  const owner = owners.find((owner) => !isFailingCustom(owner)) ??
    owners.find((owner) => owner !== subject && !isManager(owner)) ?? owners[0];
  const witness = pods.find(({ fault }) => fault!.reason === "CrashLoopBackOff") ??
    pods.find(({ finished }) => !finished) ?? pods[0] ?? owner ?? faulty[0];
  const job = owner && kindKey(owner) === "Job" ? owner : undefined;
  const custom = isFailingCustom(subject) ? subject : undefined;
  const sentences = [witness.fault!.message];
  if (pods.length > 1) sentences.push(`${formatCount(pods.length)} pods are affected.`);
  if (job && job !== witness) sentences.push(job.fault!.message);
  if (custom && custom !== witness) {
    sentences.push(`The ${custom.kind} reports: ${custom.fault!.message}`);
  }
  return {
    witness,
    // A failed Job says why it gave up.
    reason: (job ?? witness).fault!.reason,
    message: joined(sentences),
    since: earliest([...pods, ...owners].map(({ fault }) => fault!.since)),
  };
}

function ofOther(subject: Resource, symptoms: readonly Resource[], pods: number): Account {
  const witness = subject.fault ? subject : symptoms.find(({ fault }) => fault)!;
  const { reason, message, since } = witness.fault!;
  const reach = `${counted(pods, "pod")} ${pods === 1 ? "is" : "are"} affected.`;
  const hasReach = pods > 0 && subject.role !== "pod";
  return { witness, reason, since, message: hasReach ? joined([message, reach]) : message };
}

function joined(sentences: readonly string[]): string {
  return sentences.reduce((text, next) => `${text.replace(/([^.…!?])$/, "$1.")} ${next}`);
}

export type DenialFinder = (graph: Graph, flows: readonly Flow[]) => string | undefined;

/** Of all flows, the few into callees that fail some requests. The others cannot give a problem. */
export function intoFailing(flows: readonly Flow[]): Flow[] {
  const failing = healthByRequests(flows);
  return flows.filter(({ unit, to }) => unit === "requests" && failing.has(to));
}

/** A problem for each callee whose requests fail, unless a known problem `explains` it. It takes `intoFailing`. */
export function describeErrors(
  graph: Graph,
  flows: readonly Flow[],
  explains: (uid: string) => boolean,
  findDenial?: DenialFinder,
): Problem[] {
  const failingCallees = healthByRequests(flows);
  const inbound = new Map<string, Flow[]>();
  for (const flow of flows) getOrAdd(inbound, flow.to, () => []).push(flow);
  const problems: Problem[] = [];
  for (const callee of resolve(graph, inbound.keys())) {
    const twins = callee.role === "service"
      ? workloadsBehind(graph, callee)
      : servicesOf(graph, callee);
    if ([callee, ...twins].some(({ uid }) => explains(uid))) continue;
    const failing = inbound.get(callee.uid)!.filter(({ errorRate }) =>
      errorRate >= HIGH_ERROR_RATE
    );
    const rate = failing.reduce((sum, flow) => sum + flow.rate, 0);
    if (rate === 0) continue;
    const share = failing.reduce((sum, flow) => sum + flow.rate * flow.errorRate, 0) / rate;
    const callers = [...resolve(graph, new Set(failing.map(({ from }) => from)))];
    const from = callers.length === 1 ? callers[0].name : `${callers.length} callers`;
    const denial = findDenial?.(graph, failing);
    const requests = `${Math.round(share * 100)}% of ${Number(rate.toPrecision(3))} requests`;
    const symptom = `${requests} a second from ${from} fail.`;
    problems.push({
      ...identify(callee),
      health: callee.health === "failed" || callee.health === "warning"
        ? callee.health
        : failingCallees.get(callee.uid)!,
      reason: "HighErrorRate",
      message: denial ? joined([denial, symptom]) : symptom,
      affected: callers.map(({ uid }) => uid),
      down: NOTHING_DOWN,
    });
  }
  return problems;
}

function identify(
  { uid, group, kind, namespace, name }: Resource,
): Pick<Problem, "uid" | "group" | "kind" | "namespace" | "name"> {
  return { uid, group, kind, namespace, name };
}
