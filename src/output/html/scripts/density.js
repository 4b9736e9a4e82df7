// A track's bins, as bars.

/** @import { Lane } from "./data.js" */
/** @import { View } from "./search.js" */

/**
 * The least of 1, 2, 5, 10, 20… that is not below a number.
 * @type {(least: number) => number}
 */
export function roundStep(least) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * The stretch that one bar stands for: a whole number of bins, and a round one.
 * @type {(view: View, mostBars: number) => number}
 */
export function barWidth({ track, start, end }, mostBars) {
  let width = roundStep(Math.max((end - start) / mostBars, track.binWidth));
  while (width % track.binWidth !== 0) width = roundStep(1.5 * width);
  return width;
}

/** @type {Map<string, number[]>} */
const parsedBins = new Map();

/** @type {(bins: string) => number[]} */
function numbersIn(bins) {
  const numbers = parsedBins.get(bins) ?? bins.split(" ").slice(0, -1).map(Number);
  parsedBins.set(bins, numbers);
  return numbers;
}

/**
 * The sites of some lanes, by where each bar in view starts.
 * @type {(view: View, lanes: Lane[], width: number) => Map<number, number>}
 */
export function barsIn({ track, start, end }, lanes, width) {
  const bars = new Map();
  for (const bins of lanes.map((lane) => numbersIn(track.bins[lane]))) {
    for (let index = 0, bin = 0; index < bins.length; index += 2) {
      bin += bins[index];
      const left = Math.floor((bin * track.binWidth) / width) * width;
      if (left + width > start && left < end)
        bars.set(left, (bars.get(left) ?? 0) + bins[index + 1]);
    }
  }
  return bars;
}

/**
 * From a coordinate to pixels, within the picture.
 * @type {(view: View, pixels: number) => (at: number) => number}
 */
export function scaleOf({ start, end }, pixels) {
  return (at) => Math.max(0, Math.min(((at - start) / (end - start)) * pixels, pixels));
}

/**
 * The outline of bars that stand on `base`.
 * @type {(bars: Map<number, number>, width: number, x: (at: number) => number, base: number,
 *   heightOf: (count: number) => number) => string}
 */
export function outline(bars, width, x, base, heightOf) {
  const shapes = Array.from(
    bars,
    ([left, count]) => `M${x(left)} ${base}v${-heightOf(count)}H${x(left + width)}V${base}z`,
  );
  return shapes.join("");
}
