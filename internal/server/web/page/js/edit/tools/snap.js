import { add, boxAround, grown, overlap } from "../../geometry.js";
import { clamp, roundLength } from "../../map/camera.js";
import { stroke } from "../../map/symbols.js";
import { cornersOf, everything, isRadio } from "../items.js";
import { snapped, tidyPoint } from "../reshape.js";

/** @import { Camera } from "../../map/camera.js" */
/** @import { Frame } from "../../map/floor.js" */
/** @import { Box, Picked, Point } from "../../types.js" */
/** @import { Editor } from "../editor.js" */

const PULL_PIXELS = 5;
/** Only neighbours pull, or on a full floor everything would. */
const NEIGHBOUR_PIXELS = 160;

/** Rounds positions as far as the zoom allows, and lines them up with what is near. */
export class Snapper {
  /** @type {Partial<Point>} the lines that hold the pointer now */
  guides = {};

  /**
   * @param {Editor} editor
   * @param {Camera} camera
   */
  constructor(editor, camera) {
    this.editor = editor;
    this.camera = camera;
  }

  get #on() {
    return this.editor.store.state.options.snap;
  }

  /** In metres. */
  get step() {
    return clamp(roundLength((this.#on ? 5 : 1) / this.camera.perMetre), 0.01, 1);
  }

  /**
   * Where a click on a pixel lands.
   * @param {Point} pixel
   */
  point(pixel) {
    const { sketch, tool } = this.editor.store.state;
    const p = this.camera.toFloor(pixel);
    const magnets = [...sketch, ...this.#magnets({ min: p, max: p }, tool === "ap", [])];
    return tidyPoint(this.#pull([{ x: 0, y: 0 }], p, magnets));
  }

  /**
   * How far a drag moves some items.
   * @param {Picked[]} picked
   * @param {Point} by
   */
  shift(picked, by) {
    const { min, max } = boxAround(picked.flatMap(({ item }) => cornersOf(item)));
    const radios = picked.every(({ item }) => isRadio(item));
    return this.#pull([min, max], by, this.#magnets({ min: add(min, by), max: add(max, by) }, radios, picked));
  }

  /**
   * APs line up with APs, and shapes with shapes and with the floor's edge.
   * @param {Box} near
   * @param {boolean} radios
   * @param {Picked[]} moving
   */
  #magnets(near, radios, moving) {
    const reach = grown(near, NEIGHBOUR_PIXELS / this.camera.perMetre);
    const own = new Set(moving.map(({ list, item }) => `${list} ${item.id}`));
    const neighbours = everything(this.editor.layout)
      .filter(({ list, item }) => isRadio(item) === radios && !own.has(`${list} ${item.id}`))
      .flatMap(({ item }) => cornersOf(item))
      .filter((p) => radios || overlap(reach, { min: p, max: p }));
    return radios ? neighbours : [...neighbours, this.camera.floor.min, this.camera.floor.max];
  }

  /**
   * @param {Point[]} edges that may come to lie on a magnet's line
   * @param {Point} by
   * @param {Point[]} magnets
   */
  #pull(edges, by, magnets) {
    const result = snapped(by, this.step);
    this.guides = {};
    for (const axis of /** @type {const} */ (["x", "y"])) {
      let least = this.#on ? PULL_PIXELS / this.camera.perMetre : 0;
      for (const magnet of magnets) {
        for (const edge of edges) {
          const gap = Math.abs(magnet[axis] - edge[axis] - by[axis]);
          if (gap < least) [least, result[axis], this.guides[axis]] = [gap, magnet[axis] - edge[axis], magnet[axis]];
        }
      }
    }
    return result;
  }

  /** @param {Frame} frame */
  draw({ pen, camera, palette }) {
    const { x, y } = camera.toScreen({ x: this.guides.x ?? NaN, y: this.guides.y ?? NaN });
    pen.beginPath();
    pen.rect(x, 0, 0, camera.height);
    pen.rect(0, y, camera.width, 0);
    stroke(pen, `${palette.selection}99`, 1);
  }
}
