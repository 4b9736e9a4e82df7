// The counts and the charts, which never change.

/** @import { Bucket } from "./data.js" */
/** @import { Child } from "./dom.js" */
import { laneOf, listed, report } from "./data.js";
import { html, meter, part } from "./dom.js";
import { classLabel, counted, grouped, regionText, rounded } from "./words.js";

/** @typedef {{label: Child, count: number, colour?: string}} Bar */

/** @type {(id: string, terms: [string, string][]) => void} */
function fillTerms(id, terms) {
  part(id).append(
    ...terms.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value))),
  );
}

/** @type {(lane: string) => number} */
function sitesIn(lane) {
  const classes = report.byClass.filter(({ name }) => laneOf(name) === lane);
  return classes.reduce((sum, { count }) => sum + count, 0);
}

/** @type {() => void} */
function showCounts() {
  const { stats } = report;
  fillTerms("headline", [
    ["segments", grouped(stats.segments)],
    ["links", grouped(stats.links)],
    [stats.components === 1 ? "component" : "components", grouped(stats.components)],
    [report.haplotypes === 1 ? "haplotype" : "haplotypes", grouped(report.haplotypes)],
    ["sites", grouped(report.siteCount)],
    ["large (sv)", grouped(sitesIn("large"))],
    ["tangled", grouped(sitesIn("tangled"))],
  ]);
  /** @type {(kind: "snarls" | "superbubbles" | "ultrabubbles") => [string, string]} */
  const results = (kind) => [
    kind,
    `${grouped(stats[kind])} and ${grouped(stats[`trivial_${kind}`])} trivial`,
  ];
  fillTerms("counts", [
    ["segments", grouped(stats.segments)],
    ["links", grouped(stats.links)],
    ["components", grouped(stats.components)],
    ["tips", grouped(stats.tips)],
    ["blocks", grouped(stats.blocks)],
    ["largest block", `${(100 * stats.largest_block.share_of_links).toFixed(1)}% of the links`],
    ["S-nodes", grouped(stats.s_nodes)],
    ["P-nodes", grouped(stats.p_nodes)],
    ["R-nodes", grouped(stats.r_nodes)],
    results("snarls"),
    results("superbubbles"),
    results("ultrabubbles"),
  ]);
}

/** @type {(title: string, note: string, bars: Bar[]) => void} */
function addChart(title, note, bars) {
  const most = Math.max(0, ...bars.map(({ count }) => count));
  if (most === 0) return;
  const shown = bars.filter(({ count }, index) => count > 0 || bars[index - 1]?.count > 0);
  const rows = shown.map(({ label, count, colour }) =>
    count === 0
      ? html("tr", {}, html("td", { class: "note", "aria-label": "none" }, "…"))
      : html(
          "tr",
          {},
          html("th", { scope: "row" }, label),
          html("td", { class: "number" }, grouped(count)),
          meter(Math.log1p(count) / Math.log1p(most), colour),
        ),
  );
  const caption = html("p", { class: "note" }, `${note} Bars are on a log scale.`);
  const table = html("table", { "aria-label": title }, ...rows);
  part("charts").append(html("section", {}, html("h2", {}, title), table, caption));
}

/** @type {(bucket: Bucket) => Bar} */
function rangeBar({ from, to, count }) {
  return { label: from === to ? grouped(from) : `${grouped(from)}–${grouped(to)}`, count };
}

/** @type {(bucket: Bucket) => Bar} */
function sizeBar(bucket) {
  if (report.sizeUnit === "segments" || bucket.from < 1000) return rangeBar(bucket);
  const label = `${rounded(bucket.from, "bp")}–${rounded(bucket.to + 1, "bp")}`;
  return { label, count: bucket.count };
}

/** @type {() => void} */
function showCharts() {
  const classes = report.byClass.map(({ name, count }) => ({
    label: classLabel(name),
    count,
    colour: laneOf(name),
  }));
  const blocks = report.stats.block_sizes.map(({ min_links: from, max_links: to, blocks }) =>
    rangeBar({ from, to, count: blocks }),
  );
  const inside = report.sizeUnit === "bp" ? "Bases" : "Segments";
  addChart("Sites by class", "An sv has a walk of 50 bases or more.", classes);
  addChart("Sites by size", `${inside} inside, in all alleles.`, report.bySize.map(sizeBar));
  addChart("Sites by depth", "Depth 0 lies in no other site.", report.byDepth.map(rangeBar));
  addChart("Blocks by size", "Links in a block.", blocks);
}

/** @type {() => void} */
function showLeftOut() {
  const { siteCount, tracks, trackCount, region } = report;
  const lines = [];
  if (listed.length < siteCount) {
    const which = region === null ? "" : `, all in ${regionText(region)}`;
    lines.push(
      `The table and the pictures hold ${grouped(listed.length)} of ${counted(siteCount, "site")}` +
        `${which}: the largest, the most varied, the most tangled, and the largest of each ` +
        "stretch. The tracks and the charts count all of them. The commands under the table give " +
        "the others.",
    );
  }
  if (tracks.length < trackCount) {
    const count = counted(
      trackCount - tracks.length,
      "contig or component",
      "contigs or components",
    );
    const sites = tracks.reduce((left, track) => left - track.sites, siteCount);
    lines.push(
      `No track is drawn for the ${count} with the fewest sites: ${grouped(sites)} in all.`,
    );
  }
  if (lines.length === 0) lines.push("The table holds every site of the graph.");
  lines.push("A trivial site, which is a single link, is not counted.");
  part("left-out").append(...lines.map((line) => html("li", {}, line)));
}

/** @type {() => void} */
export function showSummary() {
  part("reference").textContent =
    report.reference === null ? "No reference" : `Reference: ${report.reference}`;
  if (report.region) {
    part("region").hidden = false;
    part("region-link").textContent = regionText(report.region);
  }
  part("version").textContent = `Made by bubblefinder ${report.version}`;
  showCounts();
  showCharts();
  showLeftOut();
}
