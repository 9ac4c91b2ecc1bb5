// The view of the suspects.

/** @import { Route } from "./route.js" */
import { sidesOf } from "./between.js";
import { comparisonOf } from "./comparison.js";
import { codeOf, pathOf, report } from "./data.js";
import { byId, element, evidenceList } from "./dom.js";
import { FindingList } from "./list.js";
import { distinctName, shortLabelOf } from "./names.js";
import { present } from "./position.js";
import { linkTo } from "./route.js";

export const suspectList = new FindingList(byId("suspect-list"), describeSuspect);
let shownSuspect = -1;

/** @param {number} index */
function describeSuspect(index) {
  const { id, found, expected, line, confidence, places: [source, paste] } = report.suspects[index];
  const badge = confidence === "possible" && element("span.badge", {}, "only possible");
  const content = [
    element("div.title", {}, element("b.clip", {}, `${found}, or ${expected}?`), badge),
    element("p.faint.clip", {}, `${distinctName(pathOf(paste))}:${line}`),
    element("p.faint.clip", {}, `copied from ${shortLabelOf(source)}`),
  ];
  return { route: { suspect: id }, content };
}

/** @param {Route} route */
export async function showSuspects(route) {
  const { suspects } = report;
  const index = suspects.findIndex(({ id }) => !route.suspect || id === route.suspect);
  shownSuspect = index;
  suspectList.show([...suspects.keys()], index);
  const article = byId("suspect");
  if (index < 0) {
    const none = route.suspect ? "This report has no such suspect." : "This report has no suspects.";
    present(article, undefined, element("p.empty", {}, none));
    return;
  }
  const code = await codeOf("suspects", index);
  if (index !== shownSuspect) return;

  const { id, found, expected, line, places, evidence } = suspects[index];
  const question = ["Should ", element("code", {}, found), " be ", element("code", {}, expected), "?"];
  present(
    article,
    route.suspect,
    element(
      "div.heading",
      {},
      element("h2", {}, ...question),
      element("span.faint", {}, `${pathOf(places[1])}:${line}`),
      element("a", { href: linkTo({ suspect: id }) }, "Link to this suspect"),
    ),
    evidenceList(evidence),
    comparisonOf(sidesOf(code, { left: 0, right: 1 }), places, ["source", "paste"]),
  );
}
