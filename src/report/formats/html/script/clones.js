// The view of the clone groups: the filters and the list.

/** @import { Route } from "./route.js" */
import { labelOf, report } from "./data.js";
import { byId, counted, digits, element, visible } from "./dom.js";
import { pairFilter } from "./filters.js";
import { showGroup, showNoGroup } from "./group.js";
import { FindingList } from "./list.js";
import { shortLabelOf } from "./names.js";
import { amendRoute, linkTo } from "./route.js";

const filterForm = /** @type {HTMLFormElement} */ (byId("filters"));
const filterFields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...filterForm.elements]);
export const groupList = new FindingList(byId("group-list"), describeGroup);
let passingPair = pairFilter({});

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
    amendRoute({ view: "clones", family: "", group: "", left: "", copy: "", ...values });
  });
}

/** @param {number} index */
function describeGroup(index) {
  const { id, tokens, places, functions, distances } = report.groups[index];
  const { left = 0, right = 1 } = passingPair(report.groups[index]) ?? {};
  const names = [...new Set([...functions[left], ...functions[right]])].join(", ");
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
  const content = [title, line(left, names && ` · ${size}`), line(right, more)];
  return { route: { group: id, left: "", copy: "" }, content };
}

/** @param {Route} route @param {number} passing @returns {boolean} Whether any filter is on. */
function showFilters(route, passing) {
  for (const field of filterFields) {
    const value = route[field.name] ?? "";
    if (field.value !== value) field.value = value;
  }
  const family = report.families.find(({ id }) => id.startsWith(route.family));
  byId("family-filter").hidden = !route.family;
  byId("family-filter").setAttribute("href", linkTo({ ...route, view: "clones", family: "" }));
  byId("family-name").textContent = visible(`Family: ${family?.title ?? route.family}`);

  const hidesTests = route.tests === "hide";
  const isFiltered = hidesTests || Boolean(route.family) || filterFields.some(({ name }) => route[name]);
  const all = counted(report.groups.length, "group");
  byId("tally").textContent = isFiltered ? `${digits(passing)} of ${all}` : `${all}, most worth fixing first`;
  byId("clear").hidden = !isFiltered;
  byId("clear").setAttribute("href", linkTo({ view: "clones", ...(hidesTests && { tests: "" }) }));
  return isFiltered;
}

/** @param {Route} route */
export async function showClones(route) {
  const { groups } = report;
  passingPair = pairFilter(route);
  const passing = [...groups.keys()].filter((index) => passingPair(groups[index]));
  const isFiltered = showFilters(route, passing.length);
  const index = route.group ? groups.findIndex(({ id }) => id === route.group) : (passing[0] ?? -1);
  groupList.show(passing, index);
  if (index >= 0) await showGroup(index, route, passingPair(groups[index]));
  else if (route.group) showNoGroup("This report has no such group.");
  else showNoGroup(isFiltered ? "No group passes these filters." : "This report has no clones.");
}
