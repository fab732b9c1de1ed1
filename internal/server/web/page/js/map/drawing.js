import { address } from "../api.js";
import { context } from "../dom.js";
import { outline } from "../geometry.js";

/** @import { Background } from "../types.js" */
/** @import { Frame } from "./floor.js" */

const OVERVIEW_PIXELS = 2048;

/** The layout's background picture. */
export class Drawing {
  #file = "";
  /** @type {{ whole: HTMLImageElement, small: HTMLCanvasElement } | null} */
  #loaded = null;

  /** @param {(lost: string) => void} onChange is told the name of a file that cannot be shown */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** @param {string} file empty for none */
  async load(file) {
    if (file === this.#file) return;
    [this.#file, this.#loaded] = [file, null];
    const whole = new Image();
    if (file) whole.src = address("background", { file }).href;
    const shown = await whole.decode().then(
      () => true,
      () => false,
    );
    if (file !== this.#file) return;
    if (shown) this.#loaded = { whole, small: shrunk(whole) };
    this.onChange(shown ? "" : file);
  }

  /**
   * The part of the floor's plane that the picture spans, once it is there.
   * @param {Background | null} background
   */
  box(background) {
    return background && this.#loaded && outline({ ...background, depth: this.#depth(background), polygon: null }).box;
  }

  /** @param {Background} background */
  #depth({ width }) {
    return this.#loaded ? (width * this.#loaded.whole.naturalHeight) / this.#loaded.whole.naturalWidth : 0;
  }

  /**
   * It darkens the layer as ink would, so that white paper leaves the colours as the legend has them.
   * @param {Frame} frame
   * @param {Background} background
   * @param {number} opacity
   */
  draw({ pen, camera }, background, opacity) {
    if (!this.#loaded) return;
    const { whole, small } = this.#loaded;
    const corner = camera.toScreen(background);
    const [width, height] = [background.width, this.#depth(background)].map((metres) => metres * camera.perMetre);
    pen.save();
    pen.translate(corner.x, corner.y);
    pen.rotate((-background.rotation_deg * Math.PI) / 180);
    Object.assign(pen, { globalAlpha: opacity, globalCompositeOperation: "multiply", imageSmoothingQuality: "high" });
    pen.drawImage(width * devicePixelRatio > small.width ? whole : small, 0, -height, width, height);
    pen.restore();
  }
}

/**
 * Shrinking a large picture anew for each frame would make the map lag.
 * @param {HTMLImageElement} image
 */
function shrunk(image) {
  const factor = Math.min(OVERVIEW_PIXELS / Math.max(image.naturalWidth, image.naturalHeight), 1);
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((pixels) => Math.ceil(pixels * factor));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  Object.assign(context(canvas), { imageSmoothingQuality: "high" }).drawImage(image, 0, 0, width, height);
  return canvas;
}
