/** @import { Area, Box, Footprint, Point } from "./types.js" */

/** @type {(a: Point, b: Point) => Point} */
export const add = (a, b) => ({ x: a.x + b.x, y: a.y + b.y });

/** @type {(a: Point, b: Point) => Point} */
export const subtract = (a, b) => ({ x: a.x - b.x, y: a.y - b.y });

/** @type {(a: Point, b: Point) => Point} */
export const between = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/**
 * Turns a point counter-clockwise about the origin.
 * @param {Point} p
 * @param {number} degrees
 */
export function rotate(p, degrees) {
  const sin = Math.sin((degrees * Math.PI) / 180);
  const cos = Math.cos((degrees * Math.PI) / 180);
  return { x: p.x * cos - p.y * sin, y: p.x * sin + p.y * cos };
}

/**
 * A point of a rectangle, given in shares of its width and depth.
 * @param {Footprint} shape
 * @param {Point} share
 */
export function within(shape, share) {
  return add(shape, rotate({ x: share.x * shape.width, y: share.y * shape.depth }, shape.rotation_deg));
}

/** @type {WeakMap<Footprint, { corners: Point[], box: Box }>} shapes are replaced, never changed */
const outlines = new WeakMap();

/** @param {Footprint} shape */
export function outline(shape) {
  let known = outlines.get(shape);
  if (!known) {
    const corners = shape.polygon
      ? shape.polygon.map(([x, y]) => ({ x, y }))
      : [
          { x: 0, y: 0 },
          { x: 1, y: 0 },
          { x: 1, y: 1 },
          { x: 0, y: 1 },
        ].map((share) => within(shape, share));
    known = { corners, box: boxAround(corners) };
    outlines.set(shape, known);
  }
  return known;
}

/**
 * The mean of the corners, which stays in place when a shape turns about it.
 * @param {Footprint} shape
 */
export function centre(shape) {
  const { corners } = outline(shape);
  const sum = corners.reduce(add);
  return { x: sum.x / corners.length, y: sum.y / corners.length };
}

/**
 * Whether a point lies in a shape, or within some metres of its outline.
 * @param {Footprint} shape
 * @param {Point} p
 */
export function contains(shape, p, slack = 0) {
  const { corners, box } = outline(shape);
  if (!overlap(box, grown({ min: p, max: p }, slack))) return false;
  let inside = false;
  for (const [i, a] of corners.entries()) {
    const b = corners[(i + 1) % corners.length];
    if (distanceToSide(p, a, b) <= slack) return true;
    if (a.y > p.y !== b.y > p.y && p.x < a.x + ((p.y - a.y) / (b.y - a.y)) * (b.x - a.x)) inside = !inside;
  }
  return inside;
}

/** @type {(p: Point, a: Point, b: Point) => number} */
function distanceToSide(p, a, b) {
  const side = subtract(b, a);
  const along = ((p.x - a.x) * side.x + (p.y - a.y) * side.y) / (side.x ** 2 + side.y ** 2 || 1);
  const t = Math.min(Math.max(along, 0), 1);
  return distance(p, { x: a.x + t * side.x, y: a.y + t * side.y });
}

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) => a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;

/** @type {(area: Area) => Box} */
export const areaBox = ({ x, y, width, depth }) => ({ min: { x, y }, max: { x: x + width, y: y + depth } });

/** @type {(points: Point[]) => Box} */
export function boxAround(points) {
  const box = { min: { x: Infinity, y: Infinity }, max: { x: -Infinity, y: -Infinity } };
  for (const { x, y } of points) {
    box.min = { x: Math.min(box.min.x, x), y: Math.min(box.min.y, y) };
    box.max = { x: Math.max(box.max.x, x), y: Math.max(box.max.y, y) };
  }
  return box;
}

/** @type {(box: Box, by: number) => Box} */
export const grown = ({ min, max }, by) => ({
  min: { x: min.x - by, y: min.y - by },
  max: { x: max.x + by, y: max.y + by },
});

/** @type {(box: Box) => Point} */
export const middleOf = ({ min, max }) => between(min, max);
