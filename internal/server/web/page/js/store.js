/** @import { Refusal } from "./api.js" */
/** @import { Entry, Field, Layout, Palette, Preview, Selection, Session, Status } from "./types.js" */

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
 * @property {Field | null} field
 * @property {string} fieldNote why the field is missing or out of date
 * @property {"status" | "history" | "edit"} tab
 * @property {string | null} selectedAP
 * @property {Selection | null} selection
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
    field: null,
    fieldNote: "",
    tab: "status",
    selectedAP: null,
    selection: null,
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
 * The API's name for the view on the map, if the daemon has it.
 * @param {State} state
 */
export function shownView({ view, preview, status }) {
  if (!status?.ready) return undefined;
  return (
    { now: status.observed && view, planned: status.planned && view, full: view, preview: preview?.view }[view] ??
    undefined
  );
}

/** @param {State} state */
export function mayWrite({ session, lost }) {
  return Boolean(session?.may_write) && !lost;
}
