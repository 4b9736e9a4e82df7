// The page holds all these files as one module, without their imports. So no two of them may
// declare the same name, and `../mod.rs` lists each after those that it imports.

import { report } from "./data.js";
import { part } from "./dom.js";
import { showFilters } from "./filters.js";
import { listenForGestures } from "./gestures.js";
import { showOverview } from "./overview.js";
import { listenForSites } from "./site.js";
import { onState } from "./state.js";
import { showSummary } from "./summary.js";
import { showTable } from "./table.js";
import { drawTrack } from "./track.js";

showSummary();
showFilters();
showTable();
if (report.tracks.length === 0) {
  part("map").hidden = true;
} else {
  showOverview();
  drawTrack();
  listenForGestures();
  onState(drawTrack);
  addEventListener("resize", drawTrack);
}
listenForSites();
