// The past: the commits to one clone, and the duplication over time.

/** @import { Family } from "./types.js" */
import { report } from "./data.js";
import { byId, counted, digits, element } from "./dom.js";

const SHORT_ID = 8;

/** @param {Family | undefined} family @param {string} group Only a family's first has one. */
export function timelineOf(family, group) {
  const [moments, more] = family?.groups[0] === group ? family.timeline : [[], 0];
  const items = moments.map(({ commit, date, what, subject }) =>
    element(
      "li",
      {},
      element("span.faint", {}, `${date} `, element("code", { title: commit }, commit.slice(0, SHORT_ID))),
      element("b", {}, what),
      element("span.faint", {}, subject),
    ),
  );
  return element(
    "section.timeline",
    { hidden: items.length === 0 },
    element("h3", {}, "History of these lines"),
    element("ol", {}, ...items),
    more > 0 && element("p.faint", {}, `And ${counted(more, "more commit")}.`),
  );
}

/** Places count in percent of the chart, so that its text and dots keep their shape at any width. */
export function setUpTrend() {
  const { trend } = report;
  byId("trend").hidden = trend.length === 0;
  const shares = trend.map(({ lines, duplicated_lines }) => (100 * duplicated_lines) / (lines || 1));
  const top = Math.max(1, Math.ceil(Math.max(...shares)));
  const places = shares.map((share, at) => [trend.length > 1 ? (100 * at) / (trend.length - 1) : 50, 100 - (100 * share) / top]);
  byId("trend-line").setAttribute("points", places.join(" "));
  const dots = trend.map(({ commit, date, lines, duplicated_lines }, at) => {
    const counts = `${digits(duplicated_lines)} of ${counted(lines, "line")}`;
    const title = `${date}, ${commit.slice(0, SHORT_ID)}: ${shares[at].toFixed(1)}%, ${counts}`;
    return element("i", { title, role: "img", "aria-label": title, style: `left: ${places[at][0]}%; top: ${places[at][1]}%` });
  });
  byId("trend-chart").append(...dots, element("span.highest", {}, `${top}%`), element("span.lowest", {}, "0%"));
  const ends = [...new Set([0, trend.length >> 1, trend.length - 1])].filter((at) => at in trend);
  byId("trend-dates").append(...ends.map((at) => element("span", {}, `${trend[at].date}: ${shares[at].toFixed(1)}%`)));
}
