// The view of the clone groups: filters, the list, and one group's code.

/** @import { Route } from "./route.js" */
/** @import { Group } from "./types.js" */
import { comparisonOf } from "./comparison.js";
import { codeOf, labelOf, report } from "./data.js";
import { byId, counted, digits, element, visible } from "./dom.js";
import { familyLine, familyOfGroup } from "./families.js";
import { timelineOf } from "./history.js";
import { FindingList } from "./list.js";
import { shortLabelOf } from "./names.js";
import { amendRoute, isHiddenTest, linkTo } from "./route.js";

/** A group can have thousands of copies, so only so many around the chosen one get a link. */
const COPY_LINKS = 200;

const filterForm = /** @type {HTMLFormElement} */ (byId("filters"));
const filterFields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...filterForm.elements]);
export const groupList = new FindingList(byId("group-list"), describeGroup);
/** @type {{group: Group, copy: number} | undefined} */
let shownCopy;
let firstCopy = copyFilter({});

export function setUpClones() {
  const choices = {
    language: [...new Set(report.groups.map((group) => group.language))].sort(),
    distance: [...new Set(report.groups.flatMap((group) => group.distances))].sort((a, b) => a - b),
  };
  for (const [name, values] of Object.entries(choices)) {
    filterForm[name].append(...values.map((value) => new Option(String(value))));
  }
  filterForm.addEventListener("input", () => {
    const values = Object.fromEntries(filterFields.map(({ name, value }) => [name, value]));
    amendRoute({ view: "clones", group: "", copy: "", ...values });
  });
}

/**
 * For each file, whether its path holds the text, or starts with a text that starts with `/`.
 * `/folder/*` matches the files of that folder, but not of its subfolders.
 * @param {string} text
 */
function matchingFiles(text = "") {
  if (text.startsWith("/") && text.endsWith("/*")) {
    return report.files.map(([path]) => `/${path.replace(/[^/]*$/, "*")}` === text);
  }
  const wanted = text.toLowerCase();
  return report.files.map(([path]) =>
    text.startsWith("/") ? `/${path}`.startsWith(text) : path.toLowerCase().includes(wanted),
  );
}

/**
 * Gives the first copy of a group that passes the filters together with the reference, or -1.
 * @param {Route} route
 * @returns {(group: Group) => number}
 */
function copyFilter(route) {
  const [inPath, inWith] = [matchingFiles(route.path), matchingFiles(route.with)];
  return (group) => {
    const { language, tokens, places, distances } = group;
    if (isHiddenTest(group, route) || (route.family && familyOfGroup.get(group)?.id !== route.family)) return -1;
    if ((route.language && language !== route.language) || tokens < Number(route.tokens)) return -1;
    const [reference] = places[0];
    return distances.findIndex((distance, copy) => {
      const [file] = places[copy + 1];
      const isBetween = (inPath[reference] && inWith[file]) || (inPath[file] && inWith[reference]);
      return isBetween && (!route.distance || distance === Number(route.distance));
    });
  };
}

/** @param {(string | null)[]} functions */
function functionNames(functions) {
  return [...new Set(functions.filter(Boolean))].join(", ");
}

/** @param {number} index */
function describeGroup(index) {
  const { id, tokens, places, functions, distances } = report.groups[index];
  const copy = firstCopy(report.groups[index]) + 1;
  const names = functionNames([functions[0], functions[copy]]);
  const size = `${digits(tokens)} tokens × ${digits(places.length)}`;
  const distance = distances.reduce((a, b) => Math.max(a, b));
  const title = element(
    "div.title",
    {},
    element("b.clip", { title: visible(names) }, names || size),
    places.some((place) => place[3]) && element("span.badge.alarm", {}, "new"),
    distance > 0 && element("span.badge.warn", {}, counted(distance, "mismatch", "mismatches")),
  );
  const more = places.length > 2 ? ` and ${digits(places.length - 2)} more` : "";
  /** @type {(side: number, suffix: string) => HTMLElement} */
  const line = (side, suffix) =>
    element("p.faint.clip", { title: visible(labelOf(places[side])) }, shortLabelOf(places[side]) + suffix);
  const content = [title, line(0, names && ` · ${size}`), line(copy, more)];
  return { route: { group: id, copy: "" }, content };
}

