// What the tool in hand draws with.

import { button, el } from "../../dom.js";
import { add } from "../../geometry.js";
import { roundLength } from "../../map/camera.js";
import { count, listed } from "../../words.js";
import { unplacedDevices } from "../items.js";
import { materialsFor } from "../materials.js";
import { rectangle } from "../paths.js";
import { snapped, tidyPoint } from "../reshape.js";
import { suggestButton } from "../suggest.js";
import { materialOf, nextDevice } from "../templates.js";
import { addAP, addShapes } from "../tools/draw.js";
import { control } from "./controls.js";
import { SIZE } from "./numbers.js";

/** @import { ToolOptions } from "../../store.js" */
/** @import { Bench } from "../tools/tool.js" */
/** @import { Control, Entry } from "./controls.js" */

/**
 * @param {Bench} bench
 * @returns {Control[] | undefined} nothing for a tool that draws nothing
 */
export function optionsForm(bench) {
  const { editor, camera } = bench;
  const { store } = editor;
  /** @type {(entry: Entry & { name: keyof ToolOptions }, get?: () => unknown) => Control} */
  const option = (entry, get = () => store.state.options[entry.name]) =>
    control(entry, { get, set: (value) => store.update({ options: { ...store.state.options, [entry.name]: value } }) });
  /** @param {"obstacle" | "wall"} name */
  const material = (name) => {
    const chosen = () => materialOf(editor.layout, store.state.options, name);
    const choices = () => materialsFor(editor.layout);
    return option({ name, label: "Material", type: "choice", choices, note: () => chosen().note }, () => chosen().key);
  };
  /** @type {(...buttons: HTMLElement[]) => Control} */
  const row = (...buttons) => ({ element: el("div", { class: "row wide" }, ...buttons) });
  /** @param {string} text */
  const say = (text) => ({ element: el("p", { class: "hint wide" }, text) });
  /** @type {(key: string, action: () => void) => HTMLElement} */
  const inMiddle = (key, action) => button(`add-${key}`, "Add one in the middle of the map", action);

  switch (store.state.tool) {
    case "obstacle":
      return [material("obstacle"), row(inMiddle("obstacle", () => addInMiddle(bench, "obstacle")))];
    case "wall":
      return [material("wall"), option({ name: "thickness", label: "Thickness (m)", rule: SIZE })];
    case "zone":
      return [
        say("A zone can be critical, ask for a stronger signal or more APs, or need no coverage."),
        row(inMiddle("zone", () => addInMiddle(bench, "zone"))),
      ];
    case "route":
      return [
        say("A route becomes a critical zone: every spot of it must be covered."),
        option({ name: "laneWidth", label: "Width (m)", rule: { ...SIZE, least: 0.1 } }),
      ];
    case "ap": {
      const waiting = () => unplacedDevices(editor.layout);
      const choices = () => [
        ...waiting().map((radios) => ({ key: radios[0].device, label: listed(radios.map(({ name }) => name)) })),
        { key: "new", label: "A new AP" },
      ];
      const note = () => (waiting().length > 0 ? `Without a position: ${count(waiting().length, "AP")}.` : "");
      const next = () => nextDevice(editor.layout, store.state.options)?.[0].device ?? "new";
      return [
        option({ name: "device", label: "Place next", type: "choice", choices, note }, next),
        row(
          inMiddle("ap", () => addAP(bench, tidyPoint(snapped(camera.centre, bench.snapper.step)))),
          suggestButton(editor, bench.feedback),
        ),
      ];
    }
    default:
      return undefined;
  }
}

/**
 * Adds a rectangle in a size that can be seen and grabbed.
 * @type {(bench: Bench, kind: "obstacle" | "zone") => void}
 */
function addInMiddle(bench, kind) {
  const unit = roundLength(40 / bench.camera.perMetre);
  const size = { x: 4 * unit, y: kind === "zone" ? 3 * unit : unit };
  const corner = snapped(add(bench.camera.centre, { x: -size.x / 2, y: -size.y / 2 }), unit);
  addShapes(bench, kind, [rectangle(corner, add(corner, size))]);
}
