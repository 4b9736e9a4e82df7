// Reads what the search box holds: a place, a part of an id, or something amiss.

/** @import { Track } from "./data.js" */
import { listed, report, tracksByName } from "./data.js";
import { counted, grouped, someOf } from "./words.js";

/** @typedef {{track: Track, start: number, end: number}} View Counted as BED does. */

/**
 * It has at most one of these.
 * @typedef {object} Search
 * @property {View} [view]
 * @property {string} [id]
 * @property {string} [problem]
 */

/** `AT`, `FROM-TO`, `FROM-` or `-TO`, without commas. */
const RANGE = /^(?:(\d+)|(\d*)\s*(?:-|–|\.\.)\s*(\d*))$/;

/** @type {(track: Track) => View} */
export function whole(track) {
  return { track, start: track.start, end: track.end };
}

/**
 * As for `--region`, a name may be the contig alone, or the sample alone.
 * @type {(name: string) => Track[]}
 */
function tracksNamed(name) {
  const named = tracksByName.get(name);
  if (named) return [named];
  const byContig = report.tracks.filter(
    (track) => track.name.replace(/^[^#]*#(\d+#)?/, "") === name,
  );
  if (byContig.length > 0) return byContig;
  return report.tracks.filter((track) => track.name.startsWith(`${name}#`));
}

/**
 * A range counts from 1 and holds both its ends, as in samtools.
 * @type {(track: Track, range: string) => Search}
 */
function searchRange(track, range) {
  const match = RANGE.exec(range.replaceAll(",", ""));
  if (!match) return { problem: `“${range}” is no range, such as 100-200, and no position.` };
  const [, at, first = at, last = at] = match;
  const [from, to] = [first ? Math.max(+first, 1) : track.start + 1, last ? +last : Infinity];
  if (from > to) return { problem: `The range “${range}” ends before it starts.` };
  if (from > track.end || to <= track.start) {
    const extent = `${grouped(track.start + 1)}-${grouped(track.end)}`;
    return { problem: `The graph has ${track.name} at ${extent}, and “${range}” lies outside.` };
  }
  return { view: { track, start: from - 1, end: Math.min(to, track.end) } };
}

/** @type {(name: string) => string} */
function noSuchContig(name) {
  const contigs = report.tracks.filter((track) => !track.isComponent).map((track) => track.name);
  if (contigs.length === 0) return `The graph has no reference, and so no contig “${name}”.`;
  const alike = contigs.filter((contig) => contig.toLowerCase().includes(name.toLowerCase()));
  const others = someOf([...new Set([...alike, ...contigs])]);
  const undrawn = report.trackCount - report.tracks.length;
  return undrawn === 0
    ? `The reference has no contig “${name}”. It has ${others}.`
    : `No track is named “${name}”. The page has ${others}, and lacks ${counted(undrawn, "other")}.`;
}

/**
 * A range with no name is one of the `drawn` track.
 * @type {(text: string, drawn: Track | undefined) => Search}
 */
export function parseSearch(text, drawn) {
  if (text === "") return {};
  const [, name = text, range = ""] = /^(.*[^:\s])[:\s]+([^:]*)$/.exec(text) ?? [];
  const [, first = text, rest = ""] = /^(\S+)\s+(.*)$/.exec(text) ?? [];
  for (const [contig, part] of [
    [text, ""],
    [name, range],
    [first, rest],
  ]) {
    const [track, ...others] = tracksNamed(contig);
    if (others.length > 0) {
      const names = someOf([track, ...others].map((each) => each.name));
      return { problem: `“${contig}” fits several contigs: ${names}.` };
    }
    if (track) return part === "" ? { view: whole(track) } : searchRange(track, part);
  }
  if (/^[<>]/.test(text) || listed.some((site) => site.id.includes(text))) return { id: text };
  if (drawn && /^\d[\d,]*\s*[-–]\s*\d[\d,]*$/.test(text)) return searchRange(drawn, text);
  const noId = name === text ? " No id in this page holds it either." : "";
  return { problem: noSuchContig(name) + noId };
}
