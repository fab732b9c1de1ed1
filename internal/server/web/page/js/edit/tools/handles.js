// The grips around the selected shape or AP.

import { add, between, centre, distance, outline, rotate, subtract, within } from "../../geometry.js";
import { trace, traceBox } from "../../map/floor.js";
import { beamOf } from "../../map/markers.js";
import { circle, MARKER_RADIUS, paint, stroke } from "../../map/symbols.js";
import { byDevice, isRadio } from "../items.js";
import { cornerMoved, onCircle, resized, snap, snapped, turned } from "../reshape.js";

/** @import { Box, Layout, Obstacle, Picked, Point, Radio, Shape, Zone } from "../../types.js" */
/** @import { Patch } from "../editor.js" */
/** @import { Camera } from "../../map/camera.js" */
/** @import { Frame } from "../../map/floor.js" */

/**
 * @typedef {object} Handle
 * @property {Point} at in pixels
 * @property {Point} [stem] for the handle that turns: where its line starts
 * @property {(from: Point, to: Point, step: number) => Patch} pull in metres
 */

const TURN_STEP_DEG = 5;

/**
 * Only a single shape or device has handles.
 * @type {(layout: Layout, selected: Picked[], camera: Camera) => (Handle & { of: Picked })[]}
 */
function handles(layout, selected, camera) {
  const radios = selected.map(({ item }) => item).filter(isRadio);
  if (selected.length - radios.length + byDevice(radios).length > 1) return [];
  /** @param {Picked} picked */
  const own = ({ item }) => {
    if (isRadio(item)) return beamOf(layout, item) ? [aimHandle(item, camera)] : [];
    return [...(item.polygon ? cornerHandles(item, camera) : sizeHandles(item, camera)), turnHandle(item, camera)];
  };
  return selected.flatMap((of) => own(of).map((handle) => ({ ...handle, of })));
}

/** @type {(radio: Radio, camera: Camera) => Handle} */
function aimHandle(radio, camera) {
  /** @param {number} pixels */
  const ahead = (pixels) =>
    camera.toScreen(add(radio, rotate({ x: 0, y: pixels / camera.perMetre }, -radio.azimuth_deg)));
  return {
    at: ahead(56),
    stem: ahead(MARKER_RADIUS + 6),
    pull(_, to) {
      const { x, y } = subtract(to, radio);
      return { azimuth_deg: onCircle(snap((Math.atan2(x, y) * 180) / Math.PI, TURN_STEP_DEG)) };
    },
  };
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

/** @type {(shape: Obstacle | Zone, camera: Camera) => Handle} */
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
 * @param {Layout} layout
 * @param {Picked[]} selected
 * @param {Camera} camera
 * @param {Point} at in pixels
 * @param {number} slack
 * @returns {(Handle & { of: Picked }) | undefined}
 */
export function handleAt(layout, selected, camera, at, slack) {
  return handles(layout, selected, camera)
    .filter((handle) => distance(handle.at, at) <= slack + 4)
    .sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

/**
 * @param {Frame} frame
 * @param {Layout} layout
 * @param {Picked[]} selected
 * @param {Box | null} lasso the frame that is being dragged
 */
export function drawSelection(frame, layout, selected, lasso) {
  const { pen, palette, camera } = frame;
  for (const { item } of selected) {
    if (isRadio(item)) circle(pen, camera.toScreen(item), MARKER_RADIUS + 5);
    else if (!trace(frame, item)) continue;
    paint(pen, palette.selection, 0.18);
    stroke(pen, palette.paper, 4.5);
    stroke(pen, palette.selection, 2.5);
  }
  if (lasso) {
    traceBox(frame, lasso);
    return stroke(pen, palette.selection, 1.5, [4, 3]);
  }
  for (const { at, stem } of handles(layout, selected, camera).reverse()) {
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
