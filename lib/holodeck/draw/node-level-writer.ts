import { type Health, isUnhealthy, type Resource, SEVERITY } from "../../model/resource.ts";
import { MultiMap } from "../../model/multimap.ts";
import { loadOf } from "../../map/node-load.ts";
import { SHAPE } from "../gl/atlas.ts";
import { gaugeRow, type Reading } from "../gl/programs/gauge.ts";
import { plateRow } from "../gl/programs/plate.ts";
import { ringRow } from "../gl/programs/ring.ts";
import { spriteRow } from "../gl/programs/sprite.ts";
import { towerRow } from "../gl/programs/tower.ts";
import { stepToneOf, TONE, toneOfLight } from "../gl/tones.ts";
import type { Point } from "../layout/plane.ts";
import { fixedAt, LANES } from "../layout/orbits.ts";
import type { Platform } from "../layout/platform.ts";
import { Emphasis, emphasis as emphasisFrom } from "../scene/focus.ts";
import { Detail, type Tower } from "../scene/tower.ts";
import { markWaiting, slabRow } from "./slabs.ts";
import { cullNodeLevel } from "./node-level-culling.ts";
import { PodWriter } from "./pod-writer.ts";
import { drain, type DrawContext } from "./context.ts";
import type { Layer } from "../gl/layers.ts";

/** More far markers of one kind would run together. The towers' colour says it then. */
const MOST_MARKERS = 300;
const NO_LOAD = { cpu: 0, memory: 0 };

/** Keeps the layers of zones, towers and pods equal to what is in view. */
export class NodeLevelWriter {
  /** The towers with gauges or more, those nearest the middle of the screen first. */
  near: readonly Tower[] = [];
  /** What each tower's marker stands for: its node, or a pod too far away to be drawn. */
  readonly markers: Map<Tower, Resource> = new Map();
  /** The towers of each plate whose nodes have failed. */
  readonly failed: MultiMap<Platform<Tower>, Tower> = new MultiMap();
  readonly #marked = new MultiMap<string, Tower>();
  readonly #pods: PodWriter;
  /** Kept for towers out of view too, so that coming into view is only a copy. */
  readonly #rows = new Map<Tower, number[]>();
  readonly #readings = new WeakMap<Tower, Reading>();

  constructor(private readonly context: DrawContext) {
    this.#pods = new PodWriter(context);
  }

