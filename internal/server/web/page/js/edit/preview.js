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

  // A preview promises what would change, so a newer plan, as after an AP has failed, outdates it.
  let planned = "";
  store.watch(["status"], ({ status, preview, saving }) => {
    const before = planned;
    planned = JSON.stringify(status?.aps.map((ap) => ap.planned));
    if (planned !== before && preview && !saving && !editor.overtaken) store.update({ preview: null });
  });
  // Whoever clears the preview gets a new one.
  store.watch(["draft", "preview"], ({ preview }) => preview || void ask());
}