/** @param {Route} route */
export async function showClones(route) {
  for (const field of filterFields) {
    const value = route[field.name] ?? "";
    if (field.value !== value) field.value = value;
  }
  const { groups } = report;
  firstCopy = copyFilter(route);
  const passing = [...groups.keys()].filter((index) => firstCopy(groups[index]) >= 0);
  const canClear = Boolean(route.family) || filterFields.some((field) => field.value);
  const isFiltered = canClear || route.tests === "hide";
  const all = counted(groups.length, "group");
  const some = `${digits(passing.length)} of ${all}${route.family ? ", in one family" : ""}`;
  byId("tally").textContent = isFiltered ? some : `${all}, most worth fixing first`;
  byId("clear").hidden = !canClear;
  byId("clear").setAttribute("href", linkTo({ view: "clones" }));

  const index = route.group ? groups.findIndex(({ id }) => id === route.group) : (passing[0] ?? -1);
  groupList.show(passing, index);
  if (index < 0) {
    shownCopy = undefined;
    const none = isFiltered ? "No group passes these filters." : "No clones were found.";
    byId("group").replaceChildren(element("p.empty", {}, route.group ? "This report has no such group." : none));
    return;
  }
  const group = groups[index];
  const asked = Number(route.copy) - 1;
  const copy = asked in group.distances ? asked : Math.max(0, firstCopy(group));
  const wanted = (shownCopy = { group, copy });
  const code = await codeOf("groups", index);
  if (wanted !== shownCopy) return;

  const article = byId("group");
  const hadFocus = article.contains(document.activeElement);
  const places = [group.places[0], group.places[copy + 1]];
  const roles = [[group.functions[0], "reference"], [group.functions[copy + 1], group.kinds[copy]]].map((parts) =>
    parts.filter(Boolean).join(" · "),
  );
  const links = copyLinks(group, copy, route);
  article.replaceChildren(
    groupHeading(group, index),
    familyLine(group),
    links,
    comparisonOf(code, copy, places, roles),
    timelineOf(familyOfGroup.get(group), group.id),
  );
  article.scrollTop = 0;
  const current = /** @type {HTMLElement} */ (links.querySelector("[aria-current=true]"));
  links.scrollTop = current.offsetTop - links.offsetTop;
  if (hadFocus) current.focus();
}

/** @param {Group} group @param {number} index */
function groupHeading({ id, tokens, places, language }, index) {
  return element(
    "div.heading",
    {},
    element("h2", {}, `${digits(tokens)} tokens in ${digits(places.length)} places`),
    element("span.faint", {}, `clone ${digits(index + 1)} · ${language}`),
    element("a", { href: linkTo({ group: id }) }, "Link to this group"),
  );
}

/** @param {Group} group @param {number} chosen @param {Route} route */
function copyLinks({ id, places }, chosen, route) {
  /** @type {(copy: number, label: string) => HTMLElement} */
  const link = (copy, label) => {
    const href = linkTo({ ...route, group: id, copy: String(copy + 1) });
    return element("a", { href, "aria-current": copy === chosen }, label);
  };
  const first = chosen - (chosen % COPY_LINKS);
  const near = places.slice(first + 1, first + 1 + COPY_LINKS);
  const later = places.length - 1 - first - near.length;
  return element(
    "nav.copies",
    { "aria-label": "Copies", ...(places.length === 2 && { hidden: "" }) },
    first > 0 && link(first - 1, `${digits(first)} earlier`),
    ...near.map((place, offset) => link(first + offset, labelOf(place))),
    later > 0 && link(first + COPY_LINKS, `${digits(later)} more`),
  );
}

/** @param {number} step */
export function moveCopy(step) {
  if (!shownCopy) return;
  const { group, copy } = shownCopy;
  const count = group.distances.length;
  amendRoute({ group: group.id, copy: String(((copy + step + count) % count) + 1) });
}
