import type { Count } from "../../map/counts.ts";
import { hashOf } from "../../map/geometry.ts";
import type { Visibility } from "../../map/visibility.ts";
import { isUnhealthy, type Resource } from "../../model/resource.ts";
import type { Colouring, GroupBy, View } from "../../store/view.ts";
import { type Rect, SpatialGrid } from "../grid.ts";
import { heightFor, type SeatStyle } from "./card.ts";
import { type Family, Group, type GroupType, hubOf, type Item, Pod, Vertex } from "./items.ts";
import { Motion } from "./motion.ts";
import { leaveSeat, takeSeat } from "./seats.ts";

/** Up to this many cards, all their names cost little to draw. */
const FEW_CARDS = 400;

/** Everything on the map, by UID. Each operation costs the same at any size. */
export class Scene {
  readonly vertices: Map<string, Vertex> = new Map();
  readonly pods: Map<string, Pod> = new Map();
  readonly groups: Map<string, Group> = new Map();
  /** The cards of folded counts, by key. */
  readonly counts: Map<string, Vertex> = new Map();
  /** The families that have a heading, by name. */
  readonly families: Map<string, Family> = new Map();
  readonly familyGrid: SpatialGrid<Family> = new SpatialGrid();
  readonly style: SeatStyle = { distant: false, listed: false, unnamed: false };
  /** The groups that have a place. */
  readonly grid: SpatialGrid<Group> = new SpatialGrid();
  readonly motion: Motion = new Motion();
  /** For the layout: what is new or has changed size. */
  readonly unsettled: Set<Vertex> = new Set();
  readonly unsettledGroups: Set<Group> = new Set();
  filter: ((resource: Resource) => boolean) | undefined = undefined;
  colouring: Colouring | undefined = undefined;
  /** The number of the last picture made. */
  picture = 0;
  /** That picture is out of date. */
  dirty = true;
  /** Only its summaries are out of date, and no unhealthy object is involved. */
  drifted = false;
  /** It shows single pods. */
  podsShown = false;
  /** A new layout is only partly in place, so there is nothing worth drawing. */
  shifting = false;
  /** It follows an outline, so it is large however little has arrived. */
  isPlanned = false;

  /** An empty scene for the choices in force. */
  static of({ groupBy, scope, hideUnmatched, matches }: View, visibility: Visibility): Scene {
    const narrowed = !!(scope.peek() || hideUnmatched.peek() && matches.peek());
    const isOneGroup = scope.peek()?.type === groupBy.peek() || scope.peek()?.type === "app";
    return new Scene(groupBy.peek(), visibility, narrowed, isOneGroup);
  }

  /** It is `narrowed` by a scope, or by a filter that hides. */
  private constructor(
    readonly grouping: GroupBy,
    readonly visibility: Visibility,
    readonly narrowed: boolean,
    readonly isOneGroup: boolean,
  ) {}

  /** A small map can afford its detail from farther away. */
  get isSmall(): boolean {
    return this.vertices.size <= FEW_CARDS && !this.isPlanned;
  }

  item(uid: string): Item | undefined {
    return this.vertices.get(uid) ?? this.pods.get(uid);
  }

  findGroup(kind: GroupType, name: string): Group | undefined {
    return this.groups.get(`${kind}/${name}`);
  }

  group(kind: GroupType, name: string): Group {
    let group = this.findGroup(kind, name);
    if (!group) {
      this.groups.set(`${kind}/${name}`, group = new Group(kind, name));
      this.unsettledGroups.add(group);
    }
    return group;
  }

  looseHub(group: Group): Vertex {
    return group.loose ??= this.addVertex(group);
  }

  /** A change out of view costs no drawing. */
  changedIn(group: Group): void {
    if (group.seen === this.picture && !group.placeholder) this.dirty = true;
  }

  putVertex(vertex: Vertex, { x, y, width, height }: Rect): void {
    const { group } = vertex;
    if (vertex.seen === this.picture) this.motion.glide(vertex, x, y);
    if (!vertex.placed || vertex.height !== height) group.forgetOrder();
    group.grid.put(vertex, x, y, width, height);
    vertex.placed = true;
    this.changedIn(group);
  }

  putGroup(group: Group, { x, y, width, height }: Rect): void {
    if (group.seen === this.picture) this.motion.glide(group, x, y);
    this.grid.put(group, x, y, width, height);
    group.placed = this.dirty = true;
  }

  putFamily(family: Family, { x, y, width, height }: Rect): void {
    if (family.seen === this.picture) this.motion.glide(family, x, y);
    this.familyGrid.put(family, x, y, width, height);
    family.placed = true;
  }

  putCount(group: Group, count: Count): void {
    const vertex = this.counts.get(count.key) ?? this.addVertex(group);
    if (vertex.count?.label !== count.label || vertex.count.isOpen !== count.isOpen) {
      if (vertex.seen === this.picture) this.dirty = true;
    }
    vertex.count = count;
    this.counts.set(count.key, vertex);
  }

  removeCount(vertex: Vertex): void {
    this.counts.delete(vertex.count!.key);
    this.changedIn(vertex.group);
    this.#prune(vertex);
  }

