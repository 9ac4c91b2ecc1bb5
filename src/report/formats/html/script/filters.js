// Tells which groups pass the filters, and by which two of their places.

/** @import { Route } from "./route.js" */
/** @import { Group, Pair } from "./types.js" */
import { report } from "./data.js";
import { familyOfGroup } from "./families.js";
import { isHiddenTest } from "./route.js";

/** @type {Record<string, string>} */
const WILDCARDS = { "**/": "(.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
const rootedPaths = report.files.map(([path]) => `/${path.replaceAll("\\", "/")}`);

/**
 * A text that starts with `/` matches from the root, and any other anywhere, in either case.
 * With a wildcard it has to match whole names, up to the end.
 * @param {string} text
 */
function patternOf(text) {
  const source = text.replace(/\*{2,}\/|\*+|\W/g, (sign) => WILDCARDS[sign.replace(/\*{2,}/, "**")] ?? `\\${sign}`);
  const end = /[*?]/.test(text) && !text.endsWith("/") ? "$" : "";
  return text.startsWith("/") ? new RegExp(`^${source}${end}`) : new RegExp(`${end && "(^|/)"}${source}${end}`, "i");
}

/**
 * Tests a place's path and the names of its functions. A path may be typed as a shell or the terminal's report has it.
 * @returns {(group: Group, place: number) => boolean}
 */
function placeFilter(typed = "") {
  const text = typed.trim().replaceAll("\\", "/").replace(/^(\.\.?\/)+|:\d[\d:–-]*$/g, "");
  const [pattern, isWholePath] = [patternOf(text), rootedPaths.includes(text)];
  const files = rootedPaths.map((path) => (isWholePath ? path === text : pattern.test(path)));
  return ({ places, functions }, place) => files[places[place][0]] || functions[place].some((name) => pattern.test(name));
}

/**
 * Gives a group's first two places that pass, one by each text.
 * @param {Route} route
 * @returns {(group: Group) => Pair | undefined}
 */
export function pairFilter(route) {
  const [isFound, isSharer] = [placeFilter(route.path), placeFilter(route.with)];
  return (group) => {
    const { language, tokens, places, distances } = group;
    const isElsewhere = route.family && !familyOfGroup.get(group)?.id.startsWith(route.family);
    const isOfOtherKind = (route.language && language !== route.language) || tokens < Number(route.tokens);
    if (isHiddenTest(group, route) || isElsewhere || isOfOtherKind) return undefined;
    const near = [...places.keys()].filter((at) => !at || !route.distance || distances[at - 1] === Number(route.distance));
    const sharers = near.filter((at) => isSharer(group, at));
    for (const one of near.filter((at) => isFound(group, at))) {
      const other = sharers.find((at) => at !== one);
      if (other !== undefined) return { left: Math.min(one, other), right: Math.max(one, other) };
    }
    return undefined;
  };
}
