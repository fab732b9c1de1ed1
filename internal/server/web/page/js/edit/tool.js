// Editing on the map itself, by pointer and by keys.

import { contains, subtract } from "../geometry.js";
import { clamp, roundLength } from "../map/camera.js";
import { ARROWS } from "../map/gestures.js";
import { LISTS } from "./changes.js";
import { drawSelection, handleAt, snapped } from "./handles.js";
import { moved, turned } from "./reshape.js";

/** @import { Camera } from "../map/camera.js" */
/** @import { Tool } from "../map/map.js" */
/** @import { Point, Selection } from "../types.js" */
/** @import { Editor } from "./editor.js" */

const MOUSE_SLACK = 5;

/**
 * @param {Editor} editor
 * @param {Camera} camera
 * @returns {Tool}
 */
export function editTool(editor, camera) {
  /**
   * What is under a pixel: the selected item first, then obstacles before zones, each from the top.
   * @param {Point} at
   * @param {number} slack
   * @returns {Selection[]}
   */
  function itemsAt(at, slack) {
    const { layout, selected } = editor;
    const p = camera.toFloor(at);
    const hits = LISTS.flatMap((list) =>
      (layout?.[list] ?? [])
        .filter((item) => contains(item, p, slack / camera.perMetre))
        .reverse()
        .map((item) => ({ list, item })),
    );
    hits.sort((a, b) => Number(b.item === selected) - Number(a.item === selected));
    return hits.map(({ list, item }) => ({ list, id: item.id }));
  }

  /**
   * A zone may cover the whole floor, so it moves only once it is selected. Until then a drag pans.
   * @type {(at: Point, slack: number) => Selection | undefined}
   */
  function movableAt(at, slack) {
    const hits = itemsAt(at, slack);
    const { selection } = editor.store.state;
    return (
      hits.find(({ list }) => list === "obstacles") ??
      hits.find(({ list, id }) => list === selection?.list && id === selection.id)
    );
  }

  /** @type {(at: Point, slack: number) => ReturnType<typeof handleAt>} */
  function gripAt(at, slack) {
    const { selected } = editor;
    // A rectangle's handles stand outside it, so a wide finger on its body moves it.
    const onBody = selected && !selected.polygon && contains(selected, camera.toFloor(at));
    return selected && !onBody ? handleAt(selected, camera, at, slack) : undefined;
  }

  return {
    active() {
      const { tab, session, saving, draft, view } = editor.store.state;
      return tab === "edit" && Boolean(session?.may_write) && !saving && (!draft || view === "preview");
    },
    cursor: (at) => (gripAt(at, MOUSE_SLACK) ? "grab" : movableAt(at, MOUSE_SLACK) ? "move" : ""),
    tap(at, slack) {
      // Tapping again reaches what lies underneath.
      const hits = itemsAt(at, slack);
      const { selection } = editor.store.state;
      const again = hits[0]?.list === selection?.list && hits[0]?.id === selection?.id;
      editor.select((again && hits[1]) || hits[0] || null);
    },
    grab(at, slack) {
      const grip = gripAt(at, slack);
      const target = grip ? editor.store.state.selection : movableAt(at, slack);
      if (target) editor.select(target);
      const start = editor.selected;
      if (!target || !start) return null;
      const from = camera.toFloor(at);
      const step = clamp(roundLength(5 / camera.perMetre), 0.01, 1);
      return function drag(pixel) {
        const to = camera.toFloor(pixel);
        editor.change(grip ? grip.pull(from, to, step) : moved(start, snapped(subtract(to, from), step)), drag);
      };
    },
    key: (event) => press(editor, event),
    draw: (frame) => editor.selected && drawSelection(frame, editor.selected),
  };
}

/**
 * @param {Editor} editor
 * @param {KeyboardEvent} event
 */
function press(editor, { key, shiftKey }) {
  const { selected } = editor;
  if (!selected) return false;
  const arrow = ARROWS[key];
  const metres = shiftKey ? 0.1 : 1;
  if (arrow) editor.change(moved(selected, { x: arrow.x * metres, y: arrow.y * metres }), `nudge ${selected.id}`);
  else if (key.toLowerCase() === "r") editor.change(turned(selected, shiftKey ? -15 : 15));
  else if (key === "Delete" || key === "Backspace") editor.remove();
  else if (key === "Escape") editor.select(null);
  else return false;
  return true;
}
