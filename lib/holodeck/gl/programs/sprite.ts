import type { Orbit } from "../../layout/orbits.ts";
import { ATLAS_CELL, ATLAS_COLUMNS, SHAPE } from "../atlas.ts";
import type { Program } from "./common.ts";

export interface Sprite {
  /** A cell of the atlas. */
  readonly shape: number;
  readonly tone: number;
  readonly emphasis: number;
  /** In world units, but never smaller than `least` pixels. */
  readonly size: number;
  readonly least: number;
  /** It pulses, and no distance dims it. */
  readonly alarm?: boolean;
  /** Moves it right and up, by fractions of its own size. */
  readonly shift?: readonly [number, number];
}

export const LARGEST_SPRITE = 80;

export function spriteRow({ x, y, z, radius, phase, speed }: Orbit, sprite: Sprite): number[] {
  const { shape, tone, emphasis, size, least, alarm, shift } = sprite;
  const look = [shape, tone, emphasis, alarm ? 1 : 0, shift?.[0] ?? 0, shift?.[1] ?? 0];
  return [x, y, z, radius, phase, speed, size, least, ...look];
}

export const SPRITE: Program = {
  primitive: "points",
  vertex: /* glsl */ `
flat varying vec4 tint;
flat varying vec3 cell;
void main() {
  vec3 point = orbiting(a, b.xy);
  vec4 clip = project(point);
  gl_Position = NOWHERE;
  // Most of what is written ahead lies far off the screen.
  if (any(greaterThan(abs(clip.xy), (1. + 130. / HALF_SCREEN) * clip.w))) return;
  float alive = life();
  float natural = b.z * FOCAL / clip.w;
  float largest = c.x == ${SHAPE.halo}. || c.x == ${SHAPE.reticle}. ? 240. : ${LARGEST_SPRITE}.;
  float pixels = clamp(natural, b.w, largest) * (.4 + .6 * alive);
  clip.xy += d.xy * pixels / HALF_SCREEN * clip.w;
  pixels *= 1. + .09 * c.w * sin(CYCLE * TAU * .7);
  // Without a depth buffer, a pod behind its tower is dimmed, as if seen through glass.
  vec3 offset = point - a.xyz;
  float behind = step(0., dot(offset, FORWARD)) * step(.1, a.w) *
    smoothstep(1.6, .9, abs(dot(offset, RIGHT)));
  float calm = emphasised(c.z) * haze(clip.w) * (1. - .55 * behind) * (a.w > .1 ? aside(a.xz) : 1.);
  float alpha = mix(calm, c.z < .5 ? .2 : 1., c.w) * max(levelAlpha(point.y), c.w * step(point.y, APP_LEVEL_HEIGHT * .5));
  tint = vec4(palette[int(c.y)], alpha * alive);
  gl_PointSize = pixels * PIXEL_RATIO;
  cell = vec3(mod(c.x, ${ATLAS_COLUMNS}.), floor(c.x / ${ATLAS_COLUMNS}.), log2(${ATLAS_CELL}. / gl_PointSize) - .3);
  gl_Position = tint.a < .01 ? NOWHERE : clip;
}`,
  fragment: /* glsl */ `
uniform sampler2D atlas;
flat varying vec4 tint;
flat varying vec3 cell;
void main() {
  vec2 at = (cell.xy + gl_PointCoord) / ${ATLAS_COLUMNS}.;
  // Naming the level is a little sharper, and slower in a software renderer.
  vec3 texel;
  if (IS_HURRIED) texel = texture(atlas, at).rgb;
  else texel = textureLod(atlas, at, cell.z).rgb;
  float ink = min(1., texel.r + texel.g * (.3 + .7 * GLOW));
  float cover = max(ink, texel.b);
  vec3 highlight = (1. - tint.rgb) * texel.r * texel.g * (.45 + .4 * GLOW);
  gl_FragColor = vec4(tint.rgb * ink + highlight + BACKGROUND * (cover - ink), cover) * tint.a;
}`,
};
