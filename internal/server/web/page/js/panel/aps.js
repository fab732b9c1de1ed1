import { button, byId, el, fill, typed } from "../dom.js";
import { inForce, mayWrite } from "../store.js";
import { power } from "../words.js";
import { chip, figureCell, headRow } from "./parts.js";

/** @import { Feedback } from "../feedback.js" */
/** @import { Camera } from "../map/camera.js" */
/** @import { Store } from "../store.js" */
/** @import { AP, Tone } from "../types.js" */

/** @type {Record<string, [Tone, string] | undefined>} */
const STATES = {
  unmanaged: ["warn", "No device"],
  unknown: ["plain", "Not polled yet"],
  down: ["bad", "Unreachable"],
  unreachable: ["bad", "Unreachable"],
  other_band: ["bad", "Other band"],
  recovering: ["info", "Back"],
  refusing: ["bad", "Refusing"],
  out_of_sync: ["warn", "Out of sync"],
};

/** @type {(ap: AP, changing: boolean) => [Tone, string]} */
function stateOf({ state, restarting, bridge, observed }, changing) {
  if (state !== "down" && (restarting || bridge)) return ["info", restarting ? "Restarting" : "Bridge"];
  if (state === "out_of_sync" && changing) return ["info", "Will change"];
  return STATES[state] ?? (observed?.on ? ["good", "On"] : ["plain", "Off"]);
}

/**
 * @param {Store} store
 * @param {Camera} camera
 * @param {Feedback} feedback
 */
export function showAPs(store, camera, feedback) {
  const filter = typed("ap-filter", HTMLInputElement);
  let shown = "";

  /** @param {string} name */
  function locate(name) {
    const ap = store.state.layout?.aps.find((candidate) => candidate.name === name);
    store.update({ selectedAP: name, band: ap?.band ?? "" });
    if (ap && (!camera.fitted || camera.perMetre < 3)) camera.show({ min: ap, max: ap });
  }

  /** @param {AP} ap */
  function faultButton({ name, up }) {
    const [route, label, done] =
      up === false
        ? ["revive", "Revive", `${name} is back on the network.`]
        : ["fail", "Fail", `${name} is off the network. tpcd waits a few seconds before it covers for it.`];
    return button(`fault-${name}`, label, () => feedback.command(`demo/${route}`, { ap: name }, done), {
      "aria-label": `${label} ${name}`,
    });
  }

  function render() {
    const { status, session, selectedAP } = store.state;
    const demo = Boolean(session?.demo) && mayWrite(store.state);
    const changing = Boolean(status?.progress);
    const live = !session?.standalone;
    // An edit that waits may have dropped an AP that tpcd still controls.
    const all = (status && inForce(status).aps) ?? [];
    const wanted = filter.value.trim().toLowerCase();
    const aps = all.filter((ap) => `${ap.name} ${stateOf(ap, changing)[1]}`.toLowerCase().includes(wanted));
    // Hundreds of rows are not rebuilt each second for a time of reading that they do not show.
    const stamp = JSON.stringify([demo, changing, selectedAP, all.length, aps], (key, value) =>
      key === "last_read" ? undefined : value,
    );
    if (stamp === shown) return;
    shown = stamp;

    byId("demo-hint").hidden = !demo;
    filter.hidden = all.length <= 20 && !wanted;
    fill(
      byId("aps-title"),
      "Access points",
      el("span", { class: "hint" }, wanted ? `${aps.length} of ${all.length}` : String(all.length)),
    );
    fill(byId("ap-head"), headRow("Name", ...(live ? ["State", "Now"] : []), "Planned", ...(demo ? [""] : [])));
    const rows = aps.flatMap((ap) => {
      const current = { "aria-current": ap.name === selectedAP && "true" };
      const remark = ap.error ?? (ap.note === "restarting" ? "" : ap.note);
      return [
        el(
          "tr",
          current,
          el(
            "td",
            {},
            button(`ap-${ap.name}`, ap.name, () => locate(ap.name), { class: "link" }),
            ap.channel !== undefined && el("span", { class: "hint" }, ` ch\u00a0${ap.channel}`),
          ),
          live && figureCell(chip(...stateOf(ap, changing))),
          live && figureCell(power(ap.observed)),
          figureCell(power(ap.planned)),
          demo && figureCell(faultButton(ap)),
        ),
        el(
          "tr",
          { ...current, class: "remark", hidden: !remark },
          el("td", { colspan: demo ? "5" : "4" }, el("small", {}, remark)),
        ),
      ];
    });
    fill(byId("aps"), ...rows);
  }

  filter.addEventListener("input", render);
  store.watch(["status", "session", "selectedAP", "lost"], render);
  store.watch(["selectedAP"], () => byId("aps").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" }));
}
