// What is waiting or wrong, in plain words.

import { inForce } from "../store.js";
import { clock, count, listed, sentence } from "../words.js";
import { changeTable, problemList, scoreTable } from "./parts.js";
import { darkness, describeSteps } from "./steps.js";

/** @import { Child } from "../dom.js" */
/** @import { Reasons, Score, Status, Tone, Waiting } from "../types.js" */

/**
 * @typedef {object} Concern
 * @property {Tone} tone
 * @property {string} title
 * @property {string} gist one line
 * @property {() => Child[]} [details]
 * @property {number} [undo] the plan whose edit a button would take back
 * @property {number} [approve] the plan that a button would approve
 */

/** @type {Record<string, string | undefined>} */
const WAITING = {
  approval: "A plan waits for approval",
  suspicious: "An unusual edit waits for approval",
  interruption: "A plan waits, since it would interrupt the network",
  window: "A plan waits for a maintenance window",
  paused: "A plan waits until control resumes",
  observe: "A plan is ready, and will not be applied",
};

/**
 * @param {Status} status
 * @param {Reasons} reasons for the waiting plan's changes
 * @returns {Concern[]} the gravest first
 */
export function concernsOf(status, reasons = {}) {
  const { pause, waiting, warnings, layout } = status;
  /** @type {(title: string, error?: string) => Concern | false} */
  const fault = (title, error) => Boolean(error) && { tone: "bad", title, gist: sentence(error ?? "") };
  /** @type {(Concern | false | null)[]} */
  const concerns = [
    layoutConcern(status),
    partlyMade(status),
    fault("tpcd cannot record changes, so it makes none", status.storage_error),
    fault(
      "Something else is changing the APs",
      status.contested ? "tpcd lowers no power meanwhile; IT should look for a second tpcd or another controller" : "",
    ),
    fault(
      "The disk is full",
      status.on_reserve ? "tpcd is using the disk space that it reserved; IT must free some space" : "",
    ),
    fault("Planning has failed", status.search_error),
    fault(
      "Most APs do not answer",
      status.blackout ? "the fault is probably on tpcd's side of the network, so it lowers no power" : "",
    ),
    apConcern(inForce(status), ["down", "unreachable"], "bad", "does not answer", "do not answer"),
    apConcern(inForce(status), ["refusing"], "bad", "refuses a change", "refuse a change"),
    fault("The new configuration was refused", status.config_error),
    pause && {
      tone: "warn",
      title: "Control is paused",
      gist: `Since ${clock(pause.since)}, by ${[pause.who, pause.detail].filter(Boolean).join(", ")}. If an AP fails, no other AP covers for it.`,
    },
    waiting && waitingConcern(status, waiting, reasons),
    status.searching && {
      tone: "info",
      title: "Calculating a new plan",
      gist: status.mode ? "The APs keep their settings meanwhile." : "You can go on editing.",
    },
    progressConcern(status),
    holeConcern(inForce(status)),
    apConcern(inForce(status), ["other_band"], "warn", "is on the wrong band", "are on the wrong band"),
    apConcern(
      inForce(status),
      ["recovering"],
      "info",
      "answers again, and will be used once it is stable",
      "answer again, and will be used once they are stable",
    ),
    warnings.length + layout.warnings.length > 0 && {
      tone: "warn",
      title: `${count(warnings.length + layout.warnings.length, "thing")} to check`,
      gist: "tpcd works, but the layout or configuration looks odd.",
      details: () => [
        problemList([...warnings.map((message) => ({ line: 0, item: "", message })), ...layout.warnings]),
      ],
    },
  ];
  return concerns.filter((concern) => concern !== false && concern !== null);
}

/**
 * @param {Status} status
 * @returns {Concern | null}
 */
function layoutConcern({ layout, ready }) {
  const { error, stale, problems, path } = layout;
  if (!error) return null;
  if (stale)
    return {
      tone: "bad",
      title: "The layout file cannot be read just now",
      gist: "tpcd does not see edits meanwhile.",
      details: () => [sentence(error)],
    };
  const line = problems[0]?.line;
  return {
    tone: "bad",
    title: line ? `The layout has an error in line ${line}` : "The layout file cannot be used",
    gist: ready
      ? "tpcd uses the last good version until the file is fixed."
      : "tpcd does nothing until the file is fixed.",
    details: () => (problems.length > 0 ? [problemList(problems), `The file is ${path}`] : [error]),
  };
}

