// More of what is there already: duplicates, the clipboard and rows.

import { middleOf, rotate, subtract } from "../geometry.js";
import { boxOf, byDevice, isRadio, newDevice } from "./items.js";
import { moved, snapped } from "./reshape.js";

/** @import { Picked, Point } from "../types.js" */
/** @import { Editor } from "./editor.js" */

/** Far enough to see that there are two. */
const ASIDE = { x: 2, y: -2 };

/**
 * A copy belongs to no import, or the next import would remove it. A copied AP
 * is a new device, with the settings of the old.
 * @type {(picked: Picked[], by: Point) => Picked[]}
 */
function copied(picked, by) {
  const radios = picked.map(({ item }) => item).filter(isRadio);
  const devices = new Map(byDevice(radios).map(([{ device }]) => [device, newDevice()]));
  return picked.map(({ list, item }) => {
    const own = isRadio(item) ? { device: devices.get(item.device) ?? "" } : { source: "" };
    return { list, item: { ...item, ...moved(item, by), ...own } };
  });
}

/** @param {Editor} editor */
export function duplicate(editor) {
  if (editor.selected.length > 0) editor.add(copied(editor.selected, ASIDE));
}

/** @param {Editor} editor */
export function copy(editor) {
  if (editor.selected.length > 0) editor.store.update({ clipboard: editor.selected });
}

/**
 * @param {Editor} editor
 * @param {Point | null} at where the middle goes; without it, each copy lands beside the last
 */
export function paste(editor, at) {
  const { clipboard } = editor.store.state;
  if (clipboard.length === 0) return;
  const copies = copied(clipboard, at ? snapped(subtract(at, middleOf(boxOf(clipboard))), 0.5) : ASIDE);
  editor.add(copies, { tool: "select", sketch: [], clipboard: copies });
}

/** @typedef {{ count: number, pitch: number, heading: number }} Row heading is counter-clockwise from +x, in degrees */

/**
 * The copies that make a row of some items, which count as its first.
 * @type {(picked: Picked[], row: Row) => Picked[]}
 */
export function rowOf(picked, { count, pitch, heading }) {
  return Array.from({ length: count - 1 }, (_, i) =>
    copied(picked, rotate({ x: (i + 1) * pitch, y: 0 }, heading)),
  ).flat();
}
