import { Refusal, send } from "../api.js";
import { button } from "../dom.js";
import { sentence } from "../words.js";
import { describePreview } from "./preview.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Store } from "../store.js" */

/** @type {(store: Store, feedback: Feedback, plan: number, look?: string) => HTMLElement} */
export const undoButton = (store, feedback, plan, look) =>
  button(`undo-${plan}`, "Undo this edit…", () => undoEdit(store, feedback, plan), { class: look });

/**
 * Takes one saved edit back, and leaves the later ones.
 * @type {(store: Store, feedback: Feedback, plan: number) => Promise<void>}
 */
async function undoEdit(store, feedback, plan) {
  const edit = { checksum: store.state.layout?.checksum, undo: plan };
  try {
    feedback.tell("Calculating the preview…");
    const preview = await send("preview", edit);
    const { status } = store.state;
    feedback.tell("");
    if (!status || !(await feedback.ask("Undo this edit?", "Undo and save", ...describePreview(preview, status))))
      return;
    await send("layout", edit, { method: "PATCH" });
    feedback.tell("The edit is undone, and the layout is saved.");
  } catch (error) {
    feedback.tell(sentence(Refusal.from(error).message), true);
  }
}
