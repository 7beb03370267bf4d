import type { Changes } from "../../model/delta.ts";
import type { Pose } from "../camera/camera.ts";
import { Detail, type Tower } from "../scene/tower.ts";
import { FocusWriter } from "./focus-writer.ts";
import { NodeLevelWriter } from "./node-level-writer.ts";
import { advance, type DrawContext, MARGIN, marginOf } from "./context.ts";
import { AppLevelWriter } from "./app-level-writer.ts";
import { TrafficWriter } from "./traffic-writer.ts";
import type { Outline } from "../../map/outline.ts";
import { DOTS_FROM } from "./app-level-culling.ts";

/** Seconds between refreshes of what depends on many things at once. */
const TRAFFIC_EVERY = 0.8;
const LIGHTS_EVERY = 1;
const CULL_EVERY = 2;
/** Milliseconds of a frame for writing layers: little as a rule, more while far behind. */
const USUAL_BUDGET = 0.6;
const CATCHING_UP = 8;
/** Under churn, some changes always wait to be drawn. */
export const FAR_BEHIND = 400;
/** Pixels for each world unit from which the camera counts as close to a tower. */
const CLOSE_FROM = 36;

type Task = "cull" | "traffic" | "focus" | "lights" | "counts";

/** Puts the visible part of one scene into the layers, a bounded piece of work each frame. */
export class LayerWriter {
  readonly nodeLevel: NodeLevelWriter;
  readonly appLevel: AppLevelWriter;
  readonly traffic: TrafficWriter;
  readonly attention: FocusWriter;
  /** The tower that the camera is close to, whose pods are named. */
  nearTower: Tower | undefined;
  /** Rises when what could be labelled has changed. */
  version = 0;
  /** What the scene held when it was arranged is not all in the layers yet. */
  isOpening = true;
  #openingFrames = 0;
  #culled: (Pose & { version: number; hadAppLevel: boolean }) | undefined;
  #lastCameraVersion = -1;
  #focusJob: Generator<void> | undefined;
  #fillJob: Generator<void> | undefined;
  #economy = 0;
  /** When each task is next due, on the scene's clock; Infinity when not requested. */
  readonly #due = { cull: 0, traffic: 0, focus: 0, lights: 0, counts: Infinity };

  constructor(readonly context: DrawContext) {
    this.nodeLevel = new NodeLevelWriter(context);
    this.appLevel = new AppLevelWriter(context);
    this.traffic = new TrafficWriter(context);
    this.attention = new FocusWriter(context);
  }

  /** Changes that are noted and not yet in the layers. */
  get backlog(): number {
    return this.context.scene.nodeLevel.dirty.size + this.appLevel.backlog;
  }

  /** The only tower, while the view is fitted: there is room to name its pods on both sides. */
  get loneTower(): Tower | undefined {
    const { scene: { nodeLevel: { towers } }, navigator } = this.context;
    return towers.size === 1 && navigator.isFitted ? towers.values().next().value : undefined;
  }

  get isBusy(): boolean {
    const { cull, traffic, focus, lights, counts } = this.#due;
    return this.isOpening || this.backlog > 0 || !!this.context.scene.following ||
      this.#focusJob !== undefined || this.traffic.isPlacing ||
      Math.min(cull, traffic, focus, lights, counts) < Infinity ||
      this.#culled?.version !== this.context.camera.version;
  }

  note(changes: Changes): void {
    const { scene, focus: { matches } } = this.context;
    scene.note(changes);
    for (const { after } of matches ? changes.changed : []) {
      if (after && matches!(after)) this.appLevel.platforms.notePassing(after);
    }
    this.request("cull", CULL_EVERY);
    this.request("traffic", TRAFFIC_EVERY);
    this.request("focus", TRAFFIC_EVERY);
    if (this.context.view.selection.peek() || this.context.view.highlights.peek().size) {
      this.request("lights", LIGHTS_EVERY);
    }
  }

  request(task: Task, within = 0): void {
    this.#due[task] = Math.min(this.#due[task], this.context.layers.clock.now + within);
    if (task === "lights" && within === 0) this.#focusJob = undefined;
  }

  /** After a change that may alter how anything looks: the filter, the colouring or a plan. */
  refreshAll(): void {
    const { scene: { nodeLevel }, focus } = this.context;
    focus.matches = this.context.view.matches.peek();
    for (const name of ["", ...nodeLevel.towers.keys()]) nodeLevel.dirty.add(name);
    this.appLevel.refreshAll();
    this.request("traffic");
  }

