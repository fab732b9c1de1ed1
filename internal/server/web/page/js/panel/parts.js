// Pieces that several parts of the panel show.

import { el } from "../dom.js";
import { count, dBm, percent, power, sentence } from "../words.js";

/** @import { Child } from "../dom.js" */
/** @import { Change, Figures, Problem, Reasons, Score, Tone } from "../types.js" */

/** @type {Record<string, string | undefined>} */
const RESULTS = { failed: "failed", held: "held back, to avoid a hole", skipped: "not made" };

/**
 * @param {Tone} tone
 * @param {string} title
 * @param {Child[]} body
 */
export function notice(tone, title, ...body) {
  const blocks = body.map((part) => (part && typeof part === "string" ? el("p", {}, part) : part));
  return el("section", { class: `notice ${tone}` }, el("h3", {}, title), ...blocks);
}

/** @type {(tone: Tone, label: string, title?: string) => HTMLElement} */
export const chip = (tone, label, title) => el("span", { class: `chip ${tone}`, title }, label);

/** @type {(...content: Child[]) => HTMLElement} */
export const figureCell = (...content) => el("td", { class: "figure" }, ...content);

/** @param {string[]} titles all but the first stand over figures */
export function headRow(...titles) {
  return el(
    "tr",
    {},
    ...titles.map((title, i) => (title ? el("th", { scope: "col", class: i > 0 && "figure" }, title) : el("td"))),
  );
}

/**
 * @param {Change[]} changes
 * @param {Reasons} reasons
 */
export function changeTable(changes, reasons = {}) {
  const rows = changes.flatMap(({ name, from, to, result, error }) => [
    el(
      "tr",
      {},
      el("td", {}, name, RESULTS[result] && el("small", {}, error ?? RESULTS[result])),
      figureCell(power(from)),
      figureCell("→"),
      figureCell(el("strong", {}, power(to))),
    ),
    Object.hasOwn(reasons, name) &&
      el("tr", { class: "remark" }, el("td", { colspan: "4" }, el("small", {}, reasons[name]))),
  ]);
  return el(
    "div",
    {
      class: "changes",
      tabindex: "0",
      role: "group",
      "aria-label": count(changes.length, "change"),
    },
    el("table", { class: "table" }, el("tbody", {}, ...rows)),
  );
}

/**
 * The figures of each band in rising order, with words to append to a name; without bands, the score's own.
 * @type {(score: Figures) => [atBand: string, figures: Figures][]}
 */
export const byBand = (score) =>
  score.bands
    ? Object.entries(score.bands)
        .sort(([a], [b]) => Number(a) - Number(b))
        .map(([band, figures]) => [` at ${band} GHz`, figures])
    : [["", score]];

/** @param {Record<string, Score | null>} scores by the title of their row */
export function scoreTable(scores) {
  const rows = Object.entries(scores).flatMap(([title, whole]) =>
    (whole ? byBand(whole) : []).map(([atBand, score]) =>
      el(
        "tr",
        {},
        el("td", {}, title + atBand),
        figureCell(percent(score.coverage_ratio)),
        figureCell(score.interference_dbm === null ? "none" : dBm(score.interference_dbm)),
      ),
    ),
  );
  return el(
    "table",
    { class: "table" },
    el("thead", {}, headRow("", "Coverage", "Interference")),
    el("tbody", {}, ...rows),
  );
}

/** @param {Problem[]} problems */
export function problemList(problems) {
  const items = problems.map(({ line, item, message }) => {
    const place = [line > 0 && `Line ${line}`, item].filter(Boolean).join(", ");
    return el("li", {}, place && el("strong", {}, `${place}: `), place ? message : sentence(message));
  });
  return items.length > 0 && el("ul", { class: "list changes", tabindex: "0" }, ...items);
}
