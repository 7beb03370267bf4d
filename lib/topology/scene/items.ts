/** What the map is made of: families hold groups, groups hold cards, and a card may hold pods. */
import type { Count } from "../../map/counts.ts";
import type { EdgeType, Health, Resource } from "../../model/resource.ts";
import type { GroupBy } from "../../store/view.ts";
import { type Rect, SpatialGrid } from "../grid.ts";
import {
  BARE_SIZE,
  CARD_HEAD,
  CARD_HEIGHT,
  CARD_WIDTH,
  ICON_X,
  type Seating,
  seatingOf,
  type SeatStyle,
} from "./card.ts";

/** Its rectangle is where it rests; it is drawn `dx`, `dy` from there while it glides. */
export abstract class Body implements Rect {
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  dx = 0;
  dy = 0;
  placed = false;
  removed = false;
  /** The last picture that showed it. */
  seen = -1;
  /** How many of its resources pass the filter. */
  matching = 0;
  /** The last focus that lit something in it. */
  litWithin = 0;

  /** Where it is drawn in the world. */
  get box(): Rect {
    return { x: this.x + this.dx, y: this.y + this.dy, width: this.width, height: this.height };
  }
}

/** Groups under one heading. A group that has no family is alone in one without a heading. */
export class Family extends Body {
  readonly groups: Set<Group> = new Set();
  /** The height of the heading. */
  header = 0;

  /** Only a `shared` one is a family of `lib/map`, which can be opened and collapsed. */
  constructor(readonly name: string, readonly shared: boolean) {
    super();
  }
}

/** At the `edge` is what a scope links to. A `count` is a bare card that stands for groups. */
export type GroupType = GroupBy | "zone" | "outside" | "edge" | "count";

/** Stands for a group's members until they have arrived. */
export interface Placeholder<Picture = unknown> {
  readonly trouble: Health | undefined;
  draw(picture: Picture): void;
}

export class Group extends Body {
  readonly members: Set<Vertex> = new Set();
  /** The members that have a place, relative to the group's corner. */
  readonly grid: SpatialGrid<Vertex> = new SpatialGrid();
  /** Members that are unhealthy or hold an unhealthy pod. */
  readonly troubled: Set<Vertex> = new Set();
  /** Those of them that have failed, or hold a pod that has. */
  readonly failing: Set<Vertex> = new Set();
  family: Family | undefined = undefined;
  /** The height of the title. */
  header = 0;
  /** Whether its members have their final places. */
  arranged = false;
  /** The hub of its pods that have no other. */
  loose: Vertex | undefined = undefined;
  /** The Namespace, which keeps an empty group on the map. */
  namespace: Resource | undefined = undefined;
  placeholder: Placeholder | undefined = undefined;
  #bySize: Vertex[] | undefined = undefined;

  constructor(readonly kind: GroupType, readonly name: string) {
    super();
  }

  get isTroubled(): boolean {
    return this.troubled.size > 0 || !!this.placeholder?.trouble;
  }

  /** The members that the layout gives room. */
  get cards(): Vertex[] {
    return [...this.members].filter(({ host }) => host === undefined);
  }

  /** Placed members, most pods first: the order in which they appear as the camera nears. */
  get bySize(): readonly Vertex[] {
    return this.#bySize ??= [...this.grid.items].sort((a, b) =>
      // The seed picks equals from all over the group.
      b.height - a.height || Math.sign(b.pods) - Math.sign(a.pods) || a.seed - b.seed
    );
  }

  forgetOrder(): void {
    this.#bySize = undefined;
  }
}

export interface SceneEdge {
  /** The vertex whose resource gives rise to the edge, and that keeps it up to date. */
  readonly declarer: Vertex;
  readonly other: Vertex;
  readonly type: EdgeType;
}

