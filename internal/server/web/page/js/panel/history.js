import { byId, el, fill } from "../dom.js";
import { mayWrite } from "../store.js";
import { clock, count, percent } from "../words.js";
import { changeTable, chip } from "./parts.js";
import { ReasonBook } from "./reasons.js";
import { undoButton } from "./undo.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Store } from "../store.js" */
/** @import { Entry, Tone } from "../types.js" */

const MOST_ENTRIES = 200;

/** @type {Record<string, string | undefined>} */
const CAUSES = {
  start: "First plan",
  layout: "Layout edited",
  config: "Configuration changed",
  ap_down: "An AP stopped answering",
  ap_back: "An AP came back",
  ap_refused: "An AP refused a change",
  retry: "An AP was tried again",
  drift: "A setting was changed outside tpcd",
  pause: "Control paused",
  resume: "Control resumed",
  rollback: "Rolled back",
  restore: "Original settings restored",
};

/** The causes whose detail only repeats the heading. */
const SELF_EXPLAINING = new Set(["start", "pause", "resume"]);

/** @type {Record<string, [Tone, string] | undefined>} */
const OUTCOMES = {
  waiting: ["warn", "Waiting"],
  applying: ["info", "Applying"],
  applied: ["good", "Applied"],
  incomplete: ["bad", "Incomplete"],
  superseded: ["plain", "Superseded"],
};

/**
 * @param {Store} store
 * @param {Feedback} feedback
 */
export function showHistory(store, feedback) {
  const book = new ReasonBook(render);
  /** @type {Set<number>} the entries whose changes are unfolded */
  const unfolded = new Set();

  /** @param {Entry} entry */
  function changesOf({ id, changes }) {
    if (changes.length === 0) return el("p", { class: "hint" }, "No AP had to change.");
    const open = unfolded.has(id);
    const details = el(
      "details",
      { open },
      el("summary", { "data-key": `entry-${id}` }, count(changes.length, "AP")),
      open && changeTable(changes, book.of(id)),
    );
    details.addEventListener("toggle", () => {
      if (details.open === unfolded.has(id)) return;
      if (!unfolded.delete(id)) unfolded.add(id);
      render();
    });
    return details;
  }

  /** @param {Entry} entry */
  function describe(entry) {
    const { time, cause, detail, who, approved_by, outcome, coverage_ratio, bands } = entry;
    const [tone, label] = OUTCOMES[outcome] ?? ["plain", outcome];
    const facts = [
      clock(time),
      who && `by ${who}`,
      approved_by && `approved by ${approved_by}`,
      ...Object.entries(bands ?? {})
        .sort()
        .map(([band, figures]) => `${percent(figures.coverage_ratio)} covered at ${band} GHz`),
      !bands && coverage_ratio !== null && `${percent(coverage_ratio)} covered`,
    ];
    return el(
      "li",
      { class: tone },
      el("header", {}, el("h3", {}, CAUSES[cause] ?? cause), store.state.status?.mode && chip(tone, label)),
      !SELF_EXPLAINING.has(cause) && el("p", {}, detail),
      el("p", { class: "hint" }, facts.filter(Boolean).join(" · ")),
      cause !== "pause" && changesOf(entry),
      cause === "layout" && mayWrite(store.state) && undoButton(store, feedback, entry.id, "link"),
    );
  }

  function render() {
    const { history, historyLimit } = store.state;
    fill(
      byId("history"),
      ...history.map(describe),
      history.length === 0 &&
        el(
          "li",
          { class: "hint" },
          store.state.status?.mode ? "No plan has been made yet." : "What you save from now on is listed here.",
        ),
    );
    byId("history-more").hidden = history.length < historyLimit || historyLimit === MOST_ENTRIES;
  }

  byId("history-more").addEventListener("click", () => store.update({ historyLimit: MOST_ENTRIES }));
  store.watch(["history", "session", "lost"], render);
}
