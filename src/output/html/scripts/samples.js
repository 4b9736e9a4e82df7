// Finds a sample among the carriers of the page's alleles.

/** @import { Details, Site } from "./data.js" */
import { listed, unpackAllDetails } from "./data.js";
import { change, onState, state } from "./state.js";
import { NATURAL_ORDER, someOf } from "./words.js";

/**
 * It has either a problem or the rest.
 * @typedef {object} Sample
 * @property {string} name As the graph spells it.
 * @property {string[]} haplotypes
 * @property {Map<Site, string>} genotypes Such as `0|2`, where it differs from the reference.
 * @property {string} [problem]
 */

/** @type {Promise<{details: Details[], carriers: string[]}> | undefined} */
let unpacked;

/**
 * What the sample box names, once the carriers are unpacked.
 * @type {Sample | null}
 */
export let sample = null;

/** @type {(haplotype: string) => string} */
function sampleOf(haplotype) {
  return haplotype.split("#")[0];
}

/** @type {() => NonNullable<typeof unpacked>} */
function unpackCarriers() {
  unpacked ??= unpackAllDetails().then((details) => {
    /** @type {Set<string>} */
    const all = new Set();
    for (const { carriers } of details.flatMap(({ alleles }) => alleles)) {
      for (const carrier of carriers) all.add(carrier);
    }
    return { details, carriers: [...all].sort(NATURAL_ORDER.compare) };
  });
  return unpacked;
}

/** @type {() => Promise<string[]>} */
export async function sampleNames() {
  return [...new Set((await unpackCarriers()).carriers.map(sampleOf))];
}

/**
 * For each haplotype, the numbers of its alleles. It has several if it crosses the site again.
 * @type {(details: Details, haplotypes: string[]) => number[][]}
 */
export function allelesOf({ alleles }, haplotypes) {
  return haplotypes.map((haplotype) =>
    alleles.flatMap(({ carriers }, number) => (carriers.includes(haplotype) ? [number] : [])),
  );
}

/**
 * Takes a sample or one of its haplotypes, in any case.
 * @type {(text: string) => Promise<Sample>}
 */
async function findSample(text) {
  const [{ details, carriers }, samples] = await Promise.all([unpackCarriers(), sampleNames()]);
  const [names, lower] = [[...samples, ...carriers], text.toLowerCase()];
  const name = names.includes(text) ? text : names.find((each) => each.toLowerCase() === lower);
  const genotypes = new Map();
  if (name === undefined) {
    const alike = samples.filter((each) => each.toLowerCase().includes(lower));
    const others = someOf(alike.length > 0 ? alike : samples) || "none";
    const problem = `No sample “${text}” crosses a site of this page, which has ${others}.`;
    return { name: text, haplotypes: [], genotypes, problem };
  }
  const haplotypes = carriers.filter((carrier) => [carrier, sampleOf(carrier)].includes(name));
  details.forEach((ofSite, index) => {
    const numbers = allelesOf(ofSite, haplotypes);
    if (numbers.flat().some((number) => number > 0 || !ofSite.hasReference)) {
      genotypes.set(listed[index], numbers.map((own) => own.join(",") || ".").join("|"));
    }
  });
  return { name, haplotypes, genotypes };
}

let lastSought = "";

/**
 * It tells the page again when the answer is there.
 * @type {() => Promise<void>}
 */
async function readSample() {
  const text = state.sample.trim();
  if (text === lastSought) return;
  lastSought = text;
  sample = null;
  if (text === "") return;
  const found = await findSample(text);
  if (text !== lastSought) return;
  sample = found;
  change({});
}

readSample();
onState(readSample);
