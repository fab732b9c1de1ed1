// The grips around the selected shape.

import { add, between, centre, distance, outline, rotate, subtract, within } from "../geometry.js";
import { trace } from "../map/floor.js";
import { circle, paint, stroke } from "../map/symbols.js";
import { cornerMoved, resized, snap, turned } from "./reshape.js";

/** @import { Point, Shape } from "../types.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { Frame } from "../map/floor.js" */

/**
 * @typedef {object} Handle
 * @property {Point} at in pixels
 * @property {Point} [stem] for the handle that turns: where its line starts
 * @property {(from: Point, to: Point, step: number) => Partial<Shape>} pull in metres
 */

const TURN_STEP_DEG = 5;

/** @type {(by: Point, step: number) => Point} */
export const snapped = (by, step) => ({ x: snap(by.x, step), y: snap(by.y, step) });

/**
 * @param {Shape} shape
 * @param {Camera} camera
 * @returns {Handle[]}
 */
export function handles(shape, camera) {
  return [...(shape.polygon ? cornerHandles(shape, camera) : sizeHandles(shape, camera)), turnHandle(shape, camera)];
}

/** @type {(shape: Shape, camera: Camera) => Handle[]} */
function cornerHandles(shape, camera) {
  return outline(shape).corners.map((p, corner) => ({
    at: camera.toScreen(p),
    pull: (from, to, step) => cornerMoved(shape, corner, snapped(subtract(to, from), step)),
  }));
}

/**
 * They stand a little outside, so that even a thin rack can be taken by its body.
 * @type {(shape: Shape, camera: Camera) => Handle[]}
 */
function sizeHandles(shape, camera) {
  const outside = 8 / camera.perMetre;
  const roomy = Math.min(shape.width, shape.depth) * camera.perMetre > 16;
  return [0, 0.5, 1]
    .flatMap((x) => [0, 0.5, 1].map((y) => ({ x, y })))
    .filter(({ x, y }) => (x === 0.5) !== (y === 0.5) || (roomy && x !== 0.5))
    .map((grip) => {
      const offset = rotate({ x: (2 * grip.x - 1) * outside, y: (2 * grip.y - 1) * outside }, shape.rotation_deg);
      return {
        at: camera.toScreen(add(within(shape, grip), offset)),
        pull: (from, to, step) => resized(shape, grip, subtract(to, from), step),
      };
    });
}

/** @type {(shape: Shape, camera: Camera) => Handle} */
function turnHandle(shape, camera) {
  const { box } = outline(shape);
  const top = shape.polygon ? { x: between(box.min, box.max).x, y: box.max.y } : within(shape, { x: 0.5, y: 1 });
  /** @param {Point} p */
  const bearing = (p) => {
    const { x, y } = subtract(p, centre(shape));
    return (Math.atan2(y, x) * 180) / Math.PI;
  };
  return {
    at: camera.toScreen(add(top, rotate({ x: 0, y: 38 / camera.perMetre }, shape.rotation_deg))),
    stem: camera.toScreen(top),
    pull: (from, to) =>
      turned(shape, snap(shape.rotation_deg + bearing(to) - bearing(from), TURN_STEP_DEG) - shape.rotation_deg),
  };
}

/**
 * @param {Shape} shape
 * @param {Camera} camera
 * @param {Point} at in pixels
 * @param {number} slack
 * @returns {Handle | undefined}
 */
export function handleAt(shape, camera, at, slack) {
  return handles(shape, camera)
    .filter((handle) => distance(handle.at, at) <= slack + 4)
    .sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

/**
 * @param {Frame} frame
 * @param {Shape} shape
 */
export function drawSelection(frame, shape) {
  const { pen, palette, camera } = frame;
  if (!trace(frame, shape)) return;
  paint(pen, palette.selection, 0.18);
  stroke(pen, palette.paper, 4.5);
  stroke(pen, palette.selection, 2.5);
  for (const { at, stem } of handles(shape, camera).reverse()) {
    pen.beginPath();
    if (stem) {
      pen.moveTo(stem.x, stem.y);
      pen.lineTo(at.x, at.y);
      stroke(pen, palette.selection, 1.5);
      circle(pen, at, 7);
    } else {
      pen.rect(at.x - 4, at.y - 4, 8, 8);
    }
    paint(pen, stem ? palette.selection : palette.paper);
    stroke(pen, stem ? palette.paper : palette.selection, 2);
  }
}
