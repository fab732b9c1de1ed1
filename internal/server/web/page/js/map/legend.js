import { byId, context, el, fill } from "../dom.js";
import { shownInterruptions, shownLayout } from "../store.js";
import { figure } from "../words.js";
import { isSolid } from "./floor.js";
import { markersOf } from "./markers.js";
import { drawMarker, MARKER_RADIUS, paint, paintInterruption, paintObstacle, paintZone, stroke } from "./symbols.js";

/** @import { State, Store } from "../store.js" */
/** @import { Layout, Marker, Palette, Scale } from "../types.js" */
/** @import { Pen } from "./symbols.js" */
/** @typedef {[used: boolean, label: string, draw: (pen: Pen) => void]} Symbol */

const SIZE = 28;

/** @param {Store} store */
export function showLegend(store) {
  store.watch(["status", "field", "layout", "view", "preview"], (state) => {
    const layout = shownLayout(state);
    if (!state.palette || !layout) return;
    fill(byId("scale"), ...(state.field && layout.aps.length > 0 ? describeScale(state.field.scale) : []));
    const symbols = [
      ...apSymbols(state, state.palette),
      ...floorSymbols(layout, state.palette, shownInterruptions(state).length > 0),
    ];
    fill(byId("key"), ...symbols.filter(([used]) => used).map(([, label, draw]) => el("li", {}, picture(draw), label)));
  });
}

/** @param {Scale} scale */
function describeScale({ title, min, step, colors, classes }) {
  /** @type {(element: HTMLElement, band: number) => HTMLElement} */
  const tinted = (element, band) => {
    element.style.setProperty("--swatch", colors[band]);
    return element;
  };
  const named = classes?.some(Boolean);
  const bands = colors.map((_, band) => {
    if (named) return classes?.[band] && el("li", {}, tinted(el("span", { class: "swatch" }), band), classes[band]);
    return tinted(el("li", {}, !classes && band > 0 && el("span", {}, figure(min + band * step))), band);
  });
  return [el("h3", {}, title), el("ul", { class: named ? "key" : "ramp" }, ...bands)];
}

/**
 * @param {State} state
 * @param {Palette} palette
 * @returns {Symbol[]}
 */
function apSymbols(state, palette) {
  const markers = markersOf(state);
  /** @type {(look: Marker["look"], sign: string, flagged?: boolean, bridge?: boolean) => (pen: Pen) => void} */
  const marker =
    (look, sign, flagged = false, bridge = false) =>
    (pen) =>
      drawMarker(
        pen,
        palette,
        { x: SIZE / 2, y: SIZE / 2 },
        { look, sign, flagged, bridge },
        flagged || bridge ? 7 : MARKER_RADIUS,
      );
  return [
    [markers.length > 0, "AP, power in dBm", marker("on", "7")],
    [markers.some(({ sign }) => sign === "off"), "Off", marker("off", "off")],
    [
      markers.some(({ sign }) => sign === "?"),
      state.view === "now" ? "Not read" : "Not planned yet",
      marker("off", "?"),
    ],
    [markers.some(({ look }) => look === "restarting"), "Restarting", marker("restarting", "")],
    [markers.some(({ bridge }) => bridge), "Bridge", marker("on", "", false, true)],
    [markers.some(({ look }) => look === "silent"), "Unreachable", marker("silent", "×")],
    [
      markers.some(({ flagged }) => flagged),
      state.view === "preview" ? "Would change" : state.status?.progress ? "Will change" : "Out of sync",
      marker("on", "", true),
    ],
  ];
}

/**
 * @param {Layout} layout
 * @param {Palette} palette
 * @param {boolean} interrupted
 * @returns {Symbol[]}
 */
function floorSymbols(layout, palette, interrupted) {
  const { aps, obstacles, zones } = layout;
  /** @type {(finish: (pen: Pen) => void) => (pen: Pen) => void} */
  const box = (finish) => (pen) => {
    pen.rect(2, 6, SIZE - 4, SIZE - 12);
    finish(pen);
  };
  /** @type {(color: string, slant: number) => (pen: Pen) => void} */
  const hole = (color, slant) =>
    box((pen) => {
      paint(pen, color);
      pen.clip();
      pen.beginPath();
      for (let x = -SIZE; x < 2 * SIZE; x += 8) {
        pen.moveTo(x, SIZE);
        pen.lineTo(x + slant * SIZE, 0);
      }
      stroke(pen, `${palette.paper}80`, 1.5);
    });
  return [
    [aps.length > 0, "Hole", hole(palette.uncovered, 1)],
    [aps.length > 0, "No AP can reach", hole(palette.unreachable, -1)],
    [interrupted, "Loses the network", box((pen) => paintInterruption(pen, palette))],
    [obstacles.some((o) => isSolid(o, layout)), "Obstacle", box((pen) => paintObstacle(pen, palette, true))],
    [
      obstacles.some((o) => !isSolid(o, layout)),
      "Low, overhead or walkable",
      box((pen) => paintObstacle(pen, palette, false)),
    ],
    [zones.some((z) => !z.ignore && !z.critical), "Zone", box((pen) => paintZone(pen, palette, {}))],
    [
      zones.some((z) => !z.ignore && z.critical),
      "Critical zone",
      box((pen) => paintZone(pen, palette, { critical: true })),
    ],
    [zones.some((z) => z.ignore), "Ignored zone", box((pen) => paintZone(pen, palette, { ignore: true }))],
  ];
}

/** @param {(pen: Pen) => void} draw */
function picture(draw) {
  const canvas = el("canvas", { width: String(2 * SIZE), height: String(2 * SIZE), "aria-hidden": "true" });
  const pen = context(canvas);
  pen.scale(2, 2);
  draw(pen);
  return canvas;
}
