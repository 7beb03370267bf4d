import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { isIncident, type Problem } from "../../model/diagnosis/problem.ts";
import { counted } from "../../model/format.ts";
import { incidentRow, narrowed, problemRow } from "../../protocol/findings.ts";
import type { Matcher } from "../../store/filter.ts";
import type { Store } from "../../store/store.ts";
import { moveBetweenRows } from "../common/row-keys.ts";
import { useTick } from "../common/hooks.ts";
import { usePaged } from "../common/Pager.tsx";
import { useMapState } from "../context.ts";
import { useOpenIncident } from "./open-incident.ts";
import { ProblemItem } from "./ProblemItem.tsx";
import { incidentCode, useFindings } from "./use-findings.ts";

const PAGE_SIZE = 30;
/** Ages move on while nothing else does. */
const AGE_INTERVAL = 10_000;

export function ProblemList({ problems }: { problems: readonly Problem[] }): JSX.Element {
  const { store, view } = useMapState();
  const matches = view.matches.value;
  const all = useFindings(problems);
  const concerns = useMemo(() => matches && concernsFilter(store, matches), [matches]);
  const shown = useMemo(() => concerns ? narrowed(all, concerns) : all, [all, concerns]);
  const hidden = concerns ? problems.filter((problem) => !concerns(problem)).length : 0;
  const [openId, toggle] = useOpenIncident();
  const [page, pager] = usePaged(shown, PAGE_SIZE);
  const { IncidentItem, IncidentLight } = incidentCode.value ?? {};
  useTick(AGE_INTERVAL);
  const now = store.past.value ?? store.status.value?.staleSince ?? store.sourceTime;
  return (
    <>
      {shown.length > 0 && (
        <ul class="rows" aria-label="Problems" onKeyDown={moveBetweenRows}>
          {page.map((finding) =>
            isIncident(finding)
              ? IncidentItem && (
                <IncidentItem
                  key={finding.id}
                  incident={incidentRow(finding)}
                  problems={finding.problems}
                  now={now}
                  isOpen={finding.id === openId}
                  onToggle={() => toggle(finding.id)}
                />
              )
              : <ProblemItem key={finding.uid} problem={problemRow(finding)} now={now} />
          )}
        </ul>
      )}
      {IncidentLight && (
        <IncidentLight incident={shown.filter(isIncident).find(({ id }) => id === openId)} />
      )}
      {pager}
      {hidden > 0 && <p class="panel-note">The filter hides {counted(hidden, "problem")}.</p>}
    </>
  );
}

/** A problem stays when its cause or anything it affects matches. Each is examined once. */
export function concernsFilter(store: Store, matches: Matcher): (problem: Problem) => boolean {
  const answers = new WeakMap<Problem, boolean>();
  const test = (uid: string): boolean => {
    const resource = store.graph.get(uid);
    return resource !== undefined && matches(resource);
  };
  return (problem) => {
    if (!answers.has(problem)) {
      answers.set(problem, test(problem.uid) || problem.affected.some(test));
    }
    return answers.get(problem)!;
  };
}
