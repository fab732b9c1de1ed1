/** @import { Refusal } from "./api.js" */
/** @import { Entry, Field, Layout, Palette, Picked, Point, Preview, Selection, Session, Status } from "./types.js" */

/**
 * @typedef {object} ToolOptions
 * @property {boolean} snap
 * @property {string} obstacle the material of new obstacles
 * @property {string} wall and of new walls
 * @property {number} thickness of new walls
 * @property {number} laneWidth of new routes
 * @property {string} device the one to place next, or "new"
 */

/**
 * @typedef {object} State
 * @property {Palette | null} palette
 * @property {Session | null} session
 * @property {Status | null} status
 * @property {Layout | null} layout as saved
 * @property {Entry[]} history
 * @property {number} historyLimit
 * @property {string} lost why the daemon is out of reach; empty while it answers
 * @property {"now" | "planned" | "full" | "preview"} view
 * @property {string} layer
 * @property {string} band the one that was picked for the map; see shownBand
 * @property {Field | null} field
 * @property {string} fieldNote why the field is missing or out of date
 * @property {"status" | "history" | "edit"} tab
 * @property {string | null} selectedAP
 * @property {string} lostPicture the name of a background picture that cannot be shown
 * @property {Selection[]} selection
 * @property {Picked[]} clipboard
 * @property {"select" | "several" | "row" | "obstacle" | "wall" | "zone" | "route" | "ap" | "scale" | "origin" | "floor"} tool
 * @property {ToolOptions} options
 * @property {Point[]} sketch the points that the tool has been given so far
 * @property {string} mistake what is typed into the form and cannot be taken
 * @property {Layout | null} draft the layout with the unsaved edits, if there are any
 * @property {Preview | null} preview of that very draft
 * @property {Refusal | null} refusal why the draft has no preview
 * @property {boolean} saving from the click until the daemon has taken the file up
 */

/** All that the page shows. Its parts change the state, and redraw when it has changed. */
export class Store {
  /** @type {Readonly<State>} */
  state = {
    palette: null,
    session: null,
    status: null,
    layout: null,
    history: [],
    historyLimit: 30,
    lost: "",
    view: "now",
    layer: "signal",
    band: "",
    field: null,
    fieldNote: "",
    tab: "status",
    selectedAP: null,
    lostPicture: "",
    selection: [],
    clipboard: [],
    tool: "select",
    options: { snap: true, obstacle: "", wall: "", thickness: 0.2, laneWidth: 3, device: "" },
    sketch: [],
    mistake: "",
    draft: null,
    preview: null,
    refusal: null,
    saving: false,
  };

  /** @type {{ keys: (keyof State)[], react: (state: State) => void }[]} */
  #watchers = [];

  /** @param {Partial<State>} patch */
  update(patch) {
    const before = this.state;
    const after = (this.state = { ...before, ...patch });
    for (const { keys, react } of this.#watchers) {
      // A fault in one part must not freeze the others on "The floor is covered".
      try {
        if (keys.some((key) => before[key] !== after[key])) react(this.state);
      } catch (error) {
        reportError(error);
      }
    }
  }

  /**
   * Calls react now, and whenever one of the keys has a new value.
   * @param {(keyof State)[]} keys
   * @param {(state: State) => void} react
   */
  watch(keys, react) {
    this.#watchers.push({ keys, react });
    react(this.state);
  }
}

/**
 * The layout on the map: the other views show the floor as it is saved.
 * @param {State} state
 */
export function shownLayout({ view, draft, layout }) {
  return (view === "preview" && draft) || layout;
}

/**
 * The bands that have APs on the map, in rising order.
 * @param {State} state
 */
export const bandsOnMap = (state) =>
  [...new Set(shownLayout(state)?.aps.map(({ band }) => band))].filter(Boolean).sort();

/**
 * The band on the map, or "" if the layout has none.
 * @param {State} state
 */
export function shownBand(state) {
  const bands = bandsOnMap(state);
  return bands.includes(state.band) ? state.band : (bands[0] ?? "");
}

/**
 * The API's name for the view on the map, if the daemon has it.
 * @param {State} state
 */
export function shownView({ view, preview, status }) {
  if (!status?.ready) return undefined;
  return (
    {
      now: status.observed && view,
      planned: status.planned && view,
      full: view,
      preview: preview?.planned && preview.view,
    }[view] ?? undefined
  );
}

/**
 * The areas that lose the network on the way to what the map shows, or during the change at hand.
 * @param {State} state
 */
export function shownInterruptions({ view, preview, status }) {
  const change = { now: status?.progress ?? status?.waiting, planned: status?.waiting, full: null, preview }[view];
  return change?.interruptions ?? [];
}

/**
 * While an edit waits, the status describes that edit, which may be a mistake. This is the floor that tpcd keeps covered.
 * @param {Status} status
 * @returns {Status}
 */
export const inForce = (status) => (isHeld(status) ? { ...status, ...status.in_control } : status);

/** @param {Status | null} status */
export const isHeld = (status) => Boolean(status?.in_control && status.waiting?.reason === "suspicious");

/**
 * Without a daemon there are no readings, so the plan is what there is to see.
 * @param {Pick<State, "session">} state
 */
export const homeView = ({ session }) => (session?.standalone ? "planned" : "now");

/** @param {State} state */
export function mayWrite({ session, lost }) {
  return Boolean(session?.may_write) && !lost;
}
