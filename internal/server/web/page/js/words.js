// Figures in words, the same all over the page.

/** @import { Item, List, Setting } from "./types.js" */

/**
 * @param {number} value
 * @param {number} places at most
 */
export function figure(value, places = 2) {
  return String(Number(value.toFixed(places))).replace("-", "−");
}

/** @param {number} value */
export const dBm = (value) => `${value.toFixed(1).replace("-", "−")} dBm`;

/**
 * Rounds down, so that a floor with a hole never reads 100%.
 * @param {number} ratio
 */
export const percent = (ratio) => `${Math.floor(ratio * 1e4 + 1e-6) / 100}%`;

/** @param {Setting | null} setting */
export function power(setting) {
  if (!setting) return "–";
  return setting.power_dbm === null ? "off" : `${figure(setting.power_dbm)} dBm`;
}

/**
 * @param {number} n
 * @param {string} one
 */
export const count = (n, one, many = `${one}s`) => (n === 0 ? `no ${one}` : `${n} ${n === 1 ? one : many}`);

/** @param {string[]} names */
export function listed(names, most = 3) {
  if (names.length > most + 1) return `${names.slice(0, most).join(", ")} and ${names.length - most} more`;
  return new Intl.ListFormat("en-GB").format(names);
}

/**
 * Makes a sentence of one of the daemon's phrases, unless it starts with a name.
 * @param {string} phrase
 */
export function sentence(phrase) {
  const capital = /^(?!tpcd )[a-z]+ /.test(phrase) ? phrase[0].toUpperCase() + phrase.slice(1) : phrase;
  return (/[.…?]$/.test(capital) ? capital : `${capital}.`).replace(/^Ap /, "AP ");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${figure(seconds, 1)} s`;
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)} min${whole % 60 > 0 ? ` ${whole % 60} s` : ""}`;
}

/** @param {Date | string} time */
export function clock(time) {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString(undefined, today ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" });
}

/** @type {(list: List, item: Item) => string} */
export const nameOf = (list, item) =>
  item.name || `${list.slice(0, -1)} ${item.id < 0 ? "without a name" : item.id + 1}`;
