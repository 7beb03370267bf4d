import { servicesOf } from "../../model/graph/relations.ts";
import type { Flow, Traffic } from "../../model/network/flows.ts";
import { flowWeight, mayIllustrate, offerFlows, particlesFor } from "../../map/flows.ts";
import { PARTICLE_POOL } from "../gl/layers.ts";
import { lineRow, particleRow, ribbonRow } from "../gl/programs/curve.ts";
import { TONE } from "../gl/tones.ts";
import { arch, cascade, type Curve } from "../layout/curves.ts";
import { fixedAt } from "../layout/orbits.ts";
import { Detail, type Tower } from "../scene/tower.ts";
import { advance, type DrawContext } from "./context.ts";
import { type PlacedFlow, PlacedFlows } from "./placed-flows.ts";

/** More flows than this at once are unreadable, whatever the frame rate. */
export const MOST_FLOWS = 120;
const MOST_ILLUSTRATIVE = 120;
/** The share of errors from which a flow is drawn as failing. */
const FAILING_FROM = 0.05;
/** A larger report is placed over several frames, so many milliseconds in each. */
const PLACED_AT_ONCE = 2000;
const PLACING = 1.5;
const FEW_PODS = 16;
/** In slots. Higher, a long flow would loop far above the level. */
const HIGHEST_ARCH = 1.4;
/** The fewest pixels between particles at which they can be told apart. */
const PARTICLE_GAP = 6;

export interface DrawnFlow {
  readonly flow: Flow;
  readonly curve: Curve;
  /** A policy would deny it. */
  readonly isDenied: boolean;
}

/** Measured flows, the lines from services to their pods, and the particles on either. */
export class TrafficWriter {
  flows: readonly DrawnFlow[] = [];
  readonly #placed: PlacedFlows;
  #reported: readonly Flow[] | undefined;
  #placing: Generator<void> | undefined;

  constructor(private readonly context: DrawContext) {
    this.#placed = new PlacedFlows(context);
  }

  get isPlacing(): boolean {
    return !!this.#placing || this.#reported !== this.context.store.traffic.peek().flows;
  }

  /**
   * Call each frame. Returns whether a new report is now ready for `refresh`. At rest it is placed
   * at once, since the further frames would be drawn for nothing else.
   */
  place(isAtRest: boolean): boolean {
    const { flows } = this.context.store.traffic.peek();
    const isSmall = flows.length <= PLACED_AT_ONCE;
    // One that is under way is let finish, or on a slow machine none ever would.
    if (flows !== this.#reported && (isSmall || !this.#placing)) {
      this.#placing = this.#placed.place(this.#reported = flows);
    }
    const atOnce = isSmall || isAtRest || this.#placed.all.length === 0;
    if (
      !this.#placing || !advance(this.#placing, atOnce ? Infinity : performance.now() + PLACING)
    ) return false;
    this.#placing = undefined;
    return true;
  }

  /** `ornament` is the fraction of the illustrative particles to draw. */
  refresh(near: readonly Tower[], particles: boolean, ornament: number): void {
    const { store, layers } = this.context;
    const traffic = store.traffic.peek();
    const measured = this.#drawFlows(traffic);
    const wanted = particles && mayIllustrate(traffic) ? MOST_ILLUSTRATIVE * ornament : 0;
    const illustrative = this.#drawConnections(near, wanted);
    layers.particles.assign(particles ? [...measured, ...illustrative] : []);
  }

