// An edit as the difference between two layouts.

import { nameOf } from "../words.js";

/** @import { Layout, List, Shape } from "../types.js" */
/** @typedef {{ index?: number, to?: Shape, remove?: true }} ItemChange */

/** @type {List[]} */
export const LISTS = ["obstacles", "zones"];

/**
 * Whether two items would be written alike.
 * @type {(a: Shape, b: Shape) => boolean}
 */
const alike = (a, b) => a === b || JSON.stringify(withoutID(a)) === JSON.stringify(withoutID(b));

/** @param {Shape} item */
const withoutID = (item) => ({ ...item, id: undefined });

/**
 * @param {Shape[]} before
 * @param {Shape[]} after
 * @returns {ItemChange[]}
 */
function changesOf(before, after) {
  const kept = new Set(after.map(({ id }) => id));
  return [
    ...before.filter(({ id }) => !kept.has(id)).map(({ id }) => ({ index: id, remove: /** @type {const} */ (true) })),
    ...after
      .filter((item) => item.id < 0 || !alike(item, before[item.id]))
      .map((to) => ({ index: to.id < 0 ? undefined : to.id, to })),
  ];
}

/**
 * The body of a preview or a save.
 * @param {Layout} base
 * @param {Layout} draft
 */
export function editOf(base, draft) {
  /** @param {List} list */
  const sent = (list) =>
    changesOf(base[list], draft[list]).map((change) => ({ ...change, to: change.to && withoutID(change.to) }));
  return { checksum: base.checksum, obstacles: sent("obstacles"), zones: sent("zones") };
}

/** @type {(base: Layout, draft: Layout) => boolean} */
export const differs = (base, draft) => LISTS.some((list) => changesOf(base[list], draft[list]).length > 0);

/**
 * Repeats a draft's edits on a layout that somebody else has saved since. Where
 * both changed one item, theirs stands.
 * @param {Layout} base
 * @param {Layout} draft
 * @param {Layout} newer
 */
export function replay(base, draft, newer) {
  const merged = { ...newer };
  /** @type {string[]} */
  const clashes = [];
  for (const list of LISTS) {
    /** @type {(Shape | undefined)[]} */
    const items = [...newer[list]];
    for (const { index, to } of changesOf(base[list], draft[list])) {
      if (index === undefined) {
        items.push(to);
        continue;
      }
      const id = newer[list].findIndex((item, i) => items[i] === item && alike(item, base[list][index]));
      if (id < 0) clashes.push(nameOf(list, base[list][index]));
      else items[id] = to && { ...to, id };
    }
    Object.assign(merged, { [list]: items.filter(Boolean) });
  }
  return { merged, clashes };
}
