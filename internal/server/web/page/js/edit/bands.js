// Values that may differ between the bands. A key in `by_band` overrides the plain one.

/** @import { Banded } from "../types.js" */
/** @typedef {number | boolean | null} Value */

/** @type {(holder: Banded, key: string, band: string) => Value} */
export function inBand(holder, key, band) {
  const plain = /** @type {Record<string, Value>} */ (holder)[key] ?? null;
  const table = holder.by_band?.[key];
  if (!table) return plain;
  return typeof plain === "boolean" ? Boolean(table[band]) : (table[band] ?? plain);
}

/**
 * The keys that give some bands their values: one plain value if all agree. Any other band keeps its own.
 * @type {(holder: Banded, key: string, bands: string[], values: Value[]) => Banded}
 */
export function onBands({ by_band = {} }, key, bands, values) {
  const { [key]: old = {}, ...tables } = by_band;
  const others = Object.entries(old).filter(([band]) => !bands.includes(band));
  const stated = bands.flatMap((band, i) => (values[i] === null ? [] : [[band, Number(values[i])]]));
  const plain = others.length === 0 && values.every((value) => value === values[0]);
  if (!plain) tables[key] = Object.fromEntries([...others, ...stated]);
  const unused = typeof values[0] === "boolean" ? false : key.startsWith("loss_") ? 0 : null;
  return { [key]: plain ? values[0] : unused, by_band: Object.keys(tables).length > 0 ? tables : undefined };
}
