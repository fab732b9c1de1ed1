// The exact numbers of the selected item.

import { button, byId, el, fill, typed } from "../dom.js";
import { outline, overlap } from "../geometry.js";
import { figure, nameOf } from "../words.js";
import { LISTS } from "./changes.js";
import { duplicate } from "./templates.js";

/** @import { Camera } from "../map/camera.js" */
/** @import { Layout, List, Obstacle, Shape, Zone } from "../types.js" */
/** @import { Editor } from "./editor.js" */

/**
 * One key of an item. The daemon checks the values; the form only keeps out what is no number.
 * @typedef {object} Entry
 * @property {keyof (Obstacle & Zone)} key
 * @property {string} label
 * @property {"text" | "number" | "checkbox" | "corners"} [type] a number unless given
 * @property {Record<string, string | boolean>} [attributes]
 */

const size = { min: "0.001" };
const amount = { min: "0" };

/**
 * @param {List} list
 * @param {Shape} item
 * @param {Layout} layout
 * @returns {Entry[]}
 */
function entriesOf(list, item, layout) {
  /** @type {Entry[]} */
  const footprint = item.polygon
    ? [{ key: "polygon", label: "Corners: x and y in metres, one a line", type: "corners" }]
    : [
        { key: "x", label: "Corner x (m)" },
        { key: "y", label: "Corner y (m)" },
        { key: "rotation_deg", label: "Rotation (°)" },
        { key: "width", label: "Width (m)", attributes: size },
        { key: "depth", label: "Depth (m)", attributes: size },
      ];
  /** @type {Record<List, Entry[]>} */
  const own = {
    obstacles: [
      { key: "height", label: "Height (m)", attributes: amount },
      { key: "base", label: "Underside (m)", attributes: amount },
      { key: "loss_db", label: "Loss (dB)", attributes: amount },
      { key: "loss_db_per_m", label: "Loss per m (dB)", attributes: amount },
      { key: "walkable", label: "Vehicles drive inside it", type: "checkbox" },
    ],
    zones: [
      {
        key: "threshold_dbm",
        label: "Signal (dBm)",
        attributes: { required: false, max: "-1", placeholder: figure(layout.client.threshold_dbm) },
      },
      {
        key: "redundancy",
        label: "APs to hear",
        attributes: { required: false, min: "1", step: "1", placeholder: String(layout.coverage.redundancy) },
      },
      { key: "critical", label: "Critical: every spot must be covered", type: "checkbox" },
      { key: "ignore", label: "Ignored: needs no coverage", type: "checkbox" },
    ],
  };
  return [{ key: "name", label: "Name", type: "text" }, ...footprint, ...own[list]];
}

/**
 * @param {Editor} editor
 * @param {Camera} camera
 */
export function showForm(editor, camera) {
  showPicker(editor, camera);
  let builtFor = "";
  /** @type {((item: Shape) => void)[]} */
  let updates = [];
  editor.store.watch(["selection", "draft", "layout"], ({ selection }) => {
    const { selected, layout } = editor;
    const wanted = JSON.stringify([selected && selection, layout?.checksum]);
    if (wanted !== builtFor) {
      builtFor = wanted;
      const controls =
        selection && selected && layout
          ? entriesOf(selection.list, selected, layout).map((entry) => control(entry, editor))
          : [];
      updates = controls.map(({ update }) => update);
      byId("form").replaceChildren(...(selected ? controls.map(({ label }) => label) : [advice()]));
      fill(byId("item-tools"), ...(selected ? actions(editor) : []));
    }
    if (selected) for (const update of updates) update(selected);
  });
}

function advice() {
  return el(
    "p",
    { class: "hint wide" },
    "Drag a rack on the map to move it, or select one to resize or turn it. Nothing changes on the floor until you save.",
  );
}

/** @param {Editor} editor */
function actions(editor) {
  return [button("duplicate", "Duplicate", () => duplicate(editor)), button("delete", "Delete", () => editor.remove())];
}

/**
 * @param {Entry} entry
 * @param {Editor} editor
 */
function control({ key, label, type = "number", attributes }, editor) {
  const input =
    type === "corners"
      ? el("textarea", { name: key, rows: "5", spellcheck: "false" })
      : el("input", {
          name: key,
          type,
          autocomplete: "off",
          ...(type === "number" && { step: "any", required: true }),
          ...attributes,
        });
  let typing = false;
  let gesture = {};

  /** @param {Shape} item */
  function update(item) {
    if (typing) return;
    const value = /** @type {Obstacle & Zone} */ (item)[key];
    input.setCustomValidity("");
    if (typeof value === "boolean") Object.assign(input, { checked: value });
    else input.value = Array.isArray(value) ? value.map((corner) => corner.join("  ")).join("\n") : String(value ?? "");
  }

  input.addEventListener("input", () => {
    const value = read(input);
    if (!input.checkValidity()) return;
    typing = true;
    editor.change({ [key]: value }, gesture);
    typing = false;
  });
  // What could not be taken gives way to the value that holds.
  input.addEventListener("blur", () => {
    gesture = {};
    if (editor.selected) update(editor.selected);
  });
  const parts = type === "checkbox" ? [input, label] : [label, input];
  return {
    update,
    label: el(
      "label",
      { class: { number: "", text: "wide", corners: "wide", checkbox: "wide switch" }[type] },
      ...parts,
    ),
  };
}

/** @param {HTMLInputElement | HTMLTextAreaElement} input */
function read(input) {
  if (input instanceof HTMLInputElement) {
    if (input.type === "checkbox") return input.checked;
    return input.type === "number" ? (input.value === "" ? null : input.valueAsNumber) : input.value;
  }
  // Only spaces part x from y, so that a decimal comma is never taken for two numbers.
  const corners = input.value
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => line.split(/\s+/).map((word) => Number(word.replace(",", "."))));
  const valid = corners.length >= 3 && corners.every((corner) => corner.length === 2 && corner.every(Number.isFinite));
  input.setCustomValidity(valid ? "" : "Give three corners or more, each as x and y with a space between.");
  return corners;
}

/**
 * The way to an item without a pointer.
 * @param {Editor} editor
 * @param {Camera} camera
 */
function showPicker(editor, camera) {
  const picker = typed("item", HTMLSelectElement);
  let shown = "";
  editor.store.watch(["selection", "draft", "layout"], ({ selection }) => {
    const groups = LISTS.map((list) =>
      (editor.layout?.[list] ?? []).map((item) => [`${list} ${item.id}`, nameOf(list, item)]),
    );
    if (shown !== (shown = groups.join())) {
      const options = groups.map((group) => group.map(([value, name]) => el("option", { value }, name)));
      fill(
        picker,
        el("option", { value: "" }, "Select an obstacle or zone…"),
        ...["Obstacles", "Zones"].map((label, i) => options[i].length > 0 && el("optgroup", { label }, ...options[i])),
      );
    }
    picker.value = selection && editor.selected ? `${selection.list} ${selection.id}` : "";
  });
  picker.addEventListener("change", () => {
    const [list, id] = picker.value.split(" ");
    editor.select(list ? { list: /** @type {List} */ (list), id: Number(id) } : null);
    const box = editor.selected && outline(editor.selected).box;
    if (box && (!overlap(box, camera.visible()) || camera.perMetre < 2)) camera.show(box);
  });
}
