import { NEAREST } from "../../camera/camera.ts";
import type { Template, Variant } from "../batch.ts";
import { TONE, TONE_COUNT } from "../tones.ts";

/** A way to draw. Its file also builds the rows that it reads, as `a`, `b`, `c` and `d.xy`. */
export interface Program {
  readonly primitive: "points" | "lines" | "triangles";
  readonly vertex: string;
  readonly fragment: string;
  /** These draw the same rows first. */
  readonly before?: readonly Program[];
  readonly variant?: Variant;
  readonly isOnlyForHurry?: true;
}

export const POINT: Template = { corners: [0, 0] };
export const QUAD: Template = {
  corners: [-1, -1, 1, -1, -1, 1, 1, 1],
  indices: [0, 1, 2, 2, 1, 3],
};

/** Triangles between pairs of vertices, a pair at each end of `every` so many segments. */
export function stripIndices(segments: number, every = 1): number[] {
  const next = 2 * every;
  return Array.from(
    { length: segments / every },
    (_, step) => [0, 1, next, next, 1, next + 1].map((at) => at + next * step),
  ).flat();
}

/** The shaders' view of one frame, as one uniform array, so that a draw sets it in one call. */
export const FRAME_VECTORS = 8;

const SHARED = /* glsl */ `
uniform vec4 frame[${FRAME_VECTORS}];
uniform vec3 palette[${TONE_COUNT}];
#define EYE frame[0].xyz
#define FOCAL frame[0].w
#define RIGHT frame[1].xyz
#define PIXEL_RATIO frame[1].w
#define UP frame[2].xyz
#define DISTANCE frame[2].w
#define FORWARD frame[3].xyz
#define GLOW frame[3].w
#define HALF_SCREEN frame[4].xy
#define UNLIT_ALPHA frame[4].z
#define IS_HURRIED (frame[4].w > 0.)
#define NOW frame[5].x
#define TURN frame[5].y
#define CYCLE frame[5].z
#define PACE frame[5].w
#define NODE_LEVEL_ALPHA frame[6].x
#define APP_LEVEL_ALPHA frame[6].y
#define APP_LEVEL_HEIGHT frame[6].z
#define NEAR_TOWER frame[7].xy
#define ASIDE_ALPHA frame[7].z
#define TAU 6.2831853
${
  Object.entries(TONE).map(([name, tone]) => `#define ${name.toUpperCase()} palette[${tone}]`).join(
    "\n",
  )
}
`;

export const VERTEX_PRELUDE = /* glsl */ `${SHARED}
attribute vec4 a, b, c, d;
const vec4 NOWHERE = vec4(2., 2., 2., 1.);

vec4 project(vec3 point) {
  vec3 ray = point - EYE;
  float depth = dot(ray, FORWARD);
  vec2 across = vec2(dot(ray, RIGHT), dot(ray, UP)) * FOCAL / HALF_SCREEN;
  return vec4(across, depth - ${(2 * NEAREST).toFixed(1)}, depth);
}

vec3 orbiting(vec4 circle, vec2 motion) {
  float angle = motion.x + motion.y * TURN;
  return circle.xyz + circle.w * vec3(cos(angle), 0., sin(angle));
}

// Rises from 0 to 1 as an item appears, and falls back as it goes.
float life() {
  return smoothstep(0., 1., min((NOW - d.z) * PACE + .02, 1. - (NOW - d.w) * PACE));
}

float emphasised(float emphasis) {
  return emphasis < .5 ? .13 : emphasis < 1.5 ? UNLIT_ALPHA : 1.;
}

// The level that the camera is not near is faded.
float levelAlpha(float height) {
  return mix(NODE_LEVEL_ALPHA, APP_LEVEL_ALPHA, smoothstep(.3, .8, height / APP_LEVEL_HEIGHT));
}

// Beside the tower that the camera is near, the others make way for the names of its pods.
float aside(vec2 tower) {
  return distance(tower, NEAR_TOWER) < .1 ? 1. : ASIDE_ALPHA;
}

float haze(float depth) {
  return 1. - .7 * smoothstep(1.1, 1.8, depth / DISTANCE);
}
`;

export const FRAGMENT_PRELUDE = /* glsl */ `${SHARED}
// Premultiplied. Colours add up in the dark theme, and cover in the light one.
vec4 shine(vec3 colour, float alpha) {
  return vec4(colour * alpha, alpha * (1. - .45 * GLOW));
}
`;
