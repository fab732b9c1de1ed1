import { get, pause } from "../api.js";
import { byId, el, fill } from "../dom.js";
import { areaBox, contains, overlap } from "../geometry.js";
import { shownBand, shownLayout, shownView } from "../store.js";
import { count, dBm, figure, listed, nameOf } from "../words.js";
import { clamp } from "./camera.js";

/** @import { Store } from "../store.js" */
/** @import { Layout, Link, Point, Spot } from "../types.js" */
/** @import { Camera } from "./camera.js" */

const VERDICTS = {
  covered: ["good", "Covered"],
  uncovered: ["bad", "Hole"],
  unreachable: ["bad", "Out of every AP's reach"],
  excluded: ["plain", "No coverage needed"],
};

/** Shows what the spot pointed at hears, and what is in the way. */
export class Probe {
  /** @type {Spot | null} */
  spot = null;
  /** @type {Point | null} in pixels */
  #pointer = null;
  #asking = false;
  #outdated = false;

  /**
   * @param {Store} store
   * @param {Camera} camera
   * @param {() => void} onChange
   */
  constructor(store, camera, onChange) {
    this.store = store;
    this.camera = camera;
    this.onChange = onChange;
    store.watch(["field"], () => this.point(this.#pointer));
  }

  /** @param {Point | null} pointer */
  point(pointer) {
    this.#pointer = pointer;
    this.#outdated = true;
    if (pointer) void this.#ask();
    else if (this.spot) this.#show(null);
  }

  /** One question at a time, however fast the pointer moves. */
  async #ask() {
    if (this.#asking) return;
    this.#asking = true;
    while (this.#outdated && this.#pointer) {
      this.#outdated = false;
      const layout = shownLayout(this.store.state);
      const view = shownView(this.store.state);
      const at = this.camera.toFloor(this.#pointer);
      const onFloor = view && layout?.aps.length && overlap(areaBox(layout.area), { min: at, max: at });
      const spot = onFloor
        ? await get("spot", { view, band: shownBand(this.store.state), ...at }).catch(() => null)
        : null;
      this.#show(this.#pointer && spot);
      await pause(40);
    }
    this.#asking = false;
  }

  /** @param {Spot | null} spot */
  #show(spot) {
    // Those that are heard, and the next that is not.
    this.spot = spot && { ...spot, links: spot.links.slice(0, Math.max(spot.heard + 1, 3)) };
    this.onChange();
    const card = byId("spot");
    fill(card, ...(this.spot ? describe(this.spot, shownLayout(this.store.state)) : []));
    if (!spot) return;
    const { x, y } = this.camera.toScreen(spot);
    // The card keeps off the line to the strongest AP, if there is room.
    const strongest = shownLayout(this.store.state)?.aps.find(({ name }) => name === spot.links[0]?.ap);
    const sides = [x + 24, x - 24 - card.offsetWidth];
    if (strongest && strongest.x > spot.x) sides.reverse();
    const left = sides.find((side) => side >= 0 && side + card.offsetWidth <= this.camera.width) ?? 0;
    const top = clamp(y + 16, 0, this.camera.height - card.offsetHeight - 8);
    card.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
  }
}

/**
 * @param {Spot} spot
 * @param {Layout | null} layout
 */
function describe(spot, layout) {
  const obstacle = layout?.obstacles.findLast((candidate) => contains(candidate, spot, 1e-6));
  const places = [obstacle && nameOf("obstacles", obstacle), spot.zone].filter(Boolean).join(", ");
  const [tone, verdict] = VERDICTS[spot.status];

  return [
    el(
      "header",
      {},
      el("span", { class: `chip ${tone}` }, verdict),
      el("small", {}, `x ${figure(spot.x)}, y ${figure(spot.y)}`),
    ),
    places && el("p", { class: "hint" }, `At ${places}`),
    spot.threshold_dbm !== undefined &&
      el("p", {}, `Hears ${count(spot.heard, "AP")}; needs ${spot.redundancy} at ${figure(spot.threshold_dbm)} dBm.`),
    spot.links.length > 0 && el("ul", {}, ...spot.links.map(describeLink)),
    spot.interference_dbm !== null && el("p", { class: "hint" }, `Interference here: ${dBm(spot.interference_dbm)}`),
    spot.sir_db !== undefined && el("p", { class: "hint" }, `SIR here: ${figure(spot.sir_db, 1)} dB`),
  ];
}

/** @param {Link} link */
function describeLink({
  ap,
  heard,
  rx_dbm,
  distance_m,
  obstacles,
  obstacle_loss_db,
  antenna_loss_db = 0,
  channel,
  limits,
}) {
  const way =
    obstacles.length > 0 ? `behind ${listed(obstacles, 2)} (−${figure(obstacle_loss_db, 1)} dB)` : "in clear view";
  const aside = antenna_loss_db >= 3 ? `, off its beam (−${figure(antenna_loss_db, 0)} dB)` : "";
  return el(
    "li",
    { class: heard ? undefined : "faint" },
    el(heard ? "strong" : "span", {}, ap),
    el("span", {}, heard || limits ? dBm(rx_dbm) : `too weak, ${dBm(rx_dbm)}`),
    el("small", {}, `${figure(distance_m, 0)} m, ${way}${aside}${channel ? `; channel ${channel}` : ""}`),
    limits && el("small", {}, `Not usable because of ${limits.join(" and ")}`),
  );
}
