// The scanned files as a tree, and the code that its branches share.

/** @import { Group } from "./types.js" */
import { report } from "./data.js";
import { distinctName } from "./names.js";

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
export const lineages = report.files.map(([path]) => {
  const lineage = [root];
  for (const name of path.split(/(?<=\/)/)) {
    const parent = lineage[lineage.length - 1];
    const child = parent.children.get(name) ?? newBranch(name, parent.path + name);
    parent.children.set(name, child);
    lineage.push(child);
  }
  return lineage;
});

/** For each file, whether the pairs count it. */
let isCounted = report.files.map(() => true);

/** @param {boolean} withTests */
export function weighBranches(withTests) {
  isCounted = report.files.map(([, isTest]) => withTests || !isTest);
  for (const branch of lineages.flat()) branch.lines = branch.duplicated = 0;
  report.files.forEach(([, , all, outsideTests], file) => {
    const [lines, duplicated] = withTests ? all : outsideTests;
    for (const branch of lineages[file]) {
      branch.lines += lines;
      branch.duplicated += duplicated;
    }
  });
}

/**
 * The folders from the root to a path, and on through any whose lines are all in one folder.
 * @param {string} path
 */
export function trailTo(path) {
  const trail = [root];
  for (;;) {
    const children = [...trail[trail.length - 1].children.values()];
    const weighty = children.filter(({ lines }) => lines > 0);
    const next = weighty.length === 1 ? weighty[0] : children.find((it) => path.startsWith(it.path));
    if (!next?.children.size) return trail;
    trail.push(next);
  }
}

/** @param {Branch} branch @returns {Branch[]} */
export function filesIn(branch) {
  return branch.children.size ? [...branch.children.values()].flatMap(filesIn) : [branch];
}

/**
 * A folder's name, or a file's with the folders that tell it from its namesakes.
 * @param {Branch} branch
 */
export function nameOf({ name, path, children }) {
  return children.size ? name : distinctName(path.slice(1));
}

/**
 * A branch's path from a folder, or from the root if it lies elsewhere. Never less than its name.
 * @param {Branch} folder
 * @param {Branch} branch
 */
export function nameFrom(folder, branch) {
  const { path } = branch;
  if (branch === folder || !path.startsWith(folder.path)) return path;
  const [relative, name] = [path.slice(folder.path.length), nameOf(branch)];
  return relative.length < name.length ? name : relative;
}

/**
 * The lines that each child of a folder shares with other branches of its depth, most first.
 * @param {Branch[]} trail
 * @param {Group[]} groups
 */
export function sharesWithin(trail, groups) {
  const branches = lineages.map((lineage) => lineage[Math.min(trail.length, lineage.length - 1)]);
  return sharesBetween(trail[trail.length - 1], groups, (files) => files.map((file) => branches[file]));
}

/**
 * Adds up the lines of the copies that have a side in a folder, by pair of branches, most first.
 * @param {Branch} folder
 * @param {Group[]} groups
 * @param {(files: number[]) => Branch[]} branchesOf The two that a copy between two files counts for.
 */
export function sharesBetween(folder, groups, branchesOf) {
  const isInside = lineages.map((lineage) => lineage.includes(folder));
  /** @type {Map<string, Share>} */
  const shares = new Map();
  for (const { places } of groups) {
    const [[reference] = [], ...copies] = places.filter(([file]) => isCounted[file]);
    if (reference === undefined) continue;
    for (const [file, first, last] of copies) {
      const sides = branchesOf([reference, file]).sort((a, b) => (a.path < b.path ? -1 : 1));
      if (sides[0] === sides[1] || !(isInside[file] || isInside[reference])) continue;
      const key = `${sides[0].path}\0${sides[1].path}`;
      shares.set(key, { sides, lines: (shares.get(key)?.lines ?? 0) + last - first + 1 });
    }
  }
  return [...shares.values()].sort((a, b) => b.lines - a.lines);
}
