// The site that is open, over the page.

/** @import { Details, Site } from "./data.js" */
import { alleleTable, alleleTitle, copyNumbers, sampleInSite } from "./alleles.js";
import { quoted, siteCommands } from "./commands.js";
import { listed, report, sitesById, unpackSite } from "./data.js";
import { byId, copy, dim, part } from "./dom.js";
import { listenToPicture, showPicture } from "./picture.js";
import { relativeTables } from "./relatives.js";
import { addressOf, onState, state } from "./state.js";
import { neighbourOf } from "./table.js";
import { classLabel, counted, grouped } from "./words.js";

const NEIGHBOURS = { "previous-site": -1, "next-site": 1 };

const dialog = byId("site", HTMLDialogElement);

/** @type {{id: string, site?: Site, details?: Details} | null} */
let opened = null;

/** @type {(site: Site) => string[]} */
function factsOf({ places, isBorrowed, isOnContig, segments, bases, depth }) {
  const [{ track, start, end }] = places;
  const place = isOnContig ? `${track} ${grouped(start)}–${grouped(end)}` : track;
  const first = places.length > 1 ? `first at ${place}` : place;
  return [
    isBorrowed ? `off the reference, in a site at ${place}` : first,
    counted(segments, "segment"),
    ...(bases === null ? [] : [counted(bases, "base")]),
    `depth ${depth}`,
  ];
}

/**
 * What depends on the sample and the filters.
 * @type {() => void}
 */
function refreshSite() {
  if (!opened) return;
  const { id, site, details } = opened;
  for (const [button, rows] of Object.entries(NEIGHBOURS)) {
    dim(part(button), !neighbourOf(id, rows));
  }
  if (!site || !details) return;
  part("allele-title").textContent = alleleTitle(site, details);
  part("copy-numbers").textContent = copyNumbers(details);
  part("sample-in-site").textContent = sampleInSite(details);
  part("alleles").replaceChildren(alleleTable(details));
  part("relatives").replaceChildren(...relativeTables(site, details));
  const row = part("alleles").querySelector(".sought");
  if (row instanceof HTMLElement) {
    row.closest(".scroller")?.scrollTo({ top: row.offsetTop - 2 * row.offsetHeight });
  }
}

/** @type {(wanted: NonNullable<typeof opened>) => void} */
function openDialog(wanted) {
  opened = wanted;
  part("site-title").textContent = `Site ${wanted.id}`;
  part("site-body").hidden = !wanted.details;
  part("copy-link").classList.remove("copied");
  const argument = wanted.details?.argument ?? quoted(wanted.id);
  part("site-commands").replaceChildren(...siteCommands(argument));
  if (!dialog.open) dialog.showModal();
  refreshSite();
  if (!dialog.contains(document.activeElement)) part("close-site").focus();
  dialog.scrollTo(0, 0);
}

/** @type {(id: string) => void} */
function showLack(id) {
  const { siteCount } = report;
  const hasAll = listed.length === siteCount;
  part("site-facts").textContent = hasAll
    ? "The graph has no site with this id."
    : `It is not in this page, which holds ${grouped(listed.length)} of the graph's ` +
      `${counted(siteCount, "site")}. These commands show it.`;
  openDialog({ id });
  if (hasAll) part("site-commands").replaceChildren();
}

/** @type {() => Promise<void>} */
async function followState() {
  const id = state.site;
  if (id === opened?.id) return refreshSite();
  if (id === "") {
    opened = null;
    return dialog.close();
  }
  const site = sitesById.get(id);
  if (!site) return showLack(id);
  const { details, svg } = await unpackSite(site);
  if (id !== state.site || id === opened?.id) return;
  part("site-facts").replaceChildren(classLabel(site.class), ` · ${factsOf(site).join(" · ")}`);
  openDialog({ id, site, details });
  showPicture(svg, details.drawn);
}

/** @type {() => void} */
export function listenForSites() {
  for (const [button, rows] of Object.entries(NEIGHBOURS)) {
    part(button).addEventListener("click", () => {
      const neighbour = neighbourOf(state.site, rows);
      if (neighbour) location.hash = addressOf(neighbour.id);
    });
  }
  part("copy-link").addEventListener("click", () => {
    copy(new URL(addressOf(state.site), location.href).href, part("copy-link"));
  });
  part("close-site").addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => {
    if (!dialog.open && state.site === opened?.id) location.hash = addressOf("");
  });
  listenToPicture();
  onState(followState);
  followState();
}
