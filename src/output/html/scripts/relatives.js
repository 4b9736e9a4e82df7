// A site's parent and its children.

/** @import { Details, Relative, Site } from "./data.js" */
import { command, commandLine, piped } from "./commands.js";
import { sitesById } from "./data.js";
import { html, note, tableOf } from "./dom.js";
import { addressOf } from "./state.js";
import { classLabel, counted, grouped, numberCell } from "./words.js";

/** @type {(relatives: Relative[]) => HTMLElement} */
function relativeTable(relatives) {
  const rows = relatives.map(({ id, class: className, bases, segments }) => {
    const lack = sitesById.has(id) ? "" : html("span", { class: "note" }, " not in this page");
    return html(
      "tr",
      {},
      html("td", {}, html("a", { href: addressOf(id) }, id), lack),
      html("td", {}, classLabel(className)),
      numberCell(bases),
      numberCell(segments),
    );
  });
  return tableOf(["Site", "Class", "#Bases", "#Segments"], rows);
}

/** @type {(site: Site, details: Details) => HTMLElement[]} */
export function relativeTables(site, { parent, children, childCount }) {
  const ofParent = [
    html("h3", {}, "Parent"),
    parent ? relativeTable([parent]) : note("It lies in no other site."),
  ];
  const isCut = children.length < childCount;
  const count = childCount === 0 ? "Children" : counted(childCount, "child", "children");
  const ofChildren = [
    html("h3", {}, isCut ? `The largest ${grouped(children.length)} of ${count}` : count),
    childCount === 0 ? note("No site lies inside it.") : relativeTable(children),
  ];
  if (isCut) ofChildren.push(commandLine("List them all", piped(command("sites"), "-Fw", site.id)));
  return [html("div", {}, ...ofParent), html("div", {}, ...ofChildren)];
}
