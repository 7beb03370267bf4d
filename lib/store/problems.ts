import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Problem } from "../model/diagnosis/problem.ts";
import { ProblemTracker } from "../model/diagnosis/problems.ts";
import { yieldToBrowser } from "./patches.ts";
import type { Store } from "./store.ts";

/** People read the list, so it need not be redrawn for every batch. */
const REFRESH = 200;

/** The problems of the cluster that the store holds, be it live, past or dropped. */
export function trackProblems(store: Store): ReadonlySignal<readonly Problem[]> {
  const tracker = new ProblemTracker(store.graph);
  const list = signal<readonly Problem[]>([]);
  let denials: Promise<void> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  // A zone that is down has thousands of problems, which one task must not describe.
  const prepare = store.prepare = async (): Promise<void> => {
    for (const _ of tracker.prepare()) await yieldToBrowser();
  };

  async function refreshLater(): Promise<void> {
    // Part of a first snapshot would give wrong counts, over and over.
    if (!store.loaded.peek() && store.received.peek() % 1 > 0) return timer = undefined;
    await prepare();
    refresh();
  }

  function refresh(): void {
    clearTimeout(timer);
    timer = undefined;
    list.value = tracker.list();
    const mayBeDenied = tracker.list().some(({ reason }) => reason === "HighErrorRate") &&
      !store.graph.ofKind("NetworkPolicy").next().done;
    if (mayBeDenied) denials ??= loadDenials();
  }

  async function loadDenials(): Promise<void> {
    // Without it, the problem still says which requests fail.
    const module = await import("../model/diagnosis/denials.ts").catch(() => undefined);
    if (!module) return;
    tracker.setDenialFinder(module.firstDenial);
    refresh();
  }

  // The store may hold resources already.
  tracker.update({
    changed: Array.from(
      store.graph.resources(),
      (after) => ({ uid: after.uid, before: undefined, after }),
    ),
    relinked: new Set(),
  });
  list.value = tracker.list();
  store.subscribe((changes) => {
    tracker.update(changes);
    timer ??= setTimeout(refreshLater, REFRESH);
  });
  effect(() => {
    tracker.setFlows(store.traffic.value.flows);
    if (store.loaded.value) refresh();
  });
  return list;
}
