// The exact values of what is selected. Several things of a kind share one form.

import { button, el } from "../../dom.js";
import { count } from "../../words.js";
import { inBand, onBands } from "../bands.js";
import { byDevice, isRadio, withItems } from "../items.js";
import { isMadeOf, materialsFor } from "../materials.js";
import { tidy } from "../reshape.js";
import { askFor } from "./ask.js";
import { control } from "./controls.js";
import { AMOUNT, SIZE } from "./numbers.js";

/** @import { Banded, Item, Obstacle, Picked, Radio, Zone } from "../../types.js" */
/** @import { Editor, Patch } from "../editor.js" */
/** @import { Bench } from "../tools/tool.js" */
/** @import { Control, Entry } from "./controls.js" */
/** @typedef {Entry & { name: keyof Patch }} Key */
/** @typedef {Obstacle & Zone & Radio} AnyItem */

const ANGLE = { least: -360, most: 360 };
const NEW_ANTENNA = "\n"; // no name can hold it

/** @type {(bench: Bench) => Control[]} */
export function selectionForm(bench) {
  const { editor } = bench;
  const { selected } = editor;
  const [{ list, item }] = selected;
  const all = binder(editor, () => editor.selected);
  const radios = selected.map((one) => one.item).filter(isRadio);
  if (radios.length === selected.length && byDevice(radios).length === 1) return deviceForm(bench, radios);

  const note = `${count(selected.length, "thing")} selected. Drag one to move them all.`;
  const head = selected.length > 1 ? [{ element: el("p", { class: "hint wide" }, note) }] : shapeForm(all, item);
  if (selected.some((one) => one.list !== list)) return head;
  if (list === "aps") return [...head, all.key({ name: "height", label: "Height (m)", rule: AMOUNT })];
  return [...head, ...(list === "obstacles" ? obstacleForm(editor, all) : zoneForm(editor, all))];
}

/**
 * Makes controls for keys of some items.
 * @param {Editor} editor
 * @param {() => Picked[]} picked
 */
function binder(editor, picked) {
  /** @type {(entry: Entry, get: (item: AnyItem) => unknown, set: (value: any, item: AnyItem) => Patch) => Control} */
  const bind = (entry, get, set) =>
    control(entry, {
      get() {
        const [first, ...others] = picked().map(({ item }) => get(/** @type {AnyItem} */ (item)));
        return others.every((value) => value === first) ? first : undefined;
      },
      set: (value, gesture) => editor.change(picked(), (item) => set(value, /** @type {AnyItem} */ (item)), gesture),
    });
  /** @param {Key} entry */
  const key = (entry) =>
    bind(
      entry,
      (item) => item[entry.name],
      (value) => ({ [entry.name]: value }),
    );
  /**
   * A value that may differ between the bands has a control for each. A switch seldom does, so it has one until it does.
   * @type {(entry: Key, site?: Banded) => Control[]}
   */
  const banded = (entry, site = {}) => {
    const { name, label, type } = entry;
    const split = type !== "checkbox" || picked().some(({ item }) => !isRadio(item) && item.by_band?.[name]);
    const bands = split && editor.layout.bands.length > 0 ? editor.layout.bands : [""];
    return bands.map((band) => {
      const own = bands.length > 1 && { name: `${name}-${band}`, label: `${label}, ${band} GHz` };
      return bind(
        { ...entry, ...own, placeholder: String(inBand(site, name, band) ?? "") },
        (item) => inBand(item, name, band),
        (value, item) => {
          const values = bands.map((other) => (other === band ? value : inBand(item, name, other)));
          return onBands(item, name, bands, values);
        },
      );
    });
  };
  return { bind, key, banded };
}

/** @typedef {ReturnType<typeof binder>} Binder */

/** @type {(all: Binder, item: Item) => Control[]} */
function shapeForm({ key }, item) {
  /** @type {Key[]} */
  const footprint =
    "polygon" in item && item.polygon
      ? [{ name: "polygon", label: "Corners: x and y in metres, one a line", type: "corners" }]
      : [
          { name: "x", label: "Corner x (m)" },
          { name: "y", label: "Corner y (m)" },
          { name: "rotation_deg", label: "Rotation (°)", rule: ANGLE },
          { name: "width", label: "Width (m)", rule: SIZE },
          { name: "depth", label: "Depth (m)", rule: SIZE },
        ];
  return [key({ name: "name", label: "Name", type: "text" }), ...footprint.map(key)];
}

/** @type {(editor: Editor, all: Binder) => Control[]} */
function obstacleForm(editor, { bind, key, banded }) {
  const materials = materialsFor(editor.layout);
  /** @param {Item} item */
  const materialOf = (item) => {
    const fitting = materials.filter((choice) => isMadeOf(/** @type {Obstacle} */ (item), choice, editor.layout.bands));
    return fitting.find((choice) => Object.values(editor.store.state.options).includes(choice.key)) ?? fitting[0];
  };
  return [
    key({ name: "height", label: "Height (m)", rule: AMOUNT }),
    bind(
      {
        name: "material",
        label: "Material",
        type: "choice",
        choices: () => [{ key: "", label: "Your own figures" }, ...materials],
        note: () => (editor.selected.length === 1 && materialOf(editor.selected[0].item)?.note) || "",
      },
      (item) => materialOf(item)?.key ?? "",
      (chosen) => materials.find((choice) => choice.key === chosen)?.losses ?? {},
    ),
    ...banded({ name: "loss_db", label: "Loss (dB)", rule: AMOUNT }),
    ...banded({ name: "loss_db_per_m", label: "Loss (dB/m)", rule: AMOUNT }),
    key({ name: "base", label: "Underside (m)", rule: AMOUNT }),
    key({ name: "walkable", label: "Vehicles drive inside it", type: "checkbox" }),
  ];
}

