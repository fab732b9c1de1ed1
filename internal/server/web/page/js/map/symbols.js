// How each thing on the floor looks. The map and its legend both draw with these.

/** @import { Marker, Palette, Point } from "../types.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

export const FONT = getComputedStyle(document.documentElement).fontFamily;
export const MARKER_RADIUS = 12;
/** The least that has room for a sign. */
export const SMALL_MARKER_RADIUS = 8;

/**
 * Strokes the current path.
 * @param {Pen} pen
 * @param {string} color
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(pen, color, width, dashes = []) {
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
}

/**
 * Fills the current path.
 * @param {Pen} pen
 * @param {string} color
 */
export function paint(pen, color, opacity = 1) {
  pen.fillStyle = color;
  pen.globalAlpha = opacity;
  pen.fill();
  pen.globalAlpha = 1;
}

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius
 */
export function circle(pen, at, radius) {
  pen.beginPath();
  pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
}

/**
 * @param {Pen} pen
 * @param {Point[]} corners
 */
export function polygon(pen, corners) {
  pen.beginPath();
  for (const { x, y } of corners) pen.lineTo(x, y);
  pen.closePath();
}

/**
 * @param {Pen} pen with the outline as its path
 * @param {Palette} palette
 * @param {boolean} solid false where clients pass over, under or inside
 */
export function paintObstacle(pen, palette, solid) {
  paint(pen, palette.obstacle, solid ? 1 : 0.28);
  stroke(pen, palette.obstacle, 1);
}

/**
 * @param {Pen} pen with the outline as its path
 * @param {Palette} palette
 * @param {{ critical?: boolean, ignore?: boolean }} zone
 */
export function paintZone(pen, palette, zone) {
  stroke(pen, `${palette.paper}b3`, 3.5);
  if (zone.ignore) stroke(pen, palette.muted, 1.5, [2, 3]);
  else if (zone.critical) stroke(pen, palette.critical, 2.5, [9, 4]);
  else stroke(pen, palette.zone, 1.5, [5, 4]);
}

/**
 * An AP's state shows in shape and sign as well as in colour.
 * @param {Pen} pen
 * @param {Palette} palette
 * @param {Point} at
 * @param {Pick<Marker, "look" | "sign" | "flagged" | "bridge" | "beam">} marker
 * @param {number} radius
 */
export function drawMarker(pen, palette, at, { look, sign, flagged, bridge, beam }, radius) {
  const [face, edge] = {
    on: [palette.ink, palette.paper],
    off: [palette.paper, palette.muted],
    restarting: [palette.warning, palette.ink],
    silent: [palette.uncovered, palette.paper],
  }[look];
  if (beam) {
    const [ahead, half] = [beam.azimuth - 90, beam.width / 2].map((degrees) => (degrees * Math.PI) / 180);
    pen.beginPath();
    pen.moveTo(at.x, at.y);
    pen.arc(at.x, at.y, 2 * radius + 6, ahead - half, ahead + half);
    pen.closePath();
    paint(pen, face, 0.6);
    stroke(pen, edge, 1);
  }
  if (bridge) {
    const reach = radius * 1.25 + 2;
    pen.beginPath();
    pen.roundRect(at.x - reach, at.y - reach, 2 * reach, 2 * reach, 3);
    paint(pen, palette.selection);
    stroke(pen, palette.paper, 1.5);
  }
  if (flagged) {
    const reach = radius * 1.5 + 2;
    polygon(
      pen,
      [
        [0, -1],
        [1, 0],
        [0, 1],
        [-1, 0],
      ].map(([x, y]) => ({ x: at.x + x * reach, y: at.y + y * reach })),
    );
    paint(pen, palette.warning);
    stroke(pen, palette.ink, 1);
  }
  circle(pen, at, radius);
  paint(pen, face);
  stroke(pen, edge, radius < MARKER_RADIUS ? 1 : 1.5);
  if (radius < SMALL_MARKER_RADIUS) return;
  if (look === "restarting") return drawRestart(pen, edge, at, radius / 2);
  pen.font = `600 ${look === "silent" ? 17 : 5.5 + radius / 2}px ${FONT}`;
  pen.fillStyle = edge;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.fillText(sign, at.x, at.y + 0.5, 2 * radius - 3);
}

/**
 * An arrow in a circle, which not every font has.
 * @type {(pen: Pen, color: string, at: Point, radius: number) => void}
 */
function drawRestart(pen, color, { x, y }, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 1.5 * Math.PI);
  stroke(pen, color, 2);
  const tip = 0.7 * radius;
  polygon(pen, [
    { x, y: y - radius - tip },
    { x: x + 1.2 * tip, y: y - radius },
    { x, y: y - radius + tip },
  ]);
  paint(pen, color);
}

/**
 * @param {Pen} pen with a box around an area that loses the network as its path
 * @param {Palette} palette
 */
export function paintInterruption(pen, palette) {
  paint(pen, palette.warning, 0.3);
  stroke(pen, palette.warning, 3.5);
  stroke(pen, palette.ink, 1.5, [3, 3]);
}
