// The ways to change a shape or an AP. Each returns the keys that change.

import { add, centre, rotate, subtract, within } from "../geometry.js";
import { isRadio } from "./items.js";

/** @import { Item, Point, Shape } from "../types.js" */

const LEAST_SIZE = 0.1;

/**
 * Every digit goes into the file, so keep to millimetres.
 * @param {number} value
 */
export const tidy = (value) => Math.round(value * 1000) / 1000 + 0;

/** @type {(value: number, step: number) => number} */
export const snap = (value, step) => Math.round(value / step) * step;

/** @type {(by: Point, step: number) => Point} */
export const snapped = (by, step) => ({ x: snap(by.x, step), y: snap(by.y, step) });

/** @param {number} degrees */
export const onCircle = (degrees) => tidy(((degrees % 360) + 360) % 360);

/** @type {(p: Point) => Point} */
export const tidyPoint = (p) => ({ x: tidy(p.x), y: tidy(p.y) });

/**
 * Applies a move to a polygon's corners, or to the corner that fixes a rectangle.
 * @param {Item | Shape} shape
 * @param {(p: Point, corner: number) => Point} move
 * @returns {Partial<Shape>}
 */
function displaced(shape, move) {
  if (!("polygon" in shape) || !shape.polygon) return tidyPoint(move(shape, 0));
  return {
    polygon: shape.polygon.map(([x, y], corner) => {
      const to = move({ x, y }, corner);
      return to.x === x && to.y === y ? [x, y] : [tidy(to.x), tidy(to.y)];
    }),
  };
}

/**
 * @param {Item | Shape} shape
 * @param {Point} by
 */
export function moved(shape, by) {
  return displaced(shape, (p) => add(p, by));
}

/**
 * @param {Shape} shape a polygon
 * @param {number} corner
 * @param {Point} by
 */
export function cornerMoved(shape, corner, by) {
  return displaced(shape, (p, i) => (i === corner ? add(p, by) : p));
}

/**
 * Turns a shape about its middle, as a hand would. The file turns a rectangle
 * about its corner, so the corner moves too.
 * @param {Item} shape
 * @param {number} degrees counter-clockwise, unlike an antenna's direction
 * @param {Point} pivot
 */
export function turned(shape, degrees, pivot = isRadio(shape) ? shape : centre(shape)) {
  const place = displaced(shape, (p) => add(pivot, rotate(subtract(p, pivot), degrees)));
  if (isRadio(shape)) return shape.antenna ? { ...place, azimuth_deg: onCircle(shape.azimuth_deg - degrees) } : place;
  return shape.polygon ? place : { ...place, rotation_deg: onCircle(shape.rotation_deg + degrees) };
}

/**
 * Pulls a side or corner of a rectangle, while the opposite one stays.
 * @param {Shape} shape
 * @param {Point} grip in shares of width and depth: 0, 0.5 or 1
 * @param {Point} by
 * @param {number} step
 * @returns {Partial<Shape>}
 */
export function resized(shape, grip, by, step) {
  const pull = rotate(by, -shape.rotation_deg);
  /** @type {(size: number, share: number, along: number) => number} */
  const stretch = (size, share, along) =>
    Math.max(tidy(size + (2 * share - 1) * snap(along, step)), Math.min(size, LEAST_SIZE));
  const size = { width: stretch(shape.width, grip.x, pull.x), depth: stretch(shape.depth, grip.y, pull.y) };
  const fixed = { x: 1 - grip.x, y: 1 - grip.y };
  return { ...size, ...moved(shape, subtract(within(shape, fixed), within({ ...shape, ...size }, fixed))) };
}
