// Numbers and sites in words.

/** @import { Relative, Site } from "./data.js" */
import { laneOf } from "./data.js";
import { html } from "./dom.js";

const GROUPING = new Intl.NumberFormat("en-US");
const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** @type {(number: number | null) => string} */
export function grouped(number) {
  return number === null ? "–" : GROUPING.format(number);
}

/** @type {(count: number, noun: string, plural?: string) => string} */
export function counted(count, noun, plural = `${noun}s`) {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/**
 * Such as `812 bp`, `6.4 kb` or `30 segments`.
 * @type {(size: number, unit: "bp" | "segments") => string}
 */
export function rounded(size, unit) {
  if (unit === "segments") return counted(size, "segment");
  const power = [999.5, 999.5e3, 999.5e6].filter((least) => size >= least).length;
  return `${THREE_DIGITS.format(size / 1000 ** power)} ${["bp", "kb", "Mb", "Gb"][power]}`;
}

/** @type {(site: Relative) => string} */
export function sizeOf({ bases, segments }) {
  return bases === null ? rounded(segments, "segments") : rounded(bases, "bp");
}

/** @type {(name: string) => HTMLElement} */
export function classLabel(name) {
  return html("span", { class: `class ${laneOf(name)}` }, name);
}

/** @type {(site: Site) => string} */
export function addressOf(site) {
  return `#site=${encodeURIComponent(site.id)}`;
}
