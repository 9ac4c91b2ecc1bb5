// The list to start from: each family is one job, and the most worthwhile comes first.

/** @import { Route } from "./route.js" */
/** @import { Family, Group } from "./types.js" */
import { labelOf, report } from "./data.js";
import { byId, counted, digits, element, visible } from "./dom.js";
import { shortLabelOf } from "./names.js";
import { isHiddenTest, linkTo } from "./route.js";

const FIRST_FAMILIES = 10;

/** @type {Map<Family, Group[]>} */
const groupsOfFamily = new Map();
/** @type {Map<Group, Family>} */
export const familyOfGroup = new Map();
for (const family of report.families) {
  // Groups come family by family, so a family's are the next that have none yet.
  const groups = report.groups.slice(familyOfGroup.size, familyOfGroup.size + family.groups.length);
  groupsOfFamily.set(family, groups);
  for (const group of groups) familyOfGroup.set(group, family);
}

/** @param {Route} route */
export function showFamilies(route) {
  const families = report.families.filter((family) => !isHiddenTest(family, route));
  // The gate has an order of its own, and all that is new matters.
  const worthy = families.filter(({ worth }) => worth || report.isOnlyNew);
  const minor = families.filter(({ worth }) => !worth && !report.isOnlyNew);
  const showsAll = route.families === "all" || report.listsAll;
  const [first, rest] = showsAll ? [worthy, minor] : [worthy.slice(0, FIRST_FAMILIES), []];
  byId("families").replaceChildren(...first.map((family) => familyItem(family, route)));
  byId("minor-families").replaceChildren(...rest.map((family) => familyItem(family, route)));
  byId("minor-title").hidden = rest.length === 0;

  const all = counted(families.length, "family", "families");
  const among = first.length < worthy.length ? `${digits(worthy.length)} that are worth it` : all;
  let tally = `${digits(first.length)} of ${among}`;
  if (!families.length) tally = report.families.length ? "All clones are in tests." : "This report has no clones.";
  else if (!worthy.length) tally = `Nothing stands out: a helper would save little in ${all} of copies.`;
  byId("family-tally").textContent = tally;
  const toggle = byId("all-families");
  toggle.hidden = report.listsAll || families.length <= Math.min(worthy.length, FIRST_FAMILIES);
  toggle.textContent = showsAll ? "Show fewer" : `Show all ${all}`;
  toggle.setAttribute("href", linkTo({ ...route, families: showsAll ? "" : "all" }));
}

/** @param {Family} family @param {Route} route */
function familyItem(family, route) {
  const groups = groupsOfFamily.get(family) ?? [];
  const { id, places } = groups.find((group) => !isHiddenTest(group, route)) ?? groups[0];
  const sides = places.slice(0, 2);
  const fullPaths = visible(sides.map((place) => labelOf(place)).join("\n"));
  const link = element(
    "a",
    { href: linkTo({ group: id }) },
    element("b", {}, family.title),
    element("span.lines", {}, family.saving),
    element("span.faint.why", {}, family.why.join("; ")),
    element("span.faint.where", { title: fullPaths }, sides.map(shortLabelOf).join(" ↔ ")),
  );
  return element("li", {}, link);
}

/**
 * Names a group's family, and leads to its other groups.
 * @param {Group} group
 */
export function familyLine(group) {
  const family = familyOfGroup.get(group);
  if (!family) return element("p.family");
  const count = family.groups.length;
  const href = linkTo({ family: family.id, group: group.id });
  return element(
    "p.family.faint",
    {},
    `Family: ${family.title} · ${family.saving}`,
    count > 1 && " · ",
    count > 1 && element("a", { href }, `list its ${counted(count, "group")}`),
  );
}
