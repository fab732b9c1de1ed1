// The tools that add things to the floor.

import { boxAround, distance, outline } from "../../geometry.js";
import { circle, paint, polygon, stroke } from "../../map/symbols.js";
import { figure, listed } from "../../words.js";
import { unplacedDevices } from "../items.js";
import { isSimple, laneAlong, polygonOf, rectangle, wallsAlong } from "../paths.js";
import { newAP, newShape, nextDevice } from "../templates.js";

/** @import { Frame } from "../../map/floor.js" */
/** @import { Drag, Press } from "../../map/gestures.js" */
/** @import { Footprint, Point } from "../../types.js" */
/** @import { Kind } from "../templates.js" */
/** @import { Bench, Mode } from "./tool.js" */

/** @type {(bench: Bench, kind: Kind, footprints: Footprint[]) => void} */
export function addShapes({ editor }, kind, footprints) {
  editor.add(footprints.map((footprint) => newShape(editor.layout, editor.store.state.options, kind, footprint)));
}

/**
 * A drag that gives a rectangle, unless it has no breadth.
 * @type {(bench: Bench, press: Press, done: (footprint: Footprint) => void) => Drag & { shape: Footprint }}
 */
export function dragRectangle({ snapper, feedback }, { at }, done) {
  const from = snapper.point(at);
  return {
    shape: rectangle(from, from),
    move(pixel) {
      this.shape = rectangle(from, snapper.point(pixel));
    },
    end(completed) {
      if (completed && this.shape.width > 0 && this.shape.depth > 0) done(this.shape);
      else if (completed) feedback.tell("That is too thin. Drag from one corner to the opposite one.", true);
    },
  };
}

/**
 * Obstacles and zones: a drag gives a rectangle, and clicks give a polygon.
 * @type {(bench: Bench, kind: Kind) => Mode}
 */
export function areaMode(bench, kind) {
  const { store } = bench.editor;
  const mode = clickedMode(bench, 3, (corners) => [polygonOf(corners)], finish);

  /** @param {Point[]} corners */
  function finish(corners) {
    if (isSimple(corners)) addShapes(bench, kind, [polygonOf(corners)]);
    else bench.feedback.tell("The outline crosses itself. Remove the last corners with Back.", true);
  }
  return {
    ...mode,
    hint: () =>
      store.state.sketch.length === 0
        ? "Drag to draw a rectangle, or click the corners of any outline."
        : "Click the next corner. Click the first or the last again to finish.",
    grab: (press) =>
      store.state.sketch.length > 0 ? null : dragRectangle(bench, press, (shape) => addShapes(bench, kind, [shape])),
  };
}

/**
 * Walls and routes: clicks along their middle.
 * @type {(bench: Bench, kind: "wall" | "route") => Mode}
 */
export function lineMode(bench, kind) {
  const { store } = bench.editor;
  /** @param {Point[]} line */
  const shapes = (line) =>
    kind === "wall" ? wallsAlong(line, store.state.options.thickness) : laneAlong(line, store.state.options.laneWidth);
  return {
    ...clickedMode(bench, 2, shapes, (line) => addShapes(bench, kind, shapes(line))),
    hint: () => `Click along the middle of the ${kind}. Click the last point again to finish.`,
  };
}

/**
 * @param {Bench} bench
 * @param {number} fewest points that make a shape; with 2 it is a line, and is not closed by itself
 * @param {(points: Point[]) => Footprint[]} shapes
 * @param {(points: Point[]) => void} done
 * @returns {Omit<Mode, "hint">}
 */
function clickedMode({ editor, camera, snapper }, fewest, shapes, done) {
  const { store } = editor;
  return {
    finisher: () => (store.state.sketch.length >= fewest ? () => done(store.state.sketch) : undefined),
    tap({ at, slack }) {
      const { sketch } = store.state;
      const p = snapper.point(at);
      /** @param {Point | undefined} old */
      const hits = (old) => old && (distance(camera.toScreen(old), at) <= slack + 2 || distance(old, p) === 0);
      if (sketch.length >= 3 && hits(sketch[0])) done(fewest === 2 ? [...sketch, sketch[0]] : sketch);
      else if (!hits(sketch.at(-1))) store.update({ sketch: [...sketch, p] });
      else if (sketch.length >= fewest) done(sketch);
    },
    draw(frame, pointer) {
      const { sketch } = store.state;
      const next = pointer && snapper.point(pointer);
      const last = sketch.at(-1);
      const points = next && (!last || distance(last, next) > 0) ? [...sketch, next] : sketch;
      if (points.length > 1) for (const shape of shapes(points)) drawFootprint(frame, shape);
      drawPoints(frame, points);
      if (next && last) drawMeasure(frame, next, `${figure(distance(last, next))} m`);
    },
  };
}

/** @type {(bench: Bench) => Mode} */
export function apMode(bench) {
  const { editor, snapper } = bench;
  return {
    hint() {
      const names = nextDevice(editor.layout, editor.store.state.options)?.map(({ name }) => name);
      return `Click where ${names ? listed(names) : "the new AP"} ${names && names.length > 1 ? "hang" : "hangs"}.`;
    },
    tap: ({ at }) => addAP(bench, snapper.point(at)),
    draw: (frame, pointer) => pointer && drawPoints(frame, [snapper.point(pointer)]),
  };
}

/**
 * The tool stays in hand while more devices wait.
 * @type {(bench: Bench, at: Point) => void}
 */
export function addAP({ editor }, at) {
  const { options } = editor.store.state;
  const more = nextDevice(editor.layout, options) && unplacedDevices(editor.layout).length > 1;
  editor.add(newAP(editor.layout, options, at), more ? { selection: [] } : undefined);
}

/** @type {(frame: Frame, footprint: Footprint) => void} */
function drawFootprint({ pen, camera, palette }, footprint) {
  polygon(
    pen,
    outline(footprint).corners.map((p) => camera.toScreen(p)),
  );
  paint(pen, palette.selection, 0.18);
  stroke(pen, palette.selection, 2);
}

/** @type {(frame: Frame, shape: Footprint) => void} */
export function drawRectangle(frame, shape) {
  drawFootprint(frame, shape);
  drawMeasure(frame, boxAround(outline(shape).corners).max, `${figure(shape.width)} × ${figure(shape.depth)} m`);
}

/** @type {(frame: Frame, points: Point[]) => void} */
export function drawPoints({ pen, camera, palette }, points) {
  for (const p of points) {
    circle(pen, camera.toScreen(p), 4);
    paint(pen, palette.paper);
    stroke(pen, palette.selection, 2);
  }
}

/** @type {(frame: Frame, at: Point, text: string) => void} */
function drawMeasure({ camera, labels }, at, text) {
  labels.tag(text, camera.toScreen(at));
}
