import { byId, context, fill, typed } from "../dom.js";
import { areaBox, distance } from "../geometry.js";
import { shownInterruptions, shownLayout } from "../store.js";
import { figure } from "../words.js";
import { Backdrop } from "./backdrop.js";
import { Camera, roundLength } from "./camera.js";
import { Drawing } from "./drawing.js";
import { drawAPsAndNames, drawGround, drawInterruptions, drawRays, drawShapes, traceBox } from "./floor.js";
import { listen } from "./gestures.js";
import { Labels } from "./labels.js";
import { markersOf } from "./markers.js";
import { Probe } from "./probe.js";
import { MARKER_RADIUS } from "./symbols.js";

/** @import { Store } from "../store.js" */
/** @import { Layout, Marker, Point } from "../types.js" */
/** @import { Frame } from "./floor.js" */
/** @import { Listener } from "./gestures.js" */

/**
 * Something that has first pick of what happens on the map, while it is active. Its hover gives a cursor.
 * @typedef {Omit<Listener, "hover"> & { active: () => boolean, hover: (at: Point | null) => string,
 *   draw: (frame: Frame) => void }} Tool
 */

/** While these are in hand, the whole picture shows in place of the floor. */
const FITTING = ["scale", "origin", "floor"];
/** While these are, the layer is pale, so that the picture can be traced. */
const TRACING = ["obstacle", "wall", "zone", "route", "ap"];

/** @template {Tool} T */
export class FloorMap {
  #canvas = typed("map", HTMLCanvasElement);
  #pen = context(this.#canvas);
  #due = false;
  /** @type {Marker[]} */
  #markers = [];

  /**
   * @param {Store} store
   * @param {(camera: Camera) => T} newTool
   */
  constructor(store, newTool) {
    const redraw = () => this.#drawSoon();
    this.store = store;
    this.camera = new Camera(() => this.#moved());
    this.backdrop = new Backdrop(this.camera, redraw);
    this.probe = new Probe(store, this.camera, redraw);
    this.drawing = new Drawing((lostPicture) => {
      store.update({ lostPicture });
      this.#frame();
    });
    this.tool = newTool(this.camera);

    store.watch(["layout", "draft", "view", "tool", "tab"], (state) => {
      void this.drawing.load(shownLayout(state)?.background?.file ?? "");
      this.#frame();
    });
    store.watch(["field"], ({ field, palette }) => palette && void this.backdrop.load(field, palette));
    store.watch(["status", "layout", "draft", "field", "view", "preview", "band", "tab"], (state) => {
      this.#markers = markersOf(state);
      redraw();
    });
    store.watch(["selection", "selectedAP", "options", "sketch", "fieldNote", "saving"], redraw);
    new ResizeObserver(() => this.camera.resize(this.#canvas.clientWidth, this.#canvas.clientHeight)).observe(
      this.#canvas,
    );
    this.#listen();
  }

  get #fitting() {
    return this.tool.active() && FITTING.includes(this.store.state.tool);
  }

  /** Tells the camera what there is to see, if that has changed. */
  #frame() {
    const { camera } = this;
    const layout = shownLayout(this.store.state);
    if (!layout) return;
    const floor = areaBox(layout.area);
    const extent = (this.#fitting && this.drawing.box(layout.background)) || floor;
    if (JSON.stringify([floor, extent]) !== JSON.stringify([camera.floor, camera.extent]))
      camera.setFloor(floor, extent);
    this.#drawSoon();
  }

  #listen() {
    const { tool, probe } = this;
    listen(this.#canvas, this.camera, {
      grab: (press) => {
        const drag = tool.active() ? tool.grab(press) : null;
        return (
          drag && {
            move: (to) => (drag.move(to), this.#drawSoon()),
            end: (completed) => (drag.end?.(completed), this.#drawSoon()),
          }
        );
      },
      key: (event) => tool.active() && tool.key(event),
      tap: (press) => (tool.active() ? tool.tap(press) : this.#tap(press.at, press.slack)),
      hover: (at) => {
        const cursor = tool.active() ? tool.hover(at) : "";
        this.#canvas.style.cursor = cursor || "crosshair";
        probe.point(cursor ? null : at);
        if (tool.active()) this.#drawSoon();
      },
    });
  }

  /**
   * @param {Point} at
   * @param {number} slack
   */
  #tap(at, slack) {
    /** @param {Marker} marker */
    const away = (marker) => distance(this.camera.toScreen(marker), at);
    const [nearest] = this.#markers
      .filter((m) => away(m) < MARKER_RADIUS + slack / 2)
      .sort((a, b) => away(a) - away(b));
    this.store.update(nearest ? { selectedAP: nearest.name, tab: "status" } : { selectedAP: null });
    this.probe.point(at);
  }

  #moved() {
    this.backdrop.sharpenSoon();
    this.#drawSoon();
  }

  #drawSoon() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      this.#draw();
    });
  }

  #draw() {
    const { camera, probe, tool } = this;
    const { palette, selectedAP } = this.store.state;
    const layout = shownLayout(this.store.state);
    if (!palette || !layout) return;
    const pen = this.#clear();
    const frame = { pen, camera, palette, labels: new Labels(pen, palette) };
    this.#drawBelow(frame, layout);
    drawShapes(frame, layout);
    drawInterruptions(frame, shownInterruptions(this.store.state), layout.area.grid);
    if (probe.spot) drawRays(frame, probe.spot, this.#markers);
    drawAPsAndNames(frame, layout, this.#markers, selectedAP);
    if (tool.active()) tool.draw(frame);

    const metres = roundLength(140 / camera.perMetre);
    fill(byId("scale-bar"), `${figure(metres)} m`);
    byId("scale-bar").style.width = `${metres * camera.perMetre}px`;
  }

  /**
   * Without an AP the whole floor is one hole, which is not worth showing.
   * @param {Frame} frame
   * @param {Layout} layout
   */
  #drawBelow(frame, { aps, background }) {
    const { pen, camera } = frame;
    const { tool, fieldNote } = this.store.state;
    const fitting = background !== null && this.#fitting;
    const tracing = background !== null && this.tool.active() && TRACING.includes(tool);
    if (!fitting) drawGround(frame, aps.length > 0 ? this.backdrop : null, tracing || fieldNote !== "");
    if (!background) return;
    pen.save();
    traceBox(frame, camera.floor);
    if (!fitting) pen.clip();
    this.drawing.draw(frame, background, fitting ? 1 : background.opacity);
    pen.restore();
  }

  #clear() {
    const { width, height } = this.camera;
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (this.#canvas.width !== pixels.width || this.#canvas.height !== pixels.height)
      Object.assign(this.#canvas, pixels);
    this.#pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#pen.clearRect(0, 0, width, height);
    return this.#pen;
  }
}
