// One site, over the page. The address says which, so that a link and the back button work.

/** @import { Details, Site } from "./data.js" */
import { detailsOf, listed, report, sitesByRow } from "./data.js";
import { alleleTable, relativeTables } from "./details.js";
import { byId, dim, html, part } from "./dom.js";
import { neighbourOf } from "./table.js";
import { addressOf, classLabel, counted, grouped } from "./words.js";

/** A picture that would shrink further is not fitted to the width at first. */
const LEAST_SCALE = 0.6;
/** A small picture is enlarged by this at most. */
const MOST_SCALE = 1.6;
const NEIGHBOURS = { "previous-site": -1, "next-site": 1 };

const dialog = byId("site", HTMLDialogElement);
const picture = part("picture");

/** @type {{site: Site, details: Details} | null} */
let opened = null;

/** @type {() => Site | undefined} */
function siteInAddress() {
  const id = new URLSearchParams(location.hash.slice(1)).get("site");
  return listed.find((site) => site.id === id);
}

/** @type {(site: Site) => string} */
function placeOf({ track, start, end, isBorrowed, isOnContig }) {
  if (!isOnContig) return track;
  const place = `${track} ${grouped(start)}–${grouped(end)}`;
  return isBorrowed ? `off the reference, in a site at ${place}` : place;
}

/** @type {(isFitted: boolean) => void} */
function fit(isFitted) {
  picture.classList.toggle("fitted", isFitted);
  part("fit-picture").setAttribute("aria-pressed", `${isFitted}`);
}

/** @type {(source: string) => void} */
function showPicture(source) {
  const drawing = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  let hasLinks = false;
  for (const shape of drawing.querySelectorAll("[data-site]")) {
    const site = sitesByRow.get(Number(shape.getAttribute("data-site")));
    if (!site) continue;
    hasLinks = true;
    shape.classList.add("listed");
    shape.addEventListener("click", () => (location.hash = addressOf(site)));
  }
  picture.replaceChildren(drawing);
  const scale = picture.clientWidth / Number(drawing.getAttribute("width"));
  const room = (0.55 * innerHeight) / Number(drawing.getAttribute("height"));
  picture.style.setProperty("--zoom", `${Math.max(1, Math.min(0.98 * scale, room, MOST_SCALE))}`);
  part("fit-picture").hidden = scale >= 1;
  fit(scale >= LEAST_SCALE);
  picture.scrollTo(0, (picture.scrollHeight - picture.clientHeight) / 2);
  part("picture-help").textContent =
    (report.haplotypes > 0
      ? "Widths and numbers count the haplotypes that cross this site. "
      : "") + (hasLinks ? "Click a nested site to open it." : "");
}

/** @type {(site: Site, details: Details) => void} */
function showSite(site, details) {
  opened = { site, details };
  const facts = [
    placeOf(site),
    counted(site.segments, "segment"),
    ...(site.bases === null ? [] : [counted(site.bases, "base")]),
    `depth ${site.depth}`,
  ];
  part("site-title").textContent = `Site ${site.id}`;
  part("site-facts").replaceChildren(classLabel(site.class), ` · ${facts.join(" · ")}`);
  part("site-link").setAttribute("href", addressOf(site));
  part("command").textContent = details.command;
  part("copy-command").textContent = "Copy";
  part("alleles").replaceChildren(...alleleTable(site, details));
  part("relatives").replaceChildren(...relativeTables(details));
  for (const [id, rows] of Object.entries(NEIGHBOURS)) dim(part(id), !neighbourOf(site, rows));
  if (!dialog.open) dialog.showModal();
  if (!dialog.contains(document.activeElement)) part("close-site").focus();
  dialog.scrollTo(0, 0);
  showPicture(details.svg);
}

/** @type {() => Promise<void>} */
async function followAddress() {
  const site = siteInAddress();
  if (!site) return dialog.close();
  const details = await detailsOf(site);
  if (site === siteInAddress()) showSite(site, details);
}

/** @type {() => void} */
function savePicture() {
  if (!opened) return;
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(opened.details.svg)}`;
  const name = opened.site.id.replace(/[^\w.]+/g, "-").slice(0, 100);
  html("a", { href, download: `site${name}.svg` }).click();
}

/**
 * Where the browser refuses, the command is left selected.
 * @type {() => Promise<void>}
 */
async function copyCommand() {
  getSelection()?.selectAllChildren(part("command"));
  try {
    await navigator.clipboard.writeText(part("command").textContent ?? "");
    part("copy-command").textContent = "Copied";
  } catch {
    part("copy-command").textContent = "Press Ctrl+C";
  }
}

/** @type {() => void} */
export function listenForSites() {
  for (const [id, rows] of Object.entries(NEIGHBOURS)) {
    part(id).addEventListener("click", () => {
      const neighbour = opened && neighbourOf(opened.site, rows);
      if (neighbour) location.hash = addressOf(neighbour);
    });
  }
  part("close-site").addEventListener("click", () => dialog.close());
  part("fit-picture").addEventListener("click", () => fit(!picture.classList.contains("fitted")));
  part("save-picture").addEventListener("click", savePicture);
  part("copy-command").addEventListener("click", copyCommand);
  dialog.addEventListener("close", () => {
    // An empty fragment would scroll to the top.
    if (!dialog.open && siteInAddress() === opened?.site) location.hash = "#all";
  });
  addEventListener("hashchange", followAddress);
  followAddress();
}
