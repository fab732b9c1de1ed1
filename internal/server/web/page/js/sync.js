// Keeps the store in step with the daemon.

import { get, pause, Refusal } from "./api.js";
import { homeView, shownBand, shownLayout, shownView } from "./store.js";
import { clock, sentence } from "./words.js";

/** @import { State, Store } from "./store.js" */
/** @import { Layout, Status } from "./types.js" */

const POLL_MS = 1000;
const GONE = 410;

/**
 * Asks for the status each second, and for the rest when the status shows that it has changed.
 * @param {Store} store
 * @returns {() => void} asks at once
 */
export function follow(store) {
  let wake = () => {};
  let historyStamp = "";
  /** @type {Date | null} */
  let answered = null;

  async function poll() {
    const { state } = store;
    /** @type {Status} */
    const status = await get("status");
    /** @type {Partial<State>} */
    const patch = { status, lost: "" };
    if (!state.palette) patch.palette = await get("palette");
    const session = await get("session");
    if (JSON.stringify(session) !== JSON.stringify(state.session)) patch.session = session;
    if (session.standalone && !state.session) Object.assign(patch, { view: homeView({ session }), tab: "edit" });
    if (status.ready && status.layout.checksum !== state.layout?.checksum) patch.layout = numbered(await get("layout"));
    const stamp = JSON.stringify([status.latest, status.waiting?.id, status.pause, state.historyLimit]);
    if (state.tab === "history" && stamp !== historyStamp) {
      // Damaged state has its own notice, and must not pass for a lost daemon.
      patch.history = await get("history", { limit: state.historyLimit }).then(
        ({ entries }) => ((historyStamp = stamp), entries),
        () => state.history,
      );
    }
    answered = new Date();
    return patch;
  }

  void (async () => {
    for (;;) {
      const woken = new Promise((resume) => (wake = () => resume(null)));
      store.update(await poll().catch((error) => ({ lost: lostNote(Refusal.from(error), answered) })));
      await Promise.race([woken, pause(document.hidden ? 10 * POLL_MS : POLL_MS)]);
    }
  })();
  document.addEventListener("visibilitychange", () => wake());
  store.watch(["tab", "historyLimit"], () => wake());
  followField(store);
  return () => wake();
}

/**
 * @param {Refusal} refusal
 * @param {Date | null} answered
 */
function lostNote(refusal, answered) {
  const cause = refusal.status ? ` ${sentence(refusal.message)}` : "";
  return `No contact with tpcd.${cause}${answered ? ` What you see is from ${clock(answered)}.` : ""} Trying again…`;
}

/**
 * @param {Layout} layout
 * @returns {Layout}
 */
function numbered(layout) {
  return {
    ...layout,
    aps: layout.aps.map((item, id) => ({ ...item, id })),
    obstacles: layout.obstacles.map((item, id) => ({ ...item, id })),
    zones: layout.zones.map((item, id) => ({ ...item, id })),
  };
}

/**
 * Fetches the layer on the map when the user picks another, or the floor or its settings change.
 * @param {Store} store
 */
function followField(store) {
  let held = { topic: "", stamp: "" };
  /** @type {{ topic: string, controller: AbortController } | null} */
  let running = null;

  async function load() {
    const { state } = store;
    const view = shownView(state);
    const band = shownBand(state);
    const topic = `${view} ${state.layer} ${band}`;
    const stamp = fieldStamp(state);
    // While APs change one after another, let each request finish: the next poll asks again.
    if (running?.topic === topic) return;
    running?.controller.abort();
    running = null;
    if (!view) return store.update({ fieldNote: absence(state) });
    if (topic === held.topic && stamp === held.stamp) return store.update({ fieldNote: "" });

    const controller = new AbortController();
    running = { topic, controller };
    if (topic !== held.topic) store.update({ fieldNote: "Drawing the map…" });
    const outcome = await get("field", { view, layer: state.layer, band }, controller.signal).catch(Refusal.from);
    if (controller.signal.aborted) return;
    running = null;
    if (outcome.status === GONE) return store.update({ preview: null });
    if (outcome instanceof Refusal) return store.update({ fieldNote: `The map is out of date: ${outcome.message}.` });
    held = { topic, stamp };
    store.update({ field: outcome, fieldNote: "" });
  }
  store.watch(["status", "view", "layer", "band", "preview", "refusal"], () => void load());
}

/** @param {State} state */
function fieldStamp({ view, status }) {
  const settings = status?.aps.map((ap) => (view === "now" && ap.observed) || (view === "planned" && ap.planned));
  return view === "preview"
    ? ""
    : JSON.stringify([status?.layout.checksum, settings, status?.aps.map((ap) => ap.channel)]);
}

/** @param {State} state */
function absence(state) {
  const { view, status, refusal } = state;
  if (!status?.ready)
    return status?.layout.error ? "There is no floor to show until the layout file is fixed." : "Loading the floor…";
  if (shownLayout(state)?.aps.length === 0) return "";
  if (view === "preview") return refusal ? "This edit has no preview." : "Calculating the preview…";
  return view === "now" ? "Waiting until every access point has been polled…" : "Calculating a plan…";
}
