import {
  type BufferGeometry,
  Camera as IdentityCamera,
  Color,
  DoubleSide,
  LinearSRGBColorSpace,
  LineSegments,
  Mesh,
  Points,
  Scene,
  ShaderMaterial,
  WebGLRenderer,
} from "three";
import { getOrAdd } from "../../model/multimap.ts";
import type { Theme } from "../../ui/theme.ts";
import type { Camera } from "../camera/camera.ts";
import { createAtlas } from "./atlas.ts";
import { TRANSITION } from "./batch.ts";
import { type Layer, Layers } from "./layers.ts";
import {
  FRAGMENT_PRELUDE,
  FRAME_VECTORS,
  type Program,
  VERTEX_PRELUDE,
} from "./programs/common.ts";
import { paletteOf, TONE_COUNT } from "./tones.ts";

export class NoWebGlError extends Error {
  override name = "NoWebGlError";
}

/** What a frame needs beyond the camera and the layers. */
export interface FrameUniforms {
  /** The alpha of what is not lit. */
  unlitAlpha: number;
  nodeLevelAlpha: number;
  appLevelAlpha: number;
  appLevelHeight: number;
  /** Where the tower that the camera is near stands, and the alpha of the others. */
  nearX: number;
  nearZ: number;
  asideAlpha: number;
  /** Seconds that move particles and pulses. */
  cycle: number;
}

type Drawable = Points | LineSegments | Mesh;

const OBJECTS: Record<
  Program["primitive"],
  new (geometry: BufferGeometry, material: ShaderMaterial) => Drawable
> = { points: Points, lines: LineSegments, triangles: Mesh };

/** The one owner of the context, the materials, the texture and the layers' geometries. */
export class Surface {
  readonly layers: Layers = new Layers();
  readonly #context: WebGL2RenderingContext;
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #identity = new IdentityCamera();
  readonly #materials = new Map<Program, ShaderMaterial>();
  readonly #objects = new Map<Drawable, { layer: Layer; program: Program }>();
  readonly #uniforms;
  #glow = 1;
  #ratio = 1;
  #isWarmingUp = true;
  #isHurried = false;
  #fence: WebGLSync | null = null;

