// One labelled value of a form.

import { el, fill } from "../../dom.js";
import { Mistake, readCorners, readNumber } from "./numbers.js";

/** @import { Rule } from "./numbers.js" */

/**
 * @typedef {object} Entry
 * @property {string} name
 * @property {string} label
 * @property {"text" | "number" | "checkbox" | "corners" | "share" | "choice"} [type] a number unless given
 * @property {Rule} [rule] for text, only `optional` counts
 * @property {string} [placeholder]
 * @property {() => { key: string, label: string, group?: string }[]} [choices]
 * @property {() => string} [note]
 */

/**
 * `get` gives undefined where the selected things differ. Calls of `set` for one visit to the control share a gesture.
 * @typedef {{ get: () => unknown, set: (value: any, gesture: object) => unknown }} Binding
 */

/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {() => void} [update] shows the value that holds
 * @property {() => string} [mistake] with the label, or empty
 */

let lastID = 0;

/**
 * Values are taken as they are typed. One that cannot be taken stays in sight
 * with its message, and the value from before holds, not the part that was typed first.
 * @type {(entry: Entry, binding: Binding) => Control}
 */
export function control(entry, { get, set }) {
  const { label, type = "number" } = entry;
  const input = newInput(entry);
  const message = el("small", { id: `about-${++lastID}`, "aria-live": "polite" });
  input.setAttribute("aria-describedby", message.id);
  let typing = false;
  let mistake = "";
  /** @type {{ before: unknown, taken?: boolean } | null} */
  let visit = null;
  let shown = "";

  function update() {
    const value = get();
    if (entry.choices) fill(input, ...options(entry.choices()));
    // A value that changes elsewhere, as by Undo or a drag, ends a mistake.
    if (!typing && (!mistake || shown !== JSON.stringify(value))) {
      mistake = "";
      show(input, entry, value);
    }
    shown = JSON.stringify(value);
    input.setAttribute("aria-invalid", String(mistake !== ""));
    fill(message, mistake || entry.note?.());
  }

  input.addEventListener("input", () => {
    visit ??= { before: get() };
    typing = type !== "choice";
    try {
      const value = read(input, entry);
      [mistake, visit.taken] = ["", true];
      set(value, visit);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      mistake = error.message;
      if (visit.taken && visit.before !== undefined) set(visit.before, visit);
    }
    update();
    typing = false;
  });
  input.addEventListener("blur", () => (visit = null));
  const parts = type === "checkbox" ? [input, label] : [label, input];
  return {
    update,
    mistake: () => mistake && `${label}: ${mistake}`,
    element: el("div", { class: `control ${type}` }, el("label", {}, ...parts), message),
  };
}

/** @param {Entry} entry */
function newInput({ name, type = "number", rule }) {
  if (type === "corners") return el("textarea", { name, rows: "5", spellcheck: "false" });
  if (type === "choice") return el("select", { name });
  if (type === "share") return el("input", { name, type: "range", min: "0", max: "1", step: "0.05" });
  // A phone's keys for decimals lack the minus sign.
  const inputmode = type === "number" && (rule?.least ?? -1) >= 0 && "decimal";
  return el("input", { name, type: type === "checkbox" ? type : "text", autocomplete: "off", inputmode });
}

/** @param {{ key: string, label: string, group?: string }[]} choices */
function options(choices) {
  return [...new Set(choices.map(({ group }) => group))].flatMap((title) => {
    const members = choices.filter(({ group }) => group === title).map((c) => el("option", { value: c.key }, c.label));
    return title ? /** @type {HTMLElement[]} */ ([el("optgroup", { label: title }, ...members)]) : members;
  });
}

/** @type {(input: ReturnType<typeof newInput>, entry: Entry, value: unknown) => void} */
function show(input, { type, placeholder = "" }, value) {
  if (type === "checkbox") return void Object.assign(input, { checked: value, indeterminate: value === undefined });
  const text = Array.isArray(value) ? value.map((corner) => corner.join("  ")).join("\n") : String(value ?? "");
  if (type !== "choice") input.setAttribute("placeholder", value === undefined ? "mixed" : placeholder);
  // An answer from the daemon must not turn a half-typed "24," into "24".
  if (document.activeElement !== input || !reads(input, type, value)) input.value = text;
}

/** @type {(input: ReturnType<typeof newInput>, type: Entry["type"], value: unknown) => boolean} */
function reads(input, type, value) {
  try {
    return JSON.stringify(read(input, { type })) === JSON.stringify(value);
  } catch {
    return false;
  }
}

/** @type {(input: ReturnType<typeof newInput>, entry: Pick<Entry, "type" | "rule">) => unknown} */
function read(input, { type = "number", rule }) {
  if (type === "checkbox") return "checked" in input && input.checked;
  if (type === "corners") return readCorners(input.value);
  if (type === "number" || type === "share") return readNumber(input.value, rule);
  if (rule?.optional === false && input.value.trim() === "") throw new Mistake("Type a name.");
  return input.value;
}
