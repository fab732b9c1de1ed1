// Fitting the picture to the floor: its scale, its origin, and the part that needs coverage.

import { add, distance, subtract } from "../../geometry.js";
import { stroke } from "../../map/symbols.js";
import { askFor } from "../forms/ask.js";
import { SIZE } from "../forms/numbers.js";
import { everything } from "../items.js";
import { tidy, tidyPoint } from "../reshape.js";
import { dragRectangle, drawPoints } from "./draw.js";

/** @import { Background } from "../../types.js" */
/** @import { State } from "../../store.js" */
/** @import { Bench, Mode } from "./tool.js" */

/** Fewer pixels between the two points would make the scale a guess. */
const LEAST_SPAN_PIXELS = 20;

/** @type {(bench: Bench, patch: (old: Background) => Partial<Background>, next: State["tool"]) => void} */
function adjust({ editor, camera }, patch, next) {
  const { background } = editor.layout;
  if (background) editor.commit({ ...editor.layout, background: { ...background, ...patch(background) } });
  editor.use(next);
  camera.fit();
}

/** @type {(bench: Bench) => Mode} */
export function scaleMode(bench) {
  const { editor, camera, feedback } = bench;
  const { store } = editor;
  return {
    hint: () =>
      store.state.sketch.length === 0
        ? "Set the scale: click one end of a long distance that you know."
        : "Now click its other end.",
    async tap({ at }) {
      const [first] = store.state.sketch;
      const p = camera.toFloor(at);
      if (!first) return store.update({ sketch: [p] });
      if (distance(camera.toScreen(first), at) < LEAST_SPAN_PIXELS)
        return feedback.tell("Choose two points that are further apart.", true);
      store.update({ sketch: [first, p] });
      const answer = await askFor(feedback, "How far apart are they?", "Set the scale", [
        { name: "metres", label: "Distance (m)", rule: SIZE },
      ]);
      if (!answer) return store.update({ sketch: [] });
      const factor = Number(answer.metres) / distance(first, p);
      adjust(bench, ({ width }) => ({ width: tidy(width * factor) }), "origin");
    },
    draw(frame, pointer) {
      const points = [...store.state.sketch, ...(pointer ? [camera.toFloor(pointer)] : [])].slice(0, 2);
      frame.pen.beginPath();
      for (const { x, y } of points.map((p) => camera.toScreen(p))) frame.pen.lineTo(x, y);
      stroke(frame.pen, frame.palette.selection, 2);
      drawPoints(frame, points);
    },
  };
}

/** @type {(bench: Bench) => Mode} */
export function originMode(bench) {
  const { editor, camera, feedback } = bench;
  return {
    hint: () => "Set the origin: click a point whose position you know, such as the hall's lower left corner.",
    async tap({ at }) {
      const p = camera.toFloor(at);
      editor.store.update({ sketch: [p] });
      const answer = await askFor(feedback, "Where is this point?", "Set the origin", [
        { name: "x", label: "x (m)", value: 0 },
        { name: "y", label: "y (m)", value: 0 },
      ]);
      if (!answer) return editor.store.update({ sketch: [] });
      const by = subtract({ x: Number(answer.x), y: Number(answer.y) }, p);
      // A floor with nothing on it has only a made-up size.
      adjust(bench, (old) => tidyPoint(add(old, by)), everything(editor.layout).length === 0 ? "floor" : "select");
    },
    draw: (frame) => drawPoints(frame, editor.store.state.sketch),
  };
}

/** @type {(bench: Bench) => Mode} */
export function floorMode(bench) {
  const { editor, camera } = bench;
  return {
    hint: () => "Set the floor: drag a rectangle over all that needs coverage.",
    tap() {},
    grab: (press) =>
      dragRectangle(bench, press, ({ x, y, width, depth }) => {
        editor.commit({ ...editor.layout, area: { ...editor.layout.area, x, y, width, depth } });
        editor.use("select");
        camera.fit();
      }),
    draw() {},
  };
}
