import { button, byId, fill } from "../dom.js";
import { isHeld, bandsOnMap, shownBand } from "../store.js";
import { ZOOM_STEP } from "./gestures.js";

/** @import { State, Store } from "../store.js" */
/** @import { Camera } from "./camera.js" */

const LAYERS = [
  ["signal", "Signal", "The strongest signal at each spot"],
  ["interference", "Interference", "What each spot receives from all the other APs"],
  ["sir", "SIR", "How far the strongest signal is above the APs that share its channel"],
  ["serving", "Serving AP", "Which AP is the strongest"],
  ["heard", "APs heard", "How many APs a client could use"],
  ["holes", "Holes", "Where the floor is not covered, or only thinly"],
];

/** @type {[State["view"], string, string][]} */
const VIEWS = [
  ["now", "Now", "With the settings read from the APs"],
  ["planned", "Planned", "With the newest plan"],
  ["full", "Full power", "With every AP at its highest power"],
  ["preview", "Preview", "With your edits, and the plan for them"],
];

/**
 * @param {Store} store
 * @param {Camera} camera
 */
export function showToolbar(store, camera) {
  /**
   * @param {"layer" | "band" | "view"} key
   * @param {string[][]} choices
   */
  const segments = (key, choices, chosen = store.state[key]) =>
    choices.map(([value, label, title]) =>
      button(`${key}-${value}`, label, () => store.update({ [key]: value }), {
        title,
        "aria-pressed": String(chosen === value),
      }),
    );
  store.watch(["layer", "status"], ({ layer, status }) => {
    const channels = [status?.observed, status?.planned].some(
      (score) => score && "co_channel_interference_dbm" in score,
    );
    const layers = LAYERS.filter(([name]) => name !== "sir" || channels || layer === name);
    fill(byId("layers"), ...segments("layer", layers));
  });
  store.watch(["band", "layout", "draft", "view"], (state) => {
    const bands = bandsOnMap(state).map((band) => [band, `${band} GHz`, `The APs and their signals at ${band} GHz`]);
    byId("bands").hidden = bands.length < 2;
    fill(byId("bands"), ...segments("band", bands, shownBand(state)));
  });
  store.watch(["view", "draft", "session"], ({ draft, session }) => {
    fill(
      byId("views"),
      ...segments(
        "view",
        VIEWS.filter(([view]) => (view === "preview" ? draft : view !== "now" || !session?.standalone)),
      ),
    );
  });
  store.watch(["fieldNote", "lostPicture", "status", "view"], ({ fieldNote, lostPicture, status, view }) => {
    const held =
      isHeld(status) && view !== "preview" && "This edit is waiting for approval. The previous layout stays in use.";
    fill(byId("map-note"), fieldNote || held || (lostPicture && `The picture ${lostPicture} is missing or damaged.`));
  });

  byId("zoom-in").addEventListener("click", () => camera.zoom(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => camera.zoom(1 / ZOOM_STEP));
  byId("zoom-fit").addEventListener("click", () => camera.fit());
}
