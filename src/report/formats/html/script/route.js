// All that the reader has chosen is in the address, so that any state can be linked to.

import { report } from "./data.js";

/** @typedef {Record<string, string>} Route */

/** @param {string} link Starts with `#`. @returns {Route} */
export function routeOf(link) {
  return Object.fromEntries(new URLSearchParams(link.slice(1)));
}

export function currentRoute() {
  return routeOf(location.hash);
}

/**
 * Takes what `--show` takes, the start of the id of any kind of finding, alone or as `group` or `suspect`.
 * @param {Route} route
 * @returns {Route | undefined} The same with that finding's whole id, if it lacked that.
 */
export function withWholeId(route) {
  const alone = Object.keys(route).find((key) => /^[\da-f]+$/i.test(key));
  const start = (alone ?? route.group ?? route.suspect)?.toLowerCase();
  if (!start) return undefined;
  /** @param {{id: string}} finding */
  const isNamed = ({ id }) => id.startsWith(start);
  /** @type {Route[]} */
  const named = [
    ...report.groups.filter(isNamed).map(({ id }) => ({ group: id })),
    ...report.families.filter(isNamed).map(({ groups }) => ({ group: groups[0] })),
    ...report.suspects.filter(isNamed).map(({ id }) => ({ suspect: id })),
    ...report.twins.filter(isNamed).map(() => ({ view: "overview" })),
  ];
  const found = named.length === 1 ? named[0] : alone && { group: alone };
  const isWhole = !found || Object.entries(found).every(([key, id]) => route[key] === id);
  return isWhole ? undefined : { ...route, group: "", suspect: "", ...found };
}

/** @param {Route} route */
export function viewOf(route) {
  if (route.group || route.family || route.view === "clones") return "clones";
  return route.suspect || route.view === "suspects" ? "suspects" : "overview";
}

/** @param {{test: boolean}} finding A group or a family. @param {Route} route */
export function isHiddenTest({ test }, route) {
  return test && route.tests === "hide";
}

/**
 * Tests stay hidden from one view to the next, unless the route says otherwise.
 * @param {Route} route
 */
export function linkTo(route) {
  const entries = Object.entries({ ...route, tests: route.tests ?? currentRoute().tests });
  return `#${new URLSearchParams(entries.filter(([, value]) => value))}`;
}

/**
 * Changes part of the route without adding to the history.
 * @param {Route} changes
 */
export function amendRoute(changes) {
  history.replaceState(history.state, "", linkTo({ ...currentRoute(), ...changes }));
  dispatchEvent(new Event("hashchange"));
}
