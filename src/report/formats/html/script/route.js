// All that the reader has chosen is in the address, so that any state can be linked to.

/** @typedef {Record<string, string>} Route */

/** @returns {Route} */
export function currentRoute() {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** @param {Route} route */
export function viewOf(route) {
  if (route.group || route.view === "clones") return "clones";
  return route.suspect || route.view === "suspects" ? "suspects" : "overview";
}

/** @param {Route} route */
export function linkTo(route) {
  return `#${new URLSearchParams(Object.entries(route).filter(([, value]) => value))}`;
}

/**
 * Changes part of the route without adding to the history.
 * @param {Route} changes
 */
export function amendRoute(changes) {
  history.replaceState(null, "", linkTo({ ...currentRoute(), ...changes }));
  dispatchEvent(new Event("hashchange"));
}