  addVertex(group: Group): Vertex {
    const vertex = new Vertex(group, this.style);
    vertex.born = this.motion.birth();
    group.members.add(vertex);
    this.unsettled.add(vertex);
    return vertex;
  }

  /** Gives a new card its resource. */
  fill(vertex: Vertex, resource: Resource, host: string | undefined): void {
    vertex.resource = resource;
    vertex.host = host;
    vertex.seed = hashOf(`${resource.kind}/${resource.name}`);
    this.vertices.set(resource.uid, vertex);
    this.#restyle(vertex, resource);
  }

  /** A hub that still has pods stays, without a resource, until they have moved. */
  removeVertex(vertex: Vertex): void {
    if (vertex.seen === this.picture) this.motion.fadeOut(vertex);
    this.vertices.delete(vertex.resource!.uid);
    vertex.resource = undefined;
    this.#restyle(vertex, undefined);
    this.#prune(vertex);
  }

  addPod(hub: Vertex, resource: Resource): void {
    const pod = new Pod(resource, hub);
    pod.born = this.motion.birth();
    this.pods.set(resource.uid, pod);
    takeSeat(hub, pod);
    if (!hub.group.arranged) hub.shuffled = true;
    if (hub.placed && this.#heightOf(hub) > hub.height) this.unsettled.add(hub);
    this.#restyle(pod, resource);
  }

  removePod(pod: Pod): void {
    const { hub } = pod;
    if (hub.seen === this.picture) this.motion.fadeOut(pod);
    this.pods.delete(pod.resource.uid);
    this.#restyle(pod, undefined);
    leaveSeat(pod);
    if (hub.placed && this.#heightOf(hub) * 1.5 < hub.height) this.unsettled.add(hub);
    this.#prune(hub);
  }

  update(item: Item, resource: Resource): void {
    const before = item.resource!;
    item.resource = resource;
    const looksSame = before.health === resource.health && before.serving === resource.serving &&
      before.name === resource.name && item.matches === this.#passes(resource) &&
      this.colouring?.stepOf(before) === this.colouring?.stepOf(resource);
    if (!looksSame) return this.#restyle(item, resource);
    const readsSame = before.ready === resource.ready && before.desired === resource.desired &&
      before.status === resource.status && before.note === resource.note;
    if (!readsSame && hubOf(item).seen === this.picture && !this.style.distant) this.dirty = true;
  }

  dropIfEmpty(group: Group): void {
    if (group.members.size > 0 || group.namespace || group.placeholder) return;
    this.changedIn(group);
    group.removed = true;
    this.groups.delete(`${group.kind}/${group.name}`);
    this.grid.delete(group);
    this.unsettledGroups.delete(group);
    const { family } = group;
    if (!family?.groups.delete(group) || family.groups.size > 0) return;
    this.families.delete(family.name);
    this.familyGrid.delete(family);
  }

  #passes(resource: Resource | undefined): boolean {
    return resource !== undefined && (this.filter?.(resource) ?? true);
  }

  /** Brings the summaries above an item in line with it; without a resource, takes it out. */
  #restyle(item: Item, resource: Resource | undefined): void {
    const hub = hubOf(item);
    const { group } = hub;
    const wasTroubled = group.troubled.has(hub);
    const gained = Number(this.#passes(resource)) - Number(item.matches);
    if (gained !== 0) item.matches = gained > 0;
    hub.matching += gained;
    group.matching += gained;
    if (item instanceof Pod) {
      hub.unhealthyPods = toggled(hub.unhealthyPods, item, !!resource && isUnhealthy(resource));
      hub.failedPods = toggled(hub.failedPods, item, resource?.health === "failed");
    }
    if (hub.failedPods || hub.resource?.health === "failed") group.failing.add(hub);
    else group.failing.delete(hub);
    if (hub.unhealthyPods || hub.resource && isUnhealthy(hub.resource)) group.troubled.add(hub);
    else group.troubled.delete(hub);
    const shown = hub.seen === this.picture && (item === hub || this.podsShown);
    if (shown || wasTroubled || group.troubled.has(hub) || gained !== 0 && this.filter) {
      this.changedIn(group);
    } else if (group.seen === this.picture) this.drifted = true;
  }

  #heightOf({ seats, width }: Vertex): number {
    return heightFor(seats.length, width, this.style);
  }

  #prune(vertex: Vertex): void {
    if (vertex.resource || vertex.pods > 0) return;
    const { group } = vertex;
    vertex.removed = true;
    this.unsettled.delete(vertex);
    group.members.delete(vertex);
    group.grid.delete(vertex);
    group.forgetOrder();
    if (group.loose === vertex) group.loose = undefined;
    this.dropIfEmpty(group);
  }
}

/** No set in place of an empty one, since nearly every card has none. */
function toggled(pods: Set<Pod> | undefined, pod: Pod, isIn: boolean): Set<Pod> | undefined {
  if (isIn) return (pods ?? new Set<Pod>()).add(pod);
  return pods?.delete(pod) && pods.size === 0 ? undefined : pods;
}
