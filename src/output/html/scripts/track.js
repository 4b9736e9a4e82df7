// Draws the stretch in view: the density of sites, a lane of marks for each kind, and an axis.

/** @import { Lane, Site } from "./data.js" */
/** @import { View } from "./search.js" */
import { LANES, laneOf, listed, report } from "./data.js";
import { barWidth, barsIn, outline, roundStep, scaleOf } from "./density.js";
import { byId, dim, html, part, svg } from "./dom.js";
import { addressOf } from "./state.js";
import { drawnView } from "./view.js";
import { counted, grouped, rounded, sizeOf } from "./words.js";

const DENSITY_TOP = 16;
const DENSITY_BASE = 106;
const CAPTION_HEIGHT = 16;
const LANE_HEIGHT = 14;
const AXIS_HEIGHT = 26;
const NARROWEST_MARK = 5;
const LANE_CAPTIONS = { tangled: "tangled sites", large: "large sites (sv)", small: "small sites" };
const LISTED_PLACES = listed.flatMap((site) => site.places.map((place) => ({ site, ...place })));

export const canvas = byId("track", SVGSVGElement);

/** @type {(view: View, pixels: number) => SVGElement} */
function drawDensity(view, pixels) {
  const width = barWidth(view, pixels / 2);
  const bars = barsIn(view, LANES, width);
  const most = Math.max(0, ...bars.values());
  /** @type {(count: number) => number} */
  const heightOf = (count) => Math.max(1, (count / most) * (DENSITY_BASE - DENSITY_TOP));
  const per = rounded(width, view.track.unit);
  return svg(
    "g",
    {},
    svg("text", { y: DENSITY_TOP - 4 }, `all sites: up to ${grouped(most)} in ${per}`),
    svg("path", { class: "rule", d: `M0 ${DENSITY_TOP}H${pixels}M0 ${DENSITY_BASE}H${pixels}` }),
    svg("path", {
      class: "small",
      d: outline(bars, width, scaleOf(view, pixels), DENSITY_BASE, heightOf),
    }),
  );
}

/**
 * Of sites that would have the same mark, the largest gets it. Wide marks lie under narrow ones.
 * @type {(view: View, pixels: number, lane: Lane, y: number) => SVGElement[]}
 */
function drawMarks(view, pixels, lane, y) {
  const x = scaleOf(view, pixels);
  /** @type {Map<string, {site: Site, left: number, width: number}>} */
  const marks = new Map();
  for (const { site, track, start, end } of LISTED_PLACES) {
    if (track !== view.track.name || laneOf(site.class) !== lane) continue;
    if (end < view.start || start > view.end) continue;
    const width = Math.max(x(end) - x(start), NARROWEST_MARK);
    const left = Math.max(0, Math.min((x(start) + x(end) - width) / 2, pixels - width));
    const key = `${Math.round(left / 3)} ${Math.round(width / 3)}`;
    if ((marks.get(key)?.site.segments ?? -1) < site.segments)
      marks.set(key, { site, left, width });
  }
  const widestFirst = [...marks.values()].sort((a, b) => b.width - a.width);
  return widestFirst.map(({ site, left, width }) =>
    svg(
      "a",
      { href: addressOf(site.id), tabindex: -1 },
      svg("title", {}, `${site.id}: ${site.class}, ${sizeOf(site)}`),
      svg("rect", { class: "mark", x: left, y, width, height: LANE_HEIGHT, rx: 1.5 }),
    ),
  );
}

/** @type {(view: View, pixels: number, lane: Lane, top: number) => SVGElement} */
function drawLane(view, pixels, lane, top) {
  const y = top + CAPTION_HEIGHT;
  const width = barWidth(view, pixels / 2);
  const bars = barsIn(view, [lane], width);
  const d = outline(bars, width, scaleOf(view, pixels), y + LANE_HEIGHT - 3, () => LANE_HEIGHT - 6);
  return svg(
    "g",
    { class: lane },
    svg("text", { y: y - 3 }, LANE_CAPTIONS[lane]),
    svg("rect", { class: "lane", y, width: pixels, height: LANE_HEIGHT }),
    ...(listed.length < report.siteCount ? [svg("path", { class: "counted", d })] : []),
    ...drawMarks(view, pixels, lane, y),
  );
}

/** @type {(view: View, pixels: number, y: number) => SVGElement} */
function drawAxis(view, pixels, y) {
  const x = scaleOf(view, pixels);
  const room = 7 * grouped(view.end).length;
  const step = roundStep(((view.end - view.start) * (room + 24)) / pixels);
  const axis = svg("g", { "text-anchor": "middle" });
  let d = `M0 ${y}H${pixels}`;
  for (let tick = Math.ceil(view.start / step); tick * step <= view.end && d.length < 1e4; tick++) {
    const label = grouped(tick * step);
    const half = 3.3 * label.length;
    const centre = Math.max(half, Math.min(x(tick * step), pixels - half));
    d += `M${x(tick * step)} ${y}v5`;
    axis.append(svg("text", { x: centre, y: y + 17 }, label));
  }
  axis.append(svg("path", { d, stroke: "currentColor", "stroke-width": 0.6 }));
  return axis;
}

/** @type {(view: View) => void} */
function describe({ track, start, end }) {
  const size = rounded(end - start, track.unit);
  part("view").replaceChildren(
    html("strong", {}, track.name),
    ` ${grouped(start + 1)}–${grouped(end)} `,
    html("span", { class: "note" }, `${size} in view · ${counted(track.sites, "site")} in all`),
  );
  part("component-help").hidden = !track.isComponent;
  dim(part("pan-left"), start === track.start);
  dim(part("pan-right"), end === track.end);
  dim(part("zoom-out"), start === track.start && end === track.end);
}

/** @type {() => void} */
export function drawTrack() {
  const view = drawnView();
  const pixels = Math.max(canvas.clientWidth, 1);
  const lanes = LANES.filter((lane) => view.track.bins[lane].length > 0).reverse();
  /** @type {(index: number) => number} */
  const topOf = (index) => DENSITY_BASE + 2 + index * (CAPTION_HEIGHT + LANE_HEIGHT);
  canvas.setAttribute("height", `${topOf(lanes.length) + AXIS_HEIGHT}`);
  canvas.replaceChildren(
    drawDensity(view, pixels),
    ...lanes.map((lane, index) => drawLane(view, pixels, lane, topOf(index))),
    drawAxis(view, pixels, topOf(lanes.length) + 5),
  );
  describe(view);
}
