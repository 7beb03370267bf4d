/** Turns one source's series into flows, and says what is missing from them. */
import type { Graph } from "../../model/graph/graph.ts";
import { type Flow, MOST_FLOWS } from "../../model/network/flows.ts";
import { EXTERNAL_PREFIX } from "../../model/resource.ts";
import { type Column, FlowTotals, withFewExternals } from "./flow-totals.ts";
import type { Answer, Series } from "./prometheus.ts";
import { type Selectors, severalClusters } from "./promql.ts";
import type { Clue, Measure, Sighting, TrafficReader } from "./reader.ts";
import { type Resolution, Resolver } from "./resolver.ts";
import { someoneIn, withCautiousErrors } from "./unnamed.ts";

/** The label that a query adds to its series of failures and of replies. */
export const COLUMN = "orrery_column";
/** A few ends are always missing: a deleted workload's series outlive it. */
const TOLERATED_ABSENT = 0.1;

export function interpret(
  reader: TrafficReader,
  answers: readonly Answer[],
  graph: Graph,
  selectors: Selectors,
): { flows: Flow[]; caveats: string[] } {
  const caveats = answers.flatMap(({ caveat }) => caveat ?? []);
  const series = answers.flatMap((answer) => answer.series);
  if (series.length === 0) return { flows: [], caveats };
  selectors.requireOneCluster(series);
  const reading = new Reading(reader, graph, ownCluster(reader, series, selectors));
  const flows = withFewExternals(
    reader.measures.flatMap((measure, index) => reading.flowsOf(measure, answers[index].series)),
  );
  caveats.push(...reading.caveats());
  if (flows.length > MOST_FLOWS) {
    caveats.push(`Only the ${MOST_FLOWS.toLocaleString("en")} busiest flows are shown.`);
  }
  return { flows: flows.slice(0, MOST_FLOWS), caveats };
}

/** This cluster's name in a mesh: that of the proxies that Prometheus scrapes. */
function ownCluster(
  reader: TrafficReader,
  series: readonly Series[],
  selectors: Selectors,
): string | undefined {
  const clusters = new Set(series.flatMap(({ labels }) => reader.reportedIn?.(labels) ?? []));
  if (clusters.size <= 1) return [...clusters][0];
  const named = selectors.named(clusters);
  if (named) return named;
  throw severalClusters("source_cluster", clusters);
}

class Reading {
  readonly #resolver: Resolver;
  readonly #misses: Record<"ambiguous" | "absent" | "elsewhere", string[]> = {
    ambiguous: [],
    absent: [],
    elsewhere: [],
  };
  #isLabelled = false;
  #placed = 0;
  /** Rates, for series whose ends were both found and for those that give only a namespace. */
  readonly #rates = { placed: 0, unnamed: 0 };

  constructor(
    private readonly reader: TrafficReader,
    private readonly graph: Graph,
    private readonly cluster: string | undefined,
  ) {
    this.#resolver = new Resolver(graph);
  }

  /** Busiest first. */
  flowsOf(measure: Measure, series: readonly Series[]): Flow[] {
    const totals = new FlowTotals(this.graph, measure.unit);
    const unnamed = new FlowTotals(this.graph, measure.unit);
    for (const { labels, value } of series) {
      const sighting = measure.sight(labels, this.cluster);
      const mark = labels[COLUMN];
      const column = mark === "failed" || mark === "replies" ? mark : "all";
      this.#isLabelled ||= sighting.from.some(isNamed) || sighting.to.some(isNamed);
      const caller = this.#resolver.resolve(sighting.from);
      const callee = this.#resolver.resolve(sighting.to);
      if ("uid" in caller && "uid" in callee) {
        this.#place(totals, caller.uid, callee.uid, sighting, column, value);
        continue;
      }
      const [from, to] = [standIn(caller, sighting, "from"), standIn(callee, sighting, "to")];
      if (from && to && this.reader.whenPartlyNamed) {
        unnamed.add(from, to, sighting.reporter ?? "", column, value);
        if (column === "all") this.#rates.unnamed += value;
      } else if ("miss" in caller) this.#misses[caller.miss].push(caller.name);
      else if ("miss" in callee) this.#misses[callee.miss].push(callee.name);
    }
    return withCautiousErrors(this.graph, totals.flows(), unnamed.flows())
      .sort((a, b) => b.rate - a.rate);
  }

  #place(
    totals: FlowTotals,
    from: string,
    to: string,
    { reporter = "", direction = "call" }: Sighting,
    column: Column,
    rate: number,
  ): void {
    const isRelay = (uid: string): boolean => {
      const resource = this.graph.get(uid);
      return Boolean(resource && this.reader.isRelay?.(resource));
    };
    const ends = [from, to];
    if (ends.every((uid) => uid.startsWith(EXTERNAL_PREFIX)) || ends.some(isRelay)) return;
    this.#placed++;
    if (column === "all") this.#rates.placed += rate;
    if (direction === "call") totals.add(from, to, reporter, column, rate);
    else if (direction === "reply") totals.add(from, to, reporter, "replies", rate);
    else {
      const isCallUnlessAnswered = direction === "call unless answered";
      totals.addExchange({ from, to, reporter, column, rate, isCallUnlessAnswered });
    }
  }

  *caveats(): Generator<string> {
    const { name, whenUnlabelled, whenPartlyNamed, whenAmbiguous } = this.reader;
    const { ambiguous, absent, elsewhere } = this.#misses;
    const missing = this.#placed === 0 ? [...absent, ...elsewhere] : absent;
    if (whenUnlabelled && (!this.#isLabelled || this.#placed === 0 && missing.includes(""))) {
      yield whenUnlabelled;
    } else if (whenPartlyNamed && this.#rates.unnamed > this.#rates.placed * TOLERATED_ABSENT) {
      yield whenPartlyNamed;
    } else if (missing.length > this.#placed * TOLERATED_ABSENT) {
      yield `Flows from ${name} are left out where an end matches nothing here${example(missing)}.`;
    }
    if (ambiguous.length > 0) {
      yield `Flows are left out where a name fits several objects${example(ambiguous)}. ` +
        (whenAmbiguous ?? "Orrery does not guess.");
    }
  }
}

/** An end's UID, or what stands for it where the series gives its namespace and no name. */
function standIn(end: Resolution, sighting: Sighting, side: "from" | "to"): string | undefined {
  if ("uid" in end) return end.uid;
  const [namespace] = sighting[side].flatMap((clue) =>
    "outside" in clue ? [] : clue.namespace ?? []
  );
  return namespace && !end.name ? someoneIn(namespace, side) : undefined;
}

function isNamed(clue: Clue): boolean {
  return "app" in clue ? !!clue.app : "name" in clue && !!clue.name;
}

/** The first by alphabet, so that the notice stays the same from poll to poll. */
function example(names: readonly string[]): string {
  const first = names.reduce((least, name) => name && (!least || name < least) ? name : least, "");
  return first && `, such as "${first.slice(0, 120)}"`;
}
