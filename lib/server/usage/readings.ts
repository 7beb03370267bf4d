import type { Amounts } from "../../model/resource.ts";
import type { UsageOrigin } from "../../protocol/status.ts";

/** Readings kept for each object, for sparklines. */
const DEPTH = 15;
const SLOTS_PER_PAGE = 1024;

/** Typed arrays, because 150,000 pods with their readings would not fit as objects. */
class Page {
  readonly latest = new Float64Array(SLOTS_PER_PAGE * 2);
  readonly recent = new Float32Array(SLOTS_PER_PAGE * DEPTH * 2);
  readonly lastRound = new Int32Array(SLOTS_PER_PAGE);
  readonly firstRound = new Int32Array(SLOTS_PER_PAGE);
}

/** Current and recent use by UID. Readings come in rounds; what a round misses is dropped. */
export class UsageReadings {
  origin: UsageOrigin = "none";
  readonly #slots = new Map<string, number>();
  readonly #free: number[] = [];
  readonly #pages: Page[] = [];
  readonly #times = new Float64Array(DEPTH);
  #round = 0;

  beginRound(at: number): void {
    this.#times[++this.#round % DEPTH] = at;
  }

  record(uid: string, { cpu, memory }: Amounts): void {
    const known = this.#slots.get(uid);
    const slot = known ?? this.#free.pop() ?? this.#slots.size;
    const page = this.#pages[Math.floor(slot / SLOTS_PER_PAGE)] ??= new Page();
    const index = slot % SLOTS_PER_PAGE;
    if (known === undefined) {
      this.#slots.set(uid, slot);
      page.firstRound[index] = this.#round;
    }
    const ring = (index * DEPTH + this.#round % DEPTH) * 2;
    page.lastRound[index] = this.#round;
    page.latest[index * 2] = page.recent[ring] = cpu;
    page.latest[index * 2 + 1] = page.recent[ring + 1] = memory;
  }

  endRound(origin: UsageOrigin): void {
    this.origin = origin;
    for (const [uid, slot] of this.#slots) {
      if (
        origin !== "none" && this.#pageOf(slot).lastRound[slot % SLOTS_PER_PAGE] === this.#round
      ) continue;
      this.forget(uid);
    }
  }

  /** Frees a deleted object's room at once: on a large cluster the next round is minutes away. */
  forget(uid: string): void {
    const slot = this.#slots.get(uid);
    if (this.#slots.delete(uid)) this.#free.push(slot!);
  }

  uids(): Iterable<string> {
    return this.#slots.keys();
  }

  get(uid: string): Amounts | undefined {
    const slot = this.#slots.get(uid);
    if (slot === undefined) return undefined;
    const { latest } = this.#pageOf(slot);
    const index = slot % SLOTS_PER_PAGE * 2;
    return { cpu: latest[index], memory: latest[index + 1] };
  }

  /** Oldest first. */
  recent(uid: string): (Amounts & { at: number })[] {
    const slot = this.#slots.get(uid);
    if (slot === undefined) return [];
    const { recent, firstRound, lastRound } = this.#pageOf(slot);
    const index = slot % SLOTS_PER_PAGE;
    const readings: (Amounts & { at: number })[] = [];
    for (
      let round = Math.max(firstRound[index], this.#round - DEPTH + 1);
      round <= lastRound[index];
      round++
    ) {
      const ring = (index * DEPTH + round % DEPTH) * 2;
      readings.push({
        at: this.#times[round % DEPTH],
        cpu: recent[ring],
        memory: recent[ring + 1],
      });
    }
    return readings;
  }

  #pageOf(slot: number): Page {
    return this.#pages[Math.floor(slot / SLOTS_PER_PAGE)];
  }
}
