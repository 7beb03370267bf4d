import { dependentsOf } from "./causes.ts";
import { canOwn, descendantsOf, isFailingCustom, liftToCustomOwner } from "./custom-owners.ts";
import { failingAbove, rootCauseOf } from "./managers.ts";
import { byHarm } from "./harm.ts";
import type { Resource } from "../resource.ts";
import type { Changes } from "../delta.ts";
import type { Graph } from "../graph/graph.ts";
import { MultiMap } from "../multimap.ts";
import type { Problem } from "./problem.ts";
import { type DenialFinder, describeErrors, describeProblem, intoFailing } from "./problem-text.ts";
import { podsOf, resolve, servicesOf, workloadOf } from "../graph/relations.ts";
import type { Steps } from "../slices.ts";
import type { Flow } from "../network/flows.ts";

/** Keeps one problem for each cause, at a cost that follows the changes. */
export class ProblemTracker {
  readonly #causes = new Map<string, string>();
  readonly #symptoms = new MultiMap<string, string>();
  readonly #described = new Map<string, Problem>();
  #flows: readonly Flow[] = [];
  #failingFlows: readonly Flow[] = [];
  #findDenial: DenialFinder | undefined;
  #list: readonly Problem[] | undefined;

  constructor(private readonly graph: Graph) {}

  /** Call after every batch. Returns the causes that began with it. */
  update({ changed, relinked }: Changes): string[] {
    const { graph } = this;
    const queue = new Set(relinked);
    for (const { uid, before, after } of changed) {
      queue.add(uid);
      this.#invalidate(uid);
      if ((!after || after.policy) && this.#failingFlows.length > 0) this.#list = undefined;
      const either = after ?? before!;
      if (this.#described.size > 0) this.#invalidateAround(before, after);
      if (either.role !== "pod" || this.#causes.has(uid)) {
        for (const version of [before, after]) {
          if (version) { for (const above of failingAbove(graph, version)) queue.add(above); }
        }
      }
      if (either.role === "pod") continue;
      if (canOwn(either) && changesOwnership(before, after)) {
        for (const descendant of descendantsOf(graph, uid)) queue.add(descendant.uid);
      }
      for (const dependent of dependentsOf(graph, either, after && before)) queue.add(dependent);
    }
    const began = new Set<string>();
    const ended = new Set<string>();
    for (const uid of queue) {
      queue.delete(uid);
      const resource = graph.get(uid);
      const before = this.#causes.get(uid);
      const cause = resource && rootCauseOf(graph, resource);
      if (cause !== undefined) this.#invalidate(cause);
      if (cause === before) continue;
      if (before !== undefined) {
        this.#invalidate(before);
        this.#symptoms.delete(before, uid);
        this.#causes.delete(uid);
        if (this.#symptoms.get(before).size === 0 && !began.delete(before)) ended.add(before);
      }
      if (cause !== undefined) {
        if (this.#symptoms.get(cause).size === 0 && !ended.delete(cause)) began.add(cause);
        this.#symptoms.add(cause, uid);
        this.#causes.set(uid, cause);
        this.#list = undefined;
      }
      if (!resource) continue;
      for (const above of failingAbove(graph, resource)) queue.add(above);
      if (isFailingCustom(resource)) {
        for (const descendant of descendantsOf(graph, uid)) queue.add(descendant.uid);
      }
      for (const service of servicesOf(graph, resource)) queue.add(service.uid);
      if (resource.role === "service") {
        for (const route of graph.linkersOf(resource)) queue.add(route);
      }
    }
    return [...began];
  }

  setFlows(flows: readonly Flow[]): void {
    if (flows === this.#flows) return;
    this.#flows = flows;
    this.#failingFlows = intoFailing(flows);
    this.#list = undefined;
  }

  setDenialFinder(findDenial: DenialFinder): void {
    this.#findDenial = findDenial;
    this.#list = undefined;
  }

  get(cause: string): Problem | undefined {
    let problem = this.#described.get(cause);
    if (problem) return problem;
    const subject = this.graph.get(cause);
    if (subject && this.#symptoms.get(cause).size > 0) {
      problem = describeProblem(this.graph, subject, [
        ...resolve(this.graph, this.#symptoms.get(cause)),
      ]);
      this.#described.set(cause, problem);
    }
    return problem;
  }

  /** Does most of the work of `list` ahead of it, a problem at a time. */
  *prepare(): Steps {
    for (const cause of [...this.#symptoms.keys()]) {
      if (this.#described.has(cause)) continue;
      this.get(cause);
      yield;
    }
  }

  /** Worst first. It is the same array for as long as nothing in it has changed. */
  list(): readonly Problem[] {
    return this.#list ??= [
      ...[...this.#symptoms.keys()].flatMap((cause) => this.get(cause) ?? []),
      ...describeErrors(
        this.graph,
        this.#failingFlows,
        (uid) => this.#explains(uid),
        this.#findDenial,
      ),
    ].sort(byHarm);
  }

  #explains(uid: string): boolean {
    return this.#causes.has(uid) || this.#symptoms.get(uid).size > 0;
  }

  /** A problem also tells of resources that show no symptom: old pods, and workloads that are down. */
  #invalidateAround(before: Resource | undefined, after: Resource | undefined): void {
    const { graph } = this;
    this.#invalidateOwners(before);
    this.#invalidateOwners(after);
    if (!before || !after) {
      // What it owns may pass to or from a second owner.
      for (const child of resolve(graph, graph.ownedBy((before ?? after)!.uid))) {
        if (child.owners.length > 1) this.#invalidateOwners(child);
      }
    }
    if (after?.role !== "workload") return;
    this.#invalidate(liftToCustomOwner(graph, after.uid));
    if ((before?.health === "failed") === (after.health === "failed")) return;
    for (const pod of podsOf(graph, after)) this.#invalidate(this.#causes.get(pod.uid) ?? "");
  }

  #invalidateOwners(resource: Resource | undefined): void {
    const { graph } = this;
    for (const { uid } of resource?.owners ?? []) {
      const owner = graph.get(uid);
      if (owner) this.#invalidate(liftToCustomOwner(graph, workloadOf(graph, owner).uid));
    }
  }

  #invalidate(cause: string): void {
    if (this.#described.delete(cause)) this.#list = undefined;
  }
}

/** Whether what lies below an owner may pass to or from a failing custom resource. */
function changesOwnership(before: Resource | undefined, after: Resource | undefined): boolean {
  return isFailingCustom(before) !== isFailingCustom(after) || before?.owners !== after?.owners;
}
