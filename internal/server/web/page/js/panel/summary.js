// The three answers at the top of the page.

import { byId, el, fill } from "../dom.js";
import { inForce, isHeld } from "../store.js";
import { count, figure, listed, percent } from "../words.js";
import { concernsOf, criticalHoles } from "./concerns.js";
import { byBand } from "./parts.js";

/** @import { Store } from "../store.js" */
/** @import { Score, Status, Tone } from "../types.js" */
/** @typedef {{ tone: Tone, title: string, gist: string }} Verdict */

/** @type {Verdict} */
export const NO_APS = {
  tone: "plain",
  title: "There are no APs yet",
  gist: "Place some, and tpcd plans their powers.",
};

/** @param {Store} store */
export function showSummary(store) {
  store.watch(["status"], ({ status }) => {
    if (!status) return;
    const cards = verdicts(status).map(({ tone, title, gist }) =>
      el("div", { class: `card verdict ${tone}` }, el("h2", {}, title), el("p", {}, gist)),
    );
    fill(
      byId("summary"),
      ...cards,
      el(
        "p",
        { class: "hint" },
        "Coverage, interference and the map are predictions from the radio model, not measurements.",
      ),
    );
  });
}

/**
 * @param {Status} status
 * @returns {Verdict[]}
 */
function verdicts(status) {
  if (!status.mode) return standaloneVerdicts(status);
  // Silence everywhere says more about tpcd's side than about the floor.
  const outOfTouch = status.blackout && !status.aps.some((ap) => ap.up);
  const observed = outOfTouch ? null : inForce(status).observed;
  const coverage = coverageVerdict(observed);
  if (isHeld(status)) coverage.gist += " That is without the waiting edit.";
  return [coverage, attentionVerdict(status), interferenceVerdict({ ...inForce(status), observed })];
}

/**
 * Without a daemon, the plan stands in for the readings.
 * @param {Status} status
 * @returns {Verdict[]}
 */
function standaloneVerdicts(status) {
  const { planned, aps } = status;
  if (!planned) return [...(aps.length === 0 ? [NO_APS] : []), attentionVerdict(status)];
  return [coverageVerdict(planned), attentionVerdict(status), interferenceVerdict({ ...status, observed: planned })];
}

/**
 * @param {Score | null} score
 * @returns {Verdict}
 */
export function coverageVerdict(score) {
  if (!score)
    return { tone: "plain", title: "Coverage is not known yet", gist: "Not every access point has answered." };
  const gist = byBand(score)
    .map(([atBand, f]) => `${percent(f.coverage_ratio)} covered${atBand}; the target is ${percent(f.coverage_target)}.`)
    .join(" ");
  const critical = criticalHoles(score);
  if (critical) return { tone: "bad", title: critical, gist };
  if (!score.feasible) return { tone: "bad", title: "The floor has holes", gist };
  if (!score.target_met) return { tone: "warn", title: "Covered as far as the APs can reach", gist };
  const thin = score.zones.filter((zone) => zone.critical && zone.thin_points > 0).map(({ name }) => name);
  if (score.thin_points > 0) {
    const where = thin.length > 0 ? `critical ${listed([...new Set(thin)], 2)}` : "places";
    return { tone: "warn", title: `Covered, but by too few APs in ${where}`, gist };
  }
  return { tone: "good", title: "The floor is covered", gist };
}

/**
 * @param {Status} status
 * @returns {Verdict}
 */
function attentionVerdict(status) {
  const [first, ...others] = concernsOf(status);
  if (others.length > 0)
    return { ...first, gist: `Also: ${others[0].title}${others.length > 1 ? `, and ${others.length - 1} more` : ""}.` };
  if (first) return first;
  if (!status.mode) {
    const planned = status.aps.filter((ap) => ap.planned?.on).length;
    return {
      tone: "good",
      title: "The saved layout is valid",
      gist: `Its plan has ${planned} of ${count(status.aps.length, "AP")} on.`,
    };
  }
  if (!status.observed)
    return { tone: "plain", title: "Starting", gist: "tpcd is reading the layout and the access points." };
  const on = status.aps.filter((ap) => ap.observed?.on).length;
  return {
    tone: "good",
    title: "Nothing is waiting or wrong",
    gist: `${on} of ${count(status.aps.length, "AP")} on, as planned.`,
  };
}

/**
 * @param {Status} status
 * @returns {Verdict}
 */
function interferenceVerdict({ observed, planned, waiting }) {
  if (!observed)
    return { tone: "plain", title: "Interference is not known yet", gist: "It follows from the APs' settings." };
  const ratio = observed.interference_ratio;
  if (ratio === null)
    return { tone: "plain", title: "No interference to save", gist: "This floor has none at full power." };
  /** @param {number} left */
  const saved = (left) => Math.floor(100 * (1 - left) + 1e-6);
  const ahead = waiting && waiting.reason !== "suspicious" && planned?.interference_ratio;
  const gist =
    typeof ahead === "number" && ahead < ratio && `The waiting plan would save ${saved(ahead)}% against full power.`;
  if (ratio > 1.005)
    return {
      tone: "warn",
      title: "More interference than at full power",
      gist: gist || "Some APs send more than the layout allows.",
    };
  if (saved(ratio) < 1)
    return {
      tone: "plain",
      title: "No interference saved",
      gist: gist || "It is as high as with every AP at full power.",
    };
  const decibels = ratio > 0 ? `${figure(-10 * Math.log10(ratio), 1)} dB less than` : "None, unlike";
  return {
    tone: "good",
    title: `${saved(ratio)}% less interference`,
    gist: gist || `${decibels} at full power${savingByBand(observed)}.`,
  };
}

/** @param {Score} score */
function savingByBand(score) {
  const savings = byBand(score).map(
    ([atBand, { interference_ratio: left }]) =>
      `${left ? `${figure(-10 * Math.log10(left), 1)} dB` : "none left"}${atBand}`,
  );
  return savings.length > 1 ? `: ${savings.join(", ")}` : "";
}
