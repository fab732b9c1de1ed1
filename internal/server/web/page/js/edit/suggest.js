import { Refusal, send } from "../api.js";
import { button } from "../dom.js";
import { count, sentence } from "../words.js";
import { byDevice, newDevice } from "./items.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Radio } from "../types.js" */
/** @import { Editor } from "./editor.js" */

const PATIENCE_MS = 240000;

/**
 * Puts the APs that `tpcd place` would add into the draft.
 * @type {(editor: Editor, feedback: Feedback) => HTMLElement}
 */
export function suggestButton(editor, feedback) {
  return button("suggest", "Suggest APs for the gaps", async () => {
    const asked = editor.layout;
    feedback.tell("Looking for places…");
    const body = editor.edit ?? { checksum: asked.checksum };
    /** @type {{ aps: Radio[], unmet_points: number } | Refusal} */
    const reply = await send("suggest", body, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(Refusal.from);
    if (reply instanceof Refusal) return feedback.tell(sentence(reply.message), true);
    if (editor.layout !== asked) return feedback.tell("The floor has changed meanwhile. Please ask again.", true);
    const { aps, unmet_points } = reply;
    const rest = unmet_points > 0 ? ` No place was found that helps ${count(unmet_points, "point")}.` : "";
    if (aps.length === 0) return feedback.tell(rest.trim() || "At full power, the APs reach every point already.");
    const batch = newDevice();
    editor.store.update({ tab: "edit" });
    editor.add(aps.map((item) => ({ list: "aps", item: { ...item, device: `${batch} ${item.device}` } })));
    feedback.tell(`Added ${count(byDevice(aps).length, "AP")} to your draft. Move them to where they can hang.${rest}`);
  });
}
