import { effect } from "@preact/signals";
import { listenForPointers } from "../map/captor.ts";
import { paletteOfSteps } from "../map/colours.ts";
import { listenForKeys } from "../map/keys.ts";
import { UserError } from "../model/errors.ts";
import { type Frame, FrameLoop, MAX_ECONOMY } from "../map/frame-loop.ts";
import type { Store } from "../store/store.ts";
import type { MapRenderer, View } from "../store/view.ts";
import { THEMES } from "../ui/theme.ts";
import { Controls } from "./controls.ts";
import { Engine } from "./engine.ts";
import { Surface } from "./gl/surface.ts";
import { chooseLabels } from "./labels/choose.ts";
import { LabelOverlay } from "./labels/overlay.ts";
import { LabelPlacement } from "./labels/placement.ts";
import { positionOn } from "./layout/orbits.ts";
import { FAR_BEHIND, type LayerWriter } from "./draw/writer.ts";

/** The most device pixels for each CSS pixel, at each level of economy. */
const RESOLUTION = [2, 1.25, 0.9, 0.75] as const;

/** Milliseconds between choices of labels. They follow the camera every frame regardless. */
const RELABEL_EVERY = 400;
const STILL_AFTER = 400;
/** Milliseconds between pictures while a cluster loads, which needs the processor more. */
const LOADING_EVERY = 500;

/** The 3D view in a page. Throws `NoWebGlError` where it cannot be had. */
export class HoloDeckRenderer implements MapRenderer {
  readonly engine: Engine;
  readonly #canvas = document.createElement("canvas");
  readonly #surface: Surface;
  readonly #labels = new LabelOverlay();
  readonly #placement: LabelPlacement;
  readonly #controls: Controls;
  readonly #loop: FrameLoop;
  readonly #mounted = new AbortController();
  readonly #marks = new Set(["orrery:first-frame", "orrery:settled"]);
  #labelled: { writer?: LayerWriter; version: number; at: number } = { version: -1, at: 0 };
  #cameraVersion = -1;
  #movedAt = -Infinity;
  #drawnAt = -Infinity;
  #look: string | undefined;
  readonly #warmUp: Generator<void>;

