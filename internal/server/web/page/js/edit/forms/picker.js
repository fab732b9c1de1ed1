import { el, fill, typed } from "../../dom.js";
import { overlap } from "../../geometry.js";
import { nameOf } from "../../words.js";
import { boxOf, LISTS, pick, selectionOf } from "../items.js";
import { toggled } from "../tools/select.js";

/** @import { List } from "../../types.js" */
/** @import { Bench } from "../tools/tool.js" */

const TITLES = ["APs", "Obstacles", "Zones"];

/**
 * The way to an item without a pointer.
 * @param {Bench} bench
 */
export function showPicker({ editor, camera }) {
  const picker = typed("item", HTMLSelectElement);
  let shown = "";
  editor.store.watch(["selection", "draft", "layout", "tool"], ({ selection, layout, tool }) => {
    if (!layout) return;
    const groups = LISTS.map((list) => editor.layout[list].map((item) => [`${list} ${item.id}`, nameOf(list, item)]));
    if (shown !== (shown = groups.join("\n"))) {
      const options = groups.map((group) => group.map(([value, name]) => el("option", { value }, name)));
      fill(
        picker,
        el("option", { value: "" }, "Select by name…"),
        ...TITLES.map((label, i) => options[i].length > 0 && el("optgroup", { label }, ...options[i])),
      );
    }
    const single = tool !== "several" && selection.length === 1 && editor.selected.length > 0;
    picker.value = single ? `${selection[0].list} ${selection[0].id}` : "";
  });
  picker.addEventListener("change", () => {
    const [list, id] = picker.value.split(" ");
    const chosen = list ? [{ list: /** @type {List} */ (list), id: Number(id) }] : [];
    const picked = pick(editor.layout, chosen);
    if (editor.store.state.tool === "several") return editor.select(selectionOf(toggled(editor, picked)));
    editor.use("select");
    editor.select(chosen);
    if (list && (!overlap(boxOf(picked), camera.visible()) || camera.perMetre < 2)) camera.show(boxOf(picked));
  });
}
