// Says how many of the graph's sites the table holds, and gives the commands for the rest.

/** @import { View } from "./search.js" */
import { command, commandLine, piped, quoted, regionOption, siteCommands } from "./commands.js";
import { LANES, indexed, listed, report } from "./data.js";
import { barsIn } from "./density.js";
import { part } from "./dom.js";
import { filterOptions, isOfChosenClass, leastBases, matches } from "./filters.js";
import { sample } from "./samples.js";
import { state } from "./state.js";
import { sought } from "./view.js";
import { counted, grouped, regionText } from "./words.js";

/**
 * @typedef {object} Total
 * @property {number} count
 * @property {number} borrowed How many of them the reference does not cross.
 * @property {"exact" | "rough" | "unfiltered"} kind An unfiltered one is rough too, and heeds no
 *   filter but the place.
 */

/** @type {(view: View | undefined) => boolean} */
function isIndexed(view) {
  const { index, region } = report;
  if (index?.scope !== "region" || !region) return index !== null;
  return view?.track.name === region.track && view.start >= region.start && view.end <= region.end;
}

/**
 * How many of the graph's sites pass the filters. A very large graph has no index, which leaves the
 * counts of the charts and of the tracks' bins.
 * @type {() => Total}
 */
function total() {
  const { view } = sought;
  if (isIndexed(view)) {
    const sites = indexed.filter(matches);
    const borrowed = view ? sites.filter((site) => site.isBorrowed).length : 0;
    return { count: sites.length, borrowed, kind: "exact" };
  }
  const classes = report.byClass.filter(({ name }) => isOfChosenClass(name));
  const isNarrowed = leastBases() > 0 || state.top !== "";
  if (!view) {
    if (isNarrowed) return { count: report.siteCount, borrowed: 0, kind: "unfiltered" };
    const count = classes.reduce((sum, each) => sum + each.count, 0);
    return { count, borrowed: 0, kind: "exact" };
  }
  const { binWidth } = view.track;
  let count = 0;
  for (const [left, sites] of barsIn(view, LANES, binWidth)) {
    count +=
      (sites * (Math.min(left + binWidth, view.end) - Math.max(left, view.start))) / binWidth;
  }
  const kind = isNarrowed || classes.length < report.byClass.length ? "unfiltered" : "rough";
  return { count: Math.ceil(count), borrowed: 0, kind };
}

/**
 * The page holds so many of the sites that pass the filters.
 * @type {(held: number, total: Total) => string}
 */
function heldOfTotal(held, { count, borrowed, kind }) {
  const { view } = sought;
  const where = `in ${view ? regionText({ ...view, track: view.track.name }) : "the graph"}`;
  const all = counted(Math.max(count, held), "site");
  if (kind === "unfiltered") {
    return (
      `The page holds ${counted(held, "such site")}, and there may be more among the ` +
      `${view ? "roughly " : ""}${all} ${where}.`
    );
  }
  if (kind === "rough") return `The page holds ${grouped(held)} of roughly ${all} ${where}.`;
  const isFiltered = filterOptions().some((option) => !option.startsWith("--region"));
  const sites = counted(count, isFiltered ? "such site" : "site");
  if (count === 0) return `There is no ${isFiltered ? "such " : ""}site ${where}.`;
  const share = held < count ? `${grouped(held)} of the` : count === 1 ? "the" : "all";
  const off = borrowed > 0 ? ` The reference crosses ${grouped(count - borrowed)} of them.` : "";
  return `The page holds ${share} ${sites} ${where}.${off}`;
}

/**
 * Only the page's own sites can be searched by id and by sample.
 * @type {(shown: number) => string}
 */
function narrowedFurther(shown) {
  const tests = [];
  if (sought.id) tests.push(`the id holds “${sought.id}”`);
  if (sample) tests.push(`${sample.name} differs from the reference`);
  return tests.length === 0
    ? ""
    : ` In ${grouped(shown)} of those it holds, ${tests.join(" and ")}.`;
}

/** @type {(shown: number) => HTMLElement[]} */
function commandsForTheRest(shown) {
  const { view, id } = sought;
  if (id && shown === 0 && /^[<>].+[<>]./.test(id)) return siteCommands(quoted(id));
  const purpose = view?.track.isComponent ? "List those of all components" : "List them all";
  const list = command("sites", ...filterOptions());
  const lines = [commandLine(purpose, id ? piped(list, "-F", id) : list)];
  if (sample) {
    const crossings = command("alleles", ...filterOptions(), "--haplotypes");
    lines.push(commandLine("The sample's alleles", piped(crossings, "-Fw", sample.name)));
  }
  if (view && !view.track.isComponent) {
    const page = command("report", regionOption(view), "--max-sites 20000 -o region.html");
    lines.push(commandLine("A page of this region", page));
  }
  return lines;
}

/**
 * The table has so many rows.
 * @type {(shown: number) => void}
 */
export function showTally(shown) {
  const [count, rest] = [part("site-count"), part("rest")];
  rest.replaceChildren();
  if (report.siteCount === 0) {
    count.textContent = "The graph has no sites.";
  } else if (sought.problem || sample?.problem) {
    count.textContent = "";
  } else {
    const [held, all] = [listed.filter(matches).length, total()];
    count.textContent = heldOfTotal(held, all) + narrowedFurther(shown);
    if (held < all.count || all.kind !== "exact") rest.append(...commandsForTheRest(shown));
  }
}
