// What the binary wrote into the page. `../data.rs` and `../details.rs` are the other end.

/**
 * A contig of the reference, or a component that has none.
 * @typedef {object} Track
 * @property {number} number
 * @property {string} name
 * @property {string} argument The name, as a shell takes it.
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

/** @typedef {{track: string, start: number, end: number}} Place Counted as BED does. */

/**
 * What the filters ask of a site.
 * @typedef {object} Traits
 * @property {string} class
 * @property {number} depth
 * @property {number | null} bases
 * @property {Place[]} places One for each time that the reference crosses it.
 * @property {boolean} isBorrowed Whether its place is that of a site around it.
 */

/**
 * @typedef {object} Listing
 * @property {number | null} alleles How many it has, unless none or not all can be listed.
 * @property {{length: number | null, depth: number | null}[]} arms Where there are no paths, its
 *   first few alleles.
 * @property {boolean} isOnContig
 */

/** @typedef {Relative & Traits & Listing} Site */

/**
 * As `alleles` prints it.
 * @typedef {object} Allele
 * @property {number | null} length
 * @property {number | null} copies
 * @property {number | null} inverted
 * @property {number | null} depth
 * @property {string[]} carriers Haplotypes, such as `HG002#1`.
 * @property {string} text Its sequence if that is short, or else a part of its walk.
 */

/**
 * @typedef {object} Details
 * @property {string} argument The id, as a shell takes it.
 * @property {Allele[]} alleles In the order of their numbers, from 0.
 * @property {boolean} hasMoreAlleles
 * @property {boolean} hasReference Whether allele 0 is the reference's.
 * @property {Relative | null} parent
 * @property {Relative[]} children
 * @property {number} childCount
 * @property {Record<string, string>} drawn By their rows, the ids of the sites in its picture.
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
 * @property {Place | null} region The table is of this region alone.
 * @property {string} graph The graph's file, as a shell takes it.
 * @property {string[]} options The words that read it as it was read for this page.
 * @property {number} haplotypes
 * @property {Stats} stats
 * @property {number} siteCount
 * @property {{name: string, count: number}[]} byClass
 * @property {Bucket[]} bySize
 * @property {"bp" | "segments"} sizeUnit
 * @property {Bucket[]} byDepth
 * @property {Track[]} tracks
 * @property {number} trackCount With those that are left out.
 * @property {{scope: "graph" | "region", packed: string} | null} index Of all sites in its scope.
 */

/**
 * @typedef {object} Batch
 * @property {Site[]} sites
 * @property {string} details Packed JSON.
 * @property {string} pictures Packed SVG, with a zero byte after each.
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

export const sitesById = new Map(listed.map((site) => [site.id, site]));
export const tracksByName = new Map(report.tracks.map((track) => [track.name, track]));

/** @type {Lane[]} */
export const LANES = ["small", "large", "tangled"];

/** @type {(className: string) => Lane} */
export function laneOf(className) {
  if (["inversion", "repeat", "tipped"].includes(className)) return "tangled";
  return className === "sv" ? "large" : "small";
}

/**
 * Packed text is gzip, as base 64.
 * @type {(packed: string) => Promise<string>}
 */
function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).text();
}

/** @type {(site: Site) => Promise<{details: Details, svg: string}>} */
export async function unpackSite(site) {
  const batch = batches.find(({ sites }) => sites.includes(site));
  if (!batch) throw new Error(`the page has no details of ${site.id}`);
  const [details, pictures] = await Promise.all([batch.details, batch.pictures].map(unpack));
  const at = batch.sites.indexOf(site);
  return { details: JSON.parse(details)[at], svg: pictures.split("\0")[at] };
}

/**
 * In the order of `listed`.
 * @type {() => Promise<Details[]>}
 */
export async function unpackAllDetails() {
  const texts = await Promise.all(batches.map((batch) => unpack(batch.details)));
  return texts.flatMap((text) => JSON.parse(text));
}

/**
 * The index has a line for each place of each site. A start counts from that of the line before.
 * @type {(packed: string) => Promise<Traits[]>}
 */
async function unpackIndex(packed) {
  const names = new Map(report.tracks.map(({ number, name }) => [number, name]));
  /** @type {Traits[]} */
  const sites = [];
  let start = 0;
  for (const [number, shift, length, ...traits] of JSON.parse(await unpack(packed))) {
    if (traits.length > 0) {
      const [className, depth, bases, borrowed] = traits;
      sites.push({ class: className, depth, bases, isBorrowed: borrowed === 1, places: [] });
    }
    start += shift;
    sites.at(-1)?.places.push({ track: names.get(number) ?? "", start, end: start + length });
  }
  return sites;
}

/** The sites that the page can count, whether or not it shows them. */
export const indexed = report.index ? await unpackIndex(report.index.packed) : [];
