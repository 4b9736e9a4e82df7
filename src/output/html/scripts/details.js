// The tables under a site's picture: its alleles, its parent and its children.

/** @import { Details, Relative, Site } from "./data.js" */
import { sitesByRow } from "./data.js";
import { html, meter } from "./dom.js";
import { addressOf, classLabel, counted, grouped } from "./words.js";

/**
 * A title that starts with `#` is that of a column of numbers.
 * @type {(titles: string[], rows: HTMLElement[]) => HTMLElement}
 */
function tableOf(titles, rows) {
  const headings = titles.map((title) =>
    html("th", { scope: "col", class: title[0] === "#" ? "number" : "" }, title.replace("#", "")),
  );
  const head = html("thead", {}, html("tr", {}, ...headings));
  return html("div", { class: "scroller" }, html("table", {}, head, html("tbody", {}, ...rows)));
}

/** @type {(number: number | null) => HTMLElement} */
function numberCell(number) {
  return html("td", { class: "number" }, grouped(number));
}

/** @type {(text: string) => HTMLElement} */
function note(text) {
  return html("p", { class: "note" }, text);
}

/** @type {(site: Site, details: Details) => HTMLElement[]} */
export function alleleTable(site, { alleles, walks }) {
  if (alleles.length === 0) {
    const why = site.alleles === null ? "The graph has no paths." : "No path crosses this site.";
    const range = [...new Set(walks)].map(grouped).join(" to ");
    return [
      html("h3", {}, "Alleles"),
      note(walks ? `${why} Walks through the site are ${range} bp long.` : why),
    ];
  }
  const count = site.alleles ?? alleles.length;
  const most = Math.max(...alleles.map(({ haplotypes }) => haplotypes));
  const rows = alleles.map(({ bases, haplotypes, isReference, text }, index) =>
    html(
      "tr",
      {},
      html("td", {}, isReference ? html("strong", {}, "reference") : `${index + 1}`),
      numberCell(bases),
      numberCell(haplotypes),
      meter(haplotypes / most, isReference ? "small" : "large"),
      html("td", { title: text, class: "allele" }, html("code", {}, text || "–")),
    ),
  );
  return [
    html("h3", {}, counted(count, "allele")),
    tableOf(["Allele", "#Length", "#Haplotypes", "Share", "Sequence or walk"], rows),
    ...(alleles.length < count
      ? [note(`Left out: ${grouped(count - alleles.length)} more, none of them commoner.`)]
      : []),
  ];
}

/** @type {(relatives: Relative[]) => HTMLElement} */
function relativeTable(relatives) {
  const rows = relatives.map((relative) => {
    const site = sitesByRow.get(relative.row);
    return html(
      "tr",
      {},
      html("td", {}, site ? html("a", { href: addressOf(site) }, site.id) : relative.id),
      html("td", {}, classLabel(relative.class)),
      numberCell(relative.bases),
      numberCell(relative.segments),
    );
  });
  return tableOf(["Site", "Class", "#Bases", "#Segments"], rows);
}

/** @type {(details: Details) => HTMLElement[]} */
export function relativeTables({ parent, children, childCount }) {
  const parts = [
    html("h3", {}, "Parent"),
    parent ? relativeTable([parent]) : note("It lies in no other site."),
    html("h3", {}, childCount === 0 ? "Children" : counted(childCount, "child", "children")),
    childCount === 0 ? note("No site lies inside it.") : relativeTable(children),
  ];
  if (children.length < childCount) {
    parts.push(note(`Left out: ${grouped(childCount - children.length)} smaller.`));
  }
  if ([parent, ...children].some((relative) => relative && !sitesByRow.has(relative.row))) {
    parts.push(
      note("A site with no link is not in this page. Put its id in the command to draw it."),
    );
  }
  return parts;
}
