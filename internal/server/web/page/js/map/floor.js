// Draws the floor and what stands on it.

import { contains, grown, outline, overlap } from "../geometry.js";
import { clamp } from "./camera.js";
import {
  circle,
  drawMarker,
  MARKER_RADIUS,
  paint,
  paintInterruption,
  paintObstacle,
  paintZone,
  polygon,
  SMALL_MARKER_RADIUS,
  stroke,
} from "./symbols.js";

/** @import { Box, Layout, Marker, Obstacle, Palette, Patch, Point, Shape, Spot } from "../types.js" */
/** @import { Backdrop } from "./backdrop.js" */
/** @import { Camera } from "./camera.js" */
/** @import { Labels } from "./labels.js" */
/** @import { Pen } from "./symbols.js" */
/** @typedef {{ pen: Pen, camera: Camera, palette: Palette, labels: Labels }} Frame */

/** The pixels between APs from which there is room for names, and below which there is none for figures. */
const ROOMY = 95;
const CROWDED = 40;

/**
 * @param {Frame} frame
 * @param {Backdrop | null} backdrop
 * @param {boolean} pale for a layer that is out of date, or would hide the picture
 */
export function drawGround(frame, backdrop, pale) {
  const { pen, camera, palette } = frame;
  traceBox(frame, camera.floor);
  paint(pen, palette.floor);
  pen.save();
  pen.clip();
  backdrop?.draw(pen);
  pen.restore();
  if (pale) paint(pen, palette.floor, 0.6);
  stroke(pen, palette.muted, 1);
}

/** @type {(frame: Frame, box: Box) => void} */
export function traceBox({ pen, camera }, { min, max }) {
  polygon(
    pen,
    [min, { x: max.x, y: min.y }, max, { x: min.x, y: max.y }].map((p) => camera.toScreen(p)),
  );
}

/**
 * Makes a shape the pen's path, unless it is off the screen.
 * @param {Frame} frame
 * @param {Shape} shape
 */
export function trace({ pen, camera }, shape) {
  const { corners, box } = outline(shape);
  if (!overlap(box, camera.visible())) return false;
  polygon(
    pen,
    corners.map((p) => camera.toScreen(p)),
  );
  return true;
}

/**
 * Whether an obstacle keeps clients out, as the model has it.
 * @param {Obstacle} obstacle
 * @param {Layout} layout
 */
export function isSolid(obstacle, { client }) {
  return !obstacle.walkable && obstacle.base <= client.height && client.height <= obstacle.height;
}

/**
 * @param {Frame} frame
 * @param {Layout} layout
 */
export function drawShapes(frame, layout) {
  for (const zone of layout.zones) {
    if (trace(frame, zone)) paintZone(frame.pen, frame.palette, zone);
  }
  for (const obstacle of layout.obstacles) {
    if (trace(frame, obstacle)) paintObstacle(frame.pen, frame.palette, isSolid(obstacle, layout));
  }
}

/** @type {(frame: Frame, areas: Patch[], grid: number) => void} */
export function drawInterruptions(frame, areas, grid) {
  for (const { bounds } of areas) {
    traceBox(frame, grown(bounds, Math.max(grid / 2, 3 / frame.camera.perMetre)));
    paintInterruption(frame.pen, frame.palette);
  }
}

/**
 * Joins a spot to the APs on its card, dashed where something is in the way.
 * @param {Frame} frame
 * @param {Spot} spot
 * @param {Marker[]} markers
 */
export function drawRays({ pen, camera, palette }, spot, markers) {
  const client = camera.toScreen(spot);
  for (const [i, link] of spot.links.entries()) {
    const ap = markers.find(({ name }) => name === link.ap);
    if (!ap) continue;
    const end = camera.toScreen(ap);
    pen.beginPath();
    pen.moveTo(client.x, client.y);
    pen.lineTo(end.x, end.y);
    stroke(pen, `${palette.paper}b3`, i === 0 ? 4 : 3);
    stroke(pen, palette.ink, i === 0 ? 2 : 1, link.obstacles.length > 0 ? [5, 4] : []);
  }
  circle(pen, client, 4.5);
  paint(pen, palette.paper);
  stroke(pen, palette.ink, 2);
}

/**
 * Where APs crowd, they lose their names and then shrink to dots, except a few that need a look.
 * @param {Frame} frame
 * @param {Layout} layout
 * @param {Marker[]} markers
 * @param {string | null} selected
 */
export function drawAPsAndNames(frame, layout, markers, selected) {
  const { pen, camera, palette, labels } = frame;
  const places = new Set(markers.map(({ x, y }) => `${x} ${y}`)).size;
  const apart = Math.sqrt((layout.area.width * layout.area.depth) / places) * camera.perMetre;
  const dot = clamp(apart / 10, 2, 4.5);
  /** @param {Marker} marker */
  const usual = ({ look }) =>
    apart >= ROOMY ? MARKER_RADIUS : apart >= CROWDED && look !== "off" ? SMALL_MARKER_RADIUS : dot;
  /** @param {Marker} marker */
  const rank = (marker) =>
    marker.name === selected
      ? 3
      : marker.flagged || marker.bridge || !["on", "off"].includes(marker.look)
        ? 2
        : Number(marker.look === "on");
  const leastLarge = markers.filter((marker) => rank(marker) === 2).length <= 12 ? 2 : 3;
  const shown = markers
    .map((marker) => ({
      marker,
      at: camera.toScreen(marker),
      radius: rank(marker) >= leastLarge ? MARKER_RADIUS : usual(marker),
    }))
    .filter(({ at }) => at.x > -80 && at.x < camera.width + 80 && at.y > -40 && at.y < camera.height + 40)
    .sort((a, b) => rank(a.marker) - rank(b.marker));

  for (const { marker, at, radius } of shown) {
    if (marker.name === selected) {
      circle(pen, at, radius + 9);
      paint(pen, palette.paper, 0.6);
      stroke(pen, palette.selection, 3);
    }
    drawMarker(pen, palette, at, marker, radius);
  }
  const named = shown.filter(({ radius }) => radius === MARKER_RADIUS).reverse();
  for (const { at, radius } of shown) labels.reserve(at, radius);
  for (const { marker, at } of named) labels.beside(marker.name, at);
  // Where zones overlap, the last one alone applies.
  layout.zones.forEach((zone, i) =>
    nameShape(camera, labels, zone, (p) => layout.zones.slice(i + 1).some((later) => contains(later, p))),
  );
  for (const obstacle of layout.obstacles) nameShape(camera, labels, obstacle, () => false);
}

/**
 * @param {Camera} camera
 * @param {Labels} labels
 * @param {Shape} shape
 * @param {(p: Point) => boolean} overruled
 */
function nameShape(camera, labels, shape, overruled) {
  const { box } = outline(shape);
  const [width, depth] = [box.max.x - box.min.x, box.max.y - box.min.y];
  if (!shape.name || Math.min(width, depth) * camera.perMetre < 16 || !overlap(box, camera.visible())) return;
  const places = [
    [0.5, 0.5],
    [0.5, 0.25],
    [0.5, 0.75],
    [0.25, 0.5],
    [0.75, 0.5],
  ]
    .map(([x, y]) => ({ x: box.min.x + x * width, y: box.min.y + y * depth }))
    .filter((p) => contains(shape, p) && !overruled(p));
  labels.inside(
    shape.name,
    places.map((p) => camera.toScreen(p)),
    { x: width * camera.perMetre, y: depth * camera.perMetre },
  );
}
