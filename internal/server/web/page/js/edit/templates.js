// New items, as the tools' options have them.

import { newDevice, unplacedDevices } from "./items.js";
import { materialsFor } from "./materials.js";

/** @import { ToolOptions } from "../store.js" */
/** @import { Footprint, Layout, Picked, Point, Radio } from "../types.js" */
/** @typedef {"obstacle" | "wall" | "zone" | "route"} Kind */

/**
 * The material that a tool draws with: at first a rack, or concrete.
 * @type {(layout: Layout, options: ToolOptions, kind: "obstacle" | "wall") => import("./materials.js").Choice}
 */
export function materialOf(layout, options, kind) {
  const choices = materialsFor(layout);
  return choices.find(({ key }) => key === options[kind]) ?? choices[kind === "wall" ? 1 : 0];
}

/** @type {(layout: Layout, options: ToolOptions, kind: Kind, footprint: Footprint) => Picked} */
export function newShape(layout, options, kind, footprint) {
  const shape = { id: 0, name: `${kind}-1`, ...footprint, source: "" };
  if (kind === "zone" || kind === "route") {
    const rules = { ignore: false, critical: kind === "route", threshold_dbm: null, redundancy: null };
    return { list: "zones", item: { ...shape, ...rules } };
  }
  const { material, losses } = materialOf(layout, options, kind);
  // The floor's own racks or walls tell more about the next one than a table does.
  const { height } = layout.obstacles.findLast(({ name }) => name.startsWith(`${material.stem}-`)) ?? material;
  return { list: "obstacles", item: { ...shape, name: `${material.stem}-1`, base: 0, height, ...losses } };
}

/**
 * The waiting device that the AP tool places next, if any.
 * @type {(layout: Layout, options: ToolOptions) => Radio[] | undefined}
 */
export function nextDevice(layout, { device }) {
  const waiting = device === "new" ? [] : unplacedDevices(layout);
  return waiting.find(([radio]) => radio.device === device) ?? waiting[0];
}

/**
 * A device that waits for a position, or else a new one with a radio for each band.
 * @type {(layout: Layout, options: ToolOptions, at: Point) => Picked[]}
 */
export function newAP(layout, options, at) {
  const device = newDevice();
  /** @param {Radio} radio a name that is taken is counted on, so the site's own way of naming carries over */
  const name = ({ band }) => (layout.ap_defaults.length > 1 ? `ap-1-${band}GHz` : (layout.aps.at(-1)?.name ?? "ap-1"));
  const radios = nextDevice(layout, options) ?? layout.ap_defaults.map((r) => ({ ...r, name: name(r), device }));
  return radios.map((radio) => ({ list: "aps", item: { ...radio, ...at } }));
}