/** @type {(editor: Editor, all: Binder) => Control[]} */
function zoneForm({ layout: { client, coverage } }, { key, banded }) {
  const signal = { least: -110, most: -20, optional: true };
  const heard = { least: 1, most: 100, whole: true, optional: true };
  return [
    ...banded({ name: "threshold_dbm", label: "RSSI (dBm)", rule: signal }, client),
    ...banded({ name: "redundancy", label: "APs required", rule: heard }, coverage),
    ...banded({ name: "critical", label: "Critical: every spot must be covered", type: "checkbox" }),
    key({ name: "ignore", label: "Ignored: needs no coverage", type: "checkbox" }),
  ];
}

/**
 * The position is the first radio's, and the others keep their distance from it.
 * @type {(bench: Bench, radios: Radio[]) => Control[]}
 */
function deviceForm(bench, radios) {
  const { editor } = bench;
  const first = () => /** @type {Radio} */ (editor.selected[0].item);
  /** @type {(name: "x" | "y" | "height", label: string) => Control} */
  const place = (name, label) =>
    control(
      { name, label, rule: name === "height" ? AMOUNT : {} },
      {
        get: () => first()[name],
        set(value, gesture) {
          const by = value - first()[name];
          editor.change(editor.selected, (item) => ({ [name]: tidy(/** @type {Radio} */ (item)[name] + by) }), gesture);
        },
      },
    );
  return [
    place("x", "x (m)"),
    place("y", "y (m)"),
    place("height", "Height (m)"),
    ...radios.flatMap((radio) => radioForm(bench, radio, radios.length > 1)),
  ];
}

/** @type {(bench: Bench, radio: Radio, oneOfSeveral: boolean) => Control[]} */
function radioForm(bench, { id, antenna }, oneOfSeveral) {
  const { editor } = bench;
  const picked = () => editor.selected.filter(({ item }) => item.id === id);
  const { bind, key } = binder(editor, picked);
  const remove = () => {
    const gone = picked();
    editor.select(
      editor.selected.filter(({ item }) => item.id !== id).map(({ list, item }) => ({ list, id: item.id })),
    );
    editor.remove(gone);
  };
  const head = el("h3", {}, "Radio ", button(`remove-radio-${id}`, "Remove", remove, { class: "link" }));
  const choices = () => [
    { key: "", label: "The same in all directions" },
    ...editor.layout.antennas.map(({ name }) => ({ key: name, label: name })),
    { key: NEW_ANTENNA, label: "Another, from its data sheet…" },
  ];
  const { bands, ap_defaults } = editor.layout;
  const band = bind(
    { name: "band", label: "Band", type: "choice", choices: () => bands.map((b) => ({ key: b, label: `${b} GHz` })) },
    (radio) => radio.band,
    (chosen) => ({ band: chosen, gain_db: ap_defaults[bands.indexOf(chosen)].gain_db }),
  );
  /** @type {Key[]} */
  const aim = [
    { name: "azimuth_deg", label: "Direction (°)", rule: ANGLE },
    { name: "downtilt_deg", label: "Tilt down (°)", rule: { least: -90, most: 90 } },
  ];
  const controls = [
    ...(oneOfSeveral ? [{ element: head }] : []),
    key({
      name: "name",
      label: "Name",
      type: "text",
      rule: { optional: false },
    }),
    ...(bands.length > 1 ? [band] : []),
    control(
      { name: "antenna", label: "Antenna", type: "choice", choices },
      {
        get: () => /** @type {Radio} */ (picked()[0].item).antenna,
        set: (name) =>
          name === NEW_ANTENNA
            ? addAntenna(bench, picked())
            : editor.change(picked(), () => ({ antenna: name, ...(!name && { azimuth_deg: 0, downtilt_deg: 0 }) })),
      },
    ),
    key({ name: "gain_db", label: "Gain (dBi)", rule: { least: -100, most: 100 } }),
    ...(antenna ? aim.map(key) : []),
  ];
  // What is typed for a radio shows only on the map of its own band.
  const showBand = () => editor.store.update({ band: /** @type {Radio} */ (picked()[0].item).band });
  for (const { element } of controls) element.addEventListener("focusin", showBand);
  return controls;
}

/** @type {(bench: Bench, picked: Picked[]) => Promise<void>} */
async function addAntenna({ editor, feedback }, [{ list, item }]) {
  const rule = { least: 1, most: 360 };
  const answer = await askFor(feedback, "What does its data sheet say?", "Add the antenna", [
    { name: "name", label: "Name", type: "text", rule: { optional: false } },
    { name: "horizontal", label: "Horizontal beam width (°)", rule },
    { name: "vertical", label: "Vertical beam width (°)", rule },
    { name: "gain", label: "Peak gain (dBi)", rule: { least: -100, most: 100 } },
  ]);
  if (!answer) return;
  const antenna = {
    name: String(answer.name).trim(),
    horizontal_beamwidth_deg: Number(answer.horizontal),
    vertical_beamwidth_deg: Number(answer.vertical),
  };
  const layout = { ...editor.layout, antennas: [...editor.layout.antennas, antenna] };
  editor.commit(withItems(layout, [{ list, item: { ...item, antenna: antenna.name, gain_db: Number(answer.gain) } }]));
}
