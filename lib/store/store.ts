import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { Changes, Patch } from "../model/delta.ts";
import { Graph } from "../model/graph/graph.ts";
import type { Resource } from "../model/resource.ts";
import type { SourceStatus, UsageReport } from "../protocol/status.ts";
import { NO_TRAFFIC, type Traffic } from "../model/network/flows.ts";

export type Listener = (changes: Changes) => void;

/** The browser's copy of the cluster. Live, past and dropped clusters all arrive through `apply`. */
export class Store {
  readonly graph: Graph = new Graph();
  /** The server's revision that the graph equals; -1 until it equals any. */
  readonly revision: Signal<number> = signal(-1);
  epoch = "";
  /** Rises with every batch, also with the parts of a snapshot. Read it to follow the graph. */
  readonly version: Signal<number> = signal(0);
  /** A whole cluster has arrived at least once. */
  readonly loaded: Signal<boolean> = signal(false);
  /** The share of the stream's last snapshot that has arrived. */
  readonly received: Signal<number> = signal(0);
  /** What the graph holds, and the snapshot that is arriving has not named yet. */
  readonly unconfirmed: Set<string> = new Set();
  readonly status: Signal<SourceStatus | undefined> = signal(undefined);
  /** While Orrery's own server is out of reach: the last contact with it. */
  readonly offlineSince: Signal<number | undefined> = signal(undefined);
  /** The time shown, while that is the past. */
  readonly past: Signal<number | undefined> = signal(undefined);
  /** Nodes only; a pod's use comes with its details. */
  readonly usage: Signal<UsageReport> = signal({ origin: "none", usage: {} });
  readonly traffic: Signal<Traffic> = signal(NO_TRAFFIC);
  /** Slow work on the graph, which a snapshot waits for before it counts as loaded. */
  prepare: (() => Promise<void>) | undefined;

  readonly #listeners = new Set<Listener>();

  /** The whole cluster is here, so what is missing from it does not exist. */
  get isComplete(): boolean {
    return this.loaded.value && this.status.value?.state !== "loading";
  }

  /** When the snapshot was taken, or now for a running cluster. */
  get sourceTime(): number {
    return this.status.value?.takenAt ?? Date.now();
  }

  /** The time that the map shows, from which ages are measured. */
  get shownTime(): number {
    return this.past.value ?? this.sourceTime;
  }

  /** Calls back after each batch, which is small enough to handle at once. Returns the undo. */
  subscribe(listener: Listener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** One resource, as a signal that the store does not keep. */
  resource(uid: string): ReadonlySignal<Resource | undefined> {
    return computed(() => (this.version.value, this.graph.get(uid)));
  }

  apply(patch: Patch): void {
    const changes = this.graph.apply(patch);
    if (changes.changed.length === 0) return;
    batch(() => {
      for (const listener of this.#listeners) listener(changes);
      this.version.value++;
    });
  }
}
