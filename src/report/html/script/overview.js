// The first view: totals, the treemap, and who shares code with whom.

/** @import { Branch, Share } from "./folders.js" */
/** @import { Route } from "./route.js" */
import { report } from "./data.js";
import { byId, counted, digits, element, onAttention, visible } from "./dom.js";
import { filesIn, sharesWithin, trailTo } from "./folders.js";
import { linkTo } from "./route.js";
import { squarify } from "./treemap.js";

const MOST_BARS = 30;
const MOST_FILE_BARS = 12;
const MOST_PARTNERS = 5;
const HOTTEST_PERCENT = 50;
const MAP_HINT = "Area is lines of code. Choose a folder to open it, or a file to see its clones.";

let shownMap = { folder: trailTo("/")[0], shares: /** @type {Share[]} */ ([]) };
/** @type {Map<HTMLElement, Branch>} */
const tiles = new Map();

export function setUpOverview() {
  const { summary } = report;
  /** @type {(value: string, label: string, detail: string) => HTMLElement} */
  const figure = (value, label, detail) =>
    element("div.figure", {}, element("strong", {}, value), ` ${label}`, element("p.faint", {}, detail));
  /** @type {(count: number, noun: string, detail: string) => HTMLElement} */
  const tally = (count, noun, detail) => figure(digits(count), count === 1 ? noun : `${noun}s`, detail);
  const lines = `${digits(summary.duplicated_lines)} of ${counted(summary.lines, "line")}`;
  byId("figures").append(
    figure(`${summary.duplicated_percent}%`, "duplicated", lines),
    tally(summary.groups, "clone group", `with ${counted(summary.copies, "copy", "copies")}`),
    tally(summary.suspects, "suspect", "where a rename may be forgotten"),
    tally(summary.files, "file", counted(summary.tokens, "token")),
  );
  describeScan();
  onAttention(byId("treemap"), ".tile", (tile) => explainTile(tile ? tiles.get(tile) : undefined));
  new ResizeObserver(drawTiles).observe(byId("treemap"));
}

function describeScan() {
  const { settings, skipped, summary, version } = report;
  const rules = [
    `at least ${settings.min_len} tokens`,
    `at most ${counted(settings.k, "mismatch", "mismatches")}`,
    settings.literals === "exact" ? "equal literals" : "literals may be renamed",
    settings.max_gap > 0 && `gaps of up to ${settings.max_gap} tokens`,
    settings.raw && "no noise rules",
  ];
  const about = byId("about");
  about.append(element("p", {}, `clonefind ${version}: ${rules.filter(Boolean).join(", ")}.`));
  const unsupported = Object.entries(summary.unsupported).map(([type, count]) => `${count} .${type}`);
  if (unsupported.length) {
    about.append(element("p", {}, `Not scanned, for lack of a grammar: ${unsupported.join(", ")}.`));
  }
  if (skipped.length) {
    const files = element("p", {}, skipped.map(({ path, reason }) => `${path}: ${reason}`).join("\n"));
    const title = element("summary", {}, `${counted(skipped.length, "file")} skipped`);
    about.append(element("details", {}, title, files));
  }
}

/** @param {Route} route */
export function showOverview(route) {
  const trail = trailTo(route.folder ?? "/");
  const folder = trail[trail.length - 1];
  const hadFocus = byId("overview").contains(document.activeElement);
  shownMap = { folder, shares: sharesWithin(trail) };
  const crumbs = trail.flatMap(({ name, path }) => [
    element("a", { href: linkTo({ folder: path }) }, name.replace(/(.)\/$/, "$1")),
    " / ",
  ]);
  const clones = linkTo({ view: "clones", path: trail.length > 1 ? folder.path : "" });
  byId("crumbs").replaceChildren(...crumbs, element("a", { href: clones }, "see its clones"));
  drawTiles();
  if (hadFocus) tiles.keys().next().value?.focus({ preventScroll: true });

  const sharing = shownMap.shares.slice(0, MOST_BARS).map(({ sides: [one, other], lines }) => ({
    label: `${nameFromMap(one)} ↔ ${nameFromMap(other)}`,
    route: { path: one.path, with: other.path },
    lines,
  }));
  drawBars(byId("sharing"), sharing, "Nothing here shares code with another folder or file.");
  const files = filesIn(folder).filter((file) => file.duplicated > 0);
  const worst = files.sort((a, b) => b.duplicated - a.duplicated).slice(0, MOST_FILE_BARS);
  /** @param {Branch} file */
  const bar = (file) => ({ label: nameFromMap(file), route: { path: file.path }, lines: file.duplicated });
  drawBars(byId("worst-files"), worst.map(bar), "Nothing here is duplicated.");
}

/** @param {Branch} branch */
function nameFromMap({ path }) {
  return path.startsWith(shownMap.folder.path) ? path.slice(shownMap.folder.path.length) : path;
}

/**
 * @param {HTMLElement} container
 * @param {{label: string, route: Route, lines: number}[]} bars Longest first.
 * @param {string} otherwise
 */
function drawBars(container, bars, otherwise) {
  const drawn = bars.map(({ label, route, lines }) =>
    element(
      "a.bar",
      { href: linkTo({ view: "clones", ...route }), title: visible(label) },
      element("span.clip", {}, label),
      element("span.faint", {}, digits(lines)),
      element("i", { style: `width: ${(100 * lines) / bars[0].lines}%` }),
    ),
  );
  container.replaceChildren(...(drawn.length ? drawn : [element("p.empty", {}, otherwise)]));
}

/** @param {Branch} branch */
function percentOf({ duplicated, lines }) {
  return Math.round((1000 * duplicated) / lines) / 10;
}

/** @param {Branch} branch */
function describeBranch(branch) {
  return visible(`${branch.name}: ${percentOf(branch)}% of ${counted(branch.lines, "line")} duplicated`);
}

function drawTiles() {
  const map = byId("treemap");
  if (!map.clientWidth) return;
  const branches = [...shownMap.folder.children.values()].filter((branch) => branch.lines > 0);
  branches.sort((a, b) => b.lines - a.lines);
  const rectangles = squarify(branches.map(({ lines }) => lines), map.clientWidth, map.clientHeight);
  tiles.clear();
  const drawn = document.createDocumentFragment();
  for (const [index, branch] of branches.entries()) {
    const { x, y, width, height } = rectangles[index];
    const heat = Math.min(100, (100 * percentOf(branch)) / HOTTEST_PERCENT);
    const { path, children } = branch;
    const tile = element(
      "a.tile",
      {
        href: linkTo(children.size ? { folder: path } : { view: "clones", path }),
        "aria-label": describeBranch(branch),
        style: `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px; --heat: ${heat}%`,
      },
      width > 44 && height > 22 && element("b.clip", {}, branch.name),
      width > 44 && height > 38 && element("span", {}, `${percentOf(branch)}%`),
    );
    tiles.set(tile, branch);
    drawn.append(tile);
  }
  map.replaceChildren(drawn);
  explainTile(undefined);
}

/**
 * Spells a tile out, and outlines those that it shares most with.
 * @param {Branch | undefined} branch
 */
function explainTile(branch) {
  const own = shownMap.shares.filter(({ sides }) => branch && sides.includes(branch));
  const partners = own.slice(0, MOST_PARTNERS).flatMap(({ sides }) => sides.filter((it) => it !== branch));
  for (const [tile, other] of tiles) tile.classList.toggle("partner", partners.includes(other));
  const names = partners.length ? `; shares most with ${partners.map(nameFromMap).join(", ")}` : "";
  byId("tile-detail").textContent = branch ? describeBranch(branch) + visible(names) : MAP_HINT;
}
