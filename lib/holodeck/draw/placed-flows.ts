/** The flows of the last report with their ends in the scene. There may be 20,000. */
import { busiestFirst } from "../../map/flows.ts";
import type { Flow } from "../../model/network/flows.ts";
import type { Steps } from "../../model/slices.ts";
import type { Icon } from "../scene/stack.ts";
import type { DrawContext } from "./context.ts";

/** Shorter than this on the screen, a flow cannot be seen. */
const SHORTEST_FLOW = 8;

export interface PlacedFlow {
  readonly flow: Flow;
  from: Icon | undefined;
  to: Icon | undefined;
  /** Its length on the screen. */
  pixels: number;
}

export class PlacedFlows {
  /** Busiest first. */
  all: readonly PlacedFlow[] = [];

  constructor(private readonly context: DrawContext) {}

  /** Finds the ends of a new report's flows. Until it is done, `all` holds the old ones. */
  *place(flows: readonly Flow[]): Steps {
    const all: PlacedFlow[] = [];
    for (const flow of busiestFirst(flows)) {
      const [from, to] = [this.#iconOf(flow.from), this.#iconOf(flow.to)];
      if (all.push({ flow, from, to, pixels: 0 }) % 32 === 0) yield;
    }
    this.all = all;
  }

  isInView(placed: PlacedFlow): boolean {
    const { camera, focus } = this.context;
    const from = placed.from = this.#iconOf(placed.flow.from, placed.from);
    const to = placed.to = this.#iconOf(placed.flow.to, placed.to);
    if (!from || !to || from === to) return false;
    const scale = camera.sees(from.x, from.y, from.z, 0, 0) || camera.sees(to.x, to.y, to.z, 0, 0);
    placed.pixels = scale && Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z) * scale;
    if (placed.pixels < SHORTEST_FLOW) return false;
    return focus.passes(from.resource) || focus.passes(to.resource);
  }

  /** An icon is looked up once, and again only if it has gone. */
  #iconOf(uid: string, known?: Icon): Icon | undefined {
    if (known && !known.gone) return known;
    const { scene: { appLevel }, store: { graph } } = this.context;
    const icon = appLevel.icons.get(uid);
    const resource = icon ? undefined : graph.get(uid);
    return resource ? appLevel.standIn(resource) : icon;
  }
}
