import { batch } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Finding, isIncident } from "../../model/diagnosis/problem.ts";
import { narrowed } from "../../protocol/findings.ts";
import { HealthMark } from "../../ui/HealthMark.tsx";
import { useGraphVersion } from "../common/hooks.ts";
import { counted } from "../common/wording.ts";
import { useMapState } from "../context.ts";
import { MapMessage } from "../frame/MapMessage.tsx";
import { ColourLegend } from "../legend/ColourLegend.tsx";
import { highlightsOf } from "../problems/incident-light.ts";
import { concernsFilter } from "../problems/ProblemList.tsx";
import { useFindings } from "../problems/use-findings.ts";
import { captionOf, idOf, nextStop } from "./tour.ts";

/** Milliseconds on the whole map, and on each stop. */
const [OVERVIEW, VISIT] = [8000, 10_000];
/** Pixels kept free for the note on particles and for the caption. */
const INSETS = { left: 24, right: 24, top: 48, bottom: 150 };

/** Shows the whole map, then each problem or incident in turn, and begins again. */
export function Wall(): JSX.Element {
  const { store, view, visibility, problems } = useMapState();
  const matches = view.matches.value;
  const concerns = concernsFilter(
    store,
    (it) => (matches?.(it) ?? true) && visibility.isInside(it),
  );
  const findings = narrowed(useFindings(problems.value), concerns);
  const ids = findings.map(idOf);
  const latest = useRef(ids);
  latest.current = ids;
  const [id, setId] = useState<string>();
  const index = id === undefined ? -1 : ids.indexOf(id);
  const stop: Finding | undefined = findings[index];
  const renderer = store.isComplete ? view.renderer.value : undefined;

  useLayoutEffect(() => {
    view.insets.value = INSETS;
    view.isWall.value = true;
  }, []);
  useEffect(() => {
    if (!renderer) return;
    const seen = new Set<string>();
    let timer = setTimeout(function advance(): void {
      const next = nextStop(latest.current, seen);
      setId(next);
      timer = setTimeout(advance, next === undefined ? OVERVIEW : VISIT);
    }, OVERVIEW);
    return () => clearTimeout(timer);
  }, [renderer]);
  useEffect(() => {
    // An incident is spread over the map, so it is lit and seen from afar.
    const target = stop && !isIncident(stop) ? stop.uid : undefined;
    const lit = !stop ? [] : isIncident(stop) ? stop.problems : [stop];
    batch(() => {
      view.selection.value = target;
      view.highlights.value = highlightsOf(store.graph, { problems: lit });
    });
    if (target) renderer?.flyTo(target);
    else renderer?.fit();
  }, [ids[index], renderer]);

  const exit = new URL(location.href);
  exit.searchParams.delete("wall");
  const colouring = view.colouring.value;
  const place = stop ? `${index + 1} of ${ids.length}` : view.scope.value?.name ?? "Overview";
  return (
    <>
      <MapMessage />
      <div class="wall">
        {colouring && <ColourLegend colouring={colouring} />}
        <section class={`panel wall-caption tone-${stop?.health}`} aria-label="Caption">
          <header>
            {place} <a href={exit.href}>Leave the wall</a>
          </header>
          {stop
            ? <StopCaption stop={stop} />
            : <Summary shown={problems.value.filter(concerns).length} />}
        </section>
      </div>
    </>
  );
}

function StopCaption({ stop }: { stop: Finding }): JSX.Element {
  const { title, detail } = captionOf(stop);
  return (
    <>
      <h2>
        <HealthMark health={stop.health} /> {title}
      </h2>
      <p>{detail}</p>
    </>
  );
}

function Summary({ shown }: { shown: number }): JSX.Element {
  const { store, problems } = useMapState();
  useGraphVersion();
  if (!store.isComplete) return <h2>Loading</h2>;
  const isStale = store.status.value?.state === "stale" || store.offlineSince.value !== undefined;
  const elsewhere = problems.value.length - shown;
  const { pods, finished } = store.graph.tally;
  return (
    <>
      <h2>
        {shown > 0 ? counted(shown, "problem") : "No problems found"}
        {isStale && " when last seen"}
        {elsewhere > 0 && `, and ${elsewhere} outside this view`}
      </h2>
      <p>
        The cluster has {counted([...store.graph.ofKind("Node")].length, "node")} and{" "}
        {counted(pods - finished, "active pod")}.
      </p>
    </>
  );
}
