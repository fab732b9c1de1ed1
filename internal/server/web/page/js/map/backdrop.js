import { clamp } from "./camera.js";
import { Painter } from "./raster.js";

/** @import { Field, Palette } from "../types.js" */
/** @import { Camera } from "./camera.js" */
/** @import { Raster } from "./raster.js" */

const OVERVIEW_PIXELS = 1e6;
const DETAIL_PIXELS = 4e6;
const SETTLE_MS = 120;

/**
 * The coloured layer under the map. While the map moves, two finished images
 * are only stretched: one of the whole floor, and a sharp one of the last view.
 */
export class Backdrop {
  /** @type {Painter | null} */
  #painter = null;
  /** @type {Raster | null} */
  #overview = null;
  /** @type {Raster | null} */
  #detail = null;
  #loading = new AbortController();
  #sharpening = new AbortController();

  /**
   * @param {Camera} camera
   * @param {() => void} onPainted
   */
  constructor(camera, onPainted) {
    this.camera = camera;
    this.onPainted = onPainted;
  }

  /**
   * The old images stay until the new ones are ready, so nothing flickers.
   * @param {Field | null} field
   * @param {Palette} palette
   */
  async load(field, palette) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const painter = field && new Painter(field, palette);
    const { floor } = this.camera;
    const perMetre = Math.sqrt(OVERVIEW_PIXELS / ((floor.max.x - floor.min.x) * (floor.max.y - floor.min.y)));
    const overview = painter && (await painter.paint(floor, perMetre, 1, signal));
    const detail = painter && (await this.#paintView(painter, signal));
    if (signal.aborted) return;
    [this.#painter, this.#overview, this.#detail] = [painter, overview, detail];
    this.onPainted();
    this.sharpenSoon();
  }

  sharpenSoon() {
    this.#sharpening.abort();
    const { signal } = (this.#sharpening = new AbortController());
    setTimeout(async () => {
      const detail = !signal.aborted && this.#painter && (await this.#paintView(this.#painter, signal));
      if (!detail || signal.aborted) return;
      this.#detail = detail;
      this.onPainted();
    }, SETTLE_MS);
  }

  /**
   * @param {Painter} painter
   * @param {AbortSignal} signal
   */
  #paintView(painter, signal) {
    const { floor, width, height, perMetre } = this.camera;
    /** @type {(p: { x: number, y: number }) => { x: number, y: number }} */
    const onFloor = (p) => ({ x: clamp(p.x, floor.min.x, floor.max.x), y: clamp(p.y, floor.min.y, floor.max.y) });
    const { min, max } = this.camera.visible();
    const density = Math.min(devicePixelRatio, Math.sqrt(DETAIL_PIXELS / (width * height)));
    return painter.paint({ min: onFloor(min), max: onFloor(max) }, perMetre * density, density, signal);
  }

  /** @param {CanvasRenderingContext2D} pen */
  draw(pen) {
    for (const raster of [this.#overview, this.#detail]) {
      if (!raster) continue;
      const { min, max } = raster.box;
      const corner = this.camera.toScreen({ x: min.x, y: max.y });
      const { perMetre } = this.camera;
      pen.drawImage(raster.canvas, corner.x, corner.y, (max.x - min.x) * perMetre, (max.y - min.y) * perMetre);
    }
  }
}
