import { button, byId, fill } from "../dom.js";
import { mayWrite } from "../store.js";
import { concernsOf } from "./concerns.js";
import { notice } from "./parts.js";
import { ReasonBook } from "./reasons.js";
import { darkness, describeSteps } from "./steps.js";
import { undoButton } from "./undo.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Store } from "../store.js" */

/**
 * Spells out the concerns that the summary only names.
 * @param {Store} store
 * @param {Feedback} feedback
 */
export function showNotices(store, feedback) {
  /** @param {number} id */
  async function approveNow(id) {
    const waiting = store.state.status?.waiting;
    const dark = waiting && darkness(waiting);
    if (dark && !(await feedback.ask("Interrupt the network?", "Approve and apply", ...describeSteps(waiting)))) return;
    await feedback.command("approve", { id }, "Approved. The APs are being changed.");
  }
  /** @param {number} id */
  const approval = (id) => button(`approve-${id}`, "Approve and apply", () => approveNow(id), { class: "primary" });

  const book = new ReasonBook(render);

  function render() {
    const { state } = store;
    const waiting = state.status?.waiting?.id;
    // What passes by itself stays in the summary, so that the list below does not jump.
    const lasting = (state.status ? concernsOf(state.status, waiting ? book.of(waiting) : {}) : []).filter(
      ({ tone, details }) => tone !== "info" || details,
    );
    fill(
      byId("notices"),
      ...lasting.map(({ tone, title, gist, details, approve, undo }) =>
        notice(
          tone,
          title,
          gist,
          ...(details?.() ?? []),
          approve !== undefined &&
            (mayWrite(state) ? approval(approve) : "An operator can approve it, here or with tpcd approve."),
          undo !== undefined && mayWrite(state) && undoButton(store, feedback, undo),
        ),
      ),
    );
  }
  store.watch(["status", "session", "lost"], render);
}
