// Turns a region's code into marked lines, and lines two regions up.

/** @import { Code, Facing, Mark } from "./types.js" */
import { element, visible } from "./dom.js";

/** Far apart from one pair to the next, and clear of the red and amber that mean trouble. */
const HUES = [255, 150, 320, 200, 290, 125, 350, 175, 230, 305];
/** @type {Record<string, string>} */
const CLASS_NAMES = { k: "span.keyword", l: "span.literal" };

/**
 * Marks with the same `data-pair` light up together.
 * @param {Mark} mark
 * @param {string} text
 */
export function markElement([, kind, number], text) {
  const marked = element(`mark.${kind}`, { "data-pair": `${kind}-${number}` }, text);
  if (kind === "renamed") marked.style.setProperty("--hue", String(HUES[number % HUES.length]));
  return marked;
}

/**
 * @param {Code} code
 * @param {Mark[]} marks
 * @param {number} firstLine
 * @returns {{lines: HTMLElement[], lineOfToken: number[]}}
 */
export function markedLines({ pieces, classes }, marks, firstLine) {
  const markOfToken = new Map(marks.map((mark) => [mark[0], mark]));
  const contents = [element("span")];
  /** @type {number[]} */
  const lineOfToken = [];
  for (const [index, piece] of pieces.entries()) {
    const [token, isToken] = [index >> 1, index % 2 === 1];
    if (isToken) lineOfToken.push(contents.length - 1);
    const mark = markOfToken.get(token);
    const parts = piece.split("\n");
    const joinsGap = mark?.[1] === "gap" && markOfToken.get(token - 1)?.[1] === "gap" && parts.length === 1;
    for (const [part, text] of parts.entries()) {
      if (part > 0) contents.push(element("span"));
      if (!text) continue;
      const name = isToken ? CLASS_NAMES[classes[token]] : text.trim() && "span.aside";
      const plain = () => (name ? element(name, {}, text) : visible(text));
      contents[contents.length - 1].append(mark && (isToken || joinsGap) ? markElement(mark, text) : plain());
    }
  }
  const lines = contents.map((content, at) => element("div.line", { "data-line": firstLine + at }, content));
  return { lines, lineOfToken };
}

/**
 * Pads two regions with fillers, so that lines which start with facing tokens share a row.
 * @param {ReturnType<typeof markedLines>[]} sides
 * @param {Facing[]} facing
 */
export function alignedRows(sides, facing) {
  /** @type {HTMLElement[][]} */
  const rows = [[], []];
  const taken = [0, 0];
  /** @param {number[]} ends The line of each side before which to stop. */
  const takeUpTo = (ends) => {
    for (const [side, { lines }] of sides.entries()) {
      while (taken[side] < ends[side]) rows[side].push(lines[taken[side]++]);
    }
    const height = Math.max(rows[0].length, rows[1].length);
    for (const column of rows) while (column.length < height) column.push(element("div.filler"));
  };
  for (const [reference, copy, length] of facing) {
    for (let step = 0; step < length; step++) {
      const tokens = [reference + step, copy + step];
      const lines = sides.map(({ lineOfToken }, side) => lineOfToken[tokens[side]]);
      const startLines = sides.every(({ lineOfToken }, side) => lineOfToken[tokens[side] - 1] !== lines[side]);
      if (startLines) takeUpTo(lines);
    }
  }
  takeUpTo(sides.map(({ lines }) => lines.length));
  return rows;
}

/**
 * Puts the lines around each region above and below its rows, which stay level with the other's.
 * @param {HTMLElement[][]} rows
 * @param {{around: string[][], firstLine: number, nextLine: number}[]} sides
 */
export function withLinesAround(rows, sides) {
  const [above, below] = [0, 1].map((end) => Math.max(...sides.map(({ around }) => around[end].length)));
  /** @type {(texts: string[], first: number) => HTMLElement[]} */
  const dimmed = (texts, first) =>
    texts.map((text, at) => element("div.line.around", { "data-line": first + at }, element("span", {}, text)));
  /** @param {number} length */
  const blanks = (length) => Array.from({ length }, () => element("div.around"));
  return sides.map(({ around: [before, after], firstLine, nextLine }, side) => [
    ...blanks(above - before.length),
    ...dimmed(before, firstLine - before.length),
    ...rows[side],
    ...dimmed(after, nextLine),
    ...blanks(below - after.length),
  ]);
}
