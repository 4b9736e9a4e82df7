// Numbers and sites in words.

/** @import { Place, Relative } from "./data.js" */
import { laneOf } from "./data.js";
import { html } from "./dom.js";

const GROUPING = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });
const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const FEW_NAMES = 5;

export const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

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

/** @type {(number: number | null) => HTMLElement} */
export function numberCell(number) {
  return html("td", { class: "number" }, grouped(number));
}

/**
 * As `--region` takes it, counted from 1.
 * @type {(place: Place) => string}
 */
export function regionText({ track, start, end }) {
  return `${track}:${grouped(start + 1)}-${grouped(end)}`;
}

/**
 * The first few names of a list.
 * @type {(names: string[]) => string}
 */
export function someOf(names) {
  const more = names.length - FEW_NAMES;
  return names.slice(0, FEW_NAMES).join(", ") + (more > 0 ? ` and ${grouped(more)} more` : "");
}
