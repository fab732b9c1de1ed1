// With nothing selected: the floor itself, and its picture.

import { Refusal, upload } from "../../api.js";
import { button, el } from "../../dom.js";
import { count, sentence } from "../../words.js";
import { unplacedDevices } from "../items.js";
import { control } from "./controls.js";
import { SIZE } from "./numbers.js";

/** @import { Area, Background } from "../../types.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Bench } from "../tools/tool.js" */
/** @import { Control, Entry } from "./controls.js" */

/** @type {(bench: Bench) => Control[]} */
export function floorForm(bench) {
  const { editor } = bench;
  const { background, obstacles } = editor.layout;
  const waiting = unplacedDevices(editor.layout).length;
  const advice =
    obstacles.length > 0
      ? "Drag a rack or an AP to move it, or choose a tool above the map. Nothing changes until you save."
      : "Start with a drawing of the floor, if you have one. Then choose a tool above the map.";
  const place = button("place-waiting", `Place ${count(waiting, "AP")} without a position`, () => editor.use("ap"));
  return [
    el("p", { class: "hint wide" }, advice),
    ...(waiting > 0 ? [el("div", { class: "wide" }, place)] : []),
    el("div", { class: "row wide" }, ...pictureButtons(bench)),
    ...(background ? [partControl(editor, "background", { name: "opacity", label: "Opacity", type: "share" })] : []),
    ...(background ? [folded("The picture's place", pictureControls(editor))] : []),
    folded("The floor's name and size", floorControls(editor)),
  ].map((part) => (part instanceof HTMLElement ? { element: part } : part));
}

/** @type {(title: string, controls: Control[]) => Control} */
function folded(title, controls) {
  const form = el("div", { class: "form" }, ...controls.map(({ element }) => element));
  return {
    element: el("details", { class: "wide" }, el("summary", { "data-key": title }, title), form),
    update: () => controls.forEach(({ update }) => update?.()),
    mistake: () => controls.map(({ mistake }) => mistake?.()).find(Boolean) ?? "",
  };
}

/** @type {(editor: Editor, part: "area" | "background", entry: Entry & { name: keyof (Area & Background) }) => Control} */
function partControl(editor, part, entry) {
  const { name } = entry;
  return control(
    { ...entry, name: `${part}-${name}` },
    {
      get: () => /** @type {Area & Background} */ (editor.layout[part])[name],
      set: (value, gesture) =>
        editor.commit({ ...editor.layout, [part]: { ...editor.layout[part], [name]: value } }, gesture),
    },
  );
}

/** @type {(editor: Editor) => Control[]} */
const pictureControls = (editor) => [
  partControl(editor, "background", { name: "x", label: "Left edge (m)" }),
  partControl(editor, "background", { name: "y", label: "Lower edge (m)" }),
  partControl(editor, "background", { name: "width", label: "Width (m)", rule: SIZE }),
  partControl(editor, "background", { name: "rotation_deg", label: "Rotation (°)", rule: { least: -360, most: 360 } }),
];

/** @type {(editor: Editor) => Control[]} */
const floorControls = (editor) => [
  control(
    { name: "floor-name", label: "Name", type: "text" },
    { get: () => editor.layout.name, set: (name, gesture) => editor.commit({ ...editor.layout, name }, gesture) },
  ),
  partControl(editor, "area", { name: "width", label: "Width (m)", rule: SIZE }),
  partControl(editor, "area", { name: "depth", label: "Depth (m)", rule: SIZE }),
  partControl(editor, "area", { name: "grid", label: "Grid (m)", rule: SIZE }),
  partControl(editor, "area", { name: "x", label: "Left edge (m)" }),
  partControl(editor, "area", { name: "y", label: "Lower edge (m)" }),
  {
    element: el(
      "div",
      { class: "wide" },
      button("tool-floor", "Draw it on the map", () => editor.use("floor")),
    ),
  },
];

/** @param {Bench} bench */
function pictureButtons(bench) {
  const { editor } = bench;
  const chooser = el("input", { id: "picture-file", type: "file", accept: "image/png,image/jpeg", hidden: true });
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    chooser.value = "";
    if (file) void usePicture(bench, file);
  });
  const { background, picture_limits: limits } = editor.layout;
  const choose = button("picture-choose", background ? "Replace" : "Add a picture…", () => chooser.click());
  if (!background) {
    const most = `PNG or JPEG, up to ${limits.bytes / 2 ** 20} MiB and ${limits.pixels / 1e6} million pixels`;
    return [chooser, choose, el("small", {}, most)];
  }
  return [
    chooser,
    el("h3", { class: "whole" }, "Picture"),
    button("tool-scale", "Set scale", () => editor.use("scale")),
    button("tool-origin", "Set origin", () => editor.use("origin")),
    choose,
    button("picture-remove", "Remove", () => editor.commit({ ...editor.layout, background: null })),
  ];
}

/**
 * A picture that replaces another takes its place. The first lies across the floor until it has a scale.
 * @type {(bench: Bench, file: File) => Promise<void>}
 */
async function usePicture({ editor, camera, feedback }, file) {
  const most = editor.layout.picture_limits.bytes;
  // A browser that is refused in the middle of sending shows no reason.
  if (file.size > most) return feedback.tell(`The picture is larger than the limit of ${most / 2 ** 20} MiB.`, true);
  feedback.tell("Sending the picture…");
  const stored = await upload("background", file).catch(Refusal.from);
  if (stored instanceof Refusal) return feedback.tell(sentence(stored.message), true);
  const { background, area } = editor.layout;
  const place = background ?? { x: area.x, y: area.y, width: area.width, rotation_deg: 0, opacity: stored.opacity };
  editor.commit({ ...editor.layout, background: { ...place, file: stored.file } });
  feedback.tell(background ? "The picture is replaced. Set its scale again if it shows another part." : "");
  if (!background) editor.use("scale");
  camera.fit();
}
