import { figure } from "../words.js";

/** @import { State } from "../store.js" */
/** @import { Marker, Setting } from "../types.js" */

/**
 * How the APs appear in the view on the map. Only "now" shows their faults.
 * @param {State} state
 * @returns {Marker[]}
 */
export function markersOf({ layout, status, field, view, preview }) {
  const readings = new Map(status?.aps.map((ap) => [ap.name, ap]));
  const settings = new Map(field?.aps.map((ap) => [ap.name, ap]));
  const changing = new Set(view === "preview" ? preview?.changes.map(({ name }) => name) : []);
  return (layout?.aps ?? []).map(({ name, x, y }) => {
    const ap = readings.get(name);
    if (view !== "now") return { name, x, y, ...lookOf(settings.get(name)), flagged: changing.has(name) };
    if (ap?.up === false) return { name, x, y, look: "silent", sign: "×", flagged: false };
    return { name, x, y, ...lookOf(ap?.observed), flagged: ap?.in_sync === false };
  });
}

/**
 * @param {Setting | null | undefined} setting
 * @returns {Pick<Marker, "look" | "sign">}
 */
function lookOf(setting) {
  if (!setting) return { look: "off", sign: "?" };
  return setting.power_dbm === null ? { look: "off", sign: "off" } : { look: "on", sign: figure(setting.power_dbm) };
}
