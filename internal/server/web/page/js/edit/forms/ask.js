import { el } from "../../dom.js";
import { control } from "./controls.js";

/** @import { Feedback } from "../../feedback.js" */
/** @import { Entry } from "./controls.js" */

/**
 * Asks for a few values in a dialog, which stays open until all can be taken.
 * @param {Feedback} feedback
 * @param {string} question
 * @param {string} yes
 * @param {(Entry & { value?: string | number })[]} entries
 * @returns {Promise<Record<string, string | number | null> | null>} null if it was cancelled
 */
export async function askFor(feedback, question, yes, entries) {
  const values = Object.fromEntries(entries.map(({ name, value }) => [name, value ?? null]));
  const controls = entries.map((entry) =>
    control(entry, { get: () => values[entry.name], set: (value) => (values[entry.name] = value) }),
  );
  for (const { update } of controls) update?.();
  const form = el("div", { class: "form" }, ...controls.map(({ element }) => element));
  const inputs = [...form.querySelectorAll("input")];

  function complete() {
    for (const input of inputs) input.dispatchEvent(new Event("input"));
    const wrong = controls.findIndex(({ mistake }) => mistake?.());
    inputs[wrong]?.focus();
    return wrong < 0;
  }
  const answer = feedback.ask(question, { yes, complete }, form);
  inputs[0].select();
  inputs[0].focus();
  return (await answer) ? values : null;
}