  update(economy: number, isAtRest: boolean): void {
    const { view } = this.context;
    if (economy !== this.#economy) this.request("traffic");
    this.#economy = economy;
    if (this.#take("counts")) this.#recount();
    if (this.#take("cull") || this.#hasMoved()) this.#cull();
    const budget = this.isOpening || this.backlog > FAR_BEHIND || this.#focusJob
      ? CATCHING_UP
      : USUAL_BUDGET;
    const deadline = performance.now() + budget;
    this.#updateFocus(deadline);
    this.#fill();
    if (this.backlog > 0) {
      if (this.nodeLevel.work(deadline - budget / 2)) this.request("cull");
      if (this.appLevel.work(deadline)) this.request("cull");
    }
    // Under heavy churn the backlog may never be quite empty.
    if (
      this.isOpening && this.backlog <= this.#openingFrames++ &&
      this.#due.cull > this.context.layers.clock.now
    ) {
      this.isOpening = false;
      this.request("traffic");
    }
    if (!this.isOpening && this.traffic.place(isAtRest)) this.request("traffic");
    if (this.#take("traffic")) {
      this.traffic.refresh(this.nodeLevel.near, view.particles.peek(), 1 - economy / 4);
      this.version++;
    }
    if (this.#take("focus")) {
      const hadLines = this.attention.lines.length > 0;
      this.attention.refresh(view.selection.peek(), view.hover.peek(), this.traffic.flows);
      if (view.lines.peek().length > 0 || hadLines) this.version++;
    }
  }

  #take(task: Task): boolean {
    if (this.#due[task] > this.context.layers.clock.now) return false;
    this.#due[task] = Infinity;
    return true;
  }

  #updateFocus(deadline: number): void {
    const { scene, focus, store } = this.context;
    const { selection, highlights, lines } = this.context.view;
    if (!this.#focusJob && this.#take("lights")) {
      const { flows } = store.traffic.peek();
      this.#focusJob = focus.update(
        scene,
        selection.peek(),
        highlights.peek(),
        flows,
        lines.peek(),
      );
    }
    if (!this.#focusJob || !advance(this.#focusJob, deadline)) return;
    this.#focusJob = undefined;
    this.request("traffic");
  }

  #fill(): void {
    const { scene } = this.context;
    if (!scene.following) return;
    const { size } = scene.appLevel.waiting;
    if (advance(this.#fillJob ??= scene.fill(), performance.now() + CATCHING_UP)) {
      this.#fillJob = undefined;
    }
    if (scene.appLevel.waiting.size < size) this.request("counts", CULL_EVERY / 4);
    if (!scene.following) this.request("traffic");
  }

  /** Asks for what is close enough to be seen in detail, ahead of the stream. */
  #wantEarly({ early }: Outline): void {
    const { camera, scene: { appLevel: { plane, waiting } }, navigator } = this.context;
    if (navigator.isFitted) return;
    for (const { name, detail } of this.nodeLevel.near) {
      if (detail >= Detail.pods) early.want("node", name);
    }
    if (plane.unit * camera.focal / camera.pose.distance < DOTS_FROM) return;
    for (const { groupName } of this.appLevel.inView.groups) {
      if (groupName && waiting.has(groupName)) early.want("namespace", groupName);
    }
  }

  #recount(): void {
    const { appLevel } = this;
    appLevel.recount();
    appLevel.platforms.work(0);
    this.request("cull");
  }

  /** The one nearest the middle of the window, if its pods leave room for names on both sides. */
  #findNearTower(): Tower | undefined {
    const { camera, navigator, uniforms, scene } = this.context;
    const [tower] = this.nodeLevel.near;
    if (!tower || tower.detail < Detail.pods || uniforms.nodeLevelAlpha < 0.6) return undefined;
    if (navigator.isFitted) return scene.scope?.type === "node" ? this.loneTower : undefined;
    const scale = camera.project(tower.x, 3, tower.z);
    const { x, y, width, height } = navigator.window;
    const isCentral = Math.abs(camera.screenX - x) < width / 4 &&
      Math.abs(camera.screenY - y) < height / 3;
    const closeFrom = CLOSE_FROM * Math.min(1, height / 690, width / 900);
    return isCentral && scale > closeFrom ? tower : undefined;
  }

  #cull(): void {
    const { camera, uniforms } = this.context;
    this.#culled = {
      ...camera.pose,
      version: camera.version,
      hadAppLevel: uniforms.appLevelAlpha > 0,
    };
    this.nodeLevel.cull();
    this.appLevel.cull();
    this.nearTower = this.#findNearTower();
    if (this.context.scene.following) this.#wantEarly(this.context.scene.following);
    this.request("traffic", TRAFFIC_EVERY / 2);
    this.request("focus", TRAFFIC_EVERY / 2);
    this.version++;
  }

  /** Whether the camera has left the margin of the last culling pass, or has stopped elsewhere. */
  #hasMoved(): boolean {
    const { camera, uniforms } = this.context;
    const then = this.#culled!;
    const isMoving = camera.version !== this.#lastCameraVersion;
    this.#lastCameraVersion = camera.version;
    if (then.hadAppLevel !== uniforms.appLevelAlpha > 0) return true;
    if (camera.version === then.version) return false;
    if (!isMoving) this.request("cull", 0.2);
    const now = camera.pose;
    const slid = Math.hypot(now.x - then.x, now.y - then.y, now.z - then.z) * camera.focal /
      now.distance;
    const turned = Math.abs(now.yaw - then.yaw) + 2 * Math.abs(now.pitch - then.pitch);
    return slid / marginOf(camera) +
        (turned + Math.abs(Math.log(now.distance / then.distance))) / (2 * MARGIN) > 0.8;
  }
}
