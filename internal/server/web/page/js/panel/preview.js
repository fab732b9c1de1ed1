// What would come of an edit, in words.

import { el } from "../dom.js";
import { count, duration, sentence } from "../words.js";
import { changeTable, notice, problemList, scoreTable } from "./parts.js";
import { darkness, describeSteps } from "./steps.js";
import { coverageVerdict, NO_APS } from "./summary.js";

/** @import { Preview, Problem, Status } from "../types.js" */
/** @import { Verdict } from "./summary.js" */

/**
 * Parts the warnings that the edit brings from those that the layout has already.
 * @type {(preview: Preview, status: Status) => { fresh: Problem[], old: Problem[] }}
 */
function warningsOf({ warnings }, status) {
  const before = [...status.layout.warnings, ...status.warnings.map((message) => ({ item: "", message }))];
  const known = new Set(before.map(({ item, message }) => `${item} ${message}`));
  const all = warnings.map((warning) => ({ ...warning, line: 0 }));
  /** @param {Problem} warning */
  const isOld = ({ item, message }) => known.has(`${item} ${message}`);
  return { fresh: all.filter((warning) => !isOld(warning)), old: all.filter(isOld) };
}

/**
 * It is green only if the edit brings nothing at all to look at.
 * @type {(preview: Preview, status: Status) => Verdict}
 */
export function previewVerdict(preview, status) {
  const { planned, changes, suspicion } = preview;
  const coverage = planned ? coverageVerdict(planned) : NO_APS;
  const { fresh } = warningsOf(preview, status);
  const title = `Preview: ${coverage.title[0].toLowerCase()}${coverage.title.slice(1)}`;
  if (fresh.length > 0) {
    const [{ item, message }] = fresh;
    const more = fresh.length > 1 ? ` (and ${fresh.length - 1} more)` : "";
    const gist = sentence(`Please check: ${[item, message].filter(Boolean).join(" ")}${more}`);
    return { tone: coverage.tone === "bad" ? "bad" : "warn", title, gist };
  }
  if (coverage.tone !== "good") return { tone: coverage.tone, title, gist: sentence(coverage.title) };
  if (suspicion) return { tone: "warn", title, gist: "This edit is unusual, and would wait for approval." };
  if (darkness(preview))
    return { tone: "warn", title, gist: `Covered afterwards. During the change, ${darkness(preview)}` };
  const time = preview.duration_seconds ? `, in ${duration(preview.duration_seconds)}` : "";
  return { tone: "good", title, gist: `Covered. ${sentence(`${count(changes.length, "AP")} would change${time}`)}` };
}

/**
 * @param {Preview} preview
 * @param {Status} status
 */
export function describePreview(preview, status) {
  const { summary, planned, unchanged, changes, reasons, suspicion } = preview;
  const { tone, title } = previewVerdict(preview, status);
  const { fresh, old } = warningsOf(preview, status);
  /** @type {Parameters<typeof scoreTable>[0]} */
  const scores = status.mode
    ? { Now: status.observed, "APs unchanged": unchanged, "With the new plan": planned }
    : { "As saved": status.planned, "With your edits": planned };
  return [
    fresh.length > 0 && notice("warn", "Please check", problemList(fresh)),
    suspicion && notice("warn", "This edit is unusual", sentence(suspicion)),
    notice(
      tone,
      title,
      sentence(summary),
      planned && scoreTable(scores),
      changes.length > 0 && el("h4", {}, `${count(changes.length, "AP")} would change`),
      changes.length > 0 ? changeTable(changes, reasons) : planned && "No AP would change.",
      ...describeSteps(preview),
      changes.length > 0 && el("p", { class: "hint" }, sequel(status, preview)),
    ),
    planned && old.length > 0 && notice("plain", "As before the edit", problemList(old)),
  ];
}

/** @type {(status: Status, preview: Preview) => string} */
function sequel({ mode, pause }, { suspicion, waits_for_interruption }) {
  if (!mode) return "This is only the plan. Saving writes the layout file, and this editor touches no AP.";
  if (mode === "observe") return "tpcd only observes, so saving changes no AP.";
  if (pause) return "Control is paused, so the APs change only after it resumes.";
  if (mode === "approve") return "After saving, the plan waits for approval.";
  if (suspicion) return "After saving, the edit waits for approval, and no AP is lowered until then.";
  return waits_for_interruption
    ? "After saving, tpcd makes the changes that do not interrupt the network in a protected area. The others wait for approval or a maintenance window."
    : "After saving, tpcd changes the APs by itself.";
}
