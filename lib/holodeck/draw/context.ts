import type { Store } from "../../store/store.ts";
import type { View } from "../../store/view.ts";
import type { Camera } from "../camera/camera.ts";
import type { Navigator } from "../camera/navigator.ts";
import type { Layers } from "../gl/layers.ts";
import type { FrameUniforms } from "../gl/surface.ts";
import type { SceneFocus } from "../scene/focus.ts";
import type { Scene } from "../scene/scene.ts";

/** What every part of the writer works with. */
export interface DrawContext {
  readonly store: Store;
  readonly view: View;
  readonly scene: Scene;
  readonly focus: SceneFocus;
  readonly camera: Camera;
  readonly navigator: Navigator;
  readonly layers: Layers;
  readonly uniforms: FrameUniforms;
}

/** Things this far off the screen, as a fraction of its longer side, are written in advance. */
export const MARGIN = 0.14;

export function marginOf({ width, height }: Camera): number {
  return MARGIN * Math.max(width, height);
}

/** Handles and removes members until none is left or the time is up; always at least one. */
export function drain<Item>(
  queue: Set<Item>,
  deadline: number,
  handle: (item: Item) => void,
): void {
  for (const item of queue) {
    queue.delete(item);
    handle(item);
    if (performance.now() > deadline) return;
  }
}

/** Runs a job until it is done, which it returns, or the time is up. */
export function advance(job: Generator<void>, deadline: number): boolean {
  for (let steps = 1; !job.next().done; steps++) {
    if (steps % 8 === 0 && performance.now() > deadline) return false;
  }
  return true;
}
