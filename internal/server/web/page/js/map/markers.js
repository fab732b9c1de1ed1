import { shownBand, shownLayout } from "../store.js";
import { figure } from "../words.js";

/** @import { State } from "../store.js" */
/** @import { Layout, Marker, Radio, Setting } from "../types.js" */

/**
 * How the APs appear in the view on the map. Only "now" shows their faults.
 * @param {State} state
 * @returns {Marker[]}
 */
export function markersOf(state) {
  const { status, field, view, preview } = state;
  const layout = shownLayout(state);
  if (!layout) return [];
  const readings = new Map(status?.aps.map((ap) => [ap.name, ap]));
  const settings = new Map(field?.aps.map((ap) => [ap.name, ap]));
  const changing = new Set(view === "preview" ? preview?.changes.map(({ name }) => name) : []);
  const band = shownBand(state);
  const taken = new Set(layout.aps.filter((radio) => radio.band === band).map(({ x, y }) => `${x} ${y}`));
  // While editing, a device that has only other bands must still be there to pick.
  const radios = layout.aps.filter((r) => r.band === band || (state.tab === "edit" && !taken.has(`${r.x} ${r.y}`)));
  return radios.map((radio) => {
    const { name, x, y } = radio;
    const place = { name, x, y, beam: beamOf(layout, radio) };
    const ap = readings.get(name);
    if (radio.band !== band) return { ...place, look: "off", sign: `${radio.band}G`, flagged: false };
    if (view !== "now") return { ...place, ...lookOf(settings.get(name)), flagged: changing.has(name) };
    const bridge = ap?.bridge;
    if (ap?.restarting && ap.state !== "down")
      return { ...place, look: "restarting", sign: "", flagged: false, bridge };
    if (ap?.up === false) return { ...place, look: "silent", sign: "×", flagged: false };
    return { ...place, ...lookOf(ap?.observed), flagged: ap?.in_sync === false && !bridge, bridge };
  });
}

/**
 * Where an antenna points, if it points anywhere. One from a file states no width.
 * @type {(layout: Layout, radio: Radio) => Marker["beam"]}
 */
export function beamOf({ antennas }, { antenna, azimuth_deg }) {
  const width = antennas.find(({ name }) => name === antenna)?.horizontal_beamwidth_deg ?? 360;
  return width < 360 ? { azimuth: azimuth_deg, width: width || 60 } : undefined;
}

/**
 * @param {Setting | null | undefined} setting
 * @returns {Pick<Marker, "look" | "sign">}
 */
function lookOf(setting) {
  if (!setting) return { look: "off", sign: "?" };
  return setting.power_dbm === null ? { look: "off", sign: "off" } : { look: "on", sign: figure(setting.power_dbm) };
}