/** A card. */
export class Vertex extends Body {
  /** A removed pod leaves a hole, so that the others stay put. */
  seats: (Pod | undefined)[] = [];
  pods = 0;
  /** No seat before this one is free. */
  firstHole = 0;
  /** Seats are still in order of arrival, which a reload need not repeat. */
  shuffled = false;
  unhealthyPods: Set<Pod> | undefined = undefined;
  failedPods: Set<Pod> | undefined = undefined;
  edges: SceneEdge[] = [];
  /** What it stands for, if it is a folded count. */
  count: Count | undefined = undefined;
  /** For a ReplicaSet in a rollout: the UID of the card on whose edge it is a badge. */
  host: string | undefined = undefined;
  matches = false;
  lit = 0;
  born = 0;
  seed = 0;
  /** Without one it only holds pods, or is a count. */
  resource: Resource | undefined = undefined;

  constructor(readonly group: Group, readonly style: SeatStyle) {
    super();
    this.width = CARD_WIDTH;
    this.height = CARD_HEIGHT;
  }

  get health(): Health {
    return this.resource?.role === "external" ? "ok" : this.resource?.health ?? "unknown";
  }

  get onMap(): boolean {
    return this.placed && this.group.placed && !this.removed;
  }

  get left(): number {
    return this.group.x + this.group.dx + this.x + this.dx;
  }

  get top(): number {
    return this.group.y + this.group.dy + this.y + this.dy;
  }

  /** Whether it is of a kind that has pods, and so a filled card. */
  get runsPods(): boolean {
    const role = this.resource?.role;
    return role ? role === "workload" || role === "node" : !this.count;
  }

  /** From afar, a card with neither name nor pods would be an empty box, so only its icon shows. */
  get isBare(): boolean {
    return this.style.distant && !this.runsPods && !this.count && this.pods === 0;
  }

  /** The height of the part with the icon and the name. */
  get head(): number {
    return Math.min(this.height, this.style.distant ? CARD_HEIGHT : CARD_HEAD);
  }

  /** The room for a row of pods is left blank while there are none. */
  get shownHeight(): number {
    return this.pods > 0 ? this.height : this.head;
  }

  override get box(): Rect {
    if (!this.isBare) {
      return { x: this.left, y: this.top, width: this.width, height: this.shownHeight };
    }
    const [x, y] = [this.worldX - BARE_SIZE / 2, this.worldY - BARE_SIZE / 2];
    return { x, y, width: BARE_SIZE, height: BARE_SIZE };
  }

  /** The middle of its icon. */
  get worldX(): number {
    if (this.host || this.isBare) return this.left + this.width / 2;
    return this.left + (this.style.distant ? ICON_X + 6 : ICON_X);
  }

  get worldY(): number {
    return this.top + this.head / 2;
  }

  get seating(): Seating {
    return seatingOf(this.seats.length, this.width, this.height, this.style);
  }
}

export class Pod {
  seat = 0;
  matches = false;
  lit = 0;
  born = 0;

  constructor(public resource: Resource, public hub: Vertex) {}

  get health(): Health {
    return this.resource.health;
  }

  get onMap(): boolean {
    return this.hub.onMap && this.hub.seats[this.seat] === this;
  }

  get worldX(): number {
    const { x, across, perRow } = this.hub.seating;
    return this.hub.left + x + this.seat % perRow * across;
  }

  get worldY(): number {
    const { y, down, perRow } = this.hub.seating;
    return this.hub.top + y + Math.floor(this.seat / perRow) * down;
  }

  get box(): Rect {
    const { size } = this.hub.seating;
    return { x: this.worldX - size / 2, y: this.worldY - size / 2, width: size, height: size };
  }
}

export type Item = Vertex | Pod;

export function hubOf(item: Item): Vertex {
  return item instanceof Pod ? item.hub : item;
}

export function otherEnd(edge: SceneEdge, end: Vertex): Vertex {
  return edge.declarer === end ? edge.other : edge.declarer;
}
