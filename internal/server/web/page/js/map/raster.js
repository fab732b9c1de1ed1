// Paints a layer's cells at the screen's resolution, so that its bands have
// crisp, smooth edges at any zoom. The work goes in slices between frames.

import { context } from "../dom.js";

/** @import { Box, Field, Palette } from "../types.js" */
/** @typedef {{ canvas: HTMLCanvasElement, box: Box }} Raster */

const BLANK = 255;
const SLICE_MS = 8;

export class Painter {
  /**
   * @param {Field} field
   * @param {Palette} palette
   */
  constructor(field, palette) {
    this.field = field;
    this.values = decode(field.values);
    this.holes = decode(field.holes);
    this.bands = Uint32Array.from(field.scale.colors, pixel);
    this.blank = pixel(palette.floor);
    this.holeColors = Uint32Array.from([palette.floor, palette.uncovered, palette.unreachable], pixel);
  }

  /**
   * @param {Box} box the part of the floor to paint
   * @param {number} perMetre pixels of the result
   * @param {number} density pixels of the result for each CSS pixel
   * @param {AbortSignal} signal
   * @returns {Promise<Raster | null>} null if it was aborted
   */
  async paint(box, perMetre, density, signal) {
    const { x, y, grid, rows } = this.field;
    const width = Math.max(Math.round((box.max.x - box.min.x) * perMetre), 1);
    const height = Math.max(Math.round((box.max.y - box.min.y) * perMetre), 1);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const columnStep = (box.max.x - box.min.x) / width / grid;
    const rowStep = (box.max.y - box.min.y) / height / grid;
    let deadline = performance.now() + SLICE_MS;
    for (let line = 0; line < height; line++) {
      const row = Math.min(Math.max((box.max.y - y) / grid - (line + 0.5) * rowStep, 0), rows - 1);
      const firstColumn = (box.min.x - x) / grid + columnStep / 2;
      this.#paintLine(pixels.subarray(line * width, (line + 1) * width), row, firstColumn, columnStep, line, density);
      if (performance.now() > deadline) {
        await new Promise((resume) => setTimeout(resume));
        if (signal.aborted) return null;
        deadline = performance.now() + SLICE_MS;
      }
    }
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    context(canvas).putImageData(image, 0, 0);
    return { canvas, box };
  }

  /**
   * Blends amounts among the four cells around each pixel, and takes a class
   * from the nearest. Blank cells are left out, so colour runs up to an obstacle.
   * @param {Uint32Array} pixels
   * @param {number} row
   * @param {number} firstColumn
   * @param {number} columnStep
   * @param {number} line
   * @param {number} density
   */
  #paintLine(pixels, row, firstColumn, columnStep, line, density) {
    const { values, holes, bands } = this;
    const { columns, rows, scale, resolution } = this.field;
    const perBand = scale.step / resolution;
    const blend = !scale.classes;
    const bottom = Math.floor(row) * columns;
    const top = Math.min(Math.floor(row) + 1, rows - 1) * columns;
    const up = row % 1;
    for (let i = 0; i < pixels.length; i++) {
      const column = Math.min(Math.max(firstColumn + i * columnStep, 0), columns - 1);
      const left = Math.floor(column);
      const right = Math.min(left + 1, columns - 1);
      const across = column - left;
      let sum = 0,
        weights = 0,
        greatest = 0,
        nearest = -1;
      for (let corner = 0; corner < 4; corner++) {
        const cell = (corner & 2 ? top : bottom) + (corner & 1 ? right : left);
        if (values[cell] === BLANK && holes[cell] === 0) continue;
        const weight = (corner & 2 ? up : 1 - up) * (corner & 1 ? across : 1 - across);
        sum += weight * values[cell];
        weights += weight;
        if (weight > greatest) {
          greatest = weight;
          nearest = cell;
        }
      }
      if (nearest < 0) pixels[i] = this.blank;
      else if (holes[nearest]) pixels[i] = this.#striped(holes[nearest], i / density, line / density);
      else pixels[i] = bands[blend ? Math.floor((sum / weights + 0.5) / perBand) : values[nearest]];
    }
  }

  /**
   * The two kinds of hole slant in opposite directions.
   * @param {number} kind
   * @param {number} x
   * @param {number} y
   */
  #striped(kind, x, y) {
    const color = this.holeColors[kind];
    const diagonal = kind === 1 ? x + y : x - y + 70000;
    return diagonal % 7 < 2 ? ((color >>> 1) & 0x7f7f7f) + 0xff7f7f7f : color;
  }
}

/**
 * "#rrggbb" as the four bytes of a pixel, on a little-endian machine.
 * @param {string} color
 */
function pixel(color) {
  const rgb = parseInt(color.slice(1), 16);
  return 0xff000000 + ((rgb & 0xff) << 16) + (rgb & 0xff00) + (rgb >> 16);
}

/** @param {string} base64 */
function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
