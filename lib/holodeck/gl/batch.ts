import {
  BufferAttribute,
  BufferGeometry,
  DynamicDrawUsage,
  InterleavedBuffer,
  InterleavedBufferAttribute,
} from "three";

export type Variant = "coarse" | "face" | "outline";

/** The vertices of one item: two numbers that tell each from the others, and how they connect. */
export interface Template {
  readonly corners: readonly number[];
  readonly indices?: readonly number[];
  /** Other ways to connect them. */
  readonly variants?: Readonly<Partial<Record<Variant, readonly number[]>>>;
}

/** Seconds that an item takes to appear or to go. */
export const TRANSITION = 0.45;
/** Fourteen figures for the shader, then when the item appeared and when it went. */
export const ROW = 16;
const BORN = 14;
const DIED = 15;
const ALWAYS = -1e9;
const NEVER = 1e9;
const ITEMS_IN_A_PAGE = 16;

/**
 * Many items in one draw call. They are batched, not instanced: software renderers take ten times
 * as long over an instance as over its vertices. Items stay packed at the front, so only they are
 * submitted, and only pages that changed are uploaded.
 */
export class Batch<Key = unknown> {
  geometry: BufferGeometry = new BufferGeometry();
  /** Rows written so far. */
  writes = 0;
  readonly #vertices: number;
  readonly #slots = new Map<Key, number>();
  readonly #keys: Key[] = [];
  readonly #leaving = new Map<Key, number>();
  readonly #dirtyPages = new Set<number>();
  readonly #row = new Float32Array(ROW);
  /** Where each way to connect the vertices begins in the index. */
  readonly #starts = new Map<readonly number[], number>();
  #buffer!: InterleavedBuffer;
  #data = new Float32Array(0);
  #settlesAt = ALWAYS;

  /** `clock.now` is in seconds. */
  constructor(
    private readonly template: Template,
    private readonly clock: { readonly now: number },
    capacity = 64,
  ) {
    this.#vertices = template.corners.length / 2;
    this.#allocate(capacity);
  }

  get size(): number {
    return this.#keys.length;
  }

  get isInTransition(): boolean {
    return this.#leaving.size > 0 || this.clock.now < this.#settlesAt;
  }

  /** Keeps frames coming while the shader moves something. */
  beginTransition(): void {
    this.#settlesAt = this.clock.now + TRANSITION;
  }

  /** Adds an item, which fades in unless `atOnce`, or changes it. An equal row costs no upload. */
  put(key: Key, figures: readonly number[], atOnce = false): void {
    const row = this.#row.fill(0);
    row.set(figures);
    row[DIED] = NEVER;
    let slot = this.#slots.get(key);
    if (slot === undefined) {
      slot = this.#keys.push(key) - 1;
      this.#slots.set(key, slot);
      if (slot * this.stride === this.#data.length) this.#allocate(slot * 2);
      row[BORN] = atOnce ? ALWAYS : this.clock.now;
      if (!atOnce) this.beginTransition();
    } else {
      const start = slot * this.stride;
      row[BORN] = this.#data[start + BORN];
      let same = 0;
      while (same < ROW && row[same] === this.#data[start + same]) same++;
      if (same === ROW) return;
      this.#leaving.delete(key);
    }
    for (let vertex = 0; vertex < this.#vertices; vertex++) {
      this.#data.set(row, slot * this.stride + vertex * ROW);
    }
    this.#touch(slot);
  }

  /** Fades an item out, if it is there. */
  retire(key: Key): void {
    const slot = this.#slots.get(key);
    if (slot === undefined || this.#leaving.has(key)) return;
    this.#leaving.set(key, this.clock.now + TRANSITION);
    for (let vertex = 0; vertex < this.#vertices; vertex++) {
      this.#data[slot * this.stride + vertex * ROW + DIED] = this.clock.now;
    }
    this.#touch(slot);
  }

  /** Removes an item at once. The last one takes its slot. */
  drop(key: Key): void {
    const slot = this.#slots.get(key);
    if (slot === undefined) return;
    this.#slots.delete(key);
    this.#leaving.delete(key);
    const last = this.#keys.pop()!;
    if (slot === this.size) return;
    this.#keys[slot] = last;
    this.#slots.set(last, slot);
    const stride = this.stride;
    this.#data.copyWithin(slot * stride, this.size * stride, (this.size + 1) * stride);
    this.#touch(slot);
  }

  /** For a batch that is a plain list: makes it equal these rows. */
  assign(this: Batch<number>, rows: readonly (readonly number[])[]): void {
    rows.forEach((row, index) => this.put(index, row, true));
    while (this.size > rows.length) this.drop(this.size - 1);
  }

  clear(): void {
    this.#slots.clear();
    this.#leaving.clear();
    this.#keys.length = 0;
  }

  /** Drops what has faded, and tells three what to upload. */
  flush(): void {
    for (const [key, goneAt] of this.#leaving) {
      if (goneAt > this.clock.now) break;
      this.drop(key);
    }
    // An empty batch is not drawn, so three would let the ranges pile up.
    if (this.#dirtyPages.size === 0 || this.size === 0) return;
    const pageLength = ITEMS_IN_A_PAGE * this.stride;
    for (const page of this.#dirtyPages) this.#buffer.addUpdateRange(page * pageLength, pageLength);
    this.#buffer.needsUpdate = true;
    this.#dirtyPages.clear();
  }

  /** Tells three what to draw next: the variant, or the usual indices if the template lacks it. */
  select(variant: Variant | undefined): void {
    const indices = variant && this.template.variants?.[variant] || this.template.indices;
    const start = indices ? this.#starts.get(indices)! : 0;
    this.geometry.setDrawRange(start, this.size * (indices?.length ?? this.#vertices));
  }

  /** The figures of one item: its row, once for each vertex. */
  get stride(): number {
    return this.#vertices * ROW;
  }

  #touch(slot: number): void {
    this.writes++;
    this.#dirtyPages.add(Math.floor(slot / ITEMS_IN_A_PAGE));
  }

  #allocate(items: number): void {
    const capacity = Math.ceil(items / ITEMS_IN_A_PAGE) * ITEMS_IN_A_PAGE;
    const { corners, indices, variants = {} } = this.template;
    const data = new Float32Array(capacity * this.stride);
    data.set(this.#data);
    this.#data = data;
    const buffer = this.#buffer = new InterleavedBuffer(data, ROW).setUsage(DynamicDrawUsage);
    // The first upload takes everything but leaves the ranges, which would be sent again.
    buffer.onUploadCallback = () => buffer.clearUpdateRanges();
    this.geometry.dispose();
    const geometry = this.geometry = new BufferGeometry();
    ["a", "b", "c", "d"].forEach((name, index) =>
      geometry.setAttribute(name, new InterleavedBufferAttribute(this.#buffer, 4, index * 4))
    );
    const positions = new Float32Array(capacity * corners.length);
    for (let item = 0; item < capacity; item++) positions.set(corners, item * corners.length);
    geometry.setDrawRange(0, 0);
    geometry.setAttribute("position", new BufferAttribute(positions, 2));
    if (!indices) return;
    const ways = [indices, ...Object.values(variants)];
    const index = new Uint32Array(capacity * ways.flat().length);
    let at = 0;
    for (const way of ways) {
      this.#starts.set(way, at);
      for (let item = 0; item < capacity; item++) {
        for (const corner of way) index[at++] = item * this.#vertices + corner;
      }
    }
    geometry.setIndex(new BufferAttribute(index, 1));
  }
}
