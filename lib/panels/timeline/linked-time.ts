import { effect, untracked } from "@preact/signals";
import { formatTime } from "../../ui/format.ts";
import type { MapState } from "../map-state.ts";
import { writeAddress } from "./wiring.ts";

/** Goes to the time in a link, once the range of the history is known. Returns the undo. */
export function goToLinked(state: MapState, text: string): () => void {
  const { rewind, dropped } = state;
  // An unescaped plus in a time zone arrives as a space.
  const at = Date.parse(text.replace(/ (?=\d\d:\d\d$)/, "+"));
  let isDone = false;
  return effect(() => {
    const overview = rewind.overview.value;
    if (isDone || !overview || dropped.peek()) return;
    isDone = true;
    if (at >= overview.start && at <= overview.end) return void untracked(() => rewind.goTo(at));
    writeAddress(state);
    rewind.failure.value = `The time in this link is ${at ? "out of range" : "not valid"}. ` +
      `The history runs from ${formatTime(overview.start)} to ${formatTime(overview.end)}.`;
  });
}
