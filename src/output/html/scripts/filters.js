// The controls above the table: which sites they keep, and the options of `sites` that do the same.

/** @import { Place, Site, Traits } from "./data.js" */
/** @import { View } from "./search.js" */
import { regionOption } from "./commands.js";
import { laneOf, listed, report } from "./data.js";
import { byId, html, part } from "./dom.js";
import { sample, sampleNames } from "./samples.js";
import { NO_FILTERS, change, onState, state } from "./state.js";
import { sought } from "./view.js";
import { regionText } from "./words.js";

/** A longer list of samples makes a browser slow. */
const MOST_SUGGESTIONS = 5000;

const searchBox = byId("search", HTMLInputElement);
const classFilter = byId("class-filter", HTMLSelectElement);
const sizeFilter = byId("size-filter", HTMLInputElement);
const topFilter = byId("top-filter", HTMLInputElement);
/** One is above the table, and one above a site's alleles. */
const sampleBoxes = ["sample", "site-sample"].map((id) => byId(id, HTMLInputElement));
const classChoices = report.byClass.map(({ name }) => name);
if (classChoices.some((name) => laneOf(name) === "tangled")) classChoices.push("tangled");

/** @type {() => string} */
function chosenClass() {
  return classChoices.includes(state.class) ? state.class : "";
}

/** @type {() => number} */
export function leastBases() {
  return Math.max(0, Math.ceil(+state.bases) || 0);
}

/** @type {(className: string) => boolean} */
export function isOfChosenClass(className) {
  const [chosen, isTangled] = [chosenClass(), laneOf(className) === "tangled"];
  return ["", className, isTangled ? "tangled" : "ultrabubble"].includes(chosen);
}

/**
 * An empty inside counts as the base before it.
 * @type {(place: Place, view: View) => boolean}
 */
export function overlaps({ track, start, end }, view) {
  if (track !== view.track.name) return false;
  return Math.min(start, Math.max(end - 1, 0)) < view.end && Math.max(end, 1) > view.start;
}

/**
 * Whether it passes those filters that `sites` has too.
 * @type {(site: Traits) => boolean}
 */
export function matches(site) {
  const { view } = sought;
  return (
    (!view || site.places.some((place) => overlaps(place, view))) &&
    isOfChosenClass(site.class) &&
    (site.bases ?? 0) >= leastBases() &&
    !(state.top && site.depth > 0)
  );
}

/** @type {(site: Site) => boolean} */
export function isWanted(site) {
  return (
    !sought.problem &&
    matches(site) &&
    site.id.includes(sought.id ?? "") &&
    (sample?.genotypes.has(site) ?? true)
  );
}

/** @type {() => string[]} */
export function filterOptions() {
  const [{ view }, chosen] = [sought, chosenClass()];
  const options = [];
  if (view && !view.track.isComponent) options.push(regionOption(view));
  if (chosen === "tangled") options.push("--type cyclic,tipped");
  else if (["tipped", "ultrabubble"].includes(chosen)) options.push(`--type ${chosen}`);
  else if (chosen) options.push(`--class ${chosen}`);
  if (leastBases() > 0) options.push(`--min-bases ${leastBases()}`);
  if (state.top) options.push("--max-depth 0");
  return options;
}

/** @type {() => void} */
function fillControls() {
  /** @type {(control: HTMLInputElement | HTMLSelectElement, value: string) => void} */
  const fill = (control, value) => {
    // Setting the value that a box has would disturb one who is typing there.
    if (control.value !== value) control.value = value;
  };
  fill(searchBox, state.search);
  fill(classFilter, chosenClass());
  fill(sizeFilter, state.bases);
  for (const box of sampleBoxes) fill(box, state.sample);
  topFilter.checked = state.top !== "";
  searchBox.setAttribute("aria-invalid", `${!!sought.problem}`);
  part("problem").textContent = sought.problem ?? sample?.problem ?? "";
}

/** @type {() => Promise<void>} */
async function suggestSamples() {
  const names = (await sampleNames()).slice(0, MOST_SUGGESTIONS);
  part("samples").replaceChildren(...names.map((name) => html("option", {}, name)));
}

/** @type {() => void} */
export function showFilters() {
  classFilter.append(...classChoices.map((name) => html("option", {}, name)));
  const contig = report.tracks.find((track) => !track.isComponent);
  searchBox.placeholder = contig
    ? regionText({ ...contig, track: contig.name })
    : (listed[0]?.id ?? "");
  part("filters").hidden = report.siteCount === 0;

  part("filters").addEventListener("submit", (event) => event.preventDefault());
  searchBox.addEventListener("input", () => change({ search: searchBox.value }));
  classFilter.addEventListener("input", () => change({ class: classFilter.value }));
  sizeFilter.addEventListener("input", () => change({ bases: sizeFilter.value }));
  topFilter.addEventListener("input", () => change({ top: topFilter.checked ? "1" : "" }));
  part("clear-filters").addEventListener("click", () => change(NO_FILTERS));
  for (const box of sampleBoxes) {
    box.closest("label")?.toggleAttribute("hidden", report.haplotypes === 0);
    box.addEventListener("input", () => change({ sample: box.value }));
    box.addEventListener("focus", suggestSamples, { once: true });
  }
  onState(fillControls);
  fillControls();
}
