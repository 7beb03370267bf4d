import type { Curve } from "../../layout/curves.ts";
import type { Template } from "../batch.ts";
import { type Program, stripIndices } from "./common.ts";

/** The last three figures are each program's own. */
function curveRow({ from, to, leave, arrive }: Curve, own: [number, number, number]): number[] {
  // The phase is under one turn and the speed is whole, so both fit in one number.
  const motion = to.speed * 8 + (to.phase % (2 * Math.PI) + 2 * Math.PI) % (2 * Math.PI);
  return [from.x, from.y, from.z, leave, to.x, to.y, to.z, to.radius, motion, arrive, 0, ...own];
}

export function lineRow(curve: Curve, tone: number, alpha: number, emphasis: number): number[] {
  return curveRow(curve, [tone, alpha, emphasis]);
}

export interface Ribbon {
  readonly tone: number;
  readonly alpha: number;
  /** In pixels. */
  readonly width: number;
  /** The fraction of the way from the tone to the colour of failure. */
  readonly errors?: number;
  /** An arrowhead shows its direction. */
  readonly arrow?: boolean;
  readonly dashed?: boolean;
}

export function ribbonRow(curve: Curve, ribbon: Ribbon): number[] {
  const { tone, alpha, width, errors = 0, arrow, dashed } = ribbon;
  // The signs of the alpha and the width carry the two switches.
  const row = curveRow(curve, [tone, dashed ? -alpha : alpha, arrow ? -width : width]);
  row[10] = errors;
  return row;
}

/** One of `count` particles on a curve. `start` sets curves apart, from 0 to 1. */
export function particleRow(
  curve: Curve,
  index: number,
  count: number,
  start: number,
  errorRate: number,
): number[] {
  const row = curveRow(curve, [index, count, errorRate]);
  row[10] = start;
  return row;
}

/** Curves bend most at their ends, so the vertices lie closer there. */
function stop(step: number, segments: number): number {
  const t = step / segments;
  return t * (0.35 + 0.65 * t * (3 - 2 * t));
}

export function lineTemplate(segments: number): Template {
  return {
    corners: Array.from({ length: segments + 1 }, (_, step) => [stop(step, segments), 0]).flat(),
    indices: Array.from({ length: segments }, (_, step) => [step, step + 1]).flat(),
  };
}

/** How far along a ribbon its arrowhead is: clear of the icon at its end. */
const ARROW_AT = 0.7;

/** A strip, then the arrowhead's two wings and its tip. */
export function ribbonTemplate(segments: number): Template {
  const strip = Array.from({ length: segments + 1 }, (_, step) => stop(step, segments))
    .flatMap((t) => [t, -1, t, 1]);
  const wing = strip.length / 2;
  return {
    corners: [...strip, ARROW_AT, -2, ARROW_AT, 2, ARROW_AT, 0],
    indices: [...stripIndices(segments), wing, wing + 1, wing + 2],
    variants: { coarse: [...stripIndices(segments, 2), wing, wing + 1, wing + 2] },
  };
}

const ALONG = /* glsl */ `
vec3 end() {
  return orbiting(b, vec2(mod(c.x, 8.), floor(c.x / 8.)));
}
vec3 along(vec3 to, float t) {
  vec3 point = mix(a.xyz, to, t * t * (3. - 2. * t));
  point.y += 3. * t * (1. - t) * mix(a.w, c.y, t);
  return point;
}`;

export const LINE: Program = {
  primitive: "lines",
  vertex: /* glsl */ `${ALONG}
varying vec4 tint;
void main() {
  vec3 point = along(end(), position.x);
  gl_Position = project(point);
  // A hairline is one device pixel wide, whatever that is on the page.
  float alpha = d.x * clamp(PIXEL_RATIO, .5, 1.6) * life() * emphasised(d.y) * aside(a.xz);
  tint = vec4(palette[int(c.w)], min(1., alpha) * levelAlpha(point.y) * haze(gl_Position.w));
}`,
  fragment: /* glsl */ `
varying vec4 tint;
void main() {
  gl_FragColor = shine(tint.rgb, tint.a);
}`,
};

/** A curve with a width in pixels and soft edges. */
export const RIBBON: Program = {
  primitive: "triangles",
  vertex: /* glsl */ `${ALONG}
varying vec4 tint, side;
void main() {
  vec3 to = end();
  vec3 point = along(to, position.x);
  vec4 clip = project(point);
  vec4 before = project(along(to, max(0., position.x - .03)));
  vec4 after = project(along(to, min(1., position.x + .03)));
  vec2 heading = normalize((after.xy * before.w - before.xy * after.w) * HALF_SCREEN + 1e-6);
  bool isArrow = abs(position.y) != 1.;
  float span = distance(a.xyz, to) * FOCAL / clip.w;
  float wing = d.y < 0. ? min(3.4 - d.y * .55, span * .12) : 0.;
  float reach = isArrow ? wing * abs(position.y) / 2. : abs(d.y) / 2. + .6 / PIXEL_RATIO;
  float across = sign(position.y) * reach;
  float ahead = isArrow ? wing * (1.3 - abs(position.y)) : 0.;
  clip.xy += (vec2(-heading.y, heading.x) * across + heading * ahead) / HALF_SCREEN * clip.w;
  gl_Position = clip;
  float dashes = d.x < 0. && !isArrow ? position.x * floor(distance(a.xyz, to) * FOCAL / DISTANCE / 9.) : 0.;
  // Scaled by depth and divided again, the distance across is interpolated on the screen.
  side = vec4(across * clip.w, clip.w, reach, dashes);
  float nearness = smoothstep(.1, .4, clip.w / DISTANCE);
  float alpha = min(1., abs(d.x) * (isArrow ? 2.6 : 1.));
  tint = vec4(mix(palette[int(c.w)], FAILED, c.z), alpha * nearness * max(.4, levelAlpha(point.y)));
}`,
  fragment: /* glsl */ `
varying vec4 tint, side;
void main() {
  float edge = clamp((side.z - abs(side.x / side.y)) * PIXEL_RATIO, 0., 1.);
  gl_FragColor = shine(tint.rgb, tint.a * edge * step(fract(side.w), .6));
}`,
};

/** Animated in the shader, so particles cost no script in a frame. */
export const PARTICLE: Program = {
  primitive: "points",
  vertex: /* glsl */ `${ALONG}
flat varying vec4 tint;
void main() {
  float progress = CYCLE * .22 + c.z + c.w / d.x;
  float t = fract(progress);
  vec3 point = along(end(), t);
  gl_Position = project(point);
  // The golden ratio spreads failing trips evenly, as isErrorParticle does.
  bool failing = fract(.5 + (floor(progress) * d.x - c.w) * .618034) < d.y;
  float alpha = smoothstep(0., .08, t) * smoothstep(1., .92, t) * levelAlpha(point.y);
  // One on its way down shows only once it is clear of the names on the platforms.
  if (a.w < 0.) alpha *= smoothstep(.5, .72, t);
  tint = vec4(failing ? FAILED : mix(FLOW, TEXT, .3 * GLOW), alpha * mix(UNLIT_ALPHA, 1., .4));
  float pixels = clamp(.35 * FOCAL / gl_Position.w, 2.6, 5.5) + (failing ? 2. : 0.);
  gl_PointSize = max(2., pixels * PIXEL_RATIO);
}`,
  fragment: /* glsl */ `
flat varying vec4 tint;
void main() {
  gl_FragColor = shine(tint.rgb, tint.a * smoothstep(.5, .12, length(gl_PointCoord - .5)));
}`,
};
