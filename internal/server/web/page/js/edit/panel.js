// The editor's buttons, and the preview in words.

import { Refusal } from "../api.js";
import { button, byId, el, fill, typed } from "../dom.js";
import { changeTable, notice, problemList, scoreTable } from "../panel/parts.js";
import { coverageVerdict } from "../panel/summary.js";
import { mayWrite } from "../store.js";
import { count, listed, sentence } from "../words.js";
import { addItem } from "./templates.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { State } from "../store.js" */
/** @import { Preview, Status } from "../types.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @param {Editor} editor
 * @param {Camera} camera
 * @param {Feedback} feedback
 */
export function showEditPanel(editor, camera, feedback) {
  const { store } = editor;
  store.watch(["status", "session", "lost", "layout", "draft", "preview", "refusal", "saving"], (state) => {
    const { session, saving, draft } = state;
    const readOnly = session && !session.may_write;
    fill(byId("edit-barred"), readOnly && notice("info", "You can look, but not edit", sentence(session.reason ?? "")));
    Object.assign(typed("editor", HTMLFieldSetElement), {
      hidden: !session?.may_write || !state.layout,
      disabled: saving,
    });
    fill(
      byId("edit-tools"),
      button("add-obstacle", "Add obstacle", () => addItem(editor, camera, "obstacles")),
      button("add-zone", "Add zone", () => addItem(editor, camera, "zones")),
      button("undo", "Undo", () => editor.undo(), { disabled: !editor.canUndo }),
      button("redo", "Redo", () => editor.redo(), { disabled: !editor.canRedo }),
    );
    fill(byId("preview"), ...(draft ? describeDraft(editor, feedback) : []));
    fill(byId("edit-actions"), ...(draft ? actions(editor, feedback) : []));
  });

  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const { tab, saving } = store.state;
    if (tab !== "edit" || saving || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) editor.redo();
    else editor.undo();
  });
  addEventListener("beforeunload", (event) => store.state.draft && !store.state.saving && event.preventDefault());
}

/**
 * @param {Editor} editor
 * @param {Feedback} feedback
 */
function actions(editor, feedback) {
  const { state } = editor.store;
  const save = () =>
    editor.save().then(
      () => feedback.tell("The layout is saved."),
      (error) => feedback.tell(sentence(Refusal.from(error).message), true),
    );
  const ready = state.preview && !state.saving && !editor.overtaken && !state.status?.layout.error && mayWrite(state);
  return [
    el("span", { class: "hint" }, progress(state, editor.overtaken)),
    button("discard", "Discard", () => editor.discard(), { disabled: state.saving }),
    button("save", "Save layout", save, { class: "primary", disabled: !ready }),
  ];
}

/** @type {(state: State, overtaken: boolean) => string} */
function progress({ saving, preview, refusal, status }, overtaken) {
  if (saving) return "Saving…";
  if (overtaken || refusal || status?.layout.error) return "Cannot be saved yet";
  return preview ? sentence(`${count(preview.changes.length, "AP")} would change`) : "Previewing…";
}

/**
 * @param {Editor} editor
 * @param {Feedback} feedback
 */
function describeDraft(editor, feedback) {
  const { status, preview, refusal } = editor.store.state;
  if (editor.overtaken) {
    const catchUp = () => {
      const clashes = editor.catchUp();
      if (clashes.length > 0)
        feedback.tell(`Both of you changed ${listed(clashes)}. Their change stands; please look again.`, true);
    };
    return [
      notice(
        "warn",
        "Somebody else has changed the layout",
        "Saving now would undo their work.",
        button("catch-up", "Repeat my edits on their version", catchUp, { class: "primary" }),
      ),
    ];
  }
  return [
    status?.layout.error &&
      notice(
        "bad",
        "The layout file has a mistake",
        "It must be mended in the file before you can save. The Status tab shows where.",
      ),
    refusal && notice("bad", sentence(refusal.message).slice(0, -1), problemList(refusal.problems)),
    ...(preview && status ? describePreview(preview, status) : []),
  ];
}

/**
 * @param {Preview} preview
 * @param {Status} status
 */
function describePreview({ summary, planned, unchanged, changes, suspicion, warnings }, status) {
  const { tone, title } = coverageVerdict(planned);
  return [
    notice(
      tone,
      `Preview: ${title[0].toLowerCase()}${title.slice(1)}`,
      sentence(summary),
      scoreTable({ Now: status.observed, "APs unchanged": unchanged, "With the new plan": planned }),
      changes.length > 0 && el("h4", {}, `${count(changes.length, "AP")} would change`),
      changes.length > 0 ? changeTable(changes) : "No AP would change.",
      changes.length > 0 && el("p", { class: "hint" }, sequel(status, suspicion)),
    ),
    suspicion && notice("warn", "This edit is unusual", sentence(suspicion)),
    warnings.length > 0 &&
      notice("warn", "Please check", problemList(warnings.map((warning) => ({ ...warning, line: 0 })))),
  ];
}

/** @type {(status: Status, suspicion?: string) => string} */
function sequel({ mode, pause }, suspicion) {
  if (mode === "observe") return "tpcd only observes, so saving changes no AP.";
  if (pause) return "Control is paused, so the APs change only after it resumes.";
  return mode === "approve" || suspicion
    ? "After saving, the plan waits for approval."
    : "After saving, tpcd changes the APs by itself.";
}
