// All tracks in small, to choose one from.

/** @import { Lane, Track } from "./data.js" */
import { LANES, report } from "./data.js";
import { barWidth, barsIn, outline, scaleOf } from "./density.js";
import { button, byId, html, pager, part, svg } from "./dom.js";
import { whole } from "./search.js";
import { onState } from "./state.js";
import { drawnView, showWhole } from "./view.js";
import { counted, rounded } from "./words.js";

const MINIATURE_BARS = 200;

/**
 * The density, over a line of the large sites and one of the tangled ones.
 * @type {(track: Track, share: number) => SVGElement}
 */
function miniature(track, share) {
  const view = whole(track);
  const [width, x] = [barWidth(view, MINIATURE_BARS * share), scaleOf(view, MINIATURE_BARS)];
  const bars = barsIn(view, LANES, width);
  const most = Math.max(...bars.values());
  /** @type {(lane: Lane, base: number) => SVGElement} */
  const line = (lane, base) =>
    svg("path", { class: lane, d: outline(barsIn(view, [lane], width), width, x, base, () => 3) });
  return svg(
    "svg",
    {
      width: `${100 * share}%`,
      viewBox: `0 0 ${MINIATURE_BARS} 24`,
      preserveAspectRatio: "none",
      "aria-hidden": "true",
    },
    svg("path", { class: "small", d: outline(bars, width, x, 16, (count) => (16 * count) / most) }),
    line("tangled", 20),
    line("large", 24),
  );
}

/** @type {() => void} */
function markChosen() {
  for (const choice of part("tracks").querySelectorAll("button")) {
    choice.setAttribute("aria-pressed", `${choice.title === drawnView().track.name}`);
  }
}

/** @type {(tracks: Track[]) => void} */
function showTracks(tracks) {
  const longest = Math.max(...tracks.map(({ start, end }) => end - start));
  const choices = tracks.map((track) => {
    const length = track.end - track.start;
    return button(
      { title: track.name },
      () => showWhole(track),
      html("span", {}, track.name),
      html(
        "span",
        { class: "note" },
        `${rounded(length, track.unit)} · ${counted(track.sites, "site")}`,
      ),
      miniature(track, Math.max(length / longest, 0.1)),
    );
  });
  part("tracks").replaceChildren(...choices.map((choice) => html("li", {}, choice)));
  markChosen();
}

/** @type {() => void} */
export function showOverview() {
  const { tracks } = report;
  const components = tracks.filter((track) => track.isComponent).length;
  const kinds = [counted(tracks.length - components, "contig"), counted(components, "component")];
  part("overview").hidden = tracks.length < 2;
  part("overview-title").textContent = kinds.filter((kind) => !kind.startsWith("0")).join(" and ");

  const pageSize = matchMedia("(max-width: 640px)").matches ? 6 : 24;
  const show = pager(part("track-pager"), pageSize, showTracks);
  const filter = byId("track-filter", HTMLInputElement);
  filter.hidden = tracks.length <= pageSize;
  filter.addEventListener("input", () => {
    const text = filter.value.trim().toLowerCase();
    show(tracks.filter((track) => track.name.toLowerCase().includes(text)));
  });
  show(tracks);
  onState(markChosen);
}
