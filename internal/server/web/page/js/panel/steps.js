// How a change is made on radios that restart, and who loses the network meanwhile.

import { el } from "../dom.js";
import { count, duration, figure, listed, power } from "../words.js";
import { chip } from "./parts.js";

/** @import { Child } from "../dom.js" */
/** @import { Interruption, Rollout, Write } from "../types.js" */

const SHOWN_WRITES = 8;
const SHOWN_AREAS = 5;

/**
 * One sentence on what goes dark, or "" if nothing does.
 * @param {Rollout} rollout
 */
export function darkness({ interruptions = [], interruption_count = 0 }) {
  if (interruptions.length === 0) return "";
  const longest = duration(Math.max(...interruptions.map(({ seconds }) => seconds)));
  const critical = interruptions.some(({ critical_points }) => critical_points > 0) ? ", also in a critical zone" : "";
  return interruption_count === 1
    ? `${figure(interruptions[0].area_m2)} m² lose the network for ${longest}${critical}.`
    : `${interruption_count} areas lose the network for up to ${longest} each${critical}.`;
}

/**
 * @param {Rollout} rollout
 * @param {number} at the step at hand, counted from 1
 * @returns {Child[]}
 */
export function describeSteps(rollout, at = 0) {
  const { steps = [], step_seconds = [], duration_seconds = 0, interruptions = [], interruption_count = 0 } = rollout;
  if (steps.length === 0) return [];
  const more = interruption_count - SHOWN_AREAS;
  const time = duration_seconds > 0 ? `, with ${duration(duration_seconds)} of restarts` : "";
  return [
    el("h4", {}, darkness(rollout) || "No area loses the network."),
    interruptions.length > 0 &&
      el(
        "ul",
        { class: "list dark" },
        ...interruptions.slice(0, SHOWN_AREAS).map(describeArea),
        more > 0 && el("li", {}, `and ${more} more`),
      ),
    el("h4", {}, `${count(steps.length, "step")}${time}`),
    el(
      "ol",
      { class: "list steps" },
      ...steps.map((writes, i) =>
        el(
          "li",
          { "aria-current": i + 1 === at && "step" },
          el("span", {}, describeWrites(writes)),
          step_seconds[i] > 0 && el("small", {}, duration(step_seconds[i])),
        ),
      ),
    ),
    duration_seconds > 0 && el("p", { class: "hint" }, "Clients of a restarting AP have to roam to another."),
  ];
}

/** @param {Write[]} writes */
function describeWrites(writes) {
  const each = writes.map(
    (write) => `${write.name}\u00a0${power(write).replace(" ", "\u00a0")}${write.bridge ? " (bridge)" : ""}`,
  );
  return listed(each, SHOWN_WRITES);
}

/** @param {Interruption} area */
function describeArea({ area_m2, x, y, seconds, ap, step, zones, critical_points }) {
  return el(
    "li",
    {},
    `${figure(area_m2)} m² at x ${figure(x)}, y ${figure(y)}${zones.length > 0 ? ` in ${listed(zones)}` : ""} `,
    critical_points > 0 && chip("bad", "Critical"),
    el("small", {}, `For ${duration(seconds)} in step ${step}, while ${ap} restarts.`),
  );
}
