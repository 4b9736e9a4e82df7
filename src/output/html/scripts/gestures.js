// Moves the view by buttons, keys, the wheel and dragging.

import { part, svg } from "./dom.js";
import { canvas } from "./track.js";
import { drawnView, pan, showWhole, zoom } from "./view.js";

/** A shorter drag is a click. */
const LEAST_DRAG = 6;

/** @type {{id: string, keys: string[], act: () => void}[]} */
const MOVES = [
  { id: "pan-left", keys: ["ArrowLeft"], act: () => pan(-0.25) },
  { id: "pan-right", keys: ["ArrowRight"], act: () => pan(0.25) },
  { id: "zoom-in", keys: ["+", "=", "ArrowUp"], act: () => zoom(0.5) },
  { id: "zoom-out", keys: ["-", "ArrowDown"], act: () => zoom(2) },
  { id: "zoom-reset", keys: ["0", "Home"], act: () => showWhole(drawnView().track) },
];

/**
 * How far along the track the pointer is, from 0 to 1.
 * @type {(event: MouseEvent) => number}
 */
function shareAt(event) {
  const { left, width } = canvas.getBoundingClientRect();
  return Math.max(0, Math.min((event.clientX - left) / width, 1));
}

/** @type {(event: KeyboardEvent) => void} */
function moveByKey(event) {
  const move = MOVES.find(({ keys }) => keys.includes(event.key));
  if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  move.act();
}

/**
 * The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
 * @type {(event: WheelEvent) => void}
 */
function moveByWheel(event) {
  const { track, start, end } = drawnView();
  const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
  const canMove = end - start < track.end - track.start;
  if (!(isSideways ? canMove : event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (isSideways) pan((pixels * event.deltaX) / canvas.clientWidth);
  else zoom(2 ** Math.max(-1, Math.min((pixels * event.deltaY) / 200, 1)), shareAt(event));
}

/** @type {(down: PointerEvent) => void} */
function zoomByDrag(down) {
  if (down.button !== 0) return;
  const shade = svg("rect", { class: "dragged", height: "100%" });
  const dragging = new AbortController();
  /** @type {(event: PointerEvent) => number[]} */
  const sharesTo = (event) => [shareAt(down), shareAt(event)].sort((a, b) => a - b);
  /** @type {(event: PointerEvent) => void} */
  const follow = (event) => {
    if (!shade.isConnected && Math.abs(event.clientX - down.clientX) < LEAST_DRAG) return;
    const [from, to] = sharesTo(event);
    shade.setAttribute("x", `${100 * from}%`);
    shade.setAttribute("width", `${100 * (to - from)}%`);
    canvas.append(shade);
  };
  /** @type {(event: PointerEvent) => void} */
  const finish = (event) => {
    dragging.abort();
    if (!shade.isConnected) return;
    shade.remove();
    const [from, to] = sharesTo(event);
    if (event.type === "pointerup" && to - from < 1) zoom(to - from, from / (1 - to + from));
  };
  addEventListener("pointermove", follow, { signal: dragging.signal });
  addEventListener("pointerup", finish, { signal: dragging.signal });
  addEventListener("pointercancel", finish, { signal: dragging.signal });
}

/** @type {() => void} */
export function listenForGestures() {
  for (const { id, act } of MOVES) part(id).addEventListener("click", act);
  canvas.addEventListener("keydown", moveByKey);
  canvas.addEventListener("wheel", moveByWheel, { passive: false });
  canvas.addEventListener("pointerdown", zoomByDrag);
  canvas.addEventListener("dragstart", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", (event) => zoom(0.5, shareAt(event)));
}
