// The cards of missed twins and of missing commits, each with its patch.

/** @import { Commit, Twin } from "./types.js" */
import { labelOf, report } from "./data.js";
import { byId, element, evidenceList } from "./dom.js";

/** @param {string} row A line of a patch, with its sign. */
function patchLine(row) {
  const tag = { "+": "ins", "-": "del" }[row[0]] ?? "span";
  return element(tag, {}, row);
}

/** @param {string[]} patch */
function patchBlock(patch) {
  return patch.length > 0
    ? element("pre.patch", {}, ...patch.map(patchLine))
    : element("p.faint", {}, "The edit cannot be carried over as it is, so there is no patch.");
}

/** @param {Twin} twin */
function twinItem({ id, places: [change, twin], mirror, evidence, patch }) {
  const title = mirror ? `${labelOf(twin)} lacks an edit to its mirror` : `Does ${labelOf(twin)} need the same edit?`;
  return element(
    "li",
    { id: `twin-${id}` },
    element("h3", {}, title),
    element("p", {}, `You changed ${labelOf(change)}. This place has the same code and was not changed.`),
    evidenceList(evidence),
    patchBlock(patch),
  );
}

/** @param {Commit} commit */
function commitItem({ title, places, patch }) {
  const where = `At ${places.map((place) => labelOf(place)).join(", ")}.`;
  return element("li", {}, element("h3", {}, title), element("p", {}, where), patchBlock(patch));
}

export function setUpTwins() {
  byId("twins").hidden = report.twins.length === 0;
  byId("twin-list").append(...report.twins.map(twinItem));
  byId("upstream").hidden = report.fork.length === 0;
  byId("fork").textContent = report.fork.join(" ").replaceAll("`", "");
  byId("commit-list").append(...report.commits.map(commitItem));
  if (report.twins.length > 0) byId("overview").prepend(byId("twins"));
  // No clones were looked for, so the other cards would tell of none.
  byId("overview").classList.toggle("only-upstream", report.fork.length > 0);
}
