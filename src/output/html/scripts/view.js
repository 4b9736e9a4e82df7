// The stretch that is in view. It is the place in the search box, so the two always agree.

/** @import { Track } from "./data.js" */
/** @import { Search, View } from "./search.js" */
import { report } from "./data.js";
import { parseSearch, whole } from "./search.js";
import { change, onState, state } from "./state.js";
import { regionText } from "./words.js";

const NARROWEST = 20;

/** While the search box holds no place, this one is drawn whole, and the table is of all tracks. */
let lastTrack = report.tracks[0];

/** @type {Search} */
export let sought;

/** @type {() => void} */
function readSearch() {
  sought = parseSearch(state.search.trim(), lastTrack);
  lastTrack = sought.view?.track ?? lastTrack;
}

readSearch();
onState(readSearch);

/**
 * Moves a stretch onto its track, and widens it if it is very narrow.
 * @type {(view: View) => View}
 */
function fitted({ track, start, end }) {
  const width = Math.min(Math.max(Math.round(end - start), NARROWEST), track.end - track.start);
  const left = Math.max(track.start, Math.min((start + end - width) / 2, track.end - width));
  return { track, start: Math.round(left), end: Math.round(left) + width };
}

/** @type {() => View} */
export function drawnView() {
  return fitted(sought.view ?? whole(lastTrack));
}

/** @type {(track: Track) => void} */
export function showWhole(track) {
  change({ search: report.trackCount === 1 ? "" : track.name });
}

/** @type {(start: number, width: number) => void} */
function moveTo(start, width) {
  const { track, ...range } = fitted({ track: lastTrack, start, end: start + width });
  if (width >= track.end - track.start) showWhole(track);
  else change({ search: regionText({ track: track.name, ...range }) });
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
