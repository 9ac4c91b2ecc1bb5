// Draws the treemap: a tile for each child of a folder, and in it a cell for each file.

/** @import { Branch, Share } from "./folders.js" */
/** @import { Rectangle } from "./treemap.js" */
import { byId, counted, element, onAttention, visible } from "./dom.js";
import { filesIn, nameFrom, nameOf } from "./folders.js";
import { linkTo } from "./route.js";
import { squarify } from "./treemap.js";

const MOST_PARTNERS = 5;
const HOTTEST_PERCENT = 50;
const LABEL_HEIGHT = 19;
const NARROWEST_LABEL = 40;
/** In square pixels. Where files are smaller, their folder's colour stands for them. */
const SMALLEST_CELL = 30;
const MAP_HINT = "Area is lines of code. Choose a tile to look inside.";

/** @type {{folder: Branch, shares: Share[]} | undefined} */
let mapped;
/** @type {Map<Element | null, Branch>} */
const branchOfTile = new Map();

export function setUpTiles() {
  onAttention(byId("treemap"), ".tile", (tile) => explainTile(branchOfTile.get(tile)));
  new ResizeObserver(drawTiles).observe(byId("treemap"));
}

/** @param {Branch} folder @param {Share[]} shares */
export function showTiles(folder, shares) {
  mapped = { folder, shares };
  drawTiles();
}

/** @param {Branch} branch */
function percentOf({ duplicated, lines }) {
  return Math.round((1000 * duplicated) / lines) / 10;
}

/** @param {Branch} branch */
function describeBranch(branch) {
  return visible(`${nameOf(branch)}: ${percentOf(branch)}% of ${counted(branch.lines, "line")} duplicated`);
}

/** @param {Branch[]} branches @param {number} width @param {number} height */
function layOut(branches, width, height) {
  const sorted = branches.filter(({ lines }) => lines > 0).sort((a, b) => b.lines - a.lines);
  const rectangles = squarify(sorted.map(({ lines }) => lines), width, height);
  return sorted.map((branch, index) => ({ branch, ...rectangles[index] }));
}

/** @param {Rectangle & {branch: Branch}} box */
function styleOf({ branch, x, y, width, height }) {
  const heat = Math.min(100, (100 * percentOf(branch)) / HOTTEST_PERCENT);
  return `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px; --heat: ${heat}%`;
}

/** @param {Rectangle & {branch: Branch}} box */
function tileOf(box) {
  const { branch, width, height } = box;
  const isFolder = branch.children.size > 0;
  const href = linkTo(isFolder ? { folder: branch.path } : { view: "clones", path: branch.path });
  const tile = element("a.tile", { href, "aria-label": describeBranch(branch), style: styleOf(box) });
  if (width < NARROWEST_LABEL || height <= LABEL_HEIGHT + 3) return tile;

  tile.append(element("p", {}, element("b.clip", {}, nameOf(branch)), element("span", {}, `${percentOf(branch)}%`)));
  for (const cell of isFolder ? layOut(filesIn(branch), width, height - LABEL_HEIGHT) : []) {
    if (cell.width * cell.height < SMALLEST_CELL) break;
    const style = styleOf({ ...cell, y: cell.y + LABEL_HEIGHT });
    const hasRoom = cell.width > 2 * NARROWEST_LABEL && cell.height > 2 * LABEL_HEIGHT;
    const title = describeBranch(cell.branch);
    tile.append(element("span.cell.clip", { style, title }, hasRoom && nameOf(cell.branch)));
  }
  return tile;
}

function drawTiles() {
  const map = byId("treemap");
  if (!mapped || !map.clientWidth) return;
  const focused = branchOfTile.get(document.activeElement);
  branchOfTile.clear();
  map.replaceChildren();
  explainTile(undefined);
  for (const box of layOut([...mapped.folder.children.values()], map.clientWidth, map.clientHeight)) {
    const tile = map.appendChild(tileOf(box));
    branchOfTile.set(tile, box.branch);
    if (box.branch === focused) tile.focus({ preventScroll: true });
  }
}

/**
 * Spells a tile out, and outlines those that it shares most with.
 * @param {Branch | undefined} branch
 */
function explainTile(branch) {
  if (!mapped) return;
  const { folder, shares } = mapped;
  const own = shares.filter(({ sides }) => branch && sides.includes(branch)).slice(0, MOST_PARTNERS);
  const partners = own.flatMap(({ sides }) => sides.filter((side) => side !== branch));
  for (const [tile, other] of branchOfTile) tile?.classList.toggle("partner", partners.includes(other));
  const names = visible(partners.map((partner) => nameFrom(folder, partner)).join(", "));
  const detail = branch && describeBranch(branch) + (names && `; shares most with ${names}`);
  byId("tile-detail").textContent = detail ?? MAP_HINT;
}
