// Hands what happens on the map to the tool that is in hand.

import { copy, duplicate, paste } from "../copies.js";
import { everything, selectionOf } from "../items.js";
import { apMode, areaMode, drawRectangle, lineMode } from "./draw.js";
import { floorMode, originMode, scaleMode } from "./picture.js";
import { selectMode } from "./select.js";
import { Snapper } from "./snap.js";

/** @import { Feedback } from "../../feedback.js" */
/** @import { Camera } from "../../map/camera.js" */
/** @import { Frame } from "../../map/floor.js" */
/** @import { Drag, Press } from "../../map/gestures.js" */
/** @import { State } from "../../store.js" */
/** @import { Footprint, Point } from "../../types.js" */
/** @import { Editor } from "../editor.js" */

/** @typedef {{ editor: Editor, camera: Camera, feedback: Feedback, snapper: Snapper }} Bench */

/**
 * One tool. Positions are in pixels.
 * @typedef {object} Mode
 * @property {() => string} hint what to do next
 * @property {(press: Press) => unknown} tap
 * @property {(frame: Frame, pointer: Point | null) => unknown} draw
 * @property {(press: Press) => (Drag & { shape?: Footprint }) | null} [grab]
 * @property {(at: Point) => string} [cursor] empty over the bare floor, where the spot's card shows instead
 * @property {(event: KeyboardEvent) => boolean} [key]
 * @property {() => (() => void) | undefined} [finisher] what ends the sketch, if it has enough points
 */

export class EditTool {
  /** @type {Point | null} */
  #pointer = null;
  /** @type {{ shape?: Footprint } | null} */
  #drag = null;

  /**
   * @param {Editor} editor
   * @param {Camera} camera
   * @param {Feedback} feedback
   */
  constructor(editor, camera, feedback) {
    const bench = { editor, camera, feedback, snapper: new Snapper(editor, camera) };
    this.bench = bench;
    /** @type {Record<State["tool"], Mode>} */
    this.modes = {
      select: selectMode(bench, false),
      row: selectMode(bench, false),
      several: selectMode(bench, true),
      obstacle: areaMode(bench, "obstacle"),
      zone: areaMode(bench, "zone"),
      wall: lineMode(bench, "wall"),
      route: lineMode(bench, "route"),
      ap: apMode(bench),
      scale: scaleMode(bench),
      origin: originMode(bench),
      floor: floorMode(bench),
    };
    document.addEventListener("keydown", (event) => this.#shortcut(event) && event.preventDefault());
  }

  get mode() {
    return this.modes[this.bench.editor.store.state.tool];
  }

  active() {
    const { tab, session, saving, layout, draft, view } = this.bench.editor.store.state;
    return tab === "edit" && Boolean(layout && session?.may_write) && !saving && (!draft || view === "preview");
  }

  /**
   * @param {Point | null} at
   * @returns {string} the cursor
   */
  hover(at) {
    this.#pointer = at;
    this.bench.snapper.guides = {};
    return at ? (this.mode.cursor?.(at) ?? "crosshair") : "";
  }

  /** @param {Press} press */
  tap(press) {
    this.mode.tap(press);
    this.bench.snapper.guides = {};
  }

  /** @type {(press: Press) => Drag | null} */
  grab(press) {
    const drag = (this.#drag = this.mode.grab?.(press) ?? null);
    if (!drag) return null;
    return {
      move: (to) => drag.move(to),
      end: (completed) => {
        this.#drag = null;
        this.bench.snapper.guides = {};
        drag.end?.(completed);
      },
    };
  }

  /** Takes back the last point of the sketch. */
  back() {
    const { store } = this.bench.editor;
    store.update({ sketch: store.state.sketch.slice(0, -1) });
  }

  /**
   * Without a pointer, Space clicks the middle of the map.
   * @param {KeyboardEvent} event
   */
  key(event) {
    const { editor, camera } = this.bench;
    if (this.mode.key?.(event)) return true;
    if (event.key === " ") this.tap({ at: camera.middle, slack: 1, shift: event.shiftKey });
    else if (event.key === "Enter") this.mode.finisher?.()?.();
    else if (event.key === "Backspace") this.back();
    else if (event.key === "Escape") editor.use("select");
    else return false;
    return true;
  }

  /** @param {Frame} frame */
  draw(frame) {
    this.mode.draw(frame, this.#drag ? null : this.#pointer);
    if (this.#drag?.shape) drawRectangle(frame, this.#drag.shape);
    this.bench.snapper.draw(frame);
  }

  /**
   * Copying and selecting text stay the browser's own.
   * @param {KeyboardEvent} event
   */
  #shortcut({ key, ctrlKey, metaKey, shiftKey, target }) {
    const { editor, camera } = this.bench;
    const { tab, saving, session, sketch } = editor.store.state;
    if (!(ctrlKey || metaKey) || tab !== "edit" || saving || !session?.may_write) return false;
    if (!(target instanceof Element) || target.closest("dialog")) return false;
    /** @type {Record<string, (() => void) | undefined>} */
    const anywhere = {
      z: () => (shiftKey ? editor.redo() : sketch.length > 0 ? this.back() : editor.undo()),
      y: () => editor.redo(),
    };
    /** @type {Record<string, (() => void) | undefined>} */
    const outsideText = {
      a: () => editor.select(selectionOf(everything(editor.layout))),
      c: () => copy(editor),
      x: () => (copy(editor), editor.remove()),
      v: () => paste(editor, this.#pointer && camera.toFloor(this.#pointer)),
      d: () => duplicate(editor),
    };
    const inText = target.matches("input, textarea") || (target.id !== "map" && getSelection()?.isCollapsed === false);
    const action = anywhere[key.toLowerCase()] ?? (inText ? undefined : outsideText[key.toLowerCase()]);
    action?.();
    return action !== undefined;
  }
}
