// The card of missed twins, each with its patch.

/** @import { Twin } from "./types.js" */
import { labelOf, report } from "./data.js";
import { byId, element, evidenceList } from "./dom.js";

/** @param {string} row A line of a patch, with its sign. */
function patchLine(row) {
  const tag = { "+": "ins", "-": "del" }[row[0]] ?? "span";
  return element(tag, {}, row);
}

/** @param {Twin} twin */
function twinItem({ id, places: [change, twin], commit, evidence, patch }) {
  const who = commit ? `Commit ${commit.slice(0, 10)}` : "You";
  return element(
    "li",
    { id: `twin-${id}` },
    element("h3", {}, `Does ${labelOf(twin)} need the same edit?`),
    element("p", {}, `${who} changed ${labelOf(change)}. This place has the same code and was not changed.`),
    evidenceList(evidence),
    patch.length > 0
      ? element("pre.patch", {}, ...patch.map(patchLine))
      : element("p.faint", {}, "The edit cannot be carried over as it is, so there is no patch."),
  );
}

export function setUpTwins() {
  byId("twins").hidden = report.twins.length === 0;
  byId("twin-list").append(...report.twins.map(twinItem));
}
