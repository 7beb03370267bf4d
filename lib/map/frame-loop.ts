import type { View } from "../store/view.ts";
import { clamp } from "./geometry.ts";

export interface Frame {
  /** Milliseconds, on the clock of `requestAnimationFrame`. */
  time: number;
  /** Since the last frame, capped so that a pause makes nothing jump. */
  elapsed: number;
  reducedMotion: boolean;
  /** The speed of ornament, from 0 to 1. At 0 it stands still, and asks for no frame. */
  pace: number;
  /** From 0 to `MAX_ECONOMY`. A renderer answers with less resolution and ornament, never data. */
  economy: number;
  /** Set by the renderer: its shapes or draw calls. */
  drawn: number;
}

export const MAX_ECONOMY = 3;
const WINDOW = 500;
const OVER_BUDGET = 18.2;
const WITHIN_BUDGET = 17.2;
const LONGEST_STEP = 100;
/** Milliseconds without input until ornament stops, and those that it takes to slow down. */
const REST_AFTER = 60_000;
const SLOWING = 4000;
/** A wall never rests, so it draws 30 frames a second at most. */
const WALL_INTERVAL = 30;
const INPUTS = ["pointermove", "pointerdown", "wheel", "keydown", "focus"];

/** Draws while there is something to draw and someone to see it, and watches the frame budget. */
export class FrameLoop {
  readonly #frame: Frame = {
    time: 0,
    elapsed: 0,
    reducedMotion: false,
    pace: 1,
    economy: 0,
    drawn: 0,
  };
  readonly #motion = matchMedia("(prefers-reduced-motion: reduce)");
  readonly #unwatch: () => void;
  readonly #listening = new AbortController();
  #inputAt = performance.now();
  #request = 0;
  #continuous = false;
  #frames = 0;
  #frameTotal = 0;
  #scriptTotal = 0;
  #calmWindows = 0;
  #slowWindows = 0;
  /** Doubles with each step down, so that quality does not flap. */
  #patience = 3;

  /** `draw` returns whether it wants another frame. */
  constructor(private readonly view: View, private readonly draw: (frame: Frame) => boolean) {
    const { signal } = this.#listening;
    document.addEventListener("visibilitychange", this.wake, { signal });
    this.#motion.addEventListener("change", this.wake, { signal });
    for (const type of INPUTS) {
      addEventListener(type, () => {
        this.#inputAt = performance.now();
        if (this.#frame.pace === 0 && !this.#motion.matches) this.wake();
      }, { signal, capture: true, passive: true });
    }
    let wasCovered = false;
    this.#unwatch = view.isCovered.subscribe((isCovered) => {
      if (wasCovered) this.wake();
      wasCovered = isCovered;
    });
  }

  /** Asks for a frame. Cheap to call often. */
  readonly wake = (): void => {
    if (this.#request || this.#listening.signal.aborted || document.hidden) return;
    this.#request = requestAnimationFrame(this.#tick);
  };

  dispose(): void {
    this.#listening.abort();
    this.#unwatch();
    cancelAnimationFrame(this.#request);
  }

  readonly #tick = (time: number): void => {
    this.#request = 0;
    if (document.hidden || this.view.isCovered.peek()) {
      this.#continuous = false;
      return;
    }
    const frame = this.#frame;
    const interval = time - frame.time;
    const isWall = this.view.isWall.peek();
    if (isWall && interval < WALL_INTERVAL) return this.wake();
    frame.elapsed = Math.min(interval, LONGEST_STEP);
    frame.time = time;
    frame.reducedMotion = this.#motion.matches;
    const began = performance.now();
    const awake = isWall ? 1 : clamp((this.#inputAt + REST_AFTER - began) / SLOWING, 0, 1);
    frame.pace = frame.reducedMotion ? 0 : awake;
    const again = this.draw(frame);
    // A second or more is a hidden tab or a sleeping machine, not a slow frame.
    if (this.#continuous && interval < 1000) this.#measure(interval, performance.now() - began);
    this.#continuous = again;
    if (again) this.wake();
  };

  #measure(interval: number, script: number): void {
    this.#frames++;
    this.#frameTotal += interval;
    this.#scriptTotal += script;
    if (this.#frameTotal < WINDOW) return;
    const mean = this.#frameTotal / this.#frames;
    this.#govern(this.view.isWall.peek() ? mean / 2 : mean);
    this.view.frameStats.value = {
      frame: mean,
      script: this.#scriptTotal / this.#frames,
      drawn: this.#frame.drawn,
      economy: this.#frame.economy,
    };
    this.#frames = this.#frameTotal = this.#scriptTotal = 0;
  }

  #govern(mean: number): void {
    const frame = this.#frame;
    this.#calmWindows = mean < WITHIN_BUDGET ? this.#calmWindows + 1 : 0;
    this.#slowWindows = mean > OVER_BUDGET ? this.#slowWindows + 1 : 0;
    if (this.#slowWindows >= 2 && frame.economy < MAX_ECONOMY) {
      frame.economy++;
      this.#patience = Math.min(this.#patience * 2, 120);
    } else if (this.#calmWindows >= this.#patience && frame.economy > 0) {
      frame.economy--;
      this.#calmWindows = 0;
    }
  }
}
