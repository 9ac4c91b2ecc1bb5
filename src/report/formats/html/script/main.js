// Starts the page, and sends the address and the keys to the view that they are meant for.

import { groupList, moveCopy, setUpClones, showClones } from "./clones.js";
import { report } from "./data.js";
import { byId, digits, element, visible } from "./dom.js";
import { setUpOverview, showOverview } from "./overview.js";
import { amendRoute, currentRoute, linkTo, routeOf, viewOf } from "./route.js";
import { showSuspects, suspectList } from "./suspects.js";
import { setUpTwins } from "./twins.js";

const VIEWS = { overview: showOverview, clones: showClones, suspects: showSuspects };
const help = /** @type {HTMLDialogElement} */ (byId("help"));
const hideTests = /** @type {HTMLInputElement} */ (byId("hide-tests"));

function showRoute() {
  const route = currentRoute();
  const view = viewOf(route);
  for (const name of Object.keys(VIEWS)) {
    byId(name).hidden = name !== view;
    const tab = byId(`tab-${name}`);
    tab.setAttribute("aria-current", String(name === view));
    // Each tab leads back to where the reader left it.
    const left = name === view ? { view, ...route } : routeOf(tab.getAttribute("href") ?? "#");
    tab.setAttribute("href", linkTo({ ...left, tests: route.tests }));
  }
  hideTests.checked = route.tests === "hide";
  VIEWS[view](route);
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? system) === "dark" ? "light" : "dark";
}

function focusPathFilter() {
  if (viewOf(currentRoute()) !== "clones") amendRoute({ view: "clones", suspect: "" });
  byId("filters").querySelector("input")?.focus();
}

/** @param {KeyboardEvent} event */
function obeyKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || help.open) return;
  if (byId("filters").contains(document.activeElement)) {
    if (event.key !== "Escape") return;
    event.preventDefault();
    byId("group-list").focus();
    return;
  }
  const view = viewOf(currentRoute());
  const list = { overview: undefined, clones: groupList, suspects: suspectList }[view];
  /** @type {Record<string, () => void>} */
  const actions = {
    1: () => byId("tab-overview").click(),
    2: () => byId("tab-clones").click(),
    3: () => byId("tab-suspects").click(),
    j: () => list?.move(1),
    k: () => list?.move(-1),
    ...(view === "clones" && { n: () => moveCopy(1), p: () => moveCopy(-1) }),
    t: switchTheme,
    "/": focusPathFilter,
    "?": () => help.showModal(),
  };
  if (!Object.hasOwn(actions, event.key)) return;
  event.preventDefault();
  actions[event.key]();
}

document.title = `clonefind: ${visible(report.name)}`;
byId("name").textContent = visible(report.name);
byId("group-count").textContent = digits(report.summary.groups);
byId("suspect-count").textContent = digits(report.summary.suspects);
byId("suspect-count").classList.toggle("alarm", report.suspects[0]?.confidence === "likely");
byId("notes").append(...report.notes.map((note) => element("p", {}, note)));
byId("theme").addEventListener("click", switchTheme);
byId("keys").addEventListener("click", () => help.showModal());
hideTests.addEventListener("change", () => amendRoute({ tests: hideTests.checked ? "hide" : "" }));
setUpTwins();
setUpOverview();
setUpClones();
addEventListener("keydown", obeyKey);
addEventListener("hashchange", showRoute);
showRoute();
