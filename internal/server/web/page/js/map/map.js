import { byId, context, fill, typed } from "../dom.js";
import { areaBox, distance } from "../geometry.js";
import { shownLayout } from "../store.js";
import { figure } from "../words.js";
import { Backdrop } from "./backdrop.js";
import { Camera, roundLength } from "./camera.js";
import { drawAPsAndNames, drawGround, drawRays, drawShapes } from "./floor.js";
import { listen } from "./gestures.js";
import { markersOf } from "./markers.js";
import { Probe } from "./probe.js";
import { MARKER_RADIUS } from "./symbols.js";

/** @import { Store } from "../store.js" */
/** @import { Marker, Point } from "../types.js" */
/** @import { Frame } from "./floor.js" */
/** @import { Listener } from "./gestures.js" */

/**
 * Something that has first pick of what happens on the map, while it is active.
 * @typedef {Omit<Listener, "hover"> & { active: () => boolean, cursor: (at: Point) => string,
 *   draw: (frame: Frame) => void }} Tool
 */

export class FloorMap {
  #canvas = typed("map", HTMLCanvasElement);
  #pen = context(this.#canvas);
  #drawing = false;
  /** @type {Marker[]} */
  #markers = [];

  /**
   * @param {Store} store
   * @param {(camera: Camera) => Tool} newTool
   */
  constructor(store, newTool) {
    const redraw = () => this.#drawSoon();
    this.store = store;
    this.camera = new Camera(() => this.#moved());
    this.backdrop = new Backdrop(this.camera, redraw);
    this.probe = new Probe(store, this.camera, redraw);
    this.tool = newTool(this.camera);

    store.watch(["layout"], ({ layout }) => layout && this.camera.setFloor(areaBox(layout.area)));
    store.watch(["field"], ({ field, palette }) => palette && void this.backdrop.load(field, palette));
    store.watch(["status", "layout", "field", "view", "preview"], (state) => {
      this.#markers = markersOf(state);
      redraw();
    });
    store.watch(["draft", "selection", "selectedAP", "tab", "fieldNote", "saving"], redraw);
    new ResizeObserver(() => this.camera.resize(this.#canvas.clientWidth, this.#canvas.clientHeight)).observe(
      this.#canvas,
    );
    this.#listen();
  }

  #listen() {
    const { tool, probe } = this;
    listen(this.#canvas, this.camera, {
      grab: (at, slack) => (tool.active() ? tool.grab(at, slack) : null),
      key: (event) => tool.active() && tool.key(event),
      tap: (at, slack) => (tool.active() ? tool.tap(at, slack) : this.#tap(at, slack)),
      hover: (at) => {
        const cursor = at && tool.active() ? tool.cursor(at) : "";
        this.#canvas.style.cursor = cursor || "crosshair";
        probe.point(cursor ? null : at);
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
    if (this.#drawing) return;
    this.#drawing = true;
    requestAnimationFrame(() => {
      this.#drawing = false;
      this.#draw();
    });
  }

  #draw() {
    const { camera, probe, tool } = this;
    const { palette, selectedAP, fieldNote } = this.store.state;
    const layout = shownLayout(this.store.state);
    if (!palette || !layout) return;
    const pen = this.#clear();
    const frame = { pen, camera, palette };
    drawGround(frame, this.backdrop, fieldNote !== "");
    drawShapes(frame, layout);
    if (probe.spot) drawRays(frame, probe.spot, this.#markers);
    drawAPsAndNames(frame, layout, this.#markers, selectedAP);
    if (tool.active()) tool.draw(frame);

    const metres = roundLength(140 / camera.perMetre);
    fill(byId("scale-bar"), `${figure(metres)} m`);
    byId("scale-bar").style.width = `${metres * camera.perMetre}px`;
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
