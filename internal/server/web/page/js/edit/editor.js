import { send } from "../api.js";
import { homeView } from "../store.js";
import { differenceOf, editOf, isEmpty, replay } from "./changes.js";
import { adopted, pick, selectionOf, withItems, withoutItems } from "./items.js";

/** @import { State, Store } from "../store.js" */
/** @import { Item, Layout, Obstacle, Picked, Radio, Selection, Zone } from "../types.js" */
/** @import { Difference } from "./changes.js" */
/** @typedef {Partial<Obstacle & Zone & Radio>} Patch */

/** Owns the draft: what was changed, and the way back. Layouts and their items are replaced, never changed. */
export class Editor {
  /** @type {Layout | null} the saved layout that the draft began with */
  #base = null;
  /** @type {Layout[]} */
  #past = [];
  /** @type {Layout[]} */
  #future = [];
  /** @type {unknown} changes with one gesture, such as a drag, are undone as one */
  #gesture = null;
  /** @type {Layout | null} the draft that is in the file by now */
  #saved = null;

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    store.watch(["layout"], ({ draft }) => (!draft || draft === this.#saved) && this.#startOver());
    // A file that breaks just after a save would keep the editor waiting for ever.
    store.watch(["status"], ({ status, saving }) => saving && status?.layout.error && store.update({ saving: false }));
  }

  /** Nothing offers an edit before the layout has come. */
  get layout() {
    return /** @type {Layout} */ (this.store.state.draft ?? this.store.state.layout);
  }

  get selected() {
    return pick(this.layout, this.store.state.selection);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Whether somebody else has saved the layout since the draft began. */
  get overtaken() {
    const { draft, layout, saving } = this.store.state;
    return draft !== null && !saving && draft.checksum !== layout?.checksum;
  }

  /** What is not saved yet. */
  get difference() {
    const { draft } = this.store.state;
    return this.#base && draft && differenceOf(this.#base, draft);
  }

  /** The body of a preview or a save. */
  get edit() {
    const { difference } = this;
    return difference && editOf(difference);
  }

  /** @param {Selection[]} selection */
  select(selection) {
    this.store.update(this.store.state.draft ? { selection, view: "preview" } : { selection });
  }

  /** @param {State["tool"]} tool */
  use(tool) {
    const selects = ["select", "several", "row"].includes(tool);
    this.store.update({ tool, sketch: [] });
    this.select(selects ? this.store.state.selection : []);
  }

  /**
   * Changes items, starting from how they were when they were picked.
   * @param {Picked[]} picked
   * @param {(item: Item) => Patch} patch
   * @param {unknown} gesture
   */
  change(picked, patch, gesture = {}) {
    const changed = picked.map(({ list, item }) => ({ list, item: { ...item, ...patch(item) } }));
    this.commit(withItems(this.layout, changed), gesture);
  }

  /**
   * Adds items, and selects them.
   * @param {Picked[]} picked
   * @param {Partial<State>} also
   */
  add(picked, also = { tool: "select", sketch: [] }) {
    const added = adopted(this.layout, picked);
    this.commit(withItems(this.layout, added), {}, { selection: selectionOf(added), ...also });
  }

  remove(picked = this.selected) {
    if (picked.length > 0) this.commit(withoutItems(this.layout, picked));
  }

  /**
   * Makes a layout the draft.
   * @param {Layout} next
   * @param {unknown} gesture
   * @param {Partial<State>} also changes in the same moment
   */
  commit(next, gesture = {}, also = {}) {
    if (gesture !== this.#gesture) this.#past.push(this.layout);
    this.#gesture = gesture;
    this.#future = [];
    this.#show(next, also);
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  /** Drops the edits. Undo brings them back, unless the layout has moved on. */
  discard() {
    if (this.overtaken || !this.#base) this.#startOver();
    else this.commit(this.#base, {}, { tool: "select", sketch: [], selection: [] });
  }

  /**
   * Repeats edits on the layout as it is saved now.
   * @param {Difference | null} difference
   * @returns {string[]} the items whose edits were dropped, since somebody else changed them too
   */
  catchUp(difference = this.difference) {
    const { layout } = this.store.state;
    if (!difference || !layout) return [];
    const { merged, clashes } = replay(difference, layout);
    this.#startOver();
    this.commit(merged);
    return clashes;
  }

  /** The draft stays on the map until the daemon has taken the file up. */
  async save() {
    const { edit } = this;
    if (!edit) return;
    this.store.update({ saving: true });
    try {
      const { checksum } = await send("layout", edit, { method: "PATCH" });
      this.#saved = this.store.state.draft;
      if (checksum === this.store.state.layout?.checksum) this.#startOver();
    } catch (error) {
      this.store.update({ saving: false });
      throw error;
    }
  }

  /**
   * @param {Layout[]} from
   * @param {Layout[]} to
   */
  #travel(from, to) {
    const next = from.pop();
    if (!next) return;
    to.push(this.layout);
    this.#gesture = null;
    this.#show(next, { tool: "select", sketch: [] });
  }

  /**
   * @param {Layout} next
   * @param {Partial<State>} also
   */
  #show(next, also) {
    if (this.#base && !isEmpty(differenceOf(this.#base, next)))
      this.store.update({ draft: next, view: "preview", preview: null, refusal: null, ...also });
    else if (this.#base === this.store.state.layout) this.#hideDraft(also);
    else this.#startOver();
  }

  #startOver() {
    this.#base = this.store.state.layout;
    [this.#past, this.#future, this.#gesture] = [[], [], null];
    this.#hideDraft({ selection: [], tool: "select", sketch: [], saving: false });
  }

  /** @param {Partial<State>} also */
  #hideDraft(also) {
    const { state } = this.store;
    const view = state.view === "preview" ? homeView(state) : state.view;
    this.store.update({ draft: null, preview: null, refusal: null, view, ...also });
  }
}