  cull(): void {
    const { scene: { nodeLevel }, layers: { towers } } = this.context;
    this.near = cullNodeLevel(this.context, (tower, detail) => {
      if (Math.max(detail, tower.detail) > Detail.tower) nodeLevel.dirty.add(tower.name);
      const [before, after] = [this.#layerFor(tower.detail), this.#layerFor(detail)];
      tower.detail = detail;
      if (before === after) return;
      before?.drop(tower);
      const row = this.#rows.get(tower);
      if (row) after?.put(tower, row, true);
      if ((before === towers || after === towers) && this.markers.has(tower)) {
        this.#drawMarker(tower);
      }
    });
  }

  /** For what only near towers show, such as their load. */
  refreshNear(): void {
    for (const { name } of this.near) this.context.scene.nodeLevel.dirty.add(name);
  }

  /** Whether half its nodes or more have failed, which is then the plate's own failure. */
  isDown(plate: Platform<Tower>): boolean {
    const { nodes, failed } = this.countsOf(plate);
    return failed * 2 >= nodes;
  }

  countsOf(plate: Platform<Tower>): { nodes: number; failed: number } {
    const { expected, plane } = this.context.scene.nodeLevel;
    const isPlanned = plane.platformsOf(plate.groupName)[0] === plate;
    return isPlanned && expected?.get(plate.groupName) ||
      { nodes: plate.sites.size, failed: this.failed.get(plate).size };
  }

  /** Writes what changed. Returns whether towers came, which then need a culling pass. */
  work(deadline: number): boolean {
    const { nodeLevel } = this.context.scene;
    let grew = false;
    drain(nodeLevel.dirty, deadline, (name) => {
      const gone = nodeLevel.reconcile(name);
      if (gone) this.#remove(gone);
      const tower = nodeLevel.towerNamed(name);
      if (!tower) return;
      if (tower !== nodeLevel.unscheduled && !this.#rows.has(tower)) grew = true;
      this.#draw(tower);
    });
    drain(nodeLevel.plane.changed, Infinity, (zone) => this.#drawZone(zone));
    return grew;
  }

  #draw(tower: Tower): void {
    const { store: { graph }, view, focus, scene: { nodeLevel } } = this.context;
    const { node, name } = tower;
    const light = focus.lightOfTower(name);
    const passes = focus.passes(node) || nodeLevel.podsOn(name).some((pod) => focus.passes(pod));
    const emphasis = emphasisFrom(passes, light !== undefined);
    if (tower === nodeLevel.unscheduled) this.#drawUnscheduled(emphasis);
    else {
      const tally = graph.tallyOfNode(name);
      const health = TONE[node?.health ?? "unknown"];
      const tone = (node && stepToneOf(view.colouring.peek(), node)) ?? health;
      const capTone = light ? toneOfLight(light) : node && isUnhealthy(node) ? health : tone;
      const fill = tower.shareOf(tally);
      const planned = node && view.loads.peek().get(node.uid);
      const plannedFill = planned ? Math.max(planned.cpu, planned.memory) : fill;
      const row = towerRow(tower, tally, { tone, capTone, emphasis, fill, plannedFill });
      this.#rows.set(tower, row);
      tower.standsOut = !!light || tally.failed + tally.warning > 0 ||
        !!node && isUnhealthy(node) || !!focus.matches && passes;
      this.#layerFor(tower.detail)?.put(tower, row);
      this.#drawRings(tower, emphasis);
      this.#noteFailure(tower, node?.health === "failed");
    }
    this.#drawMarker(tower);
    if (tower.detail < Detail.pods) this.#pods.hide(tower);
    else if (!this.#pods.show(tower, emphasis)) nodeLevel.dirty.add(tower.name);
  }

  #layerFor(detail: number): Layer | undefined {
    const { towers, specks } = this.context.layers;
    return detail > Detail.speck ? towers : detail === Detail.speck ? specks : undefined;
  }

  #setMarker(tower: Tower, cause: Resource | undefined): void {
    const [before, after] = [this.markers.get(tower), cause].map((it) => it && kindOfMarker(it));
    if (cause) this.markers.set(tower, cause);
    else this.markers.delete(tower);
    if (before === after) return;
    for (const [kind, sign] of [[before, -1], [after, 1]] as const) {
      if (!kind) continue;
      this.#marked.toggle(kind, tower, sign);
      const alike = this.#marked.get(kind);
      if (alike.size !== MOST_MARKERS + Number(sign > 0)) continue;
      for (const { name } of alike) this.context.scene.nodeLevel.dirty.add(name);
    }
  }

  #noteFailure(tower: Tower, hasFailed: boolean): void {
    if (this.failed.get(tower.platform).has(tower) === hasFailed) return;
    this.failed.toggle(tower.platform, tower, hasFailed ? 1 : -1);
    this.context.scene.nodeLevel.plane.changed.add(tower.platform);
  }