  /** Returns the particles.  */
  #drawFlows(traffic: Traffic): number[][] {
    const { focus, layers, scene, uniforms, view } = this.context;
    const denied = new Set(view.deniedFlows.peek().map(({ from, to }) => `${from} ${to}`));
    const isDenied = ({ from, to }: Flow): boolean =>
      denied.size > 0 && denied.has(`${from} ${to}`);
    const isLit = ({ flow }: PlacedFlow): boolean =>
      isDenied(flow) ||
      focus.lightOf(flow.from) !== undefined && focus.lightOf(flow.to) !== undefined;
    const chosen = new Map<PlacedFlow, boolean>();
    const candidates = uniforms.appLevelAlpha > 0 ? this.#placed.all : [];
    offerFlows(candidates, focus.isOn || denied.size > 0 ? isLit : undefined, (placed, lit) => {
      if (this.#placed.isInView(placed)) chosen.set(placed, lit);
      return chosen.size < MOST_FLOWS;
    });

    const flows: DrawnFlow[] = [];
    const ribbons: number[][] = [];
    const particles: number[][] = [];
    const isOld = traffic.staleSince !== undefined;
    // Each is fainter when there are many, so that the total brightness stays level.
    const fade = Math.min(1, Math.sqrt(36 / chosen.size));
    for (const [placed, lit] of chosen) {
      const { flow, pixels } = placed;
      const [from, to] = [placed.from!, placed.to!];
      // The two directions between a pair arch differently, so both can be pointed at.
      const slots = Math.hypot(to.x - from.x, to.z - from.z) / scene.appLevel.plane.unit;
      const rise = Math.min(0.13, HIGHEST_ARCH / slots) * (flow.from < flow.to ? 1 : 1.5);
      // A denied one rises clear of the stacks, for its label.
      const curve = arch(from, fixedAt(to), isDenied(flow) ? rise + 1.2 / (slots || 1) : rise);
      const weight = flowWeight(flow);
      const isFailing = !isOld && flow.errorRate >= FAILING_FROM;
      // One that leaves its platform crosses others, so it keeps in the background.
      const reach = from.stack.platform === to.stack.platform ? 1.3 : 0.7;
      const calm = isFailing ? 0.5 : (0.1 + 0.22 * weight) * fade * reach;
      const alpha = lit ? 0.7 : calm * (focus.isOn ? 0.4 : 1);
      const errors = isFailing ? 1 : isOld ? 0 : flow.errorRate * 4;
      const tone = isDenied(flow) ? TONE.failed : isOld ? TONE.muted : TONE.flow;
      flows.push({ flow, curve, isDenied: isDenied(flow) });
      ribbons.push(
        ribbonRow(curve, {
          tone,
          alpha,
          width: 0.5 + 1.8 * weight,
          errors,
          arrow: !flow.undirected,
          dashed: isDenied(flow),
        }),
      );
      const count = Math.min(
        particlesFor(weight, traffic),
        Math.ceil(pixels / PARTICLE_GAP),
        PARTICLE_POOL - particles.length,
      );
      for (let index = 0; index < count; index++) {
        particles.push(particleRow(curve, index, count, scatter(from.x + to.z), flow.errorRate));
      }
    }
    this.flows = flows;
    layers.flows.assign(ribbons);
    return particles;
  }

  /** Returns up to `wanted` particles, on curves from services to ready pods. */
  #drawConnections(near: readonly Tower[], wanted: number): number[][] {
    const { scene: { appLevel, nodeLevel }, store: { graph }, focus, layers } = this.context;
    // These lines are long, so they show unasked only where the view has been narrowed to a few.
    const nodes = near.filter(({ name }) => name);
    const drawsLines = this.context.scene.groups.isNarrowed &&
      nodes.length === nodeLevel.towers.size &&
      nodes.reduce((sum, { seats }) => sum + (seats?.size ?? Infinity), 0) <= FEW_PODS;
    const lines: number[][] = [];
    const particles: number[][] = [];
    const towers = !drawsLines && !wanted
      ? []
      : near.length > 0
      ? near
      : sample(nodeLevel.towers, wanted);
    const podsEach = drawsLines ? Infinity : Math.ceil(wanted / towers.length);
    for (const tower of towers) {
      if (!drawsLines && particles.length >= wanted) break;
      let taken = 0;
      for (const pod of nodeLevel.podsOn(tower.name)) {
        if (taken >= podsEach) break;
        const seat = tower.detail >= Detail.pods ? tower.seats?.get(pod.uid) : undefined;
        for (const service of servicesOf(graph, pod)) {
          const icon = appLevel.icons.get(service.uid);
          if (!icon) continue;
          const curve = cascade(icon, seat?.orbit ?? fixedAt(tower.crown));
          const emphasis = Math.min(focus.emphasisOf(pod), focus.emphasisOf(service));
          if (drawsLines) {
            lines.push(lineRow(curve, TONE.flow, pod.serving ? 0.22 : 0.09, emphasis));
          }
          if (!pod.serving || !emphasis || particles.length >= wanted) continue;
          particles.push(
            particleRow(curve, 0, 1, scatter(icon.x + tower.z + (seat?.index ?? 0)), 0),
          );
          taken++;
        }
      }
    }
    layers.connections.assign(lines);
    return particles;
  }
}

function sample(towers: ReadonlyMap<string, Tower>, count: number): Tower[] {
  const stride = Math.ceil(towers.size / count);
  return [...towers.values()].filter(({ detail }, index) =>
    index % stride === 0 && detail > Detail.hidden
  );
}

/** From 0 to 1, and always the same for one seed, so that a refresh makes no particle jump. */
function scatter(seed: number): number {
  return Math.abs(Math.sin(seed * 12.9898) * 43758.5453) % 1;
}
