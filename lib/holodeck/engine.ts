import { computed, effect, untracked } from "@preact/signals";
import { clamp, ramp, TURN } from "../map/geometry.ts";
import type { Frame } from "../map/frame-loop.ts";
import { type Visibility, type VisibilityChange, visibilityOf } from "../map/visibility.ts";
import type { Store } from "../store/store.ts";
import type { View } from "../store/view.ts";
import { Camera, formatPose, HOME_ANGLES, LENS, parsePose } from "./camera/camera.ts";
import { Navigator } from "./camera/navigator.ts";
import { TRANSITION } from "./gl/batch.ts";
import type { Layers } from "./gl/layers.ts";
import type { FrameUniforms } from "./gl/surface.ts";
import { SceneFocus } from "./scene/focus.ts";
import { Groups } from "./scene/groups.ts";
import { Scene } from "./scene/scene.ts";
import { advance } from "./draw/context.ts";
import { LayerWriter } from "./draw/writer.ts";

/** Milliseconds of a frame for arranging a new scene. */
const ARRANGING = 14;
/** Radians of `turn` a second. The fastest lane goes round in about 70 seconds. */
const ORBIT_RATE = 0.018;
/** Particles and pulses repeat after so many seconds, which keeps the shaders' time precise. */
const CYCLE = 1000;
const UNLIT_ALPHA = 0.38;
const ASIDE_ALPHA = 0.14;
/** Seconds between looks at the counts, which change with every pod that finishes. */
const COUNTS_EVERY = 0.5;
/** Seconds of rest before the camera is written to the view. */
const CAMERA_REST = 0.25;

/** Updates the scene and its layers from the store and the view. It needs no browser. */
export class Engine {
  readonly camera: Camera = new Camera();
  readonly navigator: Navigator = new Navigator(this.camera);
  readonly uniforms: FrameUniforms = {
    unlitAlpha: 1,
    nodeLevelAlpha: 1,
    appLevelAlpha: 1,
    appLevelHeight: 1,
    nearX: 0,
    nearZ: 0,
    asideAlpha: 1,
    cycle: 0,
  };
  /** Undefined until a cluster has been arranged. */
  writer: LayerWriter | undefined;
  #next: { scene: Scene; job: Generator<void> } | undefined;
  /** A UID to fly to as soon as it has a place. */
  #pendingTarget: string | undefined;
  /** The user has asked for something that needs a new scene, and whether to fit that. */
  #asked: { refit: boolean } | undefined;
  /** The camera as this last wrote it, which tells when an address has brought another. */
  #published = "";
  readonly #visibility: Visibility;
  /** The scene that is opening takes the place of one that was drawn. */
  #isReplacing = false;
  #orbitPace = 1;
  #seenCamera = { version: -1, at: Infinity };
  readonly #undo: (() => void)[];

