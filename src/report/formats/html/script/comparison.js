// Two regions side by side, under a legend of their differences.

/** @import { Sides } from "./between.js" */
/** @import { Code, Mark, Place } from "./types.js" */
import { alignedRows, markElement, markedLines, withLinesAround } from "./code.js";
import { labelOf } from "./data.js";
import { element, onAttention } from "./dom.js";

const LEGEND_ORDER = ["suspect", "mismatch", "gap", "renamed"];
const LONGEST_IN_LEGEND = 40;

/**
 * @param {Sides} compared
 * @param {Place[]} places Of the two sides.
 * @param {string[]} roles Of the two sides.
 */
export function comparisonOf({ codes, facing, marks }, places, roles) {
  const sides = codes.map((side, at) =>
    typeof side === "string"
      ? { lines: [element("p.empty", {}, side)], lineOfToken: [] }
      : markedLines(side, marks[at], places[at][1]),
  );
  const shown = codes.filter((side) => typeof side !== "string");
  const surroundings = codes.map((side, at) => ({
    around: typeof side === "string" ? [[], []] : side.around,
    firstLine: places[at][1],
    nextLine: places[at][1] + sides[at].lines.length,
  }));
  const rows = withLinesAround(alignedRows(sides, shown.length === 2 ? facing : []), surroundings);

  const panes = element("div.panes", { style: `--rows: ${rows[0].length + 1}` });
  for (const [side, place] of places.entries()) {
    const isNew = place[3] === 1 && element("span.badge.alarm", {}, "new");
    const title = [element("b", {}, labelOf(place)), isNew, element("span.faint", {}, roles[side])];
    const pane = panes.appendChild(element("div.pane", {}, element("header", {}, ...title)));
    for (const row of rows[side]) pane.append(row);
  }
  const comparison = element("div.comparison", {}, shown.length === 2 && legendOf(shown, marks, panes), panes);
  onAttention(comparison, "mark", (target) => {
    for (const mark of comparison.querySelectorAll(".lit")) mark.classList.remove("lit");
    const partners = comparison.querySelectorAll(`[data-pair="${target?.dataset.pair}"]`);
    for (const mark of partners) mark.classList.add("lit");
  });
  return comparison;
}

/**
 * One entry for each renamed pair and mismatch. Choosing one scrolls to where it first occurs.
 * @param {Code[]} codes
 * @param {Mark[][]} marks
 * @param {HTMLElement} panes
 */
function legendOf(codes, marks, panes) {
  /** @type {Map<string, {mark: Mark, texts: string[]}>} */
  const entries = new Map();
  for (const [side, { pieces }] of codes.entries()) {
    for (const mark of marks[side]) {
      const [token, kind, number] = mark;
      const entry = entries.get(kind + number) ?? { mark, texts: [] };
      const text = pieces[2 * token + 1] || "(indentation)";
      entry.texts[side] ??= text.length > LONGEST_IN_LEGEND ? `${text.slice(0, LONGEST_IN_LEGEND)}…` : text;
      entries.set(kind + number, entry);
    }
  }
  const legend = element("div.legend", { role: "group", "aria-label": "Differences" });
  /** @param {{mark: Mark}} entry */
  const rank = ({ mark }) => LEGEND_ORDER.indexOf(mark[1]);
  for (const { mark, texts } of [...entries.values()].sort((a, b) => rank(a) - rank(b))) {
    const present = texts.filter((text) => text !== undefined);
    const labels = {
      renamed: present.join(" → "),
      mismatch: `mismatch: ${present.join(" ≠ ")}`,
      gap: "gap: not on the other side",
      suspect: `suspect: ${present[present.length - 1]}`,
    };
    const entry = legend.appendChild(markElement(mark, labels[mark[1]]));
    Object.assign(entry, { tabIndex: 0, role: "button" }).classList.add("clip");
    const reveal = () =>
      panes.querySelector(`[data-pair="${entry.dataset.pair}"]`)?.scrollIntoView({ block: "center" });
    entry.addEventListener("click", reveal);
    entry.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      reveal();
    });
  }
  return legend;
}
