import { send } from "../api.js";
import { differs, editOf, replay } from "./changes.js";

/** @import { Store } from "../store.js" */
/** @import { Layout, List, Obstacle, Selection, Shape, Zone } from "../types.js" */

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
  #lastID = 0;

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    store.watch(["layout"], ({ draft }) => (!draft || draft === this.#saved) && this.#startOver());
    // A file that breaks just after a save would keep the editor waiting for ever.
    store.watch(["status"], ({ status, saving }) => saving && status?.layout.error && store.update({ saving: false }));
  }

  get layout() {
    return this.store.state.draft ?? this.store.state.layout;
  }

  /** @returns {Shape | undefined} */
  get selected() {
    const { selection } = this.store.state;
    return selection ? this.layout?.[selection.list].find(({ id }) => id === selection.id) : undefined;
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

  /** The body of a preview or a save. */
  get edit() {
    const { draft } = this.store.state;
    return this.#base && draft && editOf(this.#base, draft);
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.store.update(this.store.state.draft ? { selection, view: "preview" } : { selection });
  }

  /**
   * Changes the selected item.
   * @param {Partial<Obstacle & Zone>} patch
   * @param {unknown} gesture
   */
  change(patch, gesture = {}) {
    const { selected } = this;
    this.#alter((items) => items.map((item) => (item === selected ? { ...item, ...patch } : item)), gesture);
  }

  /**
   * @param {List} list
   * @param {Shape} item
   */
  add(list, item) {
    const id = --this.#lastID;
    this.select({ list, id });
    this.#alter((items) => [...items, { ...item, id }], {});
  }

  remove() {
    const { selected } = this;
    this.#alter((items) => items.filter((item) => item !== selected), {});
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
    else this.#commit(this.#base, {});
  }

  /** @returns {string[]} the items whose edits were dropped, since the other person changed them too */
  catchUp() {
    const { draft, layout } = this.store.state;
    if (!this.#base || !draft || !layout) return [];
    const { merged, clashes } = replay(this.#base, draft, layout);
    this.#startOver();
    this.#commit(merged, {});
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
   * @param {(items: Shape[]) => Shape[]} alter the list that holds the selection
   * @param {unknown} gesture
   */
  #alter(alter, gesture) {
    const { selection } = this.store.state;
    if (selection && this.layout)
      this.#commit({ ...this.layout, [selection.list]: alter(this.layout[selection.list]) }, gesture);
  }

  /**
   * @param {Layout} next
   * @param {unknown} gesture
   */
  #commit(next, gesture) {
    if (gesture !== this.#gesture && this.layout) this.#past.push(this.layout);
    this.#gesture = gesture;
    this.#future = [];
    this.#show(next);
  }

  /**
   * @param {Layout[]} from
   * @param {Layout[]} to
   */
  #travel(from, to) {
    const next = from.pop();
    if (!next || !this.layout) return;
    to.push(this.layout);
    this.#gesture = null;
    this.#show(next);
  }

  /** @param {Layout} next */
  #show(next) {
    if (this.#base && differs(this.#base, next))
      this.store.update({ draft: next, view: "preview", preview: null, refusal: null });
    else if (this.#base === this.store.state.layout) this.#hideDraft({});
    else this.#startOver();
  }

  #startOver() {
    this.#base = this.store.state.layout;
    [this.#past, this.#future, this.#gesture] = [[], [], null];
    this.#hideDraft({ selection: null, saving: false });
  }

  /** @param {Parameters<Store["update"]>[0]} also */
  #hideDraft(also) {
    const { view } = this.store.state;
    this.store.update({ draft: null, preview: null, refusal: null, view: view === "preview" ? "now" : view, ...also });
  }
}
