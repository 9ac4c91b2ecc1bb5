// All that the reader has chosen is in the address, so that any state can be linked to.

/** @typedef {Record<string, string>} Route */

/** @param {string} link Starts with `#`. @returns {Route} */
export function routeOf(link) {
  return Object.fromEntries(new URLSearchParams(link.slice(1)));
}

export function currentRoute() {
  return routeOf(location.hash);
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
  history.replaceState(null, "", linkTo({ ...currentRoute(), ...changes }));
  dispatchEvent(new Event("hashchange"));
}
