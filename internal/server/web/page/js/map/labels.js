import { FONT, MARKER_RADIUS, paint } from "./symbols.js";

/** @import { Palette, Point } from "../types.js" */
/** @import { Pen } from "./symbols.js" */

const HEIGHT = 16;
const LONGEST = 24;
const TILE = 6;

/** Sets names where they hide neither a marker nor each other. One serves one frame. */
export class Labels {
  /** @type {Set<number>} the tiles of the screen that are in use */
  #taken = new Set();

  /**
   * @param {Pen} pen
   * @param {Palette} palette
   */
  constructor(pen, palette) {
    this.pen = pen;
    this.palette = palette;
  }

  /**
   * @param {Point} marker
   * @param {number} radius
   */
  reserve(marker, radius) {
    const side = 2 * radius - TILE;
    for (const tile of tiles(marker, side, side)) this.#taken.add(tile);
  }

  /**
   * @param {string} name
   * @param {Point} marker
   */
  beside(name, marker) {
    const aside = MARKER_RADIUS + this.#width(name) / 2 + 4;
    const below = MARKER_RADIUS + HEIGHT / 2 + 3;
    const places = [
      [0, below],
      [0, -below],
      [aside, 0],
      [-aside, 0],
    ].map(([x, y]) => ({ x: marker.x + x, y: marker.y + y }));
    places.some((at) => this.#place(name, at, this.palette.ink));
  }

  /**
   * @param {string} name
   * @param {Point[]} places in order of preference
   * @param {Point} room the size of what is named; a narrow rack gets its name along it
   */
  inside(name, places, room) {
    const width = this.#width(name);
    const upright = width > room.x;
    const [along, across] = upright ? [room.y, room.x] : [room.x, room.y];
    if (width <= along && HEIGHT <= across) places.some((at) => this.#place(name, at, this.palette.muted, upright));
  }

  /**
   * Sets a figure above a point, over whatever is there.
   * @param {string} text
   * @param {Point} at
   */
  tag(text, at) {
    this.#taken.clear();
    this.#place(text, { x: at.x, y: at.y - HEIGHT }, this.palette.ink);
  }

  /** @param {string} name */
  #width(name) {
    this.pen.font = `11.5px ${FONT}`;
    return this.pen.measureText(shorten(name)).width + 9;
  }

  /**
   * @param {string} name
   * @param {Point} at
   * @param {string} color
   */
  #place(name, at, color, upright = false) {
    const width = this.#width(name);
    const needed = upright ? tiles(at, HEIGHT - 2, width - 2) : tiles(at, width - 2, HEIGHT - 2);
    if (needed.some((tile) => this.#taken.has(tile))) return false;
    for (const tile of needed) this.#taken.add(tile);
    const { pen } = this;
    pen.save();
    pen.translate(at.x, at.y);
    if (upright) pen.rotate(-Math.PI / 2);
    pen.beginPath();
    pen.roundRect(-width / 2, -HEIGHT / 2, width, HEIGHT, 4);
    paint(pen, this.palette.paper, 0.88);
    pen.fillStyle = color;
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.fillText(shorten(name), 0, 0.5);
    pen.restore();
    return true;
  }
}

/** @param {string} name */
function shorten(name) {
  return name.length > LONGEST ? `${name.slice(0, LONGEST - 1)}…` : name;
}

/**
 * @param {Point} centre
 * @param {number} width
 * @param {number} height
 */
function tiles(centre, width, height) {
  const found = [];
  for (let y = Math.floor((centre.y - height / 2) / TILE); y * TILE < centre.y + height / 2; y++) {
    for (let x = Math.floor((centre.x - width / 2) / TILE); x * TILE < centre.x + width / 2; x++)
      found.push(y * 8192 + x);
  }
  return found;
}
