/** Ties the page's Rewind to the address, the clock and the keyboard. Each returns its undo. */
import { effect, untracked } from "@preact/signals";
import type { MapState } from "../map-state.ts";

const REFRESH_INTERVAL = 2000;
/** Browsers limit how often the address may be replaced. */
const ADDRESS_DELAY = 400;

export function keepOverviewFresh({ store, rewind, panels }: MapState): () => void {
  let isAsking = false;
  async function refresh(): Promise<void> {
    if (isAsking || document.hidden || !store.loaded.peek()) return;
    if (store.status.peek()?.mode === "snapshot" && rewind.overview.peek()) return;
    // A refresh moves the marks, which would make one hard to click.
    if (performance.now() - panels.trackHoveredAt < REFRESH_INTERVAL) return;
    isAsking = true;
    await rewind.refresh();
    isAsking = false;
  }
  const timer = setInterval(refresh, REFRESH_INTERVAL);
  const stop = effect(() => void (store.loaded.value && untracked(refresh)));
  return () => {
    clearInterval(timer);
    stop();
  };
}

/** Goes to the moment that the address names. Few do, so that code is fetched only then. */
export function goToTimeInAddress(state: MapState): () => void {
  const asked = new URLSearchParams(location.search).get("at");
  const started = asked && import("./linked-time.ts").then((code) => code.goToLinked(state, asked));
  return () => void (started && started.then((stop) => stop()));
}

export function keepTimeInAddress(state: MapState): () => void {
  let shown: number | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return state.store.past.subscribe((past) => {
    if (past === shown) return;
    shown = past;
    timer ??= setTimeout(() => {
      timer = undefined;
      writeAddress(state);
    }, ADDRESS_DELAY);
  });
}

export function writeAddress({ store, dropped }: MapState): void {
  const url = new URL(location.href);
  const past = store.past.peek();
  if (past === undefined || dropped.peek()) url.searchParams.delete("at");
  else url.searchParams.set("at", new Date(past).toISOString());
  url.search = url.search.replace(/%2C|%3A/g, decodeURIComponent);
  history.replaceState(history.state, "", url);
}

export function togglePlay({ rewind }: MapState): void {
  if (rewind.playing.value) rewind.pause();
  else rewind.play();
}

const KEYS: Readonly<Record<string, (state: MapState) => unknown>> = {
  ",": ({ rewind }) => rewind.step(-1),
  ".": ({ store, rewind }) => store.past.value === undefined || rewind.step(1),
  p: togglePlay,
  l: ({ store, rewind }) => store.past.value === undefined || rewind.toPresent(),
};

export function listenToKeys(state: MapState): () => void {
  const { rewind } = state;
  function onKey({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): void {
    const isTyping = (target as Element).matches?.("input:not([type=range]), textarea, select");
    if (isTyping || ctrlKey || metaKey || altKey || !rewind.overview.value?.density.length) return;
    KEYS[key]?.(state);
  }
  addEventListener("keydown", onKey);
  return () => removeEventListener("keydown", onKey);
}
