import { useEffect, useRef } from "preact/hooks";
import type { Incident } from "../../model/diagnosis/problem.ts";
import type { Graph } from "../../model/graph/graph.ts";
import { resolve } from "../../model/graph/relations.ts";
import type { Highlight } from "../../store/view.ts";
import { useMapState } from "../context.ts";

/** Impact and the timeline light the view too. Opening an incident takes over; updates do not. */
export function IncidentLight({ incident }: { incident: Incident | undefined }): null {
  const { store, view } = useMapState();
  const lit = useRef<ReadonlyMap<string, Highlight>>();
  useEffect(() => () => {
    if (view.highlights.peek() === lit.current) view.highlights.value = new Map();
    lit.current = undefined;
  }, [incident?.id]);
  const isDark = view.highlights.value.size === 0;
  useEffect(() => {
    const shown = view.highlights.peek();
    if (!incident || (lit.current && shown !== lit.current && shown.size > 0)) return;
    view.highlights.value = lit.current = highlightsOf(store.graph, incident);
  }, [incident, isDark]);
  return null;
}

export function highlightsOf(
  graph: Graph,
  { problems }: Pick<Incident, "problems">,
): Map<string, Highlight> {
  const highlights = new Map<string, Highlight>();
  for (const { uid: cause, affected } of problems) {
    for (const { uid, health } of resolve(graph, [cause, ...affected])) {
      highlights.set(uid, health === "failed" ? "down" : "degraded");
    }
  }
  return highlights;
}
