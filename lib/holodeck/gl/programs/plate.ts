import type { Point } from "../../layout/plane.ts";
import type { Program } from "./common.ts";
import type { Template } from "../batch.ts";

/** In world units. */
export interface Plate {
  readonly width: number;
  readonly depth: number;
  readonly corner: number;
  readonly thickness: number;
  readonly tone: number;
  readonly emphasis: number;
  /** How strongly the rim is drawn, from 0 to 1. */
  readonly rim: number;
  /** How much of what lies behind it is hidden, from 0 to 1. */
  readonly body: number;
}

export function plateRow({ x, y, z }: Point, plate: Plate): number[] {
  const { width, depth, corner, thickness, tone, emphasis, rim, body } = plate;
  return [x, y, z, corner, width / 2, depth / 2, thickness, body, tone, emphasis, rim];
}

const CORNERS = [-1, -1, 1, -1, 1, 1, -1, 1];

/** The corners of the outside (1) and of the face (2). The edge is the band between them. */
export const SLAB: Template = {
  corners: [1, 2].flatMap((part) => CORNERS.map((side) => side * part)),
  indices: [0, 1, 2, 3].flatMap((at) => {
    const next = (at + 1) % 4;
    return [at, next, at + 4, at + 4, next, next + 4];
  }),
  variants: { face: [4, 5, 6, 4, 6, 7], outline: [4, 5, 5, 6, 6, 7, 7, 4] },
};

/** The passes place the vertices that they share in the same way, so that there is no seam. */
const SLAB_VERTEX = /* glsl */ `
  float part, alpha, cover, rim;
  // In a hurry, a slab too far away to show its corners and sides has a line for its edge.
  bool isOutlined;
  vec2 top, foot;
  vec3 colour;
  void place() {
    part = abs(position.x);
    alpha = life() * max(.3, emphasised(c.y)) * levelAlpha(a.y);
    // A level that has faded keeps only its rims.
    cover = b.w * smoothstep(.3, .6, levelAlpha(a.y));
    vec3 ray = a.xyz - EYE;
    float height = max(-ray.y, 4. * b.z + .1);
    // The rim's half width, at the slab's far end and foreshortened.
    float far = length(abs(ray) + vec3(b.x, 0., b.y));
    float pixels = 1.3 / PIXEL_RATIO * far / FOCAL;
    // The edge reaches past the top by as much as the sides can show.
    vec2 margin = b.z * (abs(ray.xz) + b.xy) / height + pixels;
    float inset = .3 * a.w + pixels / max(.2, -FORWARD.y);
    float scale = FOCAL / length(ray);
    isOutlined = IS_HURRIED && a.w * scale < 3.;
    top = sign(position.xy) * (isOutlined ? b.xy : part < 1.5 ? b.xy + margin : max(b.xy - inset, 0.));
    // From afar, the quiet rims of many slabs would add up to a grid.
    rim = c.z * (c.z < .35 ? mix(.3, 1., smoothstep(.3, 1.5, b.z * scale)) : 1.);
    foot = top + b.z * (ray.xz + top) / height;
    float wash = mix(.012, .055, GLOW) + (.03 + .02 * GLOW) * top.y / b.y * GLOW + .045 * c.z * c.z;
    colour = mix(mix(BACKGROUND, SURFACE, b.w), palette[int(c.x)], wash);
    gl_Position = alpha < .01 ? NOWHERE : project(a.xyz + vec3(top.x, 0., top.y));
  }`;

/** Faces fill the screen, so they get a shader that does next to nothing. */
const FACE: Program = {
  primitive: "triangles",
  variant: "face",
  vertex: /* glsl */ `${SLAB_VERTEX}
    varying vec4 ink;
    void main() {
      place();
      ink = vec4(colour, 1.) * cover * alpha;
      if (cover < .01) gl_Position = NOWHERE;
    }`,
  fragment: /* glsl */ `
    varying vec4 ink;
    void main() { gl_FragColor = ink; }`,
};

const OUTLINE: Program = {
  primitive: "lines",
  variant: "outline",
  isOnlyForHurry: true,
  vertex: /* glsl */ `${SLAB_VERTEX}
    varying vec4 ink;
    void main() {
      place();
      ink = vec4(palette[int(c.x)], 1.) * min(1., rim + .06) * alpha;
      if (!isOutlined) gl_Position = NOWHERE;
    }`,
  fragment: FACE.fragment,
};

/** A slab with round corners and a lit edge. Its rim and its sides are traced in a band round it. */
export const PLATE: Program = {
  primitive: "triangles",
  before: [FACE, OUTLINE],
  vertex: /* glsl */ `${SLAB_VERTEX}
    varying vec4 at;
    varying vec3 face;
    flat varying vec4 tint, shape;
    flat varying float body;
    void main() {
      place();
      at = vec4(top, foot);
      tint = vec4(palette[int(c.x)], alpha);
      shape = vec4(b.xy - a.w, a.w, rim);
      body = cover;
      face = colour;
      if (isOutlined) gl_Position = NOWHERE;
    }`,
  fragment: /* glsl */ `
varying vec4 at;
varying vec3 face;
flat varying vec4 tint, shape;
flat varying float body;
void main() {
  vec4 past = max(abs(at) - shape.xyxy, 0.);
  vec2 outside = vec2(length(past.xy), length(past.zw)) - shape.z;
  outside /= fwidth(outside.x) + 1e-5;
  vec2 inside = clamp(.5 - outside, 0., 1.);
  float rim = clamp(1.1 - abs(outside.x), 0., 1.) * shape.w;
  vec4 side = vec4(mix(BACKGROUND, tint.rgb, .14 + .32 * shape.w), 1.) * inside.y;
  vec4 ink = mix(side, vec4(face, 1.), inside.x) * body;
  gl_FragColor = mix(ink, vec4(tint.rgb, 1.), rim) * tint.a;
}`,
};
