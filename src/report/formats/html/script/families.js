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
  const showsAll = route.families === "all";
  const shown = showsAll ? families : families.slice(0, FIRST_FAMILIES);
  byId("families").replaceChildren(...shown.map((family) => familyItem(family, route)));

  const none = byId("no-families");
  none.hidden = families.length > 0;
  none.textContent = report.families.length ? "All clones are in tests." : "No clones were found.";
  const toggle = byId("all-families");
  toggle.hidden = families.length <= FIRST_FAMILIES;
  toggle.textContent = showsAll ? `Show the first ${FIRST_FAMILIES}` : `Show all ${digits(families.length)} families`;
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
    { href: linkTo({ family: family.id, group: id }) },
    element("b", {}, family.title),
    element("span.lines", {}, `${counted(family.lines, "line")} to remove`),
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
    `Family: ${family.title} · ${counted(family.lines, "line")} to remove`,
    count > 1 && " · ",
    count > 1 && element("a", { href }, `list its ${counted(count, "group")}`),
  );
}
