import { Engine } from "../../../lib/holodeck/engine.ts";
import { ROW } from "../../../lib/holodeck/gl/batch.ts";
import { type Layer, Layers } from "../../../lib/holodeck/gl/layers.ts";
import { chooseLabels } from "../../../lib/holodeck/labels/choose.ts";
import { type Measure, STYLES } from "../../../lib/holodeck/labels/label.ts";
import { LabelPlacement, type Placed } from "../../../lib/holodeck/labels/placement.ts";
import { positionOn } from "../../../lib/holodeck/layout/orbits.ts";
import type { Resource } from "../../../lib/model/resource.ts";
import { Store } from "../../../lib/store/store.ts";
import { View } from "../../../lib/store/view.ts";

/** As wide as DejaVu Sans, the widest of the usual fonts. */
const measure: Measure = (text, style) =>
  Math.ceil(text.length * STYLES[style].size * (STYLES[style].weight < 600 ? 0.54 : 0.61));

/** The whole 3D view except its pixels, on a screen of 1280 by 720. */
export class Rig {
  readonly store = new Store();
  readonly view = new View();
  readonly layers = new Layers();
  readonly engine = new Engine(this.store, this.view, this.layers, () => {});

  constructor(resources: readonly Resource[], camera = "") {
    this.view.camera.value = camera;
    this.engine.resize(1280, 720);
    this.store.apply({ upserts: resources, removals: [] });
    this.store.loaded.value = true;
    this.settle();
  }

  get writer() {
    return this.engine.writer!;
  }

  get scene() {
    return this.writer.context.scene;
  }

  frame(elapsed = 16, pace = 1): boolean {
    const isBusy = this.engine.step({ elapsed, reducedMotion: false, pace, economy: 0 });
    for (const layer of this.layers.all) layer.flush();
    return isBusy;
  }

  settle(): void {
    for (let frames = 0; this.frame(100); frames++) {
      if (frames > 20_000) throw new Error("The scene never comes to rest.");
    }
  }

  /** Applies a patch, lets it play out, and returns the number of rows written for it. */
  apply(upserts: readonly Resource[], removals: readonly string[] = []): number {
    const before = this.writes();
    this.store.apply({ upserts, removals });
    this.settle();
    return this.writes() - before;
  }

  edited(uid: string, edit: Partial<Resource>): Resource {
    return { ...this.store.graph.get(uid)!, ...edit };
  }

  flyTo(uid: string): void {
    this.engine.flyTo(uid);
    this.settle();
  }

  pixelOf(uid: string) {
    const { camera } = this.engine;
    const { x, y, z } = positionOn(this.scene.placeOf(uid)!.orbit, this.layers.clock.turn);
    return camera.sees(x, y, z, 0, 0) ? { x: camera.screenX, y: camera.screenY } : undefined;
  }

  /** Where the point is that a flight aims at: for a node, the middle of its tower. */
  aimOf(uid: string) {
    const { camera } = this.engine;
    const place = this.scene.placeOf(uid)!;
    const { x, y, z } = place.aim ?? place.orbit;
    return camera.sees(x, y, z, 0, 0) ? { x: camera.screenX, y: camera.screenY } : undefined;
  }

  /** The labels that show once the camera rests. */
  labels(): readonly Placed[] {
    const placement = new LabelPlacement(this.engine.navigator, measure);
    placement.offer(chooseLabels(this.writer, measure));
    placement.place(this.layers.clock.turn, true);
    return placement.placed;
  }

  /** The places of all that are drawn in their own right. */
  places(): Map<string, string> {
    return new Map(
      [...this.store.graph.resources()]
        .filter(({ uid, role }) =>
          role === "pod" || role === "node" || this.scene.appLevel.icons.has(uid)
        )
        .map(({ uid }) => [uid, JSON.stringify(this.scene.placeOf(uid)?.orbit)]),
    );
  }

  /** The rows that a layer of points submits. */
  rows({ geometry, size }: Pick<Layer, "geometry" | "size">): number[][] {
    const { array } = geometry.getAttribute("a");
    return Array.from(
      { length: size },
      (_, item) => [...array.slice(item * ROW, (item + 1) * ROW)],
    );
  }

  /** Particles are left out: they are a sample that follows the camera, not the change. */
  writes(): number {
    const { all, particles } = this.layers;
    return all.reduce((sum, { writes }) => sum + writes, -particles.writes);
  }
}
