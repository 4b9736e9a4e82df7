// The stretch that is in view. The track draws it, and the table keeps to it.

/** @import { Track } from "./data.js" */
import { report } from "./data.js";

/** @typedef {{track: Track, start: number, end: number}} View Counted as BED does. */

const NARROWEST = 20;

/**
 * Until the reader chooses one, the first track is drawn and the table is of all tracks.
 * @type {View | null}
 */
let chosen = null;

/** @type {(() => void)[]} */
const listeners = [];

/** @type {(listener: () => void) => void} */
export function onView(listener) {
  listeners.push(listener);
}

/** @type {() => View | null} */
export function chosenView() {
  return chosen;
}

/** @type {(track: Track) => View} */
export function whole(track) {
  return { track, start: track.start, end: track.end };
}

/**
 * What is drawn: the chosen stretch, moved onto its track and widened if it is very narrow.
 * @type {() => View}
 */
export function drawnView() {
  const { track, start, end } = chosen ?? whole(report.tracks[0]);
  const width = Math.min(Math.max(end - start, NARROWEST), track.end - track.start);
  const left = Math.max(track.start, Math.min((start + end - width) / 2, track.end - width));
  return { track, start: Math.round(left), end: Math.round(left) + width };
}

/** @type {(view: View | null) => void} */
export function chooseView(view) {
  chosen = view;
  for (const listener of listeners) listener();
}

/** @type {(start: number, width: number) => void} */
function moveTo(start, width) {
  const left = Math.round(start);
  chosen = { track: drawnView().track, start: left, end: left + Math.round(width) };
  chooseView(drawnView());
}

/**
 * The point that lies at this share of the view stays where it is.
 * @type {(factor: number, share?: number) => void}
 */
export function zoom(factor, share = 0.5) {
  const { start, end } = drawnView();
  const width = Math.max((end - start) * factor, NARROWEST);
  moveTo(start + share * (end - start - width), width);
}

/** @type {(share: number) => void} */
export function pan(share) {
  const { start, end } = drawnView();
  moveTo(start + share * (end - start), end - start);
}
