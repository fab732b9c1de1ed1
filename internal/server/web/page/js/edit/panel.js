// The editor's buttons, and the preview in words.

import { Refusal } from "../api.js";
import { button, byId, fill, typed } from "../dom.js";
import { notice, problemList } from "../panel/parts.js";
import { describePreview, previewVerdict } from "../panel/preview.js";
import { mayWrite } from "../store.js";
import { listed, sentence } from "../words.js";
import { suggestButton } from "./suggest.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { State } from "../store.js" */
/** @import { Status, Tone } from "../types.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @param {Editor} editor
 * @param {Feedback} feedback
 */
export function showEditPanel(editor, feedback) {
  const { store } = editor;
  store.watch(["status", "session", "lost", "layout", "draft", "preview", "refusal", "saving", "mistake"], (state) => {
    const { session, saving, draft } = state;
    const readOnly = session && !session.may_write;
    fill(byId("edit-barred"), readOnly && notice("info", "You can look, but not edit", sentence(session.reason ?? "")));
    Object.assign(typed("editor", HTMLFieldSetElement), {
      hidden: !session?.may_write || !state.layout,
      disabled: saving,
    });
    byId("preview").hidden = !draft;
    fill(byId("preview"), ...(draft ? describeDraft(editor, feedback) : []));
    fill(byId("edit-actions"), ...(draft ? actions(editor, feedback) : []));
  });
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
  const barred = state.saving || state.mistake || editor.overtaken || state.status?.layout.error;
  const ready = state.preview && !barred && mayWrite(state);
  const [tone, gist] = progress(state, editor.overtaken);
  const reveal = () => {
    const wrong = byId("form").querySelector('[aria-invalid="true"]');
    const target = wrong instanceof HTMLElement ? wrong : byId("preview");
    target.closest("details")?.setAttribute("open", "");
    target.focus({ preventScroll: true });
    target.scrollIntoView({ block: wrong ? "center" : "start" });
  };
  return [
    button("verdict", gist, reveal, { class: `gist ${tone}`, title: "Show the details" }),
    button("discard", "Discard", () => editor.discard(), { disabled: state.saving }),
    button("save", "Save layout", save, { class: "primary", disabled: !ready }),
  ];
}

/**
 * The worst that there is to say, for the line that is always in sight.
 * @type {(state: State, overtaken: boolean) => [Tone, string]}
 */
function progress({ saving, mistake, preview, refusal, status }, overtaken) {
  if (saving) return ["plain", "Saving…"];
  if (mistake) return ["bad", mistake];
  if (overtaken || refusal || status?.layout.error) return ["bad", "Cannot be saved yet."];
  if (!preview || !status) return ["plain", "Previewing…"];
  const { tone, gist } = previewVerdict(preview, status);
  return [tone, gist];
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
        feedback.tell(`Both of you changed ${listed(clashes)}. Their change was kept; please look again.`, true);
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
    status && fileNotice(status.layout),
    refusal && notice("bad", sentence(refusal.message).slice(0, -1), problemList(refusal.problems)),
    ...(preview && status ? describePreview(preview, status) : []),
    preview?.planned?.holes.some((hole) => hole.unreachable_points > 0) && suggestButton(editor, feedback),
  ];
}

/**
 * Why the file on disk keeps a draft from being saved, if it does.
 * @param {Status["layout"]} layout
 */
function fileNotice({ error, stale }) {
  if (!error) return null;
  return stale
    ? notice("bad", "The layout file cannot be read just now", "You can save when it can be read again.", error)
    : notice("bad", "The layout file has an error", "Fix it in the file before you save. The Status tab shows where.");
}
