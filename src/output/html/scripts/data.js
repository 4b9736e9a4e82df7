// What the binary wrote into the page. `../data.rs` and `../details.rs` are the other end.

/**
 * A contig of the reference, or a component that has none.
 * @typedef {object} Track
 * @property {string} name
 * @property {boolean} isComponent
 * @property {"bp" | "segments"} unit
 * @property {number} start
 * @property {number} end
 * @property {number} sites
 * @property {number} binWidth Bins count from 0.
 * @property {Record<Lane, string>} bins For each bin with a site in it, how many bins it lies
 *   after the one before, and then its count. A space follows each.
 */

/** @typedef {"small" | "large" | "tangled"} Lane */

/**
 * @typedef {object} Relative
 * @property {number} row Its place among all sites of the graph.
 * @property {string} id
 * @property {string} class
 * @property {number} segments
 * @property {number | null} bases
 */

/**
 * @typedef {object} Listing
 * @property {number} depth
 * @property {number | null} alleles
 * @property {string} track
 * @property {number} start
 * @property {number} end
 * @property {boolean} isOnContig
 * @property {boolean} isBorrowed Whether the place is that of a site around it.
 */

/** @typedef {Relative & Listing} Site */

/**
 * @typedef {object} Allele
 * @property {number | null} bases
 * @property {number} haplotypes
 * @property {boolean} isReference
 * @property {string} text Its sequence if that is short, or else the start of its walk.
 */

/**
 * @typedef {object} Details
 * @property {string} svg
 * @property {string} command
 * @property {Allele[]} alleles
 * @property {Relative | null} parent
 * @property {Relative[]} children
 * @property {number} childCount
 * @property {[number, number] | null} walks Bases on the shortest and the longest.
 */

/** @typedef {{from: number, to: number, count: number}} Bucket */

/**
 * As `stats --format json` prints it.
 * @typedef {Record<"segments" | "links" | "components" | "tips" | "blocks" | `${"s" | "p" | "r"}_nodes`
 *     | `${"" | "trivial_"}${"snarls" | "superbubbles" | "ultrabubbles"}`, number> & {
 *   block_sizes: {min_links: number, max_links: number, blocks: number}[],
 *   largest_block: {segments: number, links: number, share_of_links: number},
 * }} Stats
 */

/**
 * @typedef {object} Report
 * @property {string} version
 * @property {string | null} reference
 * @property {string | null} region The table is of this region alone.
 * @property {number} haplotypes
 * @property {Stats} stats
 * @property {number} siteCount
 * @property {{name: string, count: number}[]} byClass
 * @property {Bucket[]} bySize
 * @property {"bp" | "segments"} sizeUnit
 * @property {Bucket[]} byDepth
 * @property {Track[]} tracks
 * @property {number} trackCount With those that are left out.
 */

/**
 * @typedef {object} Batch
 * @property {Site[]} sites
 * @property {string} packed Their details, as gzip, as base 64.
 */

import { byId } from "./dom.js";

/** @type {Report} */
export const report = JSON.parse(byId("summary", HTMLScriptElement).text);

/** @type {Batch[]} */
const batches = byId("batches", HTMLScriptElement)
  .text.split("\n")
  .filter((line) => line !== "")
  .map((line) => JSON.parse(line));

/** Those that the page shows one by one. */
export const listed = batches.flatMap((batch) => batch.sites);

export const sitesByRow = new Map(listed.map((site) => [site.row, site]));
export const tracksByName = new Map(report.tracks.map((track) => [track.name, track]));

/** @type {Lane[]} */
export const LANES = ["small", "large", "tangled"];

/** @type {(className: string) => Lane} */
export function laneOf(className) {
  if (["inversion", "repeat", "tipped"].includes(className)) return "tangled";
  return className === "sv" ? "large" : "small";
}

/** @type {(site: Site) => Promise<Details>} */
export async function detailsOf(site) {
  const batch = batches.find(({ sites }) => sites.includes(site));
  if (!batch) throw new Error(`the page has no details of ${site.id}`);
  const bytes = Uint8Array.from(atob(batch.packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const texts = (await new Response(stream).text()).split("\0");
  const [json, svg] = texts.slice(2 * batch.sites.indexOf(site));
  return { ...JSON.parse(json), svg };
}
