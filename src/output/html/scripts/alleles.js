// A site's alleles, with those who carry each.

/** @import { Allele, Details, Site } from "./data.js" */
/** @import { Child } from "./dom.js" */
import { report } from "./data.js";
import { html, meter, note, tableOf } from "./dom.js";
import { allelesOf, sample } from "./samples.js";
import { counted, grouped, numberCell } from "./words.js";

/** Further carriers are folded away. */
const CARRIERS_IN_SIGHT = 3;

/** @type {(allele: Allele) => string[]} */
function soughtCarriers({ carriers }) {
  return carriers.filter((carrier) => sample?.haplotypes.includes(carrier));
}

/**
 * The sample that is sought comes first.
 * @type {(allele: Allele) => HTMLElement}
 */
function carrierCell(allele) {
  const marked = soughtCarriers(allele);
  const others = allele.carriers.filter((carrier) => !marked.includes(carrier));
  /** @type {Child[]} */
  const first = marked.flatMap((carrier) => [html("mark", {}, carrier), " "]);
  first.push(others.splice(0, Math.max(0, CARRIERS_IN_SIGHT - marked.length)).join(" "));
  if (others.length === 0) return html("td", { class: "carriers" }, ...first);
  const summary = html("summary", {}, ...first, " ", html("u", {}, `+${grouped(others.length)}`));
  return html("td", { class: "carriers" }, html("details", {}, summary, others.join(" ")));
}

/**
 * With paths, a share is of all haplotypes. Without, it is of the arms' depths.
 * @type {(details: Details) => [string[], (allele: Allele, number: number) => Child[]][]}
 */
function alleleColumns({ alleles, hasReference }) {
  const hasCarriers = alleles.some(({ carriers }) => carriers.length > 0);
  const depths = alleles.reduce((sum, { depth }) => sum + (depth ?? 0), 0);
  /** @type {(number: number) => boolean} */
  const isReference = (number) => hasReference && number === 0;
  /** @type {(share: number, number: number) => Child[]} */
  const shareCells = (share, number) => [
    html("td", { class: "number" }, `${grouped(100 * share)}%`),
    meter(share, isReference(number) ? "small" : "large"),
  ];
  /** @type {ReturnType<typeof alleleColumns>} */
  const all = [
    [
      ["Allele"],
      (_, number) => [html("td", {}, `${number}${isReference(number) ? " (ref)" : ""}`)],
    ],
    [["#Length"], ({ length }) => [numberCell(length)]],
    [["#Copies"], ({ copies }) => [numberCell(copies)]],
    [["#Inverted"], ({ inverted }) => [numberCell(inverted)]],
  ];
  if (depths > 0) all.push([["#Read depth"], ({ depth }) => [numberCell(depth)]]);
  if (hasCarriers) {
    all.push(
      [["#Haplotypes"], ({ carriers }) => [numberCell(carriers.length)]],
      [["#Share", ""], ({ carriers }, at) => shareCells(carriers.length / report.haplotypes, at)],
      [["Carriers"], (allele) => [carrierCell(allele)]],
    );
  } else if (depths > 0) {
    all.push([["#Share", ""], ({ depth }, at) => shareCells((depth ?? 0) / depths, at)]);
  }
  all.push([
    ["Sequence or walk"],
    ({ text }) => [html("td", { title: text, class: "allele" }, html("code", {}, text || "–"))],
  ]);
  return all;
}

/** @type {(details: Details) => string} */
export function sampleInSite(details) {
  if (!sample) return "";
  if (sample.problem) return sample.problem;
  const { haplotypes } = sample;
  const none = details.hasMoreAlleles ? "has none of these" : "does not cross this site";
  const sentences = allelesOf(details, haplotypes).map((numbers, index) => {
    const some = `has ${numbers.length === 1 ? "allele" : "alleles"} ${numbers.join(", ")}`;
    return `${haplotypes[index]} ${numbers.length === 0 ? none : some}.`;
  });
  return sentences.join(" ");
}

/**
 * Such as `1 copy: 13 haplotypes · 2 copies: 72 haplotypes`, if the site is a repeat.
 * @type {(details: Details) => string}
 */
export function copyNumbers({ alleles, hasMoreAlleles }) {
  if (hasMoreAlleles || !alleles.some(({ copies }) => (copies ?? 0) > 1)) return "";
  const numbers = [...new Set(alleles.flatMap(({ copies }) => copies ?? []))].sort((a, b) => a - b);
  const parts = numbers.map((number) => {
    const carriers = alleles.flatMap((allele) => (allele.copies === number ? allele.carriers : []));
    return `${counted(number, "copy", "copies")}: ${counted(new Set(carriers).size, "haplotype")}`;
  });
  return parts.join(" · ");
}

/** @type {(site: Site, details: Details) => string} */
export function alleleTitle(site, { alleles, hasMoreAlleles }) {
  const noun = report.haplotypes === 0 ? "arm" : "allele";
  if (alleles.length === 0) return "Alleles";
  if (!hasMoreAlleles) return counted(alleles.length, noun);
  const all = site.alleles === null ? `its ${noun}s` : counted(site.alleles, noun);
  return `The first ${grouped(alleles.length)} of ${all}`;
}

/** @type {(details: Details) => HTMLElement} */
export function alleleTable(details) {
  if (details.alleles.length === 0) {
    if (report.haplotypes > 0) return note("No path crosses this site.");
    return note(
      "The graph has no paths, and a site with a cycle or a dead end has no list of arms.",
    );
  }
  const parts = alleleColumns(details);
  const rows = details.alleles.map((allele, number) =>
    html(
      "tr",
      { class: soughtCarriers(allele).length > 0 ? "sought" : "" },
      ...parts.flatMap(([, cells]) => cells(allele, number)),
    ),
  );
  return tableOf(
    parts.flatMap(([titles]) => titles),
    rows,
  );
}
