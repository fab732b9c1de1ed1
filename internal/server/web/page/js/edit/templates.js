// New items, made to look like what the floor has already.

import { roundLength } from "../map/camera.js";
import { moved, snap, tidy } from "./reshape.js";

/** @import { Camera } from "../map/camera.js" */
/** @import { List, Shape } from "../types.js" */
/** @import { Editor } from "./editor.js" */

/** The loaded rack that the paper measured. */
const RACK = { height: 9, loss_db: 7.37 };

/**
 * Adds an item in the middle of the map, in a size that can be seen and grabbed.
 * @param {Editor} editor
 * @param {Camera} camera
 * @param {List} list
 */
export function addItem(editor, camera, list) {
  const unit = roundLength(40 / camera.perMetre);
  const [width, depth] = list === "obstacles" ? [4 * unit, unit] : [4 * unit, 3 * unit];
  const shape = {
    id: 0,
    name: freeName(editor, list, list.slice(0, -1)),
    x: tidy(snap(camera.centre.x - width / 2, unit)),
    y: tidy(snap(camera.centre.y - depth / 2, unit)),
    width: tidy(width),
    depth: tidy(depth),
    rotation_deg: 0,
    polygon: null,
    source: "",
  };
  const { height, loss_db } = editor.layout?.obstacles.find((o) => o.loss_db > 0 && o.base === 0) ?? RACK;
  const own = {
    obstacles: { base: 0, height, loss_db, loss_db_per_m: 0, walkable: false },
    zones: { ignore: false, critical: false, threshold_dbm: null, redundancy: null },
  };
  editor.add(list, { ...shape, ...own[list] });
}

/**
 * A copy belongs to no import, or the next import would remove it.
 * @param {Editor} editor
 */
export function duplicate(editor) {
  const { selected } = editor;
  const list = editor.store.state.selection?.list;
  if (!selected || !list) return;
  const name = freeName(editor, list, selected.name.replace(/[-_ ]?\d+$/, "") || list.slice(0, -1));
  editor.add(list, { ...selected, ...moved(selected, { x: 2, y: -2 }), name, source: "" });
}

/** @type {(editor: Editor, list: List, stem: string) => string} */
function freeName(editor, list, stem) {
  /** @type {Shape[]} */
  const items = editor.layout?.[list] ?? [];
  const taken = new Set(items.map(({ name }) => name));
  let number = 1;
  while (taken.has(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}
