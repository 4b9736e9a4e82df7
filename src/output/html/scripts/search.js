// Reads what is typed into the search box as a place.

/** @import { Track } from "./data.js" */
/** @import { View } from "./view.js" */
import { report, tracksByName } from "./data.js";
import { drawnView, whole } from "./view.js";

/**
 * A contig may be named without its sample and haplotype.
 * @type {(name: string) => Track | undefined}
 */
function trackNamed(name) {
  return tracksByName.get(name) ?? report.tracks.find((track) => track.name.endsWith(`#${name}`));
}

/**
 * Takes `NAME`, `NAME:AT`, `NAME:FROM-TO`, or `FROM-TO` on the track that is drawn. They count from
 * 1, as in samtools.
 * @type {(text: string) => View | null}
 */
export function parsePlace(text) {
  if (report.tracks.length === 0) return null;
  const named = trackNamed(text);
  if (named) return whole(named);
  const match = /^(?:(.+)[:\s]\s*)?(\d[\d,]*)(?:\s*[-–]\s*(\d[\d,]*))?$/.exec(text);
  if (!match || (match[1] ?? match[3]) === undefined) return null;
  const track = match[1] === undefined ? drawnView().track : trackNamed(match[1].replace(/:$/, ""));
  const [from, to] = [match[2], match[3] ?? match[2]].map((digits) => +digits.replaceAll(",", ""));
  return track && from <= to ? { track, start: Math.max(from - 1, 0), end: to } : null;
}
