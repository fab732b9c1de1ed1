// What obstacles are made of. Each loss has a source, or says that it has none.

import { figure } from "../words.js";
import { inBand, onBands } from "./bands.js";

/** @import { Layout, Obstacle } from "../types.js" */

/**
 * @typedef {object} Material
 * @property {string} name
 * @property {string} stem of the names of new items
 * @property {(gigahertz: number) => number} loss
 * @property {boolean} [perMetre] vehicles drive into it, and the loss counts for each metre
 * @property {number} height
 * @property {string} [source]
 * @property {string} [only] the one band that the source speaks of
 */

/** @typedef {Pick<Obstacle, "loss_db" | "loss_db_per_m" | "walkable" | "by_band">} Losses */
/** @typedef {{ key: string, group: string, label: string, note: string, material: Material, losses: Losses }} Choice */

/** @type {Record<string, number>} the middle of each band */
const GIGAHERTZ = { 2.4: 2.44, 5: 5.5, 6: 6.5 };
const STANDARD = "From 3GPP TR 38.901 (Release 14), Table 7.4.3-1, which takes no account of thickness.";

/** @type {Material[]} */
const MATERIALS = [
  {
    name: "Loaded metal rack",
    stem: "rack",
    loss: () => 7.37,
    height: 9,
    source: "The 2.4 GHz figure was measured by Gong et al.; in other bands it is an assumption.",
    only: "2.4",
  },
  { name: "Concrete wall", stem: "wall", loss: (f) => 5 + 4 * f, height: 10, source: STANDARD },
  { name: "Wooden wall", stem: "wall", loss: (f) => 4.85 + 0.12 * f, height: 3, source: STANDARD },
  { name: "Glass", stem: "glass", loss: (f) => 2 + 0.2 * f, height: 3, source: STANDARD },
  { name: "Heat-reflecting glass", stem: "glass", loss: (f) => 23 + 0.3 * f, height: 3, source: STANDARD },
  { name: "Brick wall", stem: "wall", loss: (f) => (f < 3 ? 8 : 14), height: 10 },
  { name: "Plasterboard wall", stem: "wall", loss: (f) => (f < 3 ? 3 : 4), height: 3 },
  { name: "Sheet metal wall or gate", stem: "wall", loss: () => 25, height: 10 },
  { name: "Machine", stem: "machine", loss: () => 10, height: 3 },
  { name: "Block storage", stem: "storage", loss: () => 0.5, perMetre: true, height: 4 },
];

/**
 * A layout without bands does not say which one it is for, so it is offered two.
 * @param {Layout} layout
 * @returns {Choice[]}
 */
export function materialsFor({ bands }) {
  return (bands.length > 0 ? [bands] : [["2.4"], ["5"]]).flatMap((some) =>
    MATERIALS.map((material) => {
      const each = some.map((band) => Math.round(100 * material.loss(GIGAHERTZ[band])) / 100);
      const plain = { loss_db: 0, loss_db_per_m: 0, walkable: Boolean(material.perMetre) };
      const where = `${some.join(" / ")} GHz`;
      const sourced = material.source && some.every((band) => band === (material.only ?? band));
      const amount = `${[...new Set(each)].map((dB) => figure(dB)).join(" / ")} dB${material.perMetre ? "/m" : ""}`;
      return {
        key: `${material.name}, ${where}`,
        group: `At ${where}`,
        label: `${material.name}, ${amount}${sourced ? "" : " (assumed)"}`,
        note: `For ${where}. ${material.source ?? "This loss is an assumption; a survey can tell the true one."}`,
        material,
        losses: { ...plain, ...onBands({}, material.perMetre ? "loss_db_per_m" : "loss_db", some, each) },
      };
    }),
  );
}

/** @type {(obstacle: Losses, choice: Choice, bands: string[]) => boolean} */
export const isMadeOf = (obstacle, { losses }, bands) =>
  ["loss_db", "loss_db_per_m"].every((key) =>
    (bands.length > 0 ? bands : [""]).every((band) => inBand(losses, key, band) === inBand(obstacle, key, band)),
  );
