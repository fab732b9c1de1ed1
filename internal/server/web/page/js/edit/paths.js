// Shapes along a line of clicks.

import { add, distance, rotate, subtract } from "../geometry.js";
import { tidy, tidyPoint } from "./reshape.js";

/** @import { Footprint, Point } from "../types.js" */

/** @type {(a: Point, b: Point) => number} */
const heading = (a, b) => (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;

/** @type {(a: Point, b: Point) => Footprint} */
export const rectangle = (a, b) => ({
  ...tidyPoint({ x: Math.min(a.x, b.x), y: Math.min(a.y, b.y) }),
  width: tidy(Math.abs(a.x - b.x)),
  depth: tidy(Math.abs(a.y - b.y)),
  rotation_deg: 0,
  polygon: null,
});

/** @type {(corners: Point[]) => Footprint} */
export const polygonOf = (corners) => ({
  ...rectangle({ x: 0, y: 0 }, { x: 0, y: 0 }),
  polygon: corners.map(({ x, y }) => [tidy(x), tidy(y)]),
});

/**
 * A rectangle for each leg, so that a signal pays for every wall that it crosses.
 * @type {(line: Point[], thickness: number) => Footprint[]}
 */
export function wallsAlong(line, thickness) {
  return line.slice(1).map((to, i) => {
    const degrees = heading(line[i], to);
    return {
      ...tidyPoint(add(line[i], rotate({ x: 0, y: -thickness / 2 }, degrees))),
      width: tidy(distance(line[i], to)),
      depth: thickness,
      rotation_deg: tidy((degrees + 360) % 360),
      polygon: null,
    };
  });
}

/**
 * A lane around a line. An outline must not meet itself, so a loop or a hairpin
 * comes in several pieces that overlap.
 * @type {(line: Point[], width: number) => Footprint[]}
 */
export function laneAlong(line, width) {
  if (line.length < 2) return [];
  let end = 2;
  while (end < line.length && !isHairpin(line, end - 1) && isSimple(lane(line.slice(0, end + 1), width))) end++;
  return [polygonOf(lane(line.slice(0, end), width)), ...laneAlong(line.slice(end - 1), width)];
}

/** @type {(line: Point[], i: number) => number} from −180 to 180, to the left */
const bendAt = (line, i) => ((heading(line[i], line[i + 1]) - heading(line[i - 1], line[i]) + 540) % 360) - 180;

/** @type {(line: Point[], i: number) => boolean} */
const isHairpin = (line, i) => Math.abs(bendAt(line, i)) > 120;

/**
 * Its ends reach half its width beyond the line's, as a vehicle does that stands there.
 * @type {(line: Point[], width: number) => Point[]}
 */
function lane(line, width) {
  const last = line.length - 1;
  /** @param {number} side */
  const edge = (side) =>
    line.map((p, i) => {
      const before = i === 0 ? heading(p, line[1]) : heading(line[i - 1], p);
      const half = i === 0 || i === last ? 0 : bendAt(line, i) / 2;
      const beyond = Number(i === last) - Number(i === 0);
      const offset = { x: (beyond * width) / 2, y: (side * width) / 2 / Math.cos((half * Math.PI) / 180) };
      return tidyPoint(add(p, rotate(offset, before + half)));
    });
  return [...edge(-1), ...edge(1).reverse()];
}

/**
 * Whether an outline keeps clear of itself.
 * @param {Point[]} corners
 */
export function isSimple(corners) {
  const n = corners.length;
  for (let i = 0; i < n; i++) {
    for (let k = i + 2; k < n - Number(i === 0); k++) {
      if (meet(corners[i], corners[i + 1], corners[k], corners[(k + 1) % n])) return false;
    }
  }
  return true;
}

/** @type {(a: Point, b: Point, c: Point, d: Point) => boolean} */
function meet(a, b, c, d) {
  /** @type {(from: Point, to: Point, p: Point) => number} */
  const side = (from, to, p) => {
    const [along, off] = [subtract(to, from), subtract(p, from)];
    return Math.sign(Math.round((along.x * off.y - along.y * off.x) * 1e6));
  };
  /** @param {"x" | "y"} k */
  const apart = (k) => Math.max(a[k], b[k]) < Math.min(c[k], d[k]) || Math.max(c[k], d[k]) < Math.min(a[k], b[k]);
  return !apart("x") && !apart("y") && side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0;
}
