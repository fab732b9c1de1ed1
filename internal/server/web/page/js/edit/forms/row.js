// A row of copies, which the map shows while its numbers are typed.

import { button, byId, el } from "../../dom.js";
import { areaBox, boxAround, middleOf, rotate, subtract } from "../../geometry.js";
import { figure } from "../../words.js";
import { rowOf } from "../copies.js";
import { adopted, boxOf, cornersOf, isRadio, selectionOf, withItems } from "../items.js";
import { tidy } from "../reshape.js";
import { control } from "./controls.js";
import { SIZE } from "./numbers.js";

/** @import { Editor } from "../editor.js" */
/** @import { Control } from "./controls.js" */

const MOST_ITEMS = 2000;
const AISLE_M = 3;
const AP_PITCH_M = 20;

/**
 * Starts a row of the selection: side by side with an aisle between, towards the middle of the floor.
 * @param {Editor} editor
 * @returns {Control[]}
 */
export function startRow(editor) {
  const { layout: start, selected: first } = editor;
  const { item } = first[0];
  const turn = isRadio(item) ? 0 : item.rotation_deg;
  const { min, max } = boxAround(first.flatMap((one) => cornersOf(one.item)).map((p) => rotate(p, -turn)));
  const size = subtract(max, min);
  const inwards = rotate(subtract(middleOf(areaBox(start.area)), middleOf(boxOf(first))), -turn);
  const quarter = size.x <= size.y ? (inwards.x < 0 ? 2 : 0) : inwards.y < 0 ? 3 : 1;
  const breadth = () => (row.quarter % 2 === 0 ? size.x : size.y);
  const row = { count: 2, pitch: tidy(Math.min(size.x, size.y) + (isRadio(item) ? AP_PITCH_M : AISLE_M)), quarter };

  function lay() {
    const copies = adopted(start, rowOf(first, { ...row, heading: turn + 90 * row.quarter }));
    editor.commit(withItems(start, copies), row, { selection: selectionOf([...first, ...copies]) });
  }
  /** @param {keyof typeof row} key */
  const bound = (key) => ({
    get: () => row[key],
    /** @param {number | string} value */
    set(value) {
      row[key] = Number(value);
      lay();
    },
  });
  function leave() {
    editor.use("select");
    byId("map").focus({ preventScroll: true });
  }
  function cancel() {
    editor.commit(start, row, { selection: selectionOf(first) });
    leave();
  }
  const gap = () => {
    const metres = row.pitch - breadth();
    return metres < -1e-6 ? "They overlap." : `${figure(metres)} m stay free.`;
  };
  const words = ["To the right", "Upwards", "To the left", "Downwards"];
  const choices = words.map((_, q) => ({ key: String(q), label: words[(((q + Math.round(turn / 90)) % 4) + 4) % 4] }));

  lay();
  return [
    { element: el("h3", {}, "Make a row") },
    control(
      {
        name: "count",
        label: "How many in all",
        rule: { least: 1, most: Math.ceil(MOST_ITEMS / first.length), whole: true },
      },
      bound("count"),
    ),
    control({ name: "pitch", label: "Pitch (m)", rule: SIZE, note: gap }, bound("pitch")),
    control({ name: "direction", label: "Direction", type: "choice", choices: () => choices }, bound("quarter")),
    {
      element: el(
        "div",
        { class: "row wide" },
        button("row-done", "Done", leave, { class: "primary" }),
        button("row-cancel", "Cancel", cancel),
      ),
    },
  ];
}
