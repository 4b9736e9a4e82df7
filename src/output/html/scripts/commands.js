// Commands that give what the page lacks, ready to be copied into a shell.

/** @import { View } from "./search.js" */
import { report } from "./data.js";
import { button, copy, html } from "./dom.js";

/**
 * One word of a command, whatever it holds.
 * @type {(text: string) => string}
 */
export function quoted(text) {
  return /^[\w./:,+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** @type {(name: string, ...words: string[]) => string} */
export function command(name, ...words) {
  return ["bubblefinder", name, report.graph, ...report.options, ...words].join(" ");
}

/**
 * Keeps the lines of a command that hold some text, or with `-Fw`, that word.
 * @type {(line: string, flags: "-F" | "-Fw", text: string) => string}
 */
export function piped(line, flags, text) {
  return `${line} | grep ${flags} ${text.startsWith("-") ? "-e " : ""}${quoted(text)}`;
}

/** @type {(view: View) => string} */
export function regionOption({ track, start, end }) {
  const range = start <= track.start && end === track.end ? "" : `:${start + 1}-${end}`;
  // The range goes inside the quotes, if there are any.
  const word = track.argument.replace(/'?$/, (quote) => range + quote);
  return `--region${track.name.startsWith("-") ? "=" : " "}${word}`;
}

/** @type {(purpose: string, line: string) => HTMLElement} */
export function commandLine(purpose, line) {
  const copier = button({ "aria-label": `Copy: ${purpose}` }, () => copy(line, copier), "Copy");
  const label = html("span", { class: "note" }, purpose);
  return html("div", { class: "command" }, label, html("code", {}, line), copier);
}

/**
 * The id is quoted already.
 * @type {(argument: string) => HTMLElement[]}
 */
export function siteCommands(argument) {
  return [
    report.haplotypes > 0
      ? commandLine("Who has what, and where", command("alleles", argument, "--haplotypes"))
      : commandLine("List its arms", command("alleles", argument)),
    commandLine("Draw it", command("extract", argument, "--format svg -o site.svg")),
    commandLine("Cut it out", command("extract", argument, "-o site.gfa")),
  ];
}
