// Starts the page, and sends the address and the keys to the view that they are meant for.

import { groupList, setUpClones, showClones } from "./clones.js";
import { report } from "./data.js";
import { byId, digits, element, visible } from "./dom.js";
import { movePlace } from "./group.js";
import { setUpOverview, showOverview } from "./overview.js";
import { keepingPlace } from "./position.js";
import { amendRoute, currentRoute, linkTo, routeOf, viewOf, withWholeId } from "./route.js";
import { showSuspects, suspectList } from "./suspects.js";
import { setUpTwins } from "./twins.js";

const VIEWS = { overview: showOverview, clones: showClones, suspects: showSuspects };
const THEME_KEY = "clonefind-theme";
const help = /** @type {HTMLDialogElement} */ (byId("help"));
const hideTests = /** @type {HTMLInputElement} */ (byId("hide-tests"));

function showRoute() {
  const whole = withWholeId(currentRoute());
  if (whole) history.replaceState(history.state, "", linkTo(whole));
  const route = currentRoute();
  const view = viewOf(route);
  hideTests.checked = route.tests === "hide";
  keepingPlace(view, () => {
    for (const name of Object.keys(VIEWS)) {
      byId(name).hidden = name !== view;
      const tab = byId(`tab-${name}`);
      tab.setAttribute("aria-current", String(name === view));
      // Each tab leads back to where the reader left it, but among all families.
      const left = name === view ? { view, ...route } : routeOf(tab.getAttribute("href") ?? "#");
      tab.setAttribute("href", linkTo({ ...left, family: "", tests: route.tests }));
    }
    return VIEWS[view](route);
  });
}

/** @param {string} [chosen] Without it, the theme that was chosen last. */
function setTheme(chosen) {
  const { dataset } = document.documentElement;
  if (chosen) dataset.theme = chosen;
  try {
    if (chosen) localStorage[THEME_KEY] = chosen;
    else if (localStorage[THEME_KEY]) dataset.theme = localStorage[THEME_KEY];
  } catch {
    // A page in a sandbox, as CI servers show it, has no storage.
  }
}

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  setTheme((document.documentElement.dataset.theme ?? system) === "dark" ? "light" : "dark");
}

function focusPathFilter() {
  if (viewOf(currentRoute()) !== "clones") {
    history.pushState(null, "", byId("tab-clones").getAttribute("href"));
    showRoute();
  }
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
    ...(view === "clones" && {
      n: () => movePlace("right", 1),
      p: () => movePlace("right", -1),
      N: () => movePlace("left", 1),
      P: () => movePlace("left", -1),
    }),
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
byId("group-count").textContent = digits(report.groups.length);
byId("suspect-count").textContent = digits(report.suspects.length);
byId("notes").append(...report.notes.map((note) => element("p", {}, note)));
byId("theme").addEventListener("click", switchTheme);
byId("keys").addEventListener("click", () => help.showModal());
hideTests.addEventListener("change", () => amendRoute({ tests: hideTests.checked ? "hide" : "" }));
setTheme();
setUpTwins();
setUpOverview();
setUpClones();
addEventListener("keydown", obeyKey);
addEventListener("hashchange", showRoute);
showRoute();
