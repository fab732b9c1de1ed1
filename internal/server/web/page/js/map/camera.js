import { middleOf } from "../geometry.js";

/** @import { Box, Point } from "../types.js" */

/** Converts between metres on the floor, with y up, and CSS pixels, with y down. */
export class Camera {
  centre = { x: 0, y: 0 };
  perMetre = 1;
  width = 1;
  height = 1;
  /** @type {Box} */
  floor = { min: { x: 0, y: 0 }, max: { x: 1, y: 1 } };
  /** What there is to see: the floor, or a picture that is being fitted to it. */
  extent = this.floor;
  /** Until somebody moves the map, it keeps filling its frame. */
  fitted = true;

  /** @param {() => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
  }

  get middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /** @param {Point} p */
  toScreen(p) {
    return {
      x: this.width / 2 + (p.x - this.centre.x) * this.perMetre,
      y: this.height / 2 - (p.y - this.centre.y) * this.perMetre,
    };
  }

  /** @param {Point} p */
  toFloor(p) {
    return {
      x: this.centre.x + (p.x - this.width / 2) / this.perMetre,
      y: this.centre.y - (p.y - this.height / 2) / this.perMetre,
    };
  }

  /** @returns {Box} the part of the floor's plane that is on screen */
  visible() {
    return { min: this.toFloor({ x: 0, y: this.height }), max: this.toFloor({ x: this.width, y: 0 }) };
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    this.width = Math.max(width, 1);
    this.height = Math.max(height, 1);
    this.setFloor(this.floor, this.extent);
  }

  /**
   * @param {Box} floor
   * @param {Box} extent
   */
  setFloor(floor, extent) {
    [this.floor, this.extent] = [floor, extent];
    if (this.fitted) this.fit();
    else this.onMove();
  }

  fit() {
    this.#moveTo(middleOf(this.extent), this.#scaleFor(this.extent));
    this.fitted = true;
  }

  /**
   * Brings a part of the floor to the middle, with its surroundings.
   * @param {Box} box
   */
  show(box) {
    const surroundings = this.#scaleFor(box) / 2;
    const readable = Math.max(this.perMetre, Math.min(this.#scaleFor(this.floor) * 8, 8));
    this.#moveTo(middleOf(box), Math.min(surroundings, readable));
  }

  /** @param {Point} by pixels */
  pan(by) {
    this.#moveTo({ x: this.centre.x - by.x / this.perMetre, y: this.centre.y + by.y / this.perMetre }, this.perMetre);
  }

  /**
   * @param {number} factor
   * @param {Point} about the pixel that stays in place
   */
  zoom(factor, about = this.middle) {
    const whole = this.#scaleFor(this.extent);
    const perMetre = clamp(this.perMetre * factor, whole / 2, Math.max(whole * 4, 120));
    const anchor = this.toFloor(about);
    const kept = this.perMetre / perMetre;
    this.#moveTo(
      { x: anchor.x + (this.centre.x - anchor.x) * kept, y: anchor.y + (this.centre.y - anchor.y) * kept },
      perMetre,
    );
  }

  /** @param {Box} box */
  #scaleFor({ min, max }) {
    const padding = this.width < 500 ? 36 : 72;
    return Math.min(
      Math.max(this.width - padding, 1) / (max.x - min.x),
      Math.max(this.height - padding, 1) / (max.y - min.y),
    );
  }

  /**
   * The middle of the map stays on the floor, so that nobody can lose it.
   * @param {Point} centre
   * @param {number} perMetre
   */
  #moveTo(centre, perMetre) {
    const { min, max } = this.extent;
    this.centre = { x: clamp(centre.x, min.x, max.x), y: clamp(centre.y, min.y, max.y) };
    this.perMetre = perMetre;
    this.fitted = false;
    this.onMove();
  }
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * The greatest of 1, 2 and 5 times a power of ten that is at most the limit.
 * @param {number} limit
 */
export function roundLength(limit) {
  const unit = 10 ** Math.floor(Math.log10(limit));
  return unit * ([5, 2].find((factor) => factor * unit <= limit) ?? 1);
}
