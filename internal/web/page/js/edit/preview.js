import { pause, Refusal, send } from "../api.js";

/** @import { Editor } from "./editor.js" */

const SETTLE_MS = 350;
const RETRY_MS = 1500;
const BUSY = [0, 429, 503];

/**
 * Asks for a preview whenever the draft has come to rest. A newer draft
 * cancels the request, and with it the daemon's work.
 * @param {Editor} editor
 */
export function followDraft(editor) {
  const { store } = editor;
  let controller = new AbortController();

  async function ask() {
    controller.abort();
    const { signal } = (controller = new AbortController());
    await pause(SETTLE_MS);
    while (!signal.aborted && editor.edit && !editor.overtaken) {
      const outcome = await send("preview", editor.edit, { signal }).catch(Refusal.from);
      if (signal.aborted) return;
      if (!(outcome instanceof Refusal)) return store.update({ preview: outcome, refusal: null });
      store.update({ refusal: outcome });
      if (!BUSY.includes(outcome.status)) return;
      await pause(RETRY_MS);
    }
  }

  // Also when the daemon has dropped the preview, which clears it from the store.
  store.watch(["draft", "preview"], ({ preview }) => preview || void ask());
}
