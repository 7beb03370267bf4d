/** A large cluster's groups as the server counted them, so that they have places before they arrive. */
import { batch, effect } from "@preact/signals";
import { type Amounts, OUTSIDE } from "../model/resource.ts";
import {
  type GroupOutline,
  type OutlineMessage,
  type ProblemsOutline,
  type ZoneOutline,
} from "../protocol/outline.ts";
import { decodeResources } from "../protocol/wire.ts";
import type { PageState } from "../store/page-state.ts";
import type { Store } from "../store/store.ts";
import { EarlyFetcher } from "../store/stream/early.ts";
import type { Scope, View } from "../store/view.ts";
import { visibilityOf } from "./visibility.ts";

export class Outline {
  readonly groups: ReadonlyMap<string, GroupOutline>;
  readonly zones: ReadonlyMap<string, ZoneOutline>;
  readonly largest: Amounts;
  readonly problems: ProblemsOutline;
  readonly early: EarlyFetcher;
  readonly #beforePods: number;

  constructor(private readonly store: Store, private readonly view: View, message: OutlineMessage) {
    this.groups = new Map(message.groups.map((group) => [group.name, group]));
    this.zones = new Map(message.zones.map((zone) => [zone.name, zone]));
    this.largest = message.largest;
    this.problems = message.problems;
    this.#beforePods = message.beforePods;
    const { outline } = visibilityOf(store, view);
    this.early = new EarlyFetcher(store, () => !this.isLoaded && outline.peek() === this);
  }

  get isLoaded(): boolean {
    return this.store.loaded.peek();
  }

  /** It describes the whole cluster by namespace, with the usual things folded. */
  get suitsView(): boolean {
    const { groupBy, scope, hideUnmatched, asksForKinds, collapsed, unfolded } = this.view;
    return groupBy.peek() === "namespace" && !scope.peek() && !hideUnmatched.peek() &&
      !asksForKinds.peek() && collapsed.peek().size + unfolded.peek().size === 0;
  }

  /** Everything but pods has arrived. */
  get hasOwners(): boolean {
    return this.isLoaded || this.store.received.peek() >= this.#beforePods;
  }

  /** Whether enough of what the view has opened is here to lay it out. */
  get hasScope(): boolean {
    const scope = this.view.scope.peek();
    const namespace = scope && namespaceOf(scope);
    return namespace ? this.early.whole.has(namespace) : scope?.type === "node" && this.hasOwners;
  }

  /** Whether enough of a group is here to lay it out. What follows is fitted in like any change. */
  isWhole({ name, pods }: GroupOutline): boolean {
    if (this.isLoaded || this.early.whole.has(name)) return true;
    return this.hasOwners && name !== "" && name !== OUTSIDE &&
      this.store.graph.tallyOfNamespace(name).pods >= pods;
  }
}

function namespaceOf({ type, name }: Scope): string | undefined {
  return type === "namespace" || type === "app" ? name.split("/")[0] : undefined;
}

/** Call it on an empty store. The outline stays, so that each return to the whole map finds it the same. */
export function showOutline({ store, view, dropped }: PageState, message: OutlineMessage): Outline {
  const visibility = visibilityOf(store, view);
  const outline = new Outline(store, view, message);
  // Otherwise each namespace would be folded away as empty until its objects came.
  const hold = (sign: 1 | -1): void => {
    for (const { name } of message.groups) {
      if (name !== OUTSIDE) visibility.namespaces.use(name, sign);
    }
  };
  hold(1);
  batch(() => {
    store.status.value = message.status;
    store.apply({ upserts: decodeResources(message.namespaces), removals: [] });
    visibility.outline.value = outline;
  });
  effect(function (this: { dispose(): void }): void {
    const scope = view.scope.value;
    const namespace = scope && namespaceOf(scope);
    if (store.loaded.value || dropped.value) {
      hold(-1);
      this.dispose();
    } else if (scope?.type === "node") outline.early.want("node", scope.name);
    else if (namespace) outline.early.want("namespace", namespace);
  });
  effect(() => {
    if (dropped.value) visibility.outline.value = undefined;
  });
  return outline;
}
