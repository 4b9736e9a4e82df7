// The picture of the site that is open.

import { report } from "./data.js";
import { html, part } from "./dom.js";
import { addressOf, state } from "./state.js";

/** A picture that would shrink further is not fitted to the width at first. */
const LEAST_SCALE = 0.6;
/** A small picture is enlarged by this at most. */
const MOST_SCALE = 1.6;

const picture = part("picture");
let pictureSource = "";

/** @type {(isFitted: boolean) => void} */
function fit(isFitted) {
  picture.classList.toggle("fitted", isFitted);
  part("fit-picture").setAttribute("aria-pressed", `${isFitted}`);
}

/**
 * It takes the ids of the nested sites, by their rows.
 * @type {(source: string, ids: Record<string, string>) => void}
 */
export function showPicture(source, ids) {
  pictureSource = source;
  const drawing = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  let hasLinks = false;
  for (const shape of drawing.querySelectorAll("[data-site]")) {
    const id = ids[shape.getAttribute("data-site") ?? ""];
    if (id === undefined || id === state.site) continue;
    hasLinks = true;
    shape.classList.add("nested");
    shape.addEventListener("click", () => (location.hash = addressOf(id)));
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

/** @type {() => void} */
function savePicture() {
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(pictureSource)}`;
  const name = state.site.replace(/[^\w.]+/g, "-").slice(0, 100);
  html("a", { href, download: `site${name}.svg` }).click();
}

/** @type {() => void} */
export function listenToPicture() {
  part("fit-picture").addEventListener("click", () => fit(!picture.classList.contains("fitted")));
  part("save-picture").addEventListener("click", savePicture);
}
