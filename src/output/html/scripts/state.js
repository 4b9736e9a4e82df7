// All that the reader has chosen. It is kept in the address, so that a reload, a shared link and the
// back button bring it back.

import { report } from "./data.js";
import { regionText } from "./words.js";

/**
 * @typedef {object} State
 * @property {string} search A place or a part of an id. Zooming writes the place here.
 * @property {string} sample
 * @property {string} class A class, or `tangled`.
 * @property {string} bases The least that a site has inside.
 * @property {string} top Not empty if nested sites are hidden.
 * @property {string} sort A column's title, after a `-` if the greatest come first.
 * @property {string} site The id of the one that is open.
 */

/** Browsers limit how often the address may change, so it waits for a pause of so many ms. */
const PAUSE = 100;

export const NO_FILTERS = { search: "", sample: "", class: "", bases: "", top: "" };

/** @type {State} */
const AT_FIRST = {
  ...NO_FILTERS,
  search: report.region ? regionText(report.region) : "",
  sort: "",
  site: "",
};

/** @type {(address: string) => State} */
function stateIn(address) {
  const fields = new URLSearchParams(new URL(address).hash.slice(1));
  const known = [...fields].filter(([name]) => Object.hasOwn(AT_FIRST, name));
  return { ...AT_FIRST, ...Object.fromEntries(known) };
}

/** @type {Readonly<State>} */
export let state = stateIn(location.href);

/** @type {(() => void)[]} */
const listeners = [];
let addressTimer = 0;

/**
 * The link to the present state, with this site open.
 * @type {(site: string) => string}
 */
export function addressOf(site) {
  const usual = new Map(Object.entries(AT_FIRST));
  const fields = Object.entries({ ...state, site });
  const chosen = fields.filter(([name, value]) => value !== usual.get(name));
  // An empty fragment would scroll to the top.
  return `#${new URLSearchParams(chosen).toString() || "all"}`;
}

/** @type {(listener: () => void) => void} */
export function onState(listener) {
  listeners.push(listener);
}

/**
 * Unlike following a link, this adds no step for the back button.
 * @type {(changes: Partial<State>) => void}
 */
export function change(changes) {
  state = { ...state, ...changes };
  for (const listener of listeners) listener();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", addressOf(state.site)), PAUSE);
}

addEventListener("hashchange", ({ newURL }) => change(stateIn(newURL)));
