// Short names for files, which still tell apart those that are called the same.

/** @import { Place } from "./types.js" */
import { labelOf, pathOf, report } from "./data.js";

/**
 * `c`, `b/c` and `a/b/c` for `a/b/c`.
 * @param {string} path
 */
function endingsOf(path) {
  const parts = path.split("/");
  return parts.map((_, folders) => parts.slice(-1 - folders).join("/"));
}

/** @type {Map<string, number>} */
const filesWithEnding = new Map();
for (const ending of report.files.flatMap(([path]) => endingsOf(path))) {
  filesWithEnding.set(ending, (filesWithEnding.get(ending) ?? 0) + 1);
}

/**
 * A file's name, after as many of its folders as it takes to fit no other file.
 * @param {string} path Without a leading `/`.
 */
export function distinctName(path) {
  return endingsOf(path).find((ending) => filesWithEnding.get(ending) === 1) ?? path;
}

/** @param {Place} place */
export function shortLabelOf(place) {
  return labelOf(place, distinctName(pathOf(place)));
}
