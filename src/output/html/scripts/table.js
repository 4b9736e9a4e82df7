// The table of sites, with its filters.

/** @import { Site } from "./data.js" */
/** @import { Child } from "./dom.js" */
/** @import { View } from "./view.js" */
import { listed, report } from "./data.js";
import { button, byId, html, pager, part } from "./dom.js";
import { parsePlace } from "./search.js";
import { chooseView, chosenView, onView } from "./view.js";
import { addressOf, classLabel, counted, grouped } from "./words.js";

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(site: Site) => string | number | null} value
 * @property {(site: Site) => Child} [text] With none, the value is a number.
 * @property {boolean} [startsDescending]
 */

const ROWS_IN_PAGE = 20;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

/** @type {Column[]} */
const COLUMNS = [
  {
    title: "Site",
    value: (site) => site.id,
    text: (site) => html("a", { href: addressOf(site) }, site.id),
  },
  { title: "Class", value: (site) => site.class, text: (site) => classLabel(site.class) },
  { title: "Bases", value: (site) => site.bases, startsDescending: true },
  { title: "Segments", value: (site) => site.segments, startsDescending: true },
  { title: "Alleles", value: (site) => site.alleles, startsDescending: true },
  { title: "Depth", value: (site) => site.depth },
  {
    title: report.reference === null ? "Component" : "Contig",
    value: (site) => site.track,
    text: (site) => `${site.track}${site.isBorrowed ? " (site around it)" : ""}`,
  },
  { title: "Start", value: (site) => (site.isOnContig ? site.start : null) },
  { title: "End", value: (site) => (site.isOnContig ? site.end : null) },
];

const columns = COLUMNS.filter((column) => listed.some((site) => column.value(site) !== null));
const searchBox = byId("search", HTMLInputElement);
const classFilter = byId("class-filter", HTMLSelectElement);
const sizeFilter = byId("size-filter", HTMLInputElement);
const topFilter = byId("top-filter", HTMLInputElement);
const showRows = pager(part("site-pager"), ROWS_IN_PAGE, fillRows);

let order = { column: columns.find((column) => column.startsDescending), isDescending: true };
/** What the search box holds, if that is no place. */
let soughtId = "";
/** @type {Site[]} */
let shownSites = [];

/**
 * The site so many rows further down in the table.
 * @type {(site: Site, rows: number) => Site | undefined}
 */
export function neighbourOf(site, rows) {
  const index = shownSites.indexOf(site);
  return index < 0 ? undefined : shownSites[index + rows];
}

/** @type {(sites: Site[]) => void} */
function fillRows(sites) {
  const rows = sites.map((site) => {
    const cells = columns.map(({ value, text }) => {
      const number = value(site);
      if (text) return html("td", {}, text(site));
      return html("td", { class: "number" }, grouped(typeof number === "number" ? number : null));
    });
    const row = html("tr", {}, ...cells);
    row.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLAnchorElement)) row.querySelector("a")?.click();
    });
    return row;
  });
  part("site-rows").replaceChildren(...rows);
}

/**
 * An empty inside counts as the base before it.
 * @type {(site: Site, view: View) => boolean}
 */
function overlaps({ track, start, end }, view) {
  if (track !== view.track.name) return false;
  return Math.min(start, Math.max(end - 1, 0)) < view.end && Math.max(end, 1) > view.start;
}

/** @type {(site: Site) => boolean} */
function isWanted(site) {
  const view = chosenView();
  return (
    (view === null || overlaps(site, view)) &&
    site.id.includes(soughtId) &&
    ["", site.class].includes(classFilter.value) &&
    (site.bases ?? 0) >= +sizeFilter.value &&
    !(topFilter.checked && site.depth > 0)
  );
}

/**
 * Sites with no value come last either way.
 * @type {(a: Site, b: Site) => number}
 */
function compareSites(a, b) {
  const [x, y] = [a, b].map((site) => order.column?.value(site) ?? null);
  if (x === y) return a.start - b.start || a.row - b.row;
  if (x === null || y === null) return x === null ? 1 : -1;
  const rise = typeof x === "number" ? x - +y : NATURAL_ORDER.compare(x, `${y}`);
  return order.isDescending ? -rise : rise;
}

/** @type {() => string} */
function tally() {
  const [view, { siteCount }] = [chosenView(), report];
  if (siteCount === 0) return "The graph has no sites.";
  const where = view ? ` in ${view.track.name} ${grouped(view.start)}–${grouped(view.end)}` : "";
  const held = listed.length < siteCount ? `${grouped(listed.length)} of the graph's` : "all";
  const found = shownSites.length === 0 ? "No site found" : counted(shownSites.length, "site");
  return `${found}${where}. The page holds ${held} ${grouped(siteCount)}.`;
}

/** @type {() => void} */
function refreshTable() {
  shownSites = listed.filter(isWanted).sort(compareSites);
  showRows(shownSites);
  part("site-count").textContent = tally();
  columns.forEach((column, index) => {
    const direction = order.isDescending ? "descending" : "ascending";
    const heading = part("site-columns").children[index];
    heading.setAttribute("aria-sort", column === order.column ? direction : "none");
  });
}

/** @type {(column: Column) => HTMLElement} */
function headingOf(column) {
  const sort = () => {
    const isDescending = column === order.column ? !order.isDescending : !!column.startsDescending;
    order = { column, isDescending };
    refreshTable();
  };
  const attributes = { scope: "col", class: column.text ? "" : "number" };
  return html("th", attributes, button({}, sort, column.title));
}

/** @type {(text: string) => void} */
function search(text) {
  const place = parsePlace(text);
  soughtId = place ? "" : text;
  chooseView(place);
}

/** @type {() => void} */
export function showTable() {
  part("site-columns").append(...columns.map(headingOf));
  classFilter.append(...report.byClass.map(({ name }) => html("option", {}, name)));
  const contig = report.tracks.find((track) => !track.isComponent);
  searchBox.placeholder = contig
    ? `${contig.name}:${contig.start + 1}-${contig.end}`
    : (listed[0]?.id ?? "");

  const filters = byId("filters", HTMLFormElement);
  filters.hidden = listed.length === 0;
  filters.addEventListener("submit", (event) => event.preventDefault());
  filters.addEventListener("input", ({ target }) => {
    if (target === searchBox) search(searchBox.value.trim());
    else refreshTable();
  });
  part("clear-filters").addEventListener("click", () => {
    filters.reset();
    search("");
  });
  onView(refreshTable);
  refreshTable();
}
