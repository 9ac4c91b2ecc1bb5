// Reads the report that is embedded in the page.

/** @import { FindingCode, Index, Place } from "./types.js" */
import { byId } from "./dom.js";

/** @type {Index} */
export const report = JSON.parse(byId("index").textContent ?? "");

/** Only the latest pack is kept open: all of them together can be large. */
let openPack = { id: "", findings: Promise.resolve(/** @type {FindingCode[]} */ ([])) };

/**
 * @param {"groups" | "suspects"} kind
 * @param {number} index
 */
export async function codeOf(kind, index) {
  const id = `${kind}-${Math.floor(index / report.findingsPerPack)}`;
  if (openPack.id !== id) {
    const bytes = Uint8Array.from(atob(byId(id).textContent ?? ""), (byte) => byte.charCodeAt(0));
    const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    openPack = { id, findings: new Response(json).json() };
  }
  return (await openPack.findings)[index % report.findingsPerPack];
}

/** @param {Place} place */
export function pathOf([file]) {
  return report.files[file][0];
}

/** @param {Place} place */
export function labelOf(place, name = pathOf(place)) {
  const [, first, last] = place;
  return `${name}:${first}${first === last ? "" : `–${last}`}`;
}
