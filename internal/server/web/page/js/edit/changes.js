// An edit as the difference between two layouts.

import { nameOf } from "../words.js";
import { freeID, LISTS } from "./items.js";

/** @import { Antenna, Item, Layout, List } from "../types.js" */
/** @typedef {{ index?: number, was?: Item, to?: Item }} ItemChange */
/** @typedef {"name" | "area" | "background"} Part */

/**
 * It holds what it replaces, so it can be repeated on another version.
 * @typedef {object} Difference
 * @property {string} checksum
 * @property {Record<List, ItemChange[]>} lists
 * @property {{ part: Part, was: unknown, to: unknown }[]} parts
 * @property {Antenna[]} antennas those that were added
 */

/** @type {Record<Part, string>} */
const PARTS = { name: "the floor's name", area: "the floor's size", background: "the picture" };

/** @param {unknown} value */
const written = (value) => JSON.stringify(value, (key, part) => (key === "id" || key === "device" ? undefined : part));

/**
 * Whether two values would be written alike.
 * @type {(a: unknown, b: unknown) => boolean}
 */
const alike = (a, b) => a === b || written(a) === written(b);

/** @type {(before: Item[], after: Item[]) => ItemChange[]} */
function changesOf(before, after) {
  const kept = new Set(after.map(({ id }) => id));
  return [
    ...before.filter(({ id }) => !kept.has(id)).map((was) => ({ index: was.id, was })),
    ...after
      .filter((item) => item.id < 0 || !alike(item, before[item.id]))
      .map((to) => (to.id < 0 ? { to } : { index: to.id, was: before[to.id], to })),
  ];
}

/** @type {(base: Layout, draft: Layout) => Difference} */
export function differenceOf(base, draft) {
  const [aps, obstacles, zones] = LISTS.map((list) => changesOf(base[list], draft[list]));
  return {
    checksum: base.checksum,
    lists: { aps, obstacles, zones },
    parts: /** @type {Part[]} */ (Object.keys(PARTS))
      .map((part) => ({ part, was: base[part], to: draft[part] }))
      .filter(({ was, to }) => !alike(was, to)),
    antennas: draft.antennas.slice(base.antennas.length),
  };
}

/** @param {Difference} difference */
export const isEmpty = ({ lists, parts, antennas }) =>
  [parts, antennas, ...Object.values(lists)].every(({ length }) => length === 0);

/**
 * The body of a preview or a save.
 * @param {Difference} difference
 */
export function editOf({ checksum, lists, parts, antennas }) {
  /** @param {ItemChange} change */
  const sent = ({ index, to }) => (to ? { index, to: { ...to, id: undefined } } : { index, remove: true });
  return {
    checksum,
    antennas,
    ...Object.fromEntries(LISTS.map((list) => [list, lists[list].map(sent)])),
    ...Object.fromEntries(parts.map(({ part, to }) => [part, to])),
  };
}

/**
 * Repeats a draft's edits on a layout that somebody else may have saved since.
 * Where both changed one item, theirs stands.
 * @param {Difference} difference
 * @param {Layout} newer
 */
export function replay({ lists, parts, antennas }, newer) {
  const merged = { ...newer };
  /** @type {string[]} */
  const clashes = [];
  let newID = freeID(newer);
  for (const list of LISTS) {
    /** @type {(Item | undefined)[]} */
    const items = [...newer[list]];
    for (const { index = -1, was, to } of lists[list]) {
      if (!was) {
        items.push(to && { ...to, id: newID-- });
        continue;
      }
      /** @type {(item: Item | undefined, i: number) => boolean} */
      const untouched = (item, i) => items[i] === item && alike(item, was);
      const id = untouched(newer[list][index], index) ? index : newer[list].findIndex(untouched);
      if (id < 0) clashes.push(nameOf(list, was));
      else items[id] = to && { ...to, id };
    }
    Object.assign(merged, { [list]: items.filter(Boolean) });
  }
  for (const { part, was, to } of parts) {
    if (alike(newer[part], was)) Object.assign(merged, { [part]: to });
    else clashes.push(PARTS[part]);
  }
  const known = new Set(newer.antennas.map(({ name }) => name));
  merged.antennas = [...newer.antennas, ...antennas.filter(({ name }) => !known.has(name))];
  return { merged, clashes };
}
