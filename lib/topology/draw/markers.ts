import type { Health } from "../../model/resource.ts";
import { length, ramp } from "../../map/geometry.ts";
import { glyphOf } from "../../map/glyphs.ts";
import { type Item, Pod, type Vertex } from "../scene/items.ts";
import { sortSeats } from "../scene/seats.ts";
import { TONE, toneFor } from "./tones.ts";
import { glyphSizeOf } from "./objects.ts";
import type { Picture } from "./picture.ts";

/** One marker covers everything unhealthy in a square of this many pixels. */
const CELL = 11;
/** Pods looked at for each hub; a small hub fills its cells with the first few. */
const MOST_TRIES = 400;
/** Beyond this many, markers are plain dots. */
const MOST_SPRITES = 900;
const WORST_FIRST: readonly Health[] = ["failed", "warning"];

/** Marks of a fixed least size on what is unhealthy, so that one pod shows from any distance. */
export class Markers {
  /** Worst first. */
  readonly items: Item[] = [];
  /** For each cell: its marker's index, plus one. */
  #cells = new Int32Array(0);
  #columns = 0;
  /** A card of less radius gets one marker. */
  #oneMarkBelow = CELL;

  draw(picture: Picture): void {
    this.#columns = Math.ceil(picture.width / CELL);
    const cells = this.#columns * Math.ceil(picture.height / CELL);
    if (cells === this.#cells.length) this.#cells.fill(0);
    else this.#cells = new Int32Array(cells);
    this.items.length = 0;
    const troubled = picture.groups.reduce((sum, { troubled }) => sum + troubled.size, 0);
    this.#oneMarkBelow = troubled > 2 * MOST_SPRITES ? 3 * CELL : CELL;
    for (const health of WORST_FIRST) {
      for (const group of picture.groups) {
        const hubs = health === "failed" ? group.failing : group.troubled;
        if (hubs.size === 0) continue;
        for (const hub of hubs) if (hub.placed) this.#gather(picture, hub, health);
      }
    }
    // The fewer markers there are, the larger each is drawn.
    const rarity = ramp(this.items.length, 260, 20);
    for (let index = this.items.length - 1; index >= 0; index--) {
      this.#drawOne(picture, this.items[index], rarity, this.items.length <= MOST_SPRITES);
    }
  }

  /** The marker nearest to a point of the picture, within a few pixels. */
  at(picture: Picture, x: number, y: number): Item | undefined {
    let nearest: Item | undefined;
    let reach = 7;
    for (let around = 0; around < 9; around++) {
      const cell = this.#cellAt(x + (around % 3 - 1) * CELL, y + Math.floor(around / 3 - 1) * CELL);
      const item = this.items[this.#cells[cell] - 1];
      if (!item?.onMap) continue;
      const distance = length(picture.x(item.worldX) - x, picture.y(item.worldY) - y);
      if (distance > reach) continue;
      reach = distance;
      nearest = item;
    }
    return nearest;
  }

  #cellAt(x: number, y: number): number {
    return Math.floor(y / CELL) * this.#columns + Math.floor(x / CELL);
  }

  #gather(picture: Picture, hub: Vertex, health: Health): void {
    const radius = (hub.width + hub.height) * picture.scale / 4;
    const x = picture.x(hub.left), y = picture.y(hub.top);
    if (!picture.shows(x, y, radius * 4)) return;
    const before = this.items.length;
    // A speck of a card beside a marker is covered by it, which saves a look at its pods.
    if (radius < CELL / 3 && this.#cells[this.#cellAt(x, y)]) return;
    const pods = health === "failed" ? hub.failedPods : hub.unhealthyPods;
    if (pods) {
      // On a card of a few pixels the seat makes no difference, and thousands may be unsorted.
      if (radius > CELL / 3) sortSeats(hub);
      let tries = radius < this.#oneMarkBelow ? 1 : radius < 8 * CELL ? MOST_TRIES : Infinity;
      for (const pod of pods) {
        if (pod.health !== health || picture.alphaOf(pod) < 0.2) continue;
        this.#offer(picture, pod);
        if (--tries === 0) break;
      }
    }
    const shownByItsPods = this.items.length > before && !picture.hasGlyphs;
    if (hub.resource?.health === health && hub.matches && !shownByItsPods) {
      this.#offer(picture, hub);
    }
  }

  #offer(picture: Picture, item: Item): void {
    const x = picture.x(item.worldX);
    const y = picture.y(item.worldY);
    const cell = this.#cellAt(x, y);
    if (picture.shows(x, y, 0) && this.#cells[cell] === 0) {
      this.#cells[cell] = this.items.push(item);
    }
  }

  #drawOne(picture: Picture, item: Item, rarity: number, asSprite: boolean): void {
    const { shapes } = picture;
    const x = picture.x(item.worldX);
    const y = picture.y(item.worldY);
    const tone = TONE[item.health];
    const alpha = Math.max(0.6, picture.alphaOf(item));
    const failed = item.health === "failed";
    const natural = item instanceof Pod
      ? item.hub.seating.size * picture.scale
      : glyphSizeOf(picture, item);
    // Marks that sit side by side keep to their seats, where those are large enough to see.
    const pitch = item instanceof Pod && item.hub.unhealthyPods!.size > 1 && picture.podsAreSprites
      ? item.hub.seating.down * picture.scale
      : Infinity;
    const size = Math.max(natural, Math.min((failed ? 7 : 6.5) + 3 * rarity, Math.max(6.5, pitch)));
    if (!asSprite) {
      if (!picture.podsAreSprites) shapes.dot(tone, alpha, x, y, 4);
      return;
    }
    const { colouring } = picture.scene;
    if (failed && pitch === Infinity || colouring) {
      shapes.disc(
        tone,
        (colouring ? 0.6 : 0.2 * rarity) * alpha,
        x,
        y,
        size * 0.5 + (pitch < Infinity ? 1.5 : 3),
      );
    }
    // Under a colouring, the sign and the halo tell the health of a pod that shows its colour.
    const coloured = item instanceof Pod && picture.podsAreSprites;
    const fill = coloured ? toneFor(colouring, item.resource) : tone;
    shapes.sprite(fill, alpha, x, y, size, glyphOf(item.resource!), tone);
  }
}