  #drawUnscheduled(emphasis: number): void {
    const { scene: { nodeLevel: { unscheduled } }, layers: { zones } } = this.context;
    const { x, z, reach, waiting } = unscheduled;
    if (waiting === 0) return zones.retire(unscheduled);
    const shape = { width: 2 * reach, depth: 2 * reach, corner: reach, thickness: 0.3 };
    const look = { tone: TONE.pending, emphasis, rim: 0.55, body: 0.9 };
    zones.put(unscheduled, plateRow({ x, y: 0, z }, { ...shape, ...look }));
  }

  #drawRings(tower: Tower, emphasis: number): void {
    const { store, view, focus, layers: { gauges, rings, halos, clock } } = this.context;
    const { node, x, z } = tower;
    if (tower.detail >= Detail.gauges) {
      const after = node && (view.loads.peek().get(node.uid) ?? loadOf(store, node)) || NO_LOAD;
      let reading = this.#readings.get(tower);
      if (reading?.after.cpu !== after.cpu || reading.after.memory !== after.memory) {
        reading = { before: reading?.after ?? after, after, since: clock.now };
        this.#readings.set(tower, reading);
        gauges.beginTransition();
      }
      gauges.put(tower, gaugeRow(tower, reading, emphasis));
    } else gauges.retire(tower);
    const { pods, worst } = store.graph.tallyOfNode(tower.name);
    if (tower.detail === Detail.belt && pods > 0) {
      const belt = {
        radius: LANES[1].radius,
        width: 0.7,
        tone: TONE[worst],
        emphasis,
        alpha: 0.34,
      };
      rings.put(tower, ringRow({ x, y: LANES[0].y, z }, belt));
    } else if (tower.detail === Detail.podLines) {
      const tone = node && isUnhealthy(node) ? TONE[node.health] : TONE.accent;
      const glow = { radius: 2.9, width: 3.8, tone, emphasis, alpha: 0.45, isGlow: true };
      rings.put(tower, ringRow({ x, y: 0, z }, glow));
    } else rings.retire(tower);
    const light = tower.node && focus.lightOf(tower.node.uid);
    if (light && light !== "related") {
      const halo = { tone: toneOfLight(light), emphasis, size: tower.gaugeRadius * 3, least: 12 };
      halos.put(tower, spriteRow(fixedAt(tower.crown), { shape: SHAPE.halo, ...halo }));
    } else halos.retire(tower);
  }

  /** Rare markers are never culled and never shrink, so one failing pod shows from the farthest zoom. */
  #drawMarker(tower: Tower): void {
    const { focus, layers: { marks } } = this.context;
    const cause = this.#worstAt(tower);
    this.#setMarker(tower, cause);
    if (!cause) return marks.retire(tower);
    const { health } = cause;
    const isFar = tower.name !== "" && tower.detail <= Detail.speck;
    if (isFar && this.#marked.get(kindOfMarker(cause)).size > MOST_MARKERS) {
      return marks.drop(tower);
    }
    const isNode = cause === tower.node;
    const marker = {
      shape: SHAPE[health],
      tone: TONE[health],
      emphasis: focus.passes(cause) ? Emphasis.lit : Emphasis.dimmed,
      size: isNode ? 1.4 : 1.1,
      least: (health === "failed" ? 14 : 11) + (isNode ? 5 : 0),
      alarm: true,
      shift: [0, isNode ? 0 : 0.4] as const,
    };
    marks.put(tower, spriteRow(fixedAt(markerAt(tower, cause)), marker));
  }

  #worstAt(tower: Tower): Resource | undefined {
    const { store: { graph }, focus, scene: { nodeLevel } } = this.context;
    const node = tower.node && isUnhealthy(tower.node) ? tower.node : undefined;
    if (tower.detail >= Detail.pods) return node;
    const health: Health = graph.tallyOfNode(tower.name).worst;
    if (node && SEVERITY[node.health] >= SEVERITY[health]) return node;
    // Unscheduled pods get a marker even when they are only pending.
    if (SEVERITY[health] < SEVERITY[tower.name ? "warning" : "unknown"]) return undefined;
    let worst: Resource | undefined;
    for (const pod of nodeLevel.podsOn(tower.name)) {
      if (pod.health !== health) continue;
      if (focus.passes(worst = pod)) break;
    }
    return worst ?? node;
  }

  #drawZone(zone: Platform<Tower>): void {
    const { scene: { nodeLevel: { plane, expected } }, layers, layers: { zones } } = this.context;
    const planned = expected?.get(zone.groupName);
    markWaiting(
      layers,
      plane,
      zone,
      zone.sites.size < (planned?.nodes ?? 0) ? planned!.trouble : undefined,
    );
    if (!plane.platforms.has(zone)) return zones.retire(zone);
    const [tone, rim] = this.isDown(zone) ? [TONE.failed, 0.85] : [TONE.accent, 0.42];
    const look = { tone, emphasis: Emphasis.lit, rim, body: 0.94 };
    zones.put(zone, slabRow(plane, zone, look, 0.06));
  }

  #remove(tower: Tower): void {
    const { towers, specks, gauges, rings, halos, marks } = this.context.layers;
    for (const layer of [towers, specks, gauges, rings, halos, marks]) layer.retire(tower);
    this.#pods.hide(tower);
    this.#rows.delete(tower);
    this.#noteFailure(tower, false);
    this.#setMarker(tower, undefined);
    this.near = this.near.filter((other) => other !== tower);
  }
}

function kindOfMarker({ role, health }: Resource): string {
  return `${role} ${health}`;
}

/** A node's marker is halfway up the tower, clear of the gauges; a pod's is at the top. */
function markerAt({ x, height, z, node }: Tower, cause: Resource): Point {
  return { x, y: cause === node ? height * 0.45 : height, z };
}