  /** `onContext` hears when the WebGL context is lost, and when it is back. */
  constructor(
    parent: HTMLElement,
    store: Store,
    private readonly view: View,
    onContext: (isLost: boolean) => void,
  ) {
    const canvas = this.#canvas;
    const { signal } = this.#mounted;
    this.#surface = new Surface(canvas);
    this.#warmUp = this.#surface.warmUp();
    this.#loop = new FrameLoop(view, (frame) => this.#frame(frame));
    const { wake } = this.#loop;
    this.engine = new Engine(store, view, this.#surface.layers, wake);
    this.#placement = new LabelPlacement(this.engine.navigator, this.#labels.measure);
    this.#controls = new Controls(canvas, this.engine, this.#placement, view, store.graph, wake);

    canvas.tabIndex = 0;
    canvas.role = "application";
    canvas.ariaLabel =
      "The cluster in 3D. Arrows pan, Shift and arrows orbit, plus and minus zoom, 0 fits.";
    canvas.style.cssText =
      "position:absolute;inset:0;width:100%;height:100%;touch-action:none;outline-offset:-2px;cursor:grab";
    parent.append(canvas, this.#labels.element);
    listenForPointers(canvas, this.#controls, signal);
    listenForKeys(canvas, this.#controls, signal);
    canvas.addEventListener("webglcontextlost", () => onContext(true), { signal });
    canvas.addEventListener("webglcontextrestored", () => {
      onContext(false);
      this.#look = undefined;
      wake();
    }, { signal });

    const observer = new ResizeObserver(([{ contentRect }]) => {
      this.engine.resize(contentRect.width, contentRect.height);
      wake();
    });
    observer.observe(canvas);
    const stopStyling = effect(() => {
      const theme = view.theme.value;
      const steps = paletteOfSteps(view.colouring.value, theme);
      this.#surface.setTheme(THEMES[theme], theme === "dark", steps);
      this.#labelled = { version: -1, at: 0 };
      this.#look = undefined;
      wake();
    });
    signal.addEventListener("abort", () => {
      observer.disconnect();
      stopStyling();
    }, { once: true });
  }

  flyTo(uid: string): void {
    this.engine.flyTo(uid);
    this.#loop.wake();
  }

  fit(): void {
    this.#controls.fit();
  }

  zoomBy(factor: number): void {
    this.#controls.zoom(factor);
  }

  locate(uid: string): { x: number; y: number } | undefined {
    const { writer, camera, layers } = this.engine;
    const place = writer?.context.scene.placeOf(uid);
    if (!place) return undefined;
    const { x, y, z } = positionOn(place.orbit, layers.clock.turn);
    if (!camera.sees(x, y, z, 0, 0)) return undefined;
    const { left, top } = this.#canvas.getBoundingClientRect();
    return { x: left + camera.screenX, y: top + camera.screenY };
  }

  /** At full resolution, whatever the level of economy. */
  toPng(): Promise<Blob> {
    if (this.#surface.isLost) {
      return Promise.reject(
        new UserError("The graphics context is lost. Try again once the view is back."),
      );
    }
    const { width, height } = this.engine.camera;
    this.#draw(RESOLUTION[0]);
    const picture = new OffscreenCanvas(this.#canvas.width, this.#canvas.height);
    const context = picture.getContext("2d")!;
    context.drawImage(this.#canvas, 0, 0);
    context.scale(picture.width / width, picture.height / height);
    this.#labels.paint(context);
    this.#loop.wake();
    return picture.convertToBlob({ type: "image/png" });
  }

  dispose(): void {
    this.#mounted.abort();
    this.#loop.dispose();
    this.engine.dispose();
    this.#controls.dispose();
    this.#surface.dispose();
    this.#canvas.remove();
    this.#labels.element.remove();
  }

  #frame(frame: Frame): boolean {
    const { engine } = this;
    if (this.#surface.isLost) return false;
    if (!this.#warmUp.next().done) return true;
    const isBusy = engine.step(frame);
    const { writer, camera } = engine;
    // A half-written cluster would seem to lack parts, and drawing it would delay the rest.
    // So would drawing a scene that is about to go.
    if (!writer || writer.isOpening || engine.isRearranging) return isBusy;
    if (camera.version !== this.#cameraVersion) {
      this.#cameraVersion = camera.version;
      this.#movedAt = frame.time;
      this.#controls.pickSoon();
    }
    // Only a moving camera needs every frame, so at rest the picture is sharp whatever that costs.
    const isStill = frame.time - this.#movedAt > STILL_AFTER;
    const { following } = writer.context.scene;
    if (following && isStill && frame.time - this.#drawnAt < LOADING_EVERY) return true;
    const ratio = Math.min(devicePixelRatio, RESOLUTION[isStill ? 0 : frame.economy]);
    const isResizing = ratio !== this.#surface.ratio || this.#marks.has("orrery:first-frame");
    if (isResizing && !this.#surface.hasCaughtUp()) return true;
    // At rest, frames also run while the writer only waits for its next task.
    const look = frame.pace === 0 ? engine.look() : undefined;
    if (!look || look !== this.#look || isResizing) frame.drawn = this.#draw(ratio);
    this.#look = look;
    this.#drawnAt = frame.time;
    const isLabelling = this.#label(writer, frame.time, isStill);
    if (this.#marks.size > 0) this.#mark(writer);
    return isBusy || isLabelling || !isStill || frame.pace > 0;
  }

  #draw(ratio: number): number {
    const { camera, uniforms } = this.engine;
    this.#surface.resize(camera.width, camera.height, ratio);
    return this.#surface.draw(
      camera,
      uniforms,
      ratio <= RESOLUTION[MAX_ECONOMY] && ratio < devicePixelRatio,
    );
  }

  /** Returns whether the choice of labels is out of date. */
  #label(writer: LayerWriter, time: number, isStill: boolean): boolean {
    const last = this.#labelled;
    const isStale = last.writer !== writer || last.version !== writer.version;
    if (isStale && (last.writer !== writer || time - last.at > RELABEL_EVERY)) {
      this.#labelled = { writer, version: writer.version, at: time };
      this.#placement.offer(chooseLabels(writer, this.#labels.measure));
    }
    if (this.#placement.place(this.engine.layers.clock.turn, isStill)) {
      this.#labels.show(this.#placement.placed, THEMES[this.view.theme.peek()]);
    }
    return isStale;
  }

  /** Places never move once given, so the layout rests when the first towers have risen. */
  #mark({ context: { store, layers, scene }, backlog }: LayerWriter): void {
    if (store.graph.size === 0 && store.status.peek()?.state === "loading") return;
    if (this.#marks.delete("orrery:first-frame")) performance.mark("orrery:first-frame");
    if (scene.following || !store.loaded.peek() || backlog > FAR_BEHIND) return;
    if (
      layers.towers.isInTransition || layers.specks.isInTransition || layers.zones.isInTransition
    ) return;
    this.#marks.clear();
    performance.mark("orrery:settled");
  }
}
