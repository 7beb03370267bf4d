import { batch } from "@preact/signals";
import { sameContent } from "../../model/compact.ts";
import type { Patch } from "../../model/delta.ts";
import type { Resource } from "../../model/resource.ts";
import type { SourceStatus } from "../../protocol/status.ts";
import {
  decodeEach,
  decodePatch,
  type DeltaMessage,
  type SnapshotMessage,
  WIRE_VERSION,
} from "../../protocol/wire.ts";
import { applyInSlices, yieldToBrowser } from "../patches.ts";
import type { ServerEvent } from "./sse.ts";
import type { Store } from "../store.ts";

/** The server was upgraded under this page. */
export class WireVersionError extends Error {}

/** Applies the events of one connection to the store. */
export class Receiver {
  #nodes: unknown[] = [];
  #parts: Patch[] = [];

  constructor(private readonly store: Store, private readonly signal: AbortSignal) {}

  async receive({ event, data }: ServerEvent): Promise<void> {
    await yieldToBrowser();
    if (this.signal.aborted) return;
    if (event === "snapshot") await this.#snapshot(JSON.parse(data));
    else if (event === "delta") await this.#delta(JSON.parse(data));
    else if (event === "usage") this.store.usage.value = JSON.parse(data);
    else if (event === "status") this.#status(JSON.parse(data));
  }

  async #snapshot(
    { version, epoch, revision, offset, total, resources }: SnapshotMessage,
  ): Promise<void> {
    if (version !== WIRE_VERSION) throw new WireVersionError();
    const { store, store: { graph, unconfirmed } } = this;
    if (offset === 0) {
      store.revision.value = -1;
      this.#nodes = [];
      this.#parts = [];
      unconfirmed.clear();
      for (const { uid } of graph.resources()) {
        if (unconfirmed.add(uid).size % 10_000 === 0) await yieldToBrowser();
      }
    }
    const upserts: Resource[] = [];
    let decoded = 0;
    for (const resource of decodeEach(resources, this.#nodes)) {
      const held = unconfirmed.delete(resource.uid) && graph.get(resource.uid);
      if (!held || !sameContent(held, resource)) upserts.push(resource);
      if (++decoded % 250 === 0) await yieldToBrowser();
    }
    if (this.signal.aborted) return;
    const isLast = offset + resources.count >= total;
    if (isLast) store.received.value = 1;
    await applyInSlices(
      store,
      { upserts, removals: isLast ? [...unconfirmed] : [] },
      this.signal,
    );
    if (isLast) await store.prepare?.();
    else store.received.value = (offset + resources.count) / total;
    if (!isLast || this.signal.aborted) return;
    unconfirmed.clear();
    store.epoch = epoch;
    store.revision.value = revision;
  }

  async #delta(message: DeltaMessage): Promise<void> {
    const { store } = this;
    if (message.revision <= store.revision.peek()) return;
    if (message.from !== store.revision.peek()) throw new Error("The stream skipped a revision.");
    this.#parts.push(decodePatch(message));
    if (message.more) return;
    // Stopped part of the way, the store equals no revision, and must not resume from one.
    const forgetRevision = (): void => void (store.revision.value = -1);
    this.signal.addEventListener("abort", forgetRevision);
    for (const part of this.#parts.splice(0)) {
      if (!this.signal.aborted) await applyInSlices(store, part, this.signal);
    }
    this.signal.removeEventListener("abort", forgetRevision);
    if (!this.signal.aborted) store.revision.value = message.revision;
  }

  #status(status: SourceStatus): void {
    batch(() => {
      this.store.status.value = status;
      this.store.offlineSince.value = undefined;
      if (status.state !== "loading") this.store.loaded.value = true;
    });
  }
}