  constructor(
    private readonly store: Store,
    private readonly view: View,
    readonly layers: Layers,
    wake: () => void,
  ) {
    const on = (read: () => unknown, act: (writer: LayerWriter) => void): () => void =>
      effect(() => {
        read();
        untracked(() => this.writer && act(this.writer));
        wake();
      });
    // The pointer moves far more often than it changes target.
    const hovered = computed(() => {
      const hover = view.hover.value;
      return hover?.type === "resource"
        ? hover.uid
        : hover?.type === "flow"
        ? hover.flow
        : undefined;
    });
    this.#visibility = visibilityOf(store, view);
    this.#undo = [
      this.#visibility.subscribe((change) => {
        this.#noteVisibility(change);
        wake();
      }),
      store.subscribe((changes) => {
        this.writer?.note(changes);
        this.#next?.scene.note(changes);
        wake();
      }),
      on(() => store.loaded.value, () => {}),
      on(() => this.#visibility.outline.value, ({ context: { scene } }) => {
        if (scene.following) this.#asked = { refit: true };
      }),
      on(() => store.usage.value, (writer) => writer.nodeLevel.refreshNear()),
      on(() => [store.traffic.value, view.particles.value], (writer) => writer.request("traffic")),
      on(() => store.traffic.value, (writer) => view.selection.value && writer.request("lights")),
      on(
        () => [view.matches.value, view.colouring.value, view.loads.value],
        (writer) => writer.refreshAll(),
      ),
      on(() => view.deniedFlows.value, (writer) => writer.request("traffic")),
      on(() => [view.selection.value, view.highlights.value, view.lines.value], (writer) => {
        writer.request("lights");
        writer.request("focus");
      }),
      on(() => view.selection.value, () => this.#pendingTarget = undefined),
      on(() => hovered.value, (writer) => writer.request("focus")),
      on(() => this.navigator.insets = view.insets.value, (writer) => {
        writer.request("cull");
        // Opening a selection's details must not move what was just clicked.
        if (this.navigator.isFitted && !view.selection.value) this.navigator.fit();
      }),
    ];
  }

  /** The user has asked for another scene, which is not laid out yet. */
  get isRearranging(): boolean {
    return this.#asked !== undefined && this.#next !== undefined;
  }

  resize(width: number, height: number): void {
    this.camera.resize(width, height);
    this.writer?.request("cull");
    if (!this.navigator.isFitted) return;
    this.navigator.fit();
    this.navigator.step(Infinity);
  }

  flyTo(uid: string): void {
    const place = this.#asked ? undefined : this.writer?.context.scene.placeOf(uid);
    this.#pendingTarget = place ? undefined : uid;
    if (place) this.navigator.flyTo(place);
  }

  /** Advances by one frame. Returns whether there is more to do, apart from the steady motion. */
  step(
    { elapsed, reducedMotion, pace, economy }: Omit<Frame, "time" | "drawn">,
  ): boolean {
    const { clock } = this.layers;
    const seconds = elapsed / 1000;
    clock.now += seconds;
    this.#arrange();
    const { writer } = this;
    if (!writer) return this.#next !== undefined;
    if (this.#pendingTarget !== undefined && !writer.context.scene.isOutgrown) {
      this.flyTo(this.#pendingTarget);
    }
    this.navigator.step(reducedMotion ? Infinity : elapsed);
    const isEasing = this.#light(writer, reducedMotion ? 1 : Math.min(1, seconds * 9));
    const { growths } = writer.context.scene;
    writer.update(economy, pace === 0);
    // The old picture has stayed until now, and fading the new one in would be a blink.
    if (this.#isReplacing && !writer.isOpening) {
      this.#isReplacing = false;
      clock.now += TRANSITION;
    }
    if (writer.context.scene.growths !== growths && this.navigator.isFitted) this.navigator.fit();
    // Skipping the clock ahead ends every transition before it is seen.
    if (reducedMotion) clock.now += TRANSITION;
    else this.#animate(seconds * pace);
    return this.#publishCamera() || isEasing || this.navigator.isFlying ||
      this.#next !== undefined ||
      writer.isBusy || this.#needsLayout(writer) ||
      this.layers.all.some((layer) => layer.isInTransition);
  }

  /** Equal for two frames that would draw the same. Undefined while anything fades. */
  look(): string | undefined {
    const { all, clock } = this.layers;
    if (all.some((layer) => layer.isInTransition)) return undefined;
    const rows = all.map(({ writes, size }) => [writes, size]);
    return [this.camera.version, clock.turn, Object.values(this.uniforms), rows].join();
  }

  dispose(): void {
    for (const undo of this.#undo) undo();
  }

  #noteVisibility({ all, refit, uids, labels }: VisibilityChange): void {
    if (all) {
      this.#asked = { refit: refit || !!this.#asked?.refit };
      this.#next = undefined;
      return;
    }
    for (const scene of [this.writer?.context.scene, this.#next?.scene]) scene?.noteMoved(uids);
    // Counting visits all that is folded, so a larger cluster waits longer.
    if (labels) this.writer?.request("counts", COUNTS_EVERY + this.store.graph.size / 200_000);
  }

  /** Tidying moves everything, so it is done only while the camera shows everything. */
  #needsLayout({ context: { scene } }: LayerWriter): boolean {
    return scene.isOutgrown ||
      this.navigator.isFitted && (scene.lacksRoomForOutside || scene.isSparse);
  }

  #arrange(): void {
    const { store, view, writer } = this;
    const known = this.#visibility.outline.peek();
    // A scene that has outgrown its layout has outgrown the outline too.
    const outline = known?.suitsView && (!writer || this.#asked) ? known : undefined;
    // Halfway through a switch of clusters the counts mean nothing, so wait until it is drawn.
    if (
      !this.#next && (store.loaded.peek() || outline || known?.hasScope) &&
      (!writer || this.#asked || this.#needsLayout(writer) && !writer.backlog)
    ) {
      const groups = new Groups(store.graph, this.#visibility, view);
      const scene = new Scene(store.graph, groups, view.scope.peek());
      this.#next = { scene, job: scene.arrange(outline) };
    }
    if (!this.#next || !advance(this.#next.job, performance.now() + ARRANGING)) return;
    const { scene } = this.#next;
    const { camera, layers, uniforms, navigator } = this;
    const asked = this.#asked;
    const wasEmpty = !writer || !asked && !writer.context.scene.nodeLevel.towers.size;
    this.#next = this.#asked = undefined;
    // An outline is wanted at once, without fading in.
    this.#isReplacing = !wasEmpty || !!scene.following;
    for (const layer of layers.all) layer.clear();
    const focus = new SceneFocus(store.graph);
    focus.matches = view.matches.peek();
    this.writer = new LayerWriter({
      store,
      view,
      scene,
      focus,
      camera,
      navigator,
      layers,
      uniforms,
    });
    this.writer.request("counts", COUNTS_EVERY);
    navigator.scene = scene;
    if (wasEmpty || asked?.refit && view.camera.peek() !== this.#published) {
      this.#placeCamera(scene);
    } else if (asked && !asked.refit && !navigator.isFitted) return;
    else {
      navigator.fit();
      // The old pose means nothing among the new places.
      navigator.step(Infinity);
    }
  }

  #placeCamera({ nodeLevel }: Scene): void {
    const { navigator, camera } = this;
    const asked = parsePose(this.view.camera.peek());
    if (typeof asked === "object") return navigator.jumpTo(asked);
    navigator.fit();
    navigator.step(Infinity);
    if (asked === undefined || nodeLevel.plane.platforms.size === 0) return;
    // The middle of the zone that is nearest to the middle of all.
    const [zone] = [...nodeLevel.plane.platforms].sort((a, b) =>
      Math.hypot(a.x, a.z) - Math.hypot(b.x, b.z)
    );
    const middle = nodeLevel.plane.pointOn(zone);
    const away = ({ x, z }: { x: number; z: number }): number =>
      Math.hypot(x - middle.x, z - middle.z);
    const { x, z } = zone.sites.size === 0
      ? middle
      : zone.sites.values().reduce((a, b) => away(b) < away(a) ? b : a);
    camera.moveTo({ ...camera.pose, ...HOME_ANGLES });
    navigator.jumpTo(navigator.aimedAt({ x, y: 2, z }, asked));
  }

  /** Moves each level's alpha a fraction towards its goal. Returns whether any is short of it. */
  #light({ context: { scene, focus }, nearTower }: LayerWriter, fraction: number): boolean {
    const { uniforms, camera: { pose } } = this;
    const appLevelHeight = uniforms.appLevelHeight = scene.appLevel.plane.y;
    if (nearTower) [uniforms.nearX, uniforms.nearZ] = [nearTower.x, nearTower.z];
    const isFitted = this.navigator.isFitted;
    const span = pose.distance / LENS;
    const goals = [
      ["asideAlpha", nearTower && !isFitted ? ASIDE_ALPHA : 1],
      ["unlitAlpha", focus.isOn ? UNLIT_ALPHA : 1],
      // Each level fades when the camera is close to the other, so as not to obscure it.
      [
        "appLevelAlpha",
        isFitted ? 1 : nearTower ? 0 : 1 - ramp((appLevelHeight - pose.y) / span, 0.4, 0.55),
      ],
      ["nodeLevelAlpha", isFitted ? 1 : 1 - 0.72 * ramp((pose.y - 8) / span, 0.26, 0.5)],
    ] as const;
    let isEasing = false;
    for (const [name, goal] of goals) {
      const gap = goal - uniforms[name];
      uniforms[name] = Math.abs(gap) < 0.02 || fraction === 1
        ? goal
        : uniforms[name] + gap * fraction;
      isEasing ||= uniforms[name] !== goal;
    }
    return isEasing;
  }

  /** Orbits pause while a pod is pointed at, so that it can be clicked, and while pods are named. */
  #animate(seconds: number): void {
    const { clock } = this.layers;
    const hover = this.view.hover.peek();
    const isHeld = this.writer?.nearTower !== undefined ||
      hover?.type === "resource" && this.store.graph.get(hover.uid)?.role === "pod";
    this.#orbitPace = clamp(this.#orbitPace + seconds * (isHeld ? -8 : 1), 0, 1);
    clock.turn = (clock.turn + seconds * ORBIT_RATE * this.#orbitPace) % TURN;
    this.uniforms.cycle = (this.uniforms.cycle + seconds) % CYCLE;
  }

  /** Returns whether a move is still waiting to be written. */
  #publishCamera(): boolean {
    const { camera, layers: { clock } } = this;
    const seen = this.#seenCamera;
    if (seen.version !== camera.version) [seen.version, seen.at] = [camera.version, clock.now];
    if (clock.now < seen.at + CAMERA_REST) return seen.at !== Infinity;
    seen.at = Infinity;
    // An empty cluster must not wipe a camera that waits for the real one.
    if (this.store.graph.size > 0 && !this.#asked) {
      this.view.camera.value = this.#published = this.navigator.isFitted
        ? ""
        : formatPose(camera.pose);
    }
    return false;
  }
}
