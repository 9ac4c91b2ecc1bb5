// The scanned files as a tree, and the code that its branches share.

import { report } from "./data.js";

/**
 * @typedef {object} Branch A folder or a file.
 * @property {string} name
 * @property {string} path With a leading `/`, and a trailing one for a folder.
 * @property {number} lines
 * @property {number} duplicated
 * @property {Map<string, Branch>} children
 *
 * @typedef {{sides: Branch[], lines: number}} Share
 */

/** @param {string} name @param {string} path @returns {Branch} */
function newBranch(name, path) {
  return { name, path, lines: 0, duplicated: 0, children: new Map() };
}

const root = newBranch(report.name || "/", "/");

/** For each file, the branches from the root down to it. */
const lineages = report.files.map(([path, lines, duplicated]) => {
  const lineage = [root];
  for (const name of path.split(/(?<=\/)/)) {
    const parent = lineage[lineage.length - 1];
    const child = parent.children.get(name) ?? newBranch(name, parent.path + name);
    parent.children.set(name, child);
    lineage.push(child);
  }
  for (const branch of lineage) {
    branch.lines += lines;
    branch.duplicated += duplicated;
  }
  return lineage;
});

/**
 * The folders from the root to a path, and on through any that hold only one folder.
 * @param {string} path
 */
export function trailTo(path) {
  const trail = [root];
  for (;;) {
    const children = [...trail[trail.length - 1].children.values()];
    const next = children.length === 1 ? children[0] : children.find((it) => path.startsWith(it.path));
    if (!next?.children.size) return trail;
    trail.push(next);
  }
}

/** @param {Branch} branch @returns {Branch[]} */
export function filesIn(branch) {
  return branch.children.size ? [...branch.children.values()].flatMap(filesIn) : [branch];
}

/**
 * A branch's path from a folder, or from the root if it lies elsewhere.
 * @param {Branch} folder
 * @param {Branch} branch
 */
export function nameFrom(folder, { path }) {
  return path.startsWith(folder.path) ? path.slice(folder.path.length) : path;
}

/**
 * The lines that each child of a folder shares with other branches of its depth, most first.
 * @param {Branch[]} trail
 */
export function sharesWithin(trail) {
  const depth = trail.length;
  const isInside = lineages.map((lineage) => lineage[depth - 1] === trail[depth - 1]);
  const branches = lineages.map((lineage) => lineage[Math.min(depth, lineage.length - 1)]);
  /** @type {Map<string, Share>} */
  const shares = new Map();
  for (const { places: [[reference], ...copies] } of report.groups) {
    for (const [file, first, last] of copies) {
      if (branches[file] === branches[reference] || !(isInside[file] || isInside[reference])) continue;
      const sides = [branches[reference], branches[file]].sort((a, b) => (a.path < b.path ? -1 : 1));
      const key = `${sides[0].path}\0${sides[1].path}`;
      shares.set(key, { sides, lines: (shares.get(key)?.lines ?? 0) + last - first + 1 });
    }
  }
  return [...shares.values()].sort((a, b) => b.lines - a.lines);
}
