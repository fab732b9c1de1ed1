// Shows the one form that fits the tool and the selection.

import { button, byId, fill } from "../../dom.js";
import { copy, duplicate, paste } from "../copies.js";
import { isRadio, unplacedDevices } from "../items.js";
import { floorForm } from "./floor.js";
import { optionsForm } from "./options.js";
import { showPicker } from "./picker.js";
import { startRow } from "./row.js";
import { selectionForm } from "./selection.js";

/** @import { Editor } from "../editor.js" */
/** @import { Bench } from "../tools/tool.js" */
/** @import { Control } from "./controls.js" */

/** @param {Bench} bench */
export function showForm(bench) {
  const { editor } = bench;
  const { store } = editor;
  const form = byId("form");
  let builtFor = "";
  /** @type {Control[]} */
  let controls = [];
  /** @type {Control[]} */
  let rowControls = [];

  function makeRow() {
    rowControls = startRow(editor);
    editor.use("row");
    form.querySelector("input")?.focus();
    form.querySelector("input")?.select();
  }

  function build() {
    const focused = form.contains(document.activeElement) ? document.activeElement : null;
    const own = () => (editor.selected.length > 0 ? selectionForm(bench) : floorForm(bench));
    controls = store.state.tool === "row" ? rowControls : (optionsForm(bench) ?? own());
    form.replaceChildren(...controls.map(({ element }) => element));
    const name = CSS.escape(focused?.getAttribute("name") ?? "");
    const successor = form.querySelector(`[name="${name}"]`);
    if (focused) (successor instanceof HTMLElement ? successor : byId("map")).focus({ preventScroll: true });
  }

  function reportMistake() {
    store.update({ mistake: controls.map(({ mistake }) => mistake?.()).find(Boolean) ?? "" });
  }

  store.watch(["selection", "draft", "layout", "tool", "options", "clipboard"], ({ layout }) => {
    if (!layout) return;
    if (builtFor !== (builtFor = structure(editor))) build();
    for (const { update } of controls) update?.();
    fill(byId("item-tools"), ...actions(editor, makeRow));
    reportMistake();
  });
  form.addEventListener("input", reportMistake);
  showPicker(bench);
}

/**
 * All that decides which controls there are. While it stays the same, they keep the focus and what is typed.
 * @param {Editor} editor
 */
function structure({ store, selected, layout }) {
  const { tool } = store.state;
  if (tool === "row" || tool === "ap") return tool;
  const items = selected.map(({ list, item }) => [list, item.id, isRadio(item) ? !item.antenna : !item.polygon]);
  return JSON.stringify([tool, layout.checksum, items, !layout.background, unplacedDevices(layout).length]);
}

/** @type {(editor: Editor, makeRow: () => void) => (HTMLElement | false)[]} */
function actions(editor, makeRow) {
  const { tool, clipboard } = editor.store.state;
  if (tool !== "select" && tool !== "several") return [];
  const some = editor.selected.length > 0;
  const remove = () => {
    editor.remove();
    byId("item").focus();
  };
  return [
    some && button("row", "Row…", makeRow, { title: "Repeat it in a row" }),
    some && button("duplicate", "Duplicate", () => duplicate(editor)),
    some && button("copy", "Copy", () => copy(editor)),
    clipboard.length > 0 && button("paste", "Paste", () => paste(editor, null)),
    some && button("delete", "Delete", remove),
  ];
}
