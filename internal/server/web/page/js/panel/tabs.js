import { button, byId, fill } from "../dom.js";
import { ARROWS } from "../map/gestures.js";

/** @import { State, Store } from "../store.js" */

/** @type {[State["tab"], string][]} */
const TABS = [
  ["status", "Status"],
  ["history", "History"],
  ["edit", "Edit floor"],
];

/** @param {Store} store */
export function showTabs(store) {
  const bar = byId("tabs");
  store.watch(["tab", "draft"], ({ tab, draft }) => {
    const buttons = TABS.map(([name, label]) =>
      button(`tab-${name}`, name === "edit" && draft ? "Edit (unsaved)" : label, () => store.update({ tab: name }), {
        role: "tab",
        "aria-controls": `tab-${name}`,
        "aria-selected": String(name === tab),
      }),
    );
    fill(bar, ...buttons);
    document.body.dataset.tab = tab;
    for (const [name] of TABS) byId(`tab-${name}`).hidden = name !== tab;
  });
  bar.addEventListener("keydown", ({ key }) => {
    const step = ARROWS[key]?.x;
    if (!step) return;
    const next = (TABS.findIndex(([name]) => name === store.state.tab) + step + TABS.length) % TABS.length;
    store.update({ tab: TABS[next][0] });
    bar.querySelectorAll("button")[next].focus();
  });
}
