import { Cluster } from "../model/ingest/cluster.ts";
import type { Changes } from "../model/delta.ts";
import type { Graph } from "../model/graph/graph.ts";
import { History, type ProblemMark } from "../model/history/history.ts";
import { firstDenial } from "../model/diagnosis/denials.ts";
import { IncidentTracker } from "../model/diagnosis/incidents.ts";
import type { Finding, Problem } from "../model/diagnosis/problem.ts";
import { ProblemTracker } from "../model/diagnosis/problems.ts";
import type { Amounts } from "../model/resource.ts";
import { atOnce } from "../model/slices.ts";
import type { SourceStatus } from "../protocol/status.ts";
import type { Source, SourceSink, StatusUpdate } from "../sources/source.ts";
import { Hub } from "./stream/hub.ts";
import { packingFor } from "./history-packing.ts";
import { log } from "./log.ts";
import type { Settings } from "./settings.ts";
import { TrafficMonitor } from "./traffic/monitor.ts";
import { UsageReadings } from "./usage/readings.ts";
import { pollUsage } from "./usage/poller.ts";

/** Changes are batched for this long, and longer for a crowd: each viewer costs a write a tick. */
const TICK = 40;
const TICK_PER_VIEWER = 1;
const LONGEST_TICK = 250;
/** What a viewer missed is worked out at once. Past this many changes it gets a snapshot. */
const MOST_MISSED = 100_000;
const USAGE_INTERVALS = { live: 15_000, demo: 3000, snapshot: undefined } as const;

