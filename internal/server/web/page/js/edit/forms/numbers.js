// Reading typed numbers. A browser's own number field goes by its language, and
// turns 24,5 into 245 or 24 without a word.

/**
 * The daemon checks the values too; a rule keeps out what needs no question to it.
 * @typedef {{ least?: number, most?: number, whole?: boolean, optional?: boolean }} Rule
 */

/** @type {Rule} */
export const SIZE = { least: 0.001, most: 1e6 };
/** @type {Rule} */
export const AMOUNT = { least: 0, most: 1e6 };

/** What was typed cannot be taken. The message says how to put it right. */
export class Mistake extends Error {}

/**
 * Takes a decimal point or comma, but not one that may as well part thousands.
 * @type {(text: string, rule?: Rule) => number | null}
 */
export function readNumber(text, { least = -1e8, most = 1e8, whole, optional } = {}) {
  const plain = text.trim().replace(/^[−–]/, "-");
  if (plain === "" && optional) return null;
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(plain))
    throw new Mistake(plain === "" ? "Type a number." : "Type a plain number, such as 24.5, with no unit.");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain))
    throw new Mistake(`Write either ${plain.replace(",", "")} or ${plain.replace(",", ".")}.`);
  const value = Number(plain.replace(",", ".")) + 0;
  if (whole && !Number.isInteger(value)) throw new Mistake("Type a whole number.");
  if (value < least || value > most) throw new Mistake(range(value, least, most));
  return value;
}

/** @type {(value: number, least: number, most: number) => string} */
function range(value, least, most) {
  if (value < least && least === SIZE.least) return "It must be more than 0.";
  if (value < least && least === 0) return "It must not be negative.";
  return `It must be from ${least} to ${most}.`;
}

/**
 * Only spaces part x from y, so that a decimal comma is never taken for two numbers.
 * @param {string} text
 */
export function readCorners(text) {
  const corners = text
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => line.split(/\s+/));
  if (corners.length < 3 || corners.some(({ length }) => length !== 2))
    throw new Mistake("Give three corners or more, each as x and y with a space between.");
  return corners.map((corner) => corner.map((word) => readNumber(word)));
}