/**
 * Names the critical zones that have a hole, or gives "".
 * @param {Score} score
 */
export function criticalHoles({ zones }) {
  const names = [...new Set(zones.filter((zone) => zone.critical && zone.coverage_ratio < 1).map(({ name }) => name))];
  if (names.length === 0) return "";
  return names.length > 1 ? `Critical zones ${listed(names, 2)} have holes` : `Critical zone ${names[0]} has a hole`;
}

/**
 * A hole is something wrong even if tpcd has done all that it can. It comes after what may have caused it.
 * @param {Status} status
 * @returns {Concern | false}
 */
function holeConcern({ mode, observed, planned, blackout }) {
  const score = mode ? observed : planned;
  if (!score || !planned || blackout || (score.feasible && !criticalHoles(score))) return false;
  const [title, remedy] =
    planned.feasible && !criticalHoles(planned)
      ? ["The plan would close the holes", "The APs do not have its settings yet."]
      : ["No plan closes the holes", "Add, move or repair an AP."];
  return { tone: "bad", title, gist: `${criticalHoles(score) || "The floor has holes"}. ${remedy}` };
}

/**
 * @param {Status} status
 * @returns {Concern | false}
 */
function partlyMade({ latest, pause }) {
  if (!pause || latest?.outcome !== "incomplete" || !["rollback", "restore"].includes(latest.cause)) return false;
  const left = latest.changes.filter(({ result }) => result !== "done");
  return {
    tone: "bad",
    title: `The ${latest.cause} was only partly made`,
    gist: `${count(left.length, "AP")} of ${latest.changes.length} did not go back: ${listed(left.map(({ name }) => name))}.`,
    details: () => [changeTable(left)],
  };
}

/**
 * @param {Status} status
 * @param {string[]} states
 * @param {Tone} tone
 * @param {string} one
 * @param {string} many
 * @returns {Concern | false}
 */
function apConcern({ aps }, states, tone, one, many) {
  const names = aps.filter(({ state }) => states.includes(state)).map(({ name }) => name);
  return names.length > 0 && { tone, title: count(names.length, `AP ${one}`, `APs ${many}`), gist: listed(names) };
}

/**
 * @param {Status} status
 * @param {Waiting} waiting
 * @param {Reasons} reasons
 * @returns {Concern}
 */
function waitingConcern({ observed, planned, in_control }, waiting, reasons) {
  const { id, reason, message, detail, until, changes, approvable } = waiting;
  return {
    tone: reason === "observe" || reason === "window" ? "info" : "warn",
    title: WAITING[reason] ?? "A plan is held back",
    gist: `It would change ${count(changes.length, "AP")}${until ? `, from ${clock(until)}` : ""}. ${darkness(waiting)}`,
    details: () => [
      detail && `Cause: ${detail}.`,
      reason !== "approval" && reason !== "paused" && sentence(message),
      reason === "suspicious" && in_control
        ? scoreTable({ "Now, without the edit": in_control.observed, "With the plan, if the edit is right": planned })
        : scoreTable({ Now: observed, "With the plan": planned }),
      changeTable(changes, reasons),
      ...describeSteps(waiting),
    ],
    undo: reason === "suspicious" ? id : undefined,
    approve: approvable ? id : undefined,
  };
}

/**
 * @param {Status} status
 * @returns {Concern | false}
 */
function progressConcern(status) {
  const { latest, waiting, pause, progress } = status;
  // Where writes take no time, the steps would only flash by. But a plan is the latest only from its first write on.
  if (progress && (progress.duration_seconds || latest?.outcome !== "applying")) {
    const restarting = status.aps.filter((ap) => ap.restarting).map(({ name }) => name);
    return {
      tone: "info",
      title: `${progress.id ? "Changing the APs" : "Removing bridges"}: step ${progress.step} of ${progress.steps?.length}`,
      gist: `${restarting.length > 0 ? `Restarting: ${listed(restarting)}.` : "No AP is restarting just now."} ${darkness(progress)}`,
      details: () => describeSteps(progress, progress.step),
    };
  }
  if (latest?.outcome !== "applying") {
    return (
      !waiting &&
      !pause &&
      !status.searching &&
      apConcern(status, ["out_of_sync"], "warn", "differs from the plan", "differ from the plan")
    );
  }
  const done = latest.changes.filter(({ result }) => result === "done").length;
  return { tone: "info", title: `Changing ${count(latest.changes.length, "AP")}`, gist: `${done} done so far.` };
}
