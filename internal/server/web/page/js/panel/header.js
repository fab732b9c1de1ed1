import { address } from "../api.js";
import { button, byId, el, fill } from "../dom.js";
import { inForce, mayWrite, shownView } from "../store.js";
import { sentence } from "../words.js";
import { changeTable, chip, notice, scoreTable } from "./parts.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Store } from "../store.js" */
/** @import { Status } from "../types.js" */

/** @type {Record<string, [string, string]>} */
const MODES = {
  "": ["Editor", "This editor runs without a daemon, and touches no AP"],
  auto: ["Automatic", "tpcd changes the APs by itself"],
  approve: ["Approval mode", "tpcd changes the APs only after somebody approves"],
  observe: ["Observing only", "tpcd plans, and never changes an AP"],
};

/**
 * @param {Store} store
 * @param {Feedback} feedback
 */
export function showHeader(store, feedback) {
  store.watch(["lost"], ({ lost }) => fill(byId("lost"), lost));
  store.watch(["status", "session", "lost", "view", "preview"], (state) => {
    const { status, session } = state;
    if (!status || !session) return;
    fill(byId("site"), status.layout.name || "tpcd");
    document.title = [status.layout.name, "tpcd"].filter(Boolean).join(" · ");
    fill(
      byId("chips"),
      chip("plain", ...MODES[status.mode]),
      status.pause && chip("warn", "Paused"),
      session.demo && chip("info", "Demo", "The APs are simulated"),
      !session.may_write && chip("plain", "Read-only", session.reason),
    );
    fill(
      byId("controls"),
      session.user &&
        !session.demo &&
        !session.standalone &&
        el("span", { class: "hint" }, `Logged in as ${session.user}`),
      reportLink(shownView(state)),
      ...(session.may_write && !session.standalone
        ? controls(status, feedback, !mayWrite(state), () => store.state.status ?? status)
        : []),
    );
  });
}

/** @param {string | undefined} view */
function reportLink(view) {
  const title = "A report of the view on the map, to print or save";
  if (!view) return el("button", { type: "button", disabled: true, title }, "Report");
  const href = address("report", { view }).href;
  return el("a", { class: "button", "data-key": "report", href, target: "_blank", title }, "Report");
}

/**
 * @param {Status} status
 * @param {Feedback} feedback
 * @param {boolean} disabled
 * @param {() => Status} latest a button outlives the status that it was made for
 */
function controls(status, feedback, disabled, latest) {
  async function rollBack() {
    const { previous, observed } = inForce(latest());
    if (!previous) return;
    const { id, changes, coverage, warning } = previous;
    const plan = id > 0 ? `plan ${id}` : "their settings from before the first plan";
    const confirmed = await feedback.ask(
      "Roll back?",
      "Roll back",
      el(
        "p",
        {},
        `The APs return to ${plan}, and the layout stays as it is. Control then pauses until somebody resumes it.`,
      ),
      warning && notice("bad", "This leaves holes", sentence(warning)),
      scoreTable({ Now: observed, "After the rollback": coverage }),
      changeTable(changes),
    );
    if (!confirmed) return;
    if (latest().previous?.id === id) await feedback.command("rollback", {}, "Rolling back. Control is paused.");
    else feedback.tell("A newer plan has come meanwhile, so nothing was rolled back. Please look again.", true);
  }
  async function pause() {
    const explanation = el(
      "p",
      {},
      "The APs keep their settings. Until somebody resumes, tpcd will not cover for an AP that fails, nor follow the layout.",
    );
    if (await feedback.ask("Pause control?", "Pause", explanation))
      await feedback.command("pause", {}, "Control is paused.");
  }
  return [
    button("rollback", "Roll back", rollBack, { disabled: disabled || !status.previous || status.mode === "observe" }),
    status.pause
      ? button("pausing", "Resume", () => feedback.command("resume", {}, "Control has resumed."), {
          disabled,
          class: "primary",
        })
      : button("pausing", "Pause", pause, { disabled }),
  ];
}
