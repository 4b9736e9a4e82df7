// The table of sites.

/** @import { Place, Site } from "./data.js" */
/** @import { Child } from "./dom.js" */
import { listed, report } from "./data.js";
import { button, html, pager, part } from "./dom.js";
import { isWanted, overlaps } from "./filters.js";
import { sample } from "./samples.js";
import { addressOf, change, onState, state } from "./state.js";
import { showTally } from "./tally.js";
import { sought } from "./view.js";
import { NATURAL_ORDER, classLabel, grouped, numberCell } from "./words.js";

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(site: Site) => string | number | null} value
 * @property {(site: Site) => Child} [text] With none, the value is a number.
 * @property {boolean} [startsDescending]
 */

const ROWS_IN_PAGE = 20;

/** @type {Column[]} */
const COLUMNS = [
  {
    title: "Site",
    value: (site) => site.id,
    text: (site) => html("a", { href: addressOf(site.id) }, site.id),
  },
  {
    title: "Genotype",
    value: (site) => sample?.genotypes.get(site) ?? null,
    text: (site) => sample?.genotypes.get(site) ?? "",
  },
  { title: "Class", value: (site) => site.class, text: (site) => classLabel(site.class) },
  { title: "Bases", value: (site) => site.bases, startsDescending: true },
  { title: "Segments", value: (site) => site.segments, startsDescending: true },
  { title: "Alleles", value: (site) => site.alleles, startsDescending: true },
  { title: "Arms", value: (site) => site.arms[0]?.length ?? null, text: armsOf },
  { title: "Nesting", value: (site) => site.depth },
  {
    title: report.reference === null ? "Component" : "Contig",
    value: (site) => placeInView(site).track,
    text: (site) => `${placeInView(site).track}${site.isBorrowed ? " (site around it)" : ""}`,
  },
  { title: "Start", value: (site) => (site.isOnContig ? placeInView(site).start : null) },
  { title: "End", value: (site) => (site.isOnContig ? placeInView(site).end : null) },
];

const showRows = pager(part("site-pager"), ROWS_IN_PAGE, fillRows);

/**
 * Those in which some site has a value.
 * @type {Column[]}
 */
let columns = [];
/** @type {Site[]} */
let shownSites = [];
/** What the rows were made for. Opening a site must leave them, with their page and their focus. */
let shownFor = "";

/**
 * Of a repeat's copies, the first that is in view.
 * @type {(site: Site) => Place}
 */
function placeInView({ places }) {
  const { view } = sought;
  return places.find((place) => view && overlaps(place, view)) ?? places[0];
}

/**
 * Such as `7 bp at 28.5× | 6 bp at 3×`.
 * @type {(site: Site) => string}
 */
function armsOf({ arms, alleles }) {
  const texts = arms.map(
    ({ length, depth }) => `${grouped(length)} bp${depth === null ? "" : ` at ${grouped(depth)}×`}`,
  );
  return [...texts, ...((alleles ?? Infinity) > arms.length && arms[0] ? ["…"] : [])].join(" | ");
}

/**
 * The site so many rows further down in the table.
 * @type {(id: string, rows: number) => Site | undefined}
 */
export function neighbourOf(id, rows) {
  const index = shownSites.findIndex((site) => site.id === id);
  return index < 0 ? undefined : shownSites[index + rows];
}

/** @type {(sites: Site[]) => void} */
function fillRows(sites) {
  const rows = sites.map((site) => {
    const cells = columns.map(({ value, text }) => {
      const number = value(site);
      if (text) return html("td", {}, text(site));
      return numberCell(typeof number === "number" ? number : null);
    });
    const row = html("tr", {}, ...cells);
    row.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLAnchorElement)) row.querySelector("a")?.click();
    });
    return row;
  });
  part("site-rows").replaceChildren(...rows);
}

/** @type {() => {column: Column | undefined, isDescending: boolean}} */
function sortOrder() {
  const column = columns.find(({ title }) => title === state.sort.replace("-", ""));
  if (column) return { column, isDescending: state.sort.startsWith("-") };
  return { column: columns.find((each) => each.startsDescending), isDescending: true };
}

/**
 * Sites with no value come last either way.
 * @type {(sites: Site[]) => Site[]}
 */
function sorted(sites) {
  const { column, isDescending } = sortOrder();
  return sites.sort((a, b) => {
    const [x, y] = [a, b].map((site) => column?.value(site) ?? null);
    if (x === y) return a.places[0].start - b.places[0].start || a.row - b.row;
    if (x === null || y === null) return x === null ? 1 : -1;
    const rise = typeof x === "number" ? x - +y : NATURAL_ORDER.compare(x, `${y}`);
    return isDescending ? -rise : rise;
  });
}

/** @type {(column: Column) => HTMLElement} */
function headingOf(column) {
  const sort = () => {
    const order = sortOrder();
    const isDescending = column === order.column ? !order.isDescending : column.startsDescending;
    change({ sort: `${isDescending ? "-" : ""}${column.title}` });
  };
  const attributes = { scope: "col", class: column.text ? "" : "number" };
  return html("th", attributes, button({}, sort, column.title));
}

/** @type {() => void} */
function refreshTable() {
  const wanted = addressOf("") + sample?.name;
  if (wanted === shownFor) return;
  shownFor = wanted;
  columns = COLUMNS.filter((column) => listed.some((site) => column.value(site) !== null));
  const order = sortOrder();
  COLUMNS.forEach((column, index) => {
    const direction = order.isDescending ? "descending" : "ascending";
    const heading = part("site-columns").children[index];
    heading.toggleAttribute("hidden", !columns.includes(column));
    heading.setAttribute("aria-sort", column === order.column ? direction : "none");
  });
  shownSites = sorted(listed.filter(isWanted));
  showRows(shownSites);
  showTally(shownSites.length);
}

/** @type {() => void} */
export function showTable() {
  part("site-columns").append(...COLUMNS.map(headingOf));
  onState(refreshTable);
  refreshTable();
}
