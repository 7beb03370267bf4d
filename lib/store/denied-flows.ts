import { denialOfFlow } from "../model/network/denied-flows.ts";
import type { Flow } from "../model/network/flows.ts";
import { Policies } from "../model/network/policies.ts";
import type { PageState } from "./page-state.ts";

/** Milliseconds of work, and the least and most rest after it. Marks can wait, and frames cannot. */
const [WORK, REST, LONGEST_REST] = [3, 12, 100];

/** Lasts longer while frames leave the page no idle time. Safari cannot tell when they do. */
async function rest(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, REST));
  if (typeof requestIdleCallback !== "function") return;
  await new Promise((resolve) => requestIdleCallback(resolve, { timeout: LONGEST_REST }));
}

/** Keeps `view.deniedFlows` in step with the traffic and the policies. Returns the undo. */
export function markDeniedFlows({ store, view }: Pick<PageState, "store" | "view">): () => void {
  let run = 0;
  let running: Promise<void> | undefined;
  /** By the two ends. Each holds for the next run, unless the namespace of either has changed. */
  const verdicts = new Map<string, { isDenied: boolean; run: number }>();
  let changedIn = new Set<string | undefined>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function refresh(): Promise<void> {
    const own = ++run;
    const { graph } = store;
    const flows = store.past.peek() === undefined ? store.traffic.peek().flows : [];
    const denied: Flow[] = [];
    const stale = changedIn;
    changedIn = new Set();
    if (verdicts.size > 2 * flows.length) verdicts.clear();
    if (flows.length > 0 && !graph.ofKind("NetworkPolicy").next().done) {
      const policies = new Policies(graph, store.status.peek());
      let restAt = performance.now() + WORK;
      for (const flow of flows) {
        const key = `${flow.from} ${flow.to} ${flow.undirected}`;
        // The pods of a service without a selector may be in any namespace.
        const isStale = stale.size > 0 && [flow.from, flow.to]
          .flatMap((uid) => [uid, ...graph.get(uid)?.targets ?? []])
          .some((uid) => stale.has(graph.get(uid)?.namespace));
        let verdict = verdicts.get(key);
        if (!verdict || isStale || verdict.run < own - 1) {
          if (performance.now() > restAt) {
            await rest();
            restAt = performance.now() + WORK;
          }
          if (own !== run) return;
          verdicts.set(key, verdict = { isDenied: !!denialOfFlow(policies, flow), run: own });
        }
        verdict.run = own;
        if (verdict.isDenied) denied.push(flow);
      }
    }
    const marked = view.deniedFlows.peek();
    const isSame = marked.length === denied.length &&
      marked.every(({ from, to }, index) => from === denied[index].from && to === denied[index].to);
    if (!isSame) view.deniedFlows.value = denied;
  }

  function schedule(): void {
    timer ??= setTimeout(async () => {
      // A long run is let finish, or with a report every few seconds none ever would.
      await running;
      if (timer === undefined) return;
      timer = undefined;
      running = refresh();
    }, 200);
  }

  const undo = [store.traffic.subscribe(schedule), store.past.subscribe(() => (run++, schedule()))];
  // It says which policies could be read.
  undo.push(store.status.subscribe(() => verdicts.clear()));
  const unsubscribe = store.subscribe(({ changed }) => {
    for (const { before, after } of changed) {
      const { role, name, namespace, policy } = (after ?? before)!;
      changedIn.add(role === "namespace" ? name : namespace);
      // An end that has gone has no namespace.
      if (!after) changedIn.add(undefined);
      if (policy) schedule();
    }
  });
  return () => {
    run++;
    for (const unwatch of undo) unwatch();
    unsubscribe();
    clearTimeout(timer);
    timer = undefined;
    view.deniedFlows.value = [];
  };
}
