// Compares any two places of a group. The page has each copy against the reference, and joins two of those.

/** @import { Code, Comparison, Facing, FindingCode, Mark, Pair } from "./types.js" */

/** @typedef {{codes: (Code | string)[], facing: Facing[], marks: Mark[][]}} Sides Left, then right. */

/** @type {Comparison} */
const PAST_LIMITS = { code: "This code is past the page's limits.", facing: [], marks: [[], []] };

/** @param {FindingCode} finding @param {Pair} pair @returns {Sides} */
export function sidesOf({ reference, copies }, pair) {
  const [left, right] = [pair.left, pair.right].map((place) => copies[place - 1] ?? PAST_LIMITS);
  if (pair.left === 0) return { codes: [reference, right.code], facing: right.facing, marks: right.marks };
  if (pair.right === 0) {
    const facing = left.facing.map(([own, other, length]) => /** @type {Facing} */ ([other, own, length]));
    return { codes: [left.code, reference], facing, marks: left.marks.toReversed() };
  }
  const codes = [left.code, right.code];
  const shown = codes.filter((code) => typeof code !== "string");
  return { codes, facing: [], marks: [[], []], ...(shown.length === 2 && joined([left, right], shown)) };
}

/**
 * The tokens of two copies that face the same token of the reference.
 * @param {Comparison[]} copies
 */
function facingThroughReference(copies) {
  const [left, right] = copies.map(({ facing }) => {
    const pairs = facing.flatMap(([own, other, length]) => Array.from({ length }, (_, at) => [own + at, other + at]));
    return new Map(/** @type {[number, number][]} */ (pairs));
  });
  return [...left].flatMap(([token, inLeft]) => (right.has(token) ? [[inLeft, Number(right.get(token))]] : []));
}

/**
 * Adds the tokens that agree at the ends of each gap: both copies may have what the reference lacks.
 * @param {number[][]} pairs
 * @param {number[]} lengths
 * @param {(pair: number[]) => boolean} agrees
 */
function grownIntoGaps(pairs, lengths, agrees) {
  const grown = [];
  let [left, right] = [0, 0];
  for (const [leftEnd, rightEnd] of [...pairs, lengths]) {
    while (left < leftEnd && right < rightEnd && agrees([left, right])) grown.push([left++, right++]);
    const room = Math.min(leftEnd - left, rightEnd - right);
    let back = 0;
    while (back < room && agrees([leftEnd - back - 1, rightEnd - back - 1])) back++;
    for (; back >= 0; back--) grown.push([leftEnd - back, rightEnd - back]);
    [left, right] = [leftEnd + 1, rightEnd + 1];
  }
  return grown.slice(0, -1);
}

/** @param {Comparison[]} copies @param {Code[]} codes */
function joined(copies, codes) {
  const known = copies.map(({ marks }) => new Map(marks[1].map((mark) => [mark[0], mark])));
  /** @param {number[]} pair */
  const textsOf = (pair) => pair.map((token, side) => codes[side].pieces[2 * token + 1]);
  /** @param {number[]} pair */
  const marksOf = (pair) => pair.flatMap((token, side) => known[side].get(token)?.[1] ?? []);
  /** Whether both tokens match the reference's, and so each other. @param {number[]} pair */
  const isSure = (pair) => marksOf(pair).every((kind) => kind === "renamed");

  const through = facingThroughReference(copies);
  const renamed = through.filter((pair) => isSure(pair) && marksOf(pair).length > 0);
  const bijection = new Map(/** @type {[string, string][]} */ (renamed.map(textsOf)));
  const numbers = new Map([...bijection.keys()].map((name, number) => [name, number]));
  /** @param {number[]} pair */
  const agrees = (pair) => {
    const [left, right] = textsOf(pair);
    return (bijection.get(left) ?? left) === right;
  };
  const pairs = grownIntoGaps(through, codes.map(({ classes }) => classes.length), agrees);

  /** @type {(Mark | undefined)[][]} */
  const marks = codes.map(({ classes }) => Array.from(classes, (_, token) => [token, "gap", 0]));
  for (const [index, pair] of pairs.entries()) {
    const [left, right] = textsOf(pair);
    const number = left === right ? undefined : numbers.get(left);
    for (const [side, token] of pair.entries()) {
      if (!isSure(pair) && !agrees(pair)) marks[side][token] = [token, "mismatch", index];
      else marks[side][token] = number === undefined ? undefined : [token, "renamed", number];
    }
  }
  for (const [side, own] of known.entries()) {
    for (const mark of own.values()) if (mark[1] === "suspect") marks[side][mark[0]] = mark;
  }
  const facing = pairs.map(([left, right]) => /** @type {Facing} */ ([left, right, 1]));
  return { facing, marks: marks.map((side) => side.filter((mark) => mark !== undefined)) };
}
