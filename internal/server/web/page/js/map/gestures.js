// Turns mouse, pen, fingers and keys on the map into moves of the camera, and
// hands the rest to whoever else uses the map.

import { between, distance, subtract } from "../geometry.js";

/** @import { Point } from "../types.js" */
/** @import { Camera } from "./camera.js" */

/**
 * Positions are in pixels of the map.
 * @typedef {object} Listener
 * @property {(press: Press) => Drag | null} grab takes a drag that would otherwise pan
 * @property {(press: Press) => void} tap
 * @property {(at: Point | null) => void} hover
 * @property {(event: KeyboardEvent) => boolean} key says whether it used the key
 */
/** @typedef {{ at: Point, slack: number, shift: boolean }} Press slack is how far the pointer may miss */
/** @typedef {{ move: (to: Point) => void, end?: (completed: boolean) => void }} Drag a second finger breaks it off */

/** @type {Record<string, Point | undefined>} on the floor, with y up */
export const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

export const ZOOM_STEP = 1.5;

/**
 * @param {HTMLElement} surface
 * @param {Camera} camera
 * @param {Listener} listener
 */
export function listen(surface, camera, listener) {
  /** @param {MouseEvent} event */
  const position = (event) => subtract({ x: event.clientX, y: event.clientY }, surface.getBoundingClientRect());
  listenToPointers(surface, camera, listener, position);

  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 33;
      // A pinch on a touchpad comes as small steps with Ctrl.
      camera.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), position(event));
      listener.hover(null);
    },
    { passive: false },
  );

  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (listener.key(event)) {
      event.preventDefault();
    } else if (steer(camera, event)) {
      event.preventDefault();
      // Without a pointer, the middle of the map is the spot pointed at.
      listener.hover(camera.middle);
    }
  });
  surface.addEventListener("blur", () => listener.hover(null));
}

/**
 * @param {Camera} camera
 * @param {KeyboardEvent} event
 */
function steer(camera, { key, shiftKey }) {
  const arrow = ARROWS[key];
  const pixels = shiftKey ? 160 : 24;
  if (arrow) camera.pan({ x: -arrow.x * pixels, y: arrow.y * pixels });
  else if (key === "+" || key === "=") camera.zoom(ZOOM_STEP);
  else if (key === "-") camera.zoom(1 / ZOOM_STEP);
  else if (key === "0") camera.fit();
  else return false;
  return true;
}

/**
 * @param {HTMLElement} surface
 * @param {Camera} camera
 * @param {Listener} listener
 * @param {(event: MouseEvent) => Point} position
 */
function listenToPointers(surface, camera, listener, position) {
  /** @type {Map<number, Point>} */
  const down = new Map();
  /** @type {Point | null} where a press began that may still be a tap */
  let pressed = null;
  /** @type {Drag | null} */
  let drag = null;
  /** @param {PointerEvent} event */
  const slack = (event) => (event.pointerType === "touch" ? 14 : 5);

  surface.addEventListener("pointerdown", (event) => {
    // The middle button moves the map whatever tool is in hand.
    if (event.button > 1) return;
    surface.setPointerCapture(event.pointerId);
    down.set(event.pointerId, position(event));
    drag?.end?.(false);
    drag = null;
    pressed = down.size === 1 && event.button === 0 ? position(event) : null;
  });

  surface.addEventListener("pointermove", (event) => {
    const at = position(event);
    const before = down.get(event.pointerId);
    if (!before) return listener.hover(at);
    if (pressed) {
      if (distance(pressed, at) < slack(event) * 0.6) return;
      listener.hover(null);
      drag = listener.grab({ at: pressed, slack: slack(event), shift: event.shiftKey });
      pressed = null;
    }
    down.set(event.pointerId, at);
    const other = [...down.values()].find((p) => p !== at);
    if (drag) {
      drag.move(at);
    } else if (other) {
      camera.pan(subtract(between(at, other), between(before, other)));
      camera.zoom(distance(at, other) / (distance(before, other) || 1), between(at, other));
    } else {
      camera.pan(subtract(at, before));
    }
  });

  /** @param {PointerEvent} event */
  const release = (event) => {
    const completed = event.type === "pointerup";
    if (pressed && completed) listener.tap({ at: pressed, slack: slack(event), shift: event.shiftKey });
    drag?.end?.(completed);
    down.delete(event.pointerId);
    drag = pressed = null;
  };
  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
  surface.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") listener.hover(null);
  });
}
