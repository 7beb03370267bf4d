/** A frame for each family, and a region for each group. */
import type { Graph } from "../../model/graph/graph.ts";
import { EMPTY_TALLY, type Tally } from "../../model/graph/tally.ts";
import { ramp } from "../../map/geometry.ts";
import type { Group } from "../scene/items.ts";
import type { Scene } from "../scene/scene.ts";
import { cornerOf } from "./edges.ts";
import { hubTone } from "./objects.ts";
import type { Picture } from "./picture.ts";
import { TONE } from "./tones.ts";

/** Pixels of height below which a group is one plain box. */
const TINY = 14;

export function tallyOfGroup({ grouping, visibility }: Scene, graph: Graph, group: Group): Tally {
  if (group.kind === grouping) return visibility.tallyOfGroup(group.name);
  return group.kind === "namespace" ? graph.tallyOfNamespace(group.name) : EMPTY_TALLY;
}

export function drawGroups(picture: Picture): void {
  const { shapes, scale } = picture;
  const corner = Math.max(3, cornerOf(scale) * 1.5);
  for (const family of picture.families) {
    if (!family.name || family.height * scale < 2 * TINY) continue;
    shapes.frame(TONE.muted, 0.3, picture.rect(family.box), corner * 1.5);
  }
  for (const group of picture.groups) {
    if (group.kind === "count") continue;
    if (group.placeholder) {
      group.placeholder.draw(picture);
      continue;
    }
    const rect = picture.rect(group.box);
    const alpha = picture.alphaOfAll(group);
    const [largest] = group.bySize;
    const tone = largest ? hubTone(picture, largest) : TONE.muted;
    if (rect.height < TINY) {
      shapes.box(tone, alpha * (0.42 - 0.24 * ramp(rect.height, 4, TINY)), rect, 0);
      continue;
    }
    if (group.kind === "edge" || group.kind === "outside") {
      shapes.frame(TONE.muted, 0.45, rect, corner, -1);
      continue;
    }
    shapes.box(TONE.surface, 1, rect, corner);
    // A haze stands for the members that are too small to draw, and clears as they appear.
    const haze = ramp(picture.quotaOf(group) / group.members.size, 0.6, 0);
    shapes.box(tone, alpha * haze * 0.1, rect, corner);
    const worst = group.failing.size > 0 ? "failed" : group.troubled.size > 0 && "warning";
    if (worst) shapes.frame(TONE[worst], Math.max(alpha, 0.4) * 0.7, rect, corner);
    else if (rect.height > 2 * TINY) shapes.frame(TONE.line, Math.max(alpha, 0.5), rect, corner);
  }
}
