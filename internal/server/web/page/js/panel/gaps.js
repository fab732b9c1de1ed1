// The holes of the floor as it is now, and the coverage of its zones.

import { button, byId, el, fill } from "../dom.js";
import { inForce } from "../store.js";
import { figure, listed, percent } from "../words.js";
import { byBand, chip, figureCell } from "./parts.js";

/** @import { Camera } from "../map/camera.js" */
/** @import { Store } from "../store.js" */
/** @import { Hole, Patch, Score } from "../types.js" */

/**
 * @param {Store} store
 * @param {Camera} camera
 * @param {() => HTMLElement} suggestion makes the button that asks for more APs
 */
export function showGaps(store, camera, suggestion) {
  /** @param {Patch} patch */
  function placeButton({ area_m2, x, y, bounds, band = "" }) {
    const place = `${figure(area_m2)} m² at x ${figure(x)}, y ${figure(y)}${band && `, ${band} GHz`}`;
    return button(`patch-${place}`, place, () => (store.update({ band }), camera.show(bounds)), { class: "link" });
  }

  store.watch(["status", "session"], ({ status, session }) => {
    const score = status?.mode ? inForce(status).observed : status?.planned;
    const { holes = [], hole_count = 0, thin_areas = [], thin_area_count = 0 } = score ?? {};
    const zones = (score ? byBand(score) : []).flatMap(([atBand, figures]) =>
      figures.zones.map((zone) => ({ ...zone, name: zone.name + atBand })),
    );
    byId("holes-section").hidden = hole_count === 0;
    fill(byId("holes-title"), "Holes", tally(holes.length, hole_count));
    fill(byId("holes"), ...holes.map((hole) => describeHole(hole, placeButton(hole))));
    fill(byId("holes-remedy"), session?.may_write && holes.some((hole) => hole.unreachable_points > 0) && suggestion());
    byId("thin-section").hidden = thin_area_count === 0;
    fill(byId("thin-title"), "Too few APs in reach", tally(thin_areas.length, thin_area_count));
    fill(byId("thin"), ...thin_areas.map((patch) => el("li", {}, placeButton(patch))));
    byId("zones-section").hidden = zones.length === 0;
    fill(byId("zones"), ...zones.map(describeZone));
  });
}

/** @type {(shown: number, all: number) => HTMLElement} */
const tally = (shown, all) => el("span", { class: "hint" }, shown < all ? `${shown} of ${all}` : String(all));

/**
 * @param {Hole} hole
 * @param {HTMLElement} place
 */
function describeHole(hole, place) {
  const lack =
    hole.missing_db === null
      ? `Too few APs are on${hole.limits ? " nearby" : ""}`
      : `Up to ${figure(Math.max(hole.missing_db, 0.1), 1)} dB short`;
  const way = hole.obstacles.length > 0 ? `behind ${listed(hole.obstacles)}` : "in clear view";
  const aside = (hole.antenna_loss_db ?? 0) >= 6 ? ", with its antenna pointing elsewhere" : "";
  const limits = hole.limits ? ` It is limited by ${hole.limits.join(" and ")}.` : "";
  const remedy = hole.unreachable_points > 0 ? " No power can close it." : "";
  return el(
    "li",
    {},
    place,
    " ",
    hole.critical && chip("bad", "Critical"),
    el(
      "small",
      {},
      `${lack}. Nearest is ${hole.nearest_ap}, ${figure(hole.distance_m, 0)} m away, ${way}${aside}.${limits}${remedy}`,
    ),
  );
}

/** @param {Score["zones"][number]} zone */
function describeZone({ name, critical, coverage_ratio, thin_points }) {
  const tone = coverage_ratio < 1 ? (critical ? "bad" : "plain") : thin_points > 0 ? "warn" : "good";
  return el(
    "tr",
    {},
    el("td", {}, name, critical && el("span", { class: "hint" }, " (critical)")),
    figureCell(chip(tone, `${percent(coverage_ratio)} covered${thin_points > 0 ? ", thinly" : ""}`)),
  );
}
