// Makes elements. A string always becomes text, never markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/** @type {<T extends Element>(id: string, type: new () => T) => T} */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export function part(id) {
  return byId(id, HTMLElement);
}

/** @type {<T extends Element>(element: T, attributes: Attributes, children: Child[]) => T} */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => HTMLElement} */
export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => SVGElement} */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {(attributes: Attributes, action: () => void, ...children: Child[]) => HTMLElement} */
export function button(attributes, action, ...children) {
  const made = html("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", action);
  return made;
}

/** @type {(...children: Child[]) => HTMLElement} */
export function note(...children) {
  return html("p", { class: "note" }, ...children);
}

/**
 * A title that starts with `#` is that of a column of numbers.
 * @type {(titles: string[], rows: HTMLElement[]) => HTMLElement}
 */
export function tableOf(titles, rows) {
  const headings = titles.map((title) =>
    html("th", { scope: "col", class: title[0] === "#" ? "number" : "" }, title.replace("#", "")),
  );
  const head = html("thead", {}, html("tr", {}, ...headings));
  return html("div", { class: "scroller" }, html("table", {}, head, html("tbody", {}, ...rows)));
}

/**
 * Puts text on the clipboard, and says so on the button that was pressed. Where the browser refuses,
 * it offers the text to be copied by hand.
 * @type {(text: string, pressed: HTMLElement) => Promise<void>}
 */
export async function copy(text, pressed) {
  try {
    await navigator.clipboard.writeText(text);
    pressed.classList.add("copied");
    pressed.addEventListener("blur", () => pressed.classList.remove("copied"), { once: true });
  } catch {
    prompt("Copy this:", text);
  }
}

/**
 * Unlike a disabled button, a dimmed one keeps the keyboard's focus.
 * @type {(element: Element, isDimmed: boolean) => void}
 */
export function dim(element, isDimmed) {
  element.setAttribute("aria-disabled", `${isDimmed}`);
}

/**
 * A table's cell with a bar, for a share from 0 to 1.
 * @type {(share: number, colour?: string) => HTMLElement}
 */
export function meter(share, colour = "") {
  const style = `width: ${100 * share}%; min-width: ${share > 0 ? 1 : 0}px`;
  return html("td", { class: `meter ${colour}` }, html("div", { style }));
}

/**
 * Shows a long list a page at a time. The function that it returns takes a new list.
 * @type {<T>(holder: HTMLElement, size: number, show: (items: T[]) => void) => (items: T[]) => void}
 */
export function pager(holder, size, show) {
  /** @type {Parameters<typeof show>[0]} */
  let items = [];
  let page = 0;
  const label = html("span", { class: "note" });
  const back = button({ "aria-label": "Previous page" }, () => turnTo(page - 1), "‹");
  const forward = button({ "aria-label": "Next page" }, () => turnTo(page + 1), "›");
  holder.append(back, label, forward);

  /** @type {(wanted: number) => void} */
  function turnTo(wanted) {
    const pages = Math.ceil(items.length / size);
    page = Math.max(0, Math.min(wanted, pages - 1));
    holder.hidden = pages < 2;
    label.textContent = `page ${page + 1} of ${pages}`;
    dim(back, page === 0);
    dim(forward, page === pages - 1);
    show(items.slice(page * size, (page + 1) * size));
  }
  return (all) => {
    items = all;
    turnTo(0);
  };
}
