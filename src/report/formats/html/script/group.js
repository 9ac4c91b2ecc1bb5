// One group: its helper, a link to each of its places, and two of them side by side.

/** @import { Route } from "./route.js" */
/** @import { Advice, Group, Pair } from "./types.js" */
import { sidesOf } from "./between.js";
import { comparisonOf } from "./comparison.js";
import { codeOf, labelOf, report } from "./data.js";
import { byId, digits, element, withCode } from "./dom.js";
import { familyLine, familyOfGroup } from "./families.js";
import { timelineOf } from "./history.js";
import { present } from "./position.js";
import { amendRoute, linkTo } from "./route.js";

/** A group can have thousands of places, so only so many around the chosen one get a link. */
const PLACE_LINKS = 200;
/** More differences than this start folded. */
const FEW_DIFFERENCES = 4;

/** @type {{group: Group, pair: Pair} | undefined} */
let shownPair;

/** @param {Group} group @param {Pair} pair */
function routeToPair({ id }, { left, right }) {
  return { group: id, left: left ? String(left) : "", copy: String(right) };
}

/** @param {Pair} pair @param {keyof Pair} side @param {number} place If the other side has it, the two swap. */
function withPlace(pair, side, place) {
  const other = side === "left" ? "right" : "left";
  return { ...pair, [side]: place, [other]: pair[other] === place ? pair[side] : pair[other] };
}

/** @param {string} reason */
export function showNoGroup(reason) {
  shownPair = undefined;
  present(byId("group"), undefined, element("p.empty", {}, reason));
}

/** @param {number} index @param {Route} route @param {Pair} usual For when the route names no places. */
export async function showGroup(index, route, usual = { left: 0, right: 1 }) {
  const group = report.groups[index];
  const { id, tokens, places, functions, kinds, language } = group;
  const asked = { left: Number(route.left ?? 0), right: Number(route.copy) };
  const pair = asked.left in places && asked.right in places && asked.left !== asked.right ? asked : usual;
  const wanted = (shownPair = { group, pair });
  const code = await codeOf("groups", index);
  if (wanted !== shownPair) return;

  const chosen = [pair.left, pair.right];
  // A copy's kind tells how it differs from the reference, so it only holds beside that.
  const roles = chosen.map((place) => {
    const kind = place === 0 ? "reference" : chosen.includes(0) && kinds[place - 1];
    return [places.length > 2 && `#${place + 1}`, functions[place][0], kind].filter(Boolean).join(" · ");
  });
  const links = placeLinks(group, pair, route);
  const scrolled = byId("group").querySelector(`.copies[data-group="${id}"]`)?.scrollTop;
  present(
    byId("group"),
    route.group,
    element(
      "div.heading",
      {},
      element("h2", {}, `${digits(tokens)} tokens in ${digits(places.length)} places`),
      element("span.faint", {}, `clone ${digits(index + 1)} · ${language}`),
      element("a", { href: linkTo(routeToPair(group, pair)) }, "Link to this group"),
    ),
    familyLine(group),
    adviceOf(code.advice),
    links,
    comparisonOf(sidesOf(code, pair), chosen.map((place) => places[place]), roles),
    timelineOf(familyOfGroup.get(group), id),
  );
  const { offsetTop, offsetHeight } = byId(`right-${pair.right}`);
  links.scrollTop = Math.min(offsetTop, Math.max(scrolled ?? 0, offsetTop + offsetHeight - links.clientHeight));
}

/** @param {Advice | null} advice */
function adviceOf(advice) {
  const { helper, remarks = [], differences = [] } = advice ?? {};
  const list = element(
    "details",
    { open: differences.length <= FEW_DIFFERENCES },
    element("summary", {}, `${report.beforeDifferences} `, element("span.count", {}, digits(differences.length))),
    element("ul", {}, ...differences.map((line) => element("li", {}, line))),
  );
  return element(
    "section.advice",
    {},
    !!helper && element("h3", {}, report.beforeSignature),
    !!helper && element("pre", {}, helper.signature),
    differences.length > 0 && list,
    ...remarks.map((remark) => element("p", {}, ...withCode(remark))),
  );
}

/** @param {Group} group @param {Pair} pair @param {Route} route */
function placeLinks(group, pair, route) {
  /** @type {(side: keyof Pair, place: number, ...label: (string | HTMLElement)[]) => HTMLElement} */
  const link = (side, place, ...label) => {
    const href = linkTo({ ...route, ...routeToPair(group, withPlace(pair, side, place)) });
    const title = `Show #${place + 1} on the ${side}`;
    return element(`a.${side}`, { id: `${side}-${place}`, href, title, "aria-current": `${pair[side] === place}` }, ...label);
  };
  const first = pair.right - (pair.right % PLACE_LINKS);
  const near = group.places.slice(first, first + PLACE_LINKS);
  const later = group.places.length - first - near.length;
  const chips = near.map((place, offset) => {
    const at = first + offset;
    return element("span", {}, link("left", at, "left"), link("right", at, element("b", {}, `#${at + 1} `), labelOf(place)));
  });
  return element(
    "nav.copies",
    { "aria-label": "Copies", "data-group": group.id, hidden: group.places.length === 2 },
    first > 0 && element("span", {}, link("right", first - 1, `${digits(first)} earlier`)),
    ...chips,
    later > 0 && element("span", {}, link("right", first + PLACE_LINKS, `${digits(later)} more`)),
  );
}

/** Steps over the place that the other side shows. @param {keyof Pair} side @param {number} step */
export function movePlace(side, step) {
  if (!shownPair) return;
  const { group, pair } = shownPair;
  const free = [...group.places.keys()].filter((at) => at === pair[side] || !Object.values(pair).includes(at));
  const place = free[(free.indexOf(pair[side]) + step + free.length) % free.length];
  amendRoute(routeToPair(group, { ...pair, [side]: place }));
}
