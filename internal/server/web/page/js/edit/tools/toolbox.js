// The choice of tool above the map, and what the one in hand asks for next.

import { button, byId, el, fill } from "../../dom.js";
import { unplacedDevices } from "../items.js";

/** @import { State } from "../../store.js" */
/** @import { EditTool } from "./tool.js" */

/** @type {[State["tool"], string, string][]} */
const TOOLS = [
  ["select", "Select", "Select, move and reshape; Shift selects several"],
  ["several", "Several", "Select several things"],
  ["obstacle", "Obstacle", "Draw a rack, a machine or another obstacle"],
  ["wall", "Wall", "Draw walls"],
  ["zone", "Zone", "Draw a zone with rules of its own"],
  ["route", "Route", "Draw a vehicle's route, as a critical zone"],
  ["ap", "AP", "Place an access point"],
];

/** @param {EditTool} tool */
export function showToolbox(tool) {
  const { editor } = tool.bench;
  const { store } = editor;
  const map = byId("map");

  store.watch(["tab", "session", "layout", "draft", "tool", "options", "sketch", "saving", "view"], (state) => {
    const shown = state.tab === "edit" && Boolean(state.session?.may_write && state.layout);
    byId("toolbox").hidden = !shown;
    byId("tool-hint").hidden = !shown || !tool.active() || !tool.mode.hint();
    if (!shown) return;

    const waiting = unplacedDevices(editor.layout).length;
    const tools = TOOLS.map(([name, label, title]) =>
      button(`tool-${name}`, name === "ap" && waiting > 0 ? `AP (${waiting})` : label, () => editor.use(name), {
        title,
        "aria-pressed": String(name === state.tool),
      }),
    );
    const toggleSnap = () => store.update({ options: { ...store.state.options, snap: !store.state.options.snap } });
    fill(byId("tools"), ...tools);
    fill(
      byId("aids"),
      button("snap", "Snap", toggleSnap, {
        title: "Line up with neighbours and round numbers",
        "aria-pressed": String(state.options.snap),
      }),
      button("undo", "Undo", () => editor.undo(), { disabled: !editor.canUndo || state.saving }),
      button("redo", "Redo", () => editor.redo(), { disabled: !editor.canRedo || state.saving }),
    );

    /** @type {(action: () => void) => () => void} these buttons go away, so the map takes the focus */
    const onMap = (action) => () => (action(), map.focus({ preventScroll: true }));
    const [finish, back, leave] = [() => tool.mode.finisher?.()?.(), () => tool.back(), () => editor.use("select")];
    const sketching = state.sketch.length > 0 && state.tool !== "several";
    fill(
      byId("tool-hint"),
      el("span", {}, tool.mode.hint()),
      tool.mode.finisher?.() && button("finish", "Finish", onMap(finish)),
      sketching && button("back", "Back", onMap(back)),
      button("leave", sketching ? "Cancel" : "Close", onMap(leave)),
    );
  });
}