/** One cluster as the server holds it: a source, and all that viewers are served from. */
export class Session {
  readonly epoch: string = crypto.randomUUID().slice(0, 8);
  readonly history: History;
  readonly usage: UsageReadings = new UsageReadings();
  readonly traffic: TrafficMonitor;
  readonly hub: Hub;
  readonly #cluster: Cluster;
  readonly #problems: ProblemTracker;
  readonly #incidents: IncidentTracker;
  readonly #notices = new Map<string, string>();
  readonly #stopping = new AbortController();
  #status: SourceStatus;
  #revision = 0;
  /** The first sync is done. What came before it is loading, not history. */
  #synced = false;
  #restored = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly source: Source, settings: Pick<Settings, "history" | "prometheus">) {
    const isSnapshot = source.mode === "snapshot";
    this.#cluster = new Cluster({ inferMissingOwners: isSnapshot });
    this.#problems = new ProblemTracker(this.#cluster.graph);
    this.#problems.setDenialFinder(firstDenial);
    this.#incidents = new IncidentTracker(this.#cluster.graph);
    // A snapshot's history is never trimmed.
    this.history = isSnapshot
      ? new History({ maxAge: Infinity, maxBytes: Infinity })
      : new History(settings.history, packingFor(settings.history, () => this.graph));
    this.#status = { mode: source.mode, state: "loading", notices: [], name: source.name };
    this.hub = new Hub({
      epoch: this.epoch,
      current: () => ({ graph: this.graph, revision: this.#revision }),
      since: (revision) =>
        this.#synced && this.history.holds(revision) &&
          this.history.changesSince(revision) <= MOST_MISSED
          ? atOnce(this.history.between(revision, this.#revision))
          : undefined,
    });
    this.traffic = new TrafficMonitor({
      prometheus: settings.prometheus,
      source,
      graph: this.#cluster.graph,
      setNotice: (key, sentence) => this.setNotice(key, sentence),
      setExternals: (names) => {
        if (!this.#restored) this.#cluster.setExternals(names);
      },
      isLoaded: () => this.#synced,
      signal: this.#stopping.signal,
    });
    this.#announceUsage();
    this.hub.announce("status", this.#status);
  }

  /** Flushes first, so that everything that has arrived has its health and revision. */
  get graph(): Graph {
    this.flush();
    return this.#cluster.graph;
  }

  get revision(): number {
    return this.#revision;
  }

  get status(): SourceStatus {
    return this.#status;
  }

  get synced(): boolean {
    return this.#synced;
  }

  get viewers(): number {
    return this.hub.viewers;
  }

  /** The cluster's time. It stands still in a dump and while out of touch, so nothing grows overdue. */
  get now(): number {
    const { mode, state, takenAt, staleSince } = this.#status;
    if (mode === "snapshot") return state === "loading" ? 0 : takenAt ?? Date.now();
    return staleSince ?? Date.now();
  }

  /** Whether a viewer that last saw this event holds more than a half-loaded cluster would give it. */
  isBehind(lastEventId: string): boolean {
    return this.#status.state === "loading" && !lastEventId.startsWith(`${this.epoch}:`);
  }

  /** Resolves once the cluster has answered. */
  async start(): Promise<void> {
    this.#tick();
    await this.source.start(this.#sink(), this.#stopping.signal);
  }

  stop(): void {
    this.#stopping.abort();
    clearTimeout(this.#timer);
    this.hub.close();
  }

  flush(): void {
    this.#cluster.setFlows(this.traffic.latest.flows);
    this.#publish(this.#cluster.flush(this.now));
    const { policiesListedIn } = this.#cluster;
    if (this.source.mode === "snapshot" || policiesListedIn === this.#status.policiesListedIn) {
      return;
    }
    this.#status = { ...this.#status, policiesListedIn };
    // While loading, the status that ends it will carry this.
    if (this.#synced) this.hub.announce("status", this.#status);
  }

  problems(): readonly Problem[] {
    this.flush();
    this.#problems.setFlows(this.traffic.latest.flows);
    return this.#problems.list();
  }

  findings(): readonly Finding[] {
    return this.#incidents.findings(this.problems());
  }

  setNotice(key: string, sentence: string | undefined): void {
    if (this.#notices.get(key) === sentence) return;
    if (sentence === undefined) this.#notices.delete(key);
    else {
      this.#notices.set(key, sentence);
      log("notice", { cluster: this.source.name, text: sentence });
    }
    this.#status = { ...this.#status, notices: [...new Set(this.#notices.values())] };
    this.hub.announce("status", this.#status);
  }

  setStatus(update: StatusUpdate): void {
    const before = this.#status;
    const { state = before.state } = update;
    const staleSince = state === "stale"
      ? update.staleSince ?? before.staleSince ?? Date.now()
      : undefined;
    const progress = state === "loading" ? update.progress ?? before.progress : undefined;
    this.#status = { ...before, ...update, state, staleSince, progress };
    if (state !== before.state) {
      // Viewers must have the objects before they hear that the cluster is whole.
      this.flush();
      log(state, { cluster: this.source.name, objects: this.#cluster.graph.size });
      if (staleSince === undefined) this.history.endGap(Date.now());
      else this.history.beginGap(staleSince);
      if (state === "ready" && !this.#synced) this.#finishFirstSync();
    }
    if (JSON.stringify(before) !== JSON.stringify(this.#status)) {
      this.hub.announce("status", this.#status);
    }
  }

  #sink(): SourceSink {
    const cluster = this.#cluster;
    return {
      kinds: cluster.kinds,
      upsert: (kind, raw) => cluster.upsert(kind, raw),
      remove: (uid) => cluster.remove(uid),
      list: (kind, namespace) => cluster.list(kind, namespace),
      forget: (kind, namespace) => cluster.forget(kind, namespace),
      setStatus: (update) => this.setStatus(update),
      setNotice: (key, sentence) => this.setNotice(key, sentence),
      restore: ({ resources, revision, start, steps, gaps }) => {
        this.#restored = true;
        this.history.reset(start, steps, gaps);
        this.#publish(cluster.restore(resources, revision));
      },
    };
  }

  #tick(): void {
    const now = Date.now();
    this.flush();
    this.hub.tend(now);
    if (this.#synced) this.history.trim(now);
    const { count, last } = this.#cluster.skipped;
    if (count > 0 && !this.#notices.has("skipped")) {
      this.setNotice("skipped", `Objects that cannot be read are left out (${last}).`);
    }
    const delay = Math.min(TICK + this.viewers * TICK_PER_VIEWER, LONGEST_TICK);
    this.#timer = setTimeout(() => this.#tick(), delay);
  }

  #publish(changes: Changes): void {
    const { changed } = changes;
    if (changed.length === 0) return;
    const from = this.#revision;
    const revision = this.#revision = this.#cluster.revision;
    for (const { uid, after } of changed) if (!after) this.usage.forget(uid);
    this.#incidents.update(changes);
    const causes = this.#problems.update(changes);
    if (this.#synced) {
      const began = causes.flatMap((uid): ProblemMark[] => {
        const problem = this.#problems.get(uid);
        return problem ? [{ uid, name: problem.name, reason: problem.reason }] : [];
      });
      this.history.record({ revision, at: Date.now(), changed, began });
    }
    this.hub.publish(from, revision, changed);
  }

  #finishFirstSync(): void {
    const { source, traffic } = this;
    const { signal } = this.#stopping;
    this.#synced = true;
    if (!this.#restored) this.history.reset({ revision: this.#revision, at: this.now });
    pollUsage({
      graph: this.#cluster.graph,
      readings: this.usage,
      providers: [
        {
          origin: source.mode === "live" ? "metrics" : source.mode,
          pages: () => source.usage(signal),
        },
        { origin: "prometheus", pages: () => traffic.usage(signal) },
      ],
      interval: USAGE_INTERVALS[source.mode],
      signal,
      now: () => this.now,
      report: (failure) => {
        // Being out of touch has a notice of its own.
        const worthSaying = failure && this.#status.state !== "stale";
        this.setNotice(
          "usage",
          worthSaying ? `Requests are shown in place of use. ${failure}` : undefined,
        );
        this.#announceUsage();
      },
    });
  }

  /** The views draw the use of nodes only. Where none is measured, they show requests. */
  #announceUsage(): void {
    const usage: Record<string, Amounts> = {};
    for (const { uid } of this.#cluster.graph.ofKind("Node")) {
      const amounts = this.usage.get(uid);
      if (amounts) usage[uid] = amounts;
    }
    const origin = Object.keys(usage).length > 0 ? this.usage.origin : "none";
    this.hub.announce("usage", { origin, usage });
  }
}
