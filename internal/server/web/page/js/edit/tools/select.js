// Selecting, moving and reshaping, by pointer and by keys.

import { boxAround, contains, distance, middleOf, overlap, subtract } from "../../geometry.js";
import { ARROWS } from "../../map/gestures.js";
import { MARKER_RADIUS } from "../../map/symbols.js";
import { boxOf, everything, isRadio, LISTS, pick, selectionOf } from "../items.js";
import { moved, turned } from "../reshape.js";
import { drawSelection, handleAt } from "./handles.js";

/** @import { Picked, Point } from "../../types.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Bench, Mode } from "./tool.js" */

const MOUSE_SLACK = 5;

/**
 * @param {Bench} bench
 * @param {boolean} several does without the Shift key, which a finger lacks
 * @returns {Mode}
 */
export function selectMode({ editor, camera, snapper }, several) {
  const { store } = editor;

  /**
   * What is under a pixel: APs, then obstacles, then zones, each from the top.
   * @type {(at: Point, slack: number) => Picked[]}
   */
  function itemsAt(at, slack) {
    const p = camera.toFloor(at);
    const hits = everything(editor.layout).filter(({ item }) =>
      isRadio(item)
        ? distance(camera.toScreen(item), at) < MARKER_RADIUS / 2 + slack
        : contains(item, p, slack / camera.perMetre),
    );
    return hits.reverse().sort((a, b) => LISTS.indexOf(a.list) - LISTS.indexOf(b.list));
  }

  /** @type {(hit: Picked) => boolean} */
  const isSelected = (hit) => editor.selected.some(({ item }) => item === hit.item);

  /**
   * A zone may cover the whole floor, so it moves only once it is selected. Until then a drag pans.
   * @type {(at: Point, slack: number) => Picked | undefined}
   */
  function movableAt(at, slack) {
    const hits = itemsAt(at, slack);
    const solid = hits.filter(({ list }) => list !== "zones");
    return solid.find(isSelected) ?? solid[0] ?? hits.find(isSelected);
  }

  /** @type {(at: Point, slack: number) => ReturnType<typeof handleAt>} */
  function gripAt(at, slack) {
    const { selected } = editor;
    // A rectangle's handles stand outside it, so a wide finger on its body moves it.
    const onBody = selected.some(({ item }) => !isRadio(item) && !item.polygon && contains(item, camera.toFloor(at)));
    return onBody ? undefined : handleAt(editor.layout, selected, camera, at, slack);
  }

  /**
   * Adds what lies wholly inside a dragged frame to the selection.
   * @param {Point} from
   */
  function frame(from) {
    const before = store.state.selection;
    return {
      /** @param {Point} pixel */
      move(pixel) {
        const sketch = [from, camera.toFloor(pixel)];
        const box = boxAround(sketch);
        const inside = everything(editor.layout).filter((one) =>
          Object.values(boxOf([one])).every((p) => overlap(box, { min: p, max: p })),
        );
        store.update({ sketch, selection: [...before, ...selectionOf(inside)] });
      },
      end: () => store.update({ sketch: [] }),
    };
  }

  return {
    hint: () => (several ? "Tap things to select them, or drag a frame around them." : ""),
    cursor: (at) => (gripAt(at, MOUSE_SLACK) ? "grab" : movableAt(at, MOUSE_SLACK) ? "move" : ""),
    tap({ at, slack, shift }) {
      const hits = itemsAt(at, slack);
      if (several || shift) return editor.select(selectionOf(toggled(editor, hits.slice(0, 1))));
      // Tapping again reaches what lies underneath.
      const next = hits[hits.findLastIndex(isSelected) + 1] ?? hits[0];
      if (store.state.tool === "row") editor.use("select");
      editor.select(next ? selectionOf([next]) : []);
    },
    grab({ at, slack, shift }) {
      const from = camera.toFloor(at);
      const grip = gripAt(at, slack);
      const target = movableAt(at, slack);
      if (!grip && (shift || (several && !(target && isSelected(target))))) return frame(from);
      if (!grip && !target) return null;
      if (store.state.tool === "row") editor.use("select");
      if (!grip && target && !isSelected(target)) editor.select(selectionOf([target]));
      if (grip && isRadio(grip.of.item)) store.update({ band: grip.of.item.band });
      const start = grip ? [grip.of] : editor.selected;
      return {
        move(pixel) {
          const to = camera.toFloor(pixel);
          if (grip) return editor.change(start, () => grip.pull(from, to, snapper.step), start);
          const by = snapper.shift(start, subtract(to, from));
          editor.change(start, (item) => moved(item, by), start);
        },
      };
    },
    key: (event) => press(editor, event),
    draw(drawing) {
      const { sketch } = store.state;
      drawSelection(drawing, editor.layout, editor.selected, sketch.length > 0 ? boxAround(sketch) : null);
    },
  };
}

/**
 * The selection with some items added, or taken out if they are in it.
 * @type {(editor: Editor, hits: Picked[]) => Picked[]}
 */
export function toggled({ layout, selected }, hits) {
  const whole = new Set(pick(layout, selectionOf(hits)).map(({ item }) => item));
  const others = selected.filter(({ item }) => !whole.has(item));
  return others.length < selected.length ? others : [...selected, ...hits];
}

/**
 * @param {Editor} editor
 * @param {KeyboardEvent} event
 */
function press(editor, { key, shiftKey }) {
  const { selected } = editor;
  if (selected.length === 0) return false;
  const arrow = ARROWS[key];
  const metres = shiftKey ? 0.1 : 1;
  if (arrow) {
    const by = { x: arrow.x * metres, y: arrow.y * metres };
    editor.change(selected, (item) => moved(item, by), editor.store.state.selection);
  } else if (key.toLowerCase() === "r") {
    const pivot = selected.length > 1 ? middleOf(boxOf(selected)) : undefined;
    editor.change(selected, (item) => turned(item, shiftKey ? -15 : 15, pivot));
  } else if (key === "Delete" || key === "Backspace") editor.remove();
  else if (key === "Escape") editor.select([]);
  else return false;
  return true;
}
