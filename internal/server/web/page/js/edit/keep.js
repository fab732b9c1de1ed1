import { listed } from "../words.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Difference } from "./changes.js" */
/** @import { Editor } from "./editor.js" */

/**
 * Keeps the draft in the browser, so that it outlives a reload or a closed tab.
 * @param {Editor} editor
 * @param {Feedback} feedback
 */
export function keepDraft(editor, feedback) {
  const { store } = editor;
  let key = "";
  /** A tab that has made no draft must not erase that of another. */
  let mine = false;
  let kept = false;

  function restore() {
    /** @type {Difference | null} */
    const difference = JSON.parse(localStorage.getItem(key) ?? "null");
    if (!difference) return;
    mine = true;
    const clashes = editor.catchUp(difference);
    store.update({ tab: "edit" });
    const news =
      difference.checksum === editor.layout.checksum ? "" : " The layout was saved meanwhile; please look again.";
    const lost = clashes.length > 0 ? ` Your changes to ${listed(clashes)} were replaced by newer ones.` : "";
    feedback.tell(`Your unsaved edits are back.${news}${lost}`, news !== "");
  }

  /** An edit that is being saved is not kept: repeating it would add its items twice. */
  function record() {
    const difference = !store.state.saving && editor.difference;
    if (difference) localStorage.setItem(key, JSON.stringify(difference));
    else if (mine) localStorage.removeItem(key);
    mine = Boolean(difference);
  }

  store.watch(["layout", "session", "draft", "saving"], ({ layout, session, status }) => {
    if (!layout || !status || !session?.may_write) return;
    try {
      if (!key) {
        key = JSON.stringify(["tpcd draft 1", location.pathname, status.layout.path, session.user]);
        restore();
      }
      record();
      kept = true;
    } catch {
      kept = false; // The storage is full or forbidden, or what it holds is damaged.
    }
  });
  addEventListener("beforeunload", (event) => store.state.draft && !kept && event.preventDefault());
}
