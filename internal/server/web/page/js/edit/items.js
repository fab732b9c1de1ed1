// The APs, obstacles and zones of a layout. Nothing here changes what it is given.

import { boxAround, outline } from "../geometry.js";

/** @import { Item, Layout, List, Picked, Radio, Selection } from "../types.js" */

/** @type {List[]} in the order in which a pointer finds them */
export const LISTS = ["aps", "obstacles", "zones"];

/** @type {(item: Item) => item is Radio} */
export const isRadio = (item) => "device" in item;

/** @type {(layout: Layout) => Picked[]} */
export const everything = (layout) => LISTS.flatMap((list) => layout[list].map((item) => ({ list, item })));

/** @type {(picked: Picked[]) => Selection[]} */
export const selectionOf = (picked) => picked.map(({ list, item }) => ({ list, id: item.id }));

/** @param {Item} item */
export const cornersOf = (item) => (isRadio(item) ? [item] : outline(item).corners);

/** @param {Picked[]} picked */
export const boxOf = (picked) => boxAround(picked.flatMap(({ item }) => cornersOf(item)));

/**
 * Finds the selected items. One radio stands for all the radios of its device.
 * @type {(layout: Layout, selection: Selection[]) => Picked[]}
 */
export function pick(layout, selection) {
  if (selection.length === 0) return [];
  const wanted = new Set(selection.map(({ list, id }) => `${list} ${id}`));
  const devices = new Set(layout.aps.filter(({ id }) => wanted.has(`aps ${id}`)).map(({ device }) => device));
  return everything(layout).filter(({ list, item }) =>
    isRadio(item) ? devices.has(item.device) : wanted.has(`${list} ${item.id}`),
  );
}

/**
 * This id, and all below it, are free for new items.
 * @param {Layout} layout
 */
export const freeID = (layout) => everything(layout).reduce((least, { item }) => Math.min(least, item.id), 0) - 1;

/**
 * Puts each item in the place of the one with its id, or else at the end.
 * @type {(layout: Layout, picked: Picked[]) => Layout}
 */
export function withItems(layout, picked) {
  const next = { ...layout };
  for (const list of new Set(picked.map((one) => one.list))) {
    /** @type {Map<number, Item>} */
    const byID = new Map(layout[list].map((item) => [item.id, item]));
    for (const one of picked) if (one.list === list) byID.set(one.item.id, one.item);
    Object.assign(next, { [list]: [...byID.values()] });
  }
  return next;
}

/** @type {(layout: Layout, picked: Picked[]) => Layout} */
export function withoutItems(layout, picked) {
  const gone = new Set(picked.map(({ item }) => item));
  return {
    ...layout,
    ...Object.fromEntries(LISTS.map((list) => [list, layout[list].filter((item) => !gone.has(item))])),
  };
}

/**
 * Gives new items ids of their own, and names that are not taken.
 * @type {(layout: Layout, picked: Picked[]) => Picked[]}
 */
export function adopted(layout, picked) {
  const taken = new Set(everything(layout).map(({ list, item }) => `${list} ${item.name}`));
  // A name that waits for a position belongs to that very device.
  const waiting = new Map(layout.unplaced.map(({ name, device }) => [name, device]));
  let id = freeID(layout);
  return picked.map(({ list, item }) => {
    let { name } = item;
    const reserved = () => isRadio(item) && (waiting.get(name) ?? item.device) !== item.device;
    while (name && (taken.has(`${list} ${name}`) || reserved())) name = nextName(name);
    taken.add(`${list} ${name}`);
    return { list, item: { ...item, name, id: id-- } };
  });
}

/**
 * Counts on in a name's last number, and keeps its zeros: A-07 gives A-08. A
 * band at the end, as in ap-3-5GHz, is no such number.
 * @param {string} name
 */
function nextName(name) {
  const [, stem, band = ""] = /^(.*?)([-_ ](?:(?:2\.4|2|5|6) ?g(?:hz)?|radio\d))?$/is.exec(name) ?? [];
  const counted = stem.replace(/\d+(?=\D*$)/, (digits) => String(BigInt(digits) + 1n).padStart(digits.length, "0"));
  return (counted === stem ? `${stem}-2` : counted) + band;
}

/**
 * The devices that have no position yet, each as its radios.
 * @param {Layout} layout
 */
export function unplacedDevices({ aps, unplaced }) {
  const placed = new Set(aps.flatMap(({ name, like }) => [name, like]));
  return byDevice(unplaced.filter(({ name }) => !placed.has(name)));
}

/** @param {Radio[]} radios */
export function byDevice(radios) {
  /** @type {Map<string, Radio[]>} */
  const devices = new Map();
  for (const radio of radios) devices.set(radio.device, [...(devices.get(radio.device) ?? []), radio]);
  return [...devices.values()];
}

/** A mark that the radios of one new device share. It must differ from those of a draft from before a reload. */
export const newDevice = () => `new ${Math.random()}`;
