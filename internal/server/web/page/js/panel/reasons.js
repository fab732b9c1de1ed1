import { get } from "../api.js";

/** @import { Reasons } from "../types.js" */

const PATIENCE_MS = 60000;

/** Why the plans of the history change their APs. Each is asked for once, when it is shown. */
export class ReasonBook {
  /** @type {Map<number, Reasons>} */
  #byPlan = new Map();

  /** @param {() => void} onAnswer */
  constructor(onAnswer) {
    this.onAnswer = onAnswer;
  }

  /** @param {number} plan */
  of(plan) {
    if (!this.#byPlan.has(plan)) {
      this.#byPlan.set(plan, {});
      void get("reasons", { plan }, AbortSignal.timeout(PATIENCE_MS)).then(
        ({ reasons }) => (this.#byPlan.set(plan, reasons), this.onAnswer()),
        () => {}, // The changes are shown all the same.
      );
    }
    return this.#byPlan.get(plan);
  }
}