  constructor(readonly canvas: HTMLCanvasElement) {
    // Shapes smooth their own edges: multisampling triples the cost of a frame in software.
    const context = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
    if (!context) throw new NoWebGlError("This browser offers no WebGL 2.");
    this.#renderer = new WebGLRenderer({ canvas, context, depth: false });
    this.#context = context;
    canvas.addEventListener("webglcontextlost", this.#forgetFence);
    // Each check is a round trip that blocks the page.
    this.#renderer.debug.checkShaderErrors = false;
    this.#renderer.sortObjects = false;
    this.#renderer.outputColorSpace = LinearSRGBColorSpace;
    this.#scene.matrixWorldAutoUpdate = this.#identity.matrixWorldAutoUpdate = false;
    this.#uniforms = {
      frame: { value: new Float32Array(FRAME_VECTORS * 4) },
      palette: { value: new Float32Array(TONE_COUNT * 3) },
      atlas: { value: createAtlas() },
    };
    for (const layer of this.layers.all) {
      for (const program of [...layer.program.before ?? [], layer.program]) {
        const material = getOrAdd(this.#materials, program, () => this.#createMaterial(program));
        const object = new OBJECTS[program.primitive](layer.geometry, material);
        object.frustumCulled = false;
        object.onBeforeRender = () => {
          // A software renderer compiles a program only when it draws something, even nothing visible.
          if (this.#isWarmingUp) layer.geometry.setDrawRange(0, 6);
          else layer.select(program.variant ?? (this.#isHurried ? "coarse" : undefined));
        };
        this.#objects.set(object, { layer, program });
      }
    }
    this.#scene.add(...this.#objects.keys());
  }

  get isLost(): boolean {
    return this.#context.isContextLost();
  }

  setTheme(theme: Theme, isDark: boolean, steps: readonly string[]): void {
    this.#uniforms.palette.value.set(paletteOf(theme, steps));
    this.#scene.background = new Color().setStyle(theme.background, LinearSRGBColorSpace);
    this.#glow = isDark ? 1 : 0;
  }

  get ratio(): number {
    return this.#ratio;
  }

  resize(width: number, height: number, ratio: number): void {
    this.#ratio = ratio;
    const { canvas } = this;
    if (
      canvas.width === Math.floor(width * ratio) && canvas.height === Math.floor(height * ratio)
    ) return;
    this.#renderer.setDrawingBufferSize(width, height, ratio);
  }

  /**
   * Whether the GPU has done all that it was given when this was first asked. Resizing and a
   * program's first use block the page until then, so callers ask each frame, and draw nothing.
   */
  hasCaughtUp(): boolean {
    const context = this.#context;
    if (!this.#fence) {
      this.#fence = context.fenceSync(context.SYNC_GPU_COMMANDS_COMPLETE, 0);
      context.flush();
      return false;
    }
    if (context.getSyncParameter(this.#fence, context.SYNC_STATUS) === context.UNSIGNALED) {
      return false;
    }
    context.deleteSync(this.#fence);
    this.#fence = null;
    return true;
  }

  /** Gets the programs ready, a step for each frame. */
  *warmUp(): Generator<void> {
    this.#renderer.compile(this.#scene, this.#identity);
    while (!this.hasCaughtUp()) yield;
    for (const material of this.#materials.values()) {
      const first = this.#objects.keys().find((object) => object.material === material)!;
      for (const object of this.#objects.keys()) object.visible = object === first;
      this.#renderer.render(this.#scene, this.#identity);
      yield;
    }
  }

  /** Returns the number of draw calls. A hurried frame has coarser curves and rims, and no light under stacks. */
  draw(camera: Camera, uniforms: FrameUniforms, isHurried: boolean): number {
    const { eye, right, up, forward } = camera;
    const { all, clock, pads } = this.layers;
    const frame = this.#uniforms.frame.value;
    const put = (vector: number, x: number, y: number, z: number, w: number): void => {
      frame[vector * 4] = x;
      frame[vector * 4 + 1] = y;
      frame[vector * 4 + 2] = z;
      frame[vector * 4 + 3] = w;
    };
    put(0, eye.x, eye.y, eye.z, camera.focal);
    put(1, right.x, right.y, right.z, this.#ratio);
    put(2, up.x, up.y, up.z, camera.pose.distance);
    put(3, forward.x, forward.y, forward.z, this.#glow);
    put(4, camera.width / 2, camera.height / 2, uniforms.unlitAlpha, Number(isHurried));
    put(5, clock.now, clock.turn, uniforms.cycle, 1 / TRANSITION);
    put(6, uniforms.nodeLevelAlpha, uniforms.appLevelAlpha, uniforms.appLevelHeight, 0);
    put(7, uniforms.nearX, uniforms.nearZ, uniforms.asideAlpha, 0);
    [this.#isWarmingUp, this.#isHurried] = [false, isHurried];
    for (const layer of all) layer.flush();
    for (const [object, { layer, program }] of this.#objects) {
      object.geometry = layer.geometry;
      object.visible = layer.size > 0 && (isHurried ? layer !== pads : !program.isOnlyForHurry);
    }
    this.#renderer.render(this.#scene, this.#identity);
    // The GPU can then work while the page places its labels.
    this.#context.flush();
    return this.#renderer.info.render.calls;
  }

  dispose(): void {
    for (const { geometry } of this.layers.all) geometry.dispose();
    for (const material of this.#materials.values()) material.dispose();
    this.#uniforms.atlas.value.dispose();
    this.#renderer.dispose();
    this.canvas.removeEventListener("webglcontextlost", this.#forgetFence);
    // Browsers allow few contexts, and would otherwise hold this one until it is collected.
    if (!this.isLost) this.#renderer.forceContextLoss();
  }

  readonly #forgetFence = (): void => void (this.#fence = null);

  #createMaterial({ vertex, fragment }: Program): ShaderMaterial {
    return new ShaderMaterial({
      uniforms: this.#uniforms,
      vertexShader: VERTEX_PRELUDE + vertex,
      fragmentShader: FRAGMENT_PRELUDE + fragment,
      transparent: true,
      premultipliedAlpha: true,
      depthTest: false,
      depthWrite: false,
      side: DoubleSide,
    });
  }
}
