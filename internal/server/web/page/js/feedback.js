// Questions before an action, and the word on how it went.

import { Refusal, send } from "./api.js";
import { button, byId, el, fill, typed } from "./dom.js";
import { sentence } from "./words.js";

/** @import { Child } from "./dom.js" */

export class Feedback {
  #timer = 0;

  /** @param {() => void} refresh */
  constructor(refresh) {
    this.refresh = refresh;
  }

  /** @param {string} message */
  tell(message, failed = false) {
    const toast = byId("toast");
    toast.classList.toggle("bad", failed);
    fill(toast, message);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => fill(toast), failed ? 12000 : 5000);
  }

  /**
   * @param {string} question
   * @param {string | { yes: string, complete: () => boolean }} consent its button's label, and what must hold first
   * @param {Child[]} body
   * @returns {Promise<boolean>}
   */
  ask(question, consent, ...body) {
    const { yes, complete } = typeof consent === "string" ? { yes: consent, complete: () => true } : consent;
    const dialog = typed("dialog", HTMLDialogElement);
    const confirm = () => complete() && dialog.close("yes");
    dialog.onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
      event.preventDefault();
      confirm();
    };
    dialog.returnValue = "";
    dialog.replaceChildren();
    fill(
      dialog,
      el("h2", { id: "dialog-title" }, question),
      ...body,
      el(
        "div",
        { class: "row" },
        button("cancel", "Cancel", () => dialog.close(), { autofocus: true }),
        button("confirm", yes, confirm, { class: "primary" }),
      ),
    );
    dialog.showModal();
    return new Promise((answer) =>
      dialog.addEventListener("close", () => answer(dialog.returnValue === "yes"), { once: true }),
    );
  }

  /**
   * Sends a command, and says how it went.
   * @param {string} route
   * @param {object} body
   * @param {string} done
   */
  async command(route, body, done) {
    try {
      await send(route, body);
      this.tell(done);
    } catch (error) {
      this.tell(sentence(Refusal.from(error).message), true);
    }
    this.refresh();
  }
}
