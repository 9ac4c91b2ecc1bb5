// Pairs the folders that hold the copies, however deep they lie.

/** @import { Branch, Share } from "./folders.js" */
/** @import { Group } from "./types.js" */
import { lineages, sharesBetween } from "./folders.js";

/**
 * The pairs with a side in this folder, most lines first. Files of one folder are paired themselves.
 * @param {Branch} folder
 * @param {Group[]} groups
 * @returns {Share[]}
 */
export function pairsIn(folder, groups) {
  return sharesBetween(folder, groups, (files) => {
    const folders = files.map((file) => lineages[file][lineages[file].length - 2]);
    return folders[0] === folders[1] ? files.map((file) => lineages[file][lineages[file].length - 1]) : folders;
  });
}

/**
 * The path filter for one side. It leaves out subfolders, since one may be the other side.
 * @param {Branch} side
 */
export function filterFor({ path, children }) {
  return children.size ? `${path}*` : path;
}
