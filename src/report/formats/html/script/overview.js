// The first view: the totals, the families, the treemap, and who shares code with whom.

/** @import { Branch } from "./folders.js" */
/** @import { Route } from "./route.js" */
import { pathOf, report } from "./data.js";
import { byId, counted, digits, element, visible } from "./dom.js";
import { showFamilies } from "./families.js";
import { filesIn, nameFrom, sharesWithin, trailTo, weighBranches } from "./folders.js";
import { setUpTrend } from "./history.js";
import { filterFor, pairsIn } from "./pairs.js";
import { amendRoute, linkTo } from "./route.js";
import { setUpTiles, showTiles } from "./tiles.js";

const MOST_BARS = 30;
const MOST_FILE_BARS = 12;
const MOST_SUSPECTS = 5;
const mapTests = /** @type {HTMLInputElement} */ (byId("map-tests"));
const hasOnlyTests = report.outsideTests.lines === 0;

export function setUpOverview() {
  const { summary, withTests, outsideTests } = report;
  /** @type {(value: string, label: string, detail: string) => HTMLElement} */
  const figure = (value, label, detail) =>
    element("div.figure", {}, element("strong", {}, value), ` ${label}`, element("p.faint", {}, detail));
  /** @type {(count: number, noun: string, detail: string) => HTMLElement} */
  const tally = (count, noun, detail) => figure(digits(count), count === 1 ? noun : `${noun}s`, detail);
  const hasBoth = !hasOnlyTests && outsideTests.lines !== withTests.lines;
  const { lines, duplicated, percent } = hasBoth ? outsideTests : withTests;
  const detail = `${digits(duplicated)} of ${counted(lines, "line")}${hasBoth ? `; ${withTests.percent}% with tests` : ""}`;
  // New clones alone tell nothing of how much is duplicated.
  byId("overview").classList.toggle("only-new", report.isOnlyNew);
  byId("figures").append(
    figure(`${percent}%`, hasBoth ? "duplicated outside tests" : "duplicated", detail),
    tally(summary.groups, "clone group", `with ${counted(summary.copies, "copy", "copies")}`),
    tally(summary.suspects, "suspect", "where a rename may be forgotten"),
    tally(summary.files, "file", counted(summary.tokens, "token")),
  );
  listSuspects();
  describeScan();
  setUpTrend();
  setUpTiles();
  mapTests.addEventListener("change", () => amendRoute({ tests: mapTests.checked ? "map" : "" }));
}

function listSuspects() {
  const likely = report.suspects.filter(({ confidence }) => confidence === "likely");
  const items = likely.slice(0, MOST_SUSPECTS).map(({ id, found, expected, line, places }) => {
    const link = element("a", { href: linkTo({ suspect: id }) }, `${pathOf(places[1])}:${line}`);
    return element("li", {}, link, " ", element("code", {}, found), " may be meant as ", element("code", {}, expected));
  });
  const rest = element("a", { href: linkTo({ view: "suspects" }) }, `And ${digits(likely.length - items.length)} more`);
  byId("leading-list").append(...items, ...(likely.length > items.length ? [element("li", {}, rest)] : []));
  byId("leading-suspects").hidden = likely.length === 0;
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
  const unread = { ", for lack of a grammar": summary.unsupported, " without --languages all": summary.optional };
  for (const [why, counts] of Object.entries(unread)) {
    const listed = Object.entries(counts).map(([type, count]) => `${count} .${type}`).join(", ");
    if (listed) about.append(element("p", {}, `Not scanned${why}: ${listed}.`));
  }
  if (skipped.length) {
    const files = element("p", {}, skipped.map(({ path, reason }) => `${path}: ${reason}`).join("\n"));
    const title = element("summary", {}, `${counted(skipped.length, "file")} skipped`);
    about.append(element("details", {}, title, files));
  }
}

/** @param {Route} route */
export function showOverview(route) {
  mapTests.checked = route.tests === "map" || hasOnlyTests;
  weighBranches(mapTests.checked);
  const trail = trailTo(route.folder ?? "/");
  const folder = trail[trail.length - 1];
  const hadFocus = byId("map").contains(document.activeElement) && document.activeElement !== mapTests;
  showFamilies(route);
  const crumbs = trail.flatMap(({ name, path }) => [
    " / ",
    element("a", { href: linkTo({ folder: path }) }, name.replace(/(.)\/$/, "$1")),
  ]);
  const clones = linkTo({ view: "clones", path: trail.length > 1 ? folder.path : "" });
  byId("crumbs").replaceChildren(...crumbs.slice(1), " · ", element("a", { href: clones }, "see its clones"));
  const groups = report.groups.filter((group) => mapTests.checked || !group.test);
  showTiles(folder, sharesWithin(trail, groups));
  if (hadFocus) byId("treemap").querySelector("a")?.focus({ preventScroll: true });

  const sharing = pairsIn(folder, groups).slice(0, MOST_BARS).map(({ sides: [one, other], lines }) => ({
    label: `${nameFrom(folder, one)} ↔ ${nameFrom(folder, other)}`,
    route: { path: filterFor(one), with: filterFor(other) },
    lines,
  }));
  drawBars(byId("sharing"), sharing, "Nothing here shares code with another folder or file.");
  const files = filesIn(folder).filter((file) => file.duplicated > 0);
  const worst = files.sort((a, b) => b.duplicated - a.duplicated).slice(0, MOST_FILE_BARS);
  /** @param {Branch} file */
  const bar = (file) => ({ label: nameFrom(folder, file), route: { path: file.path }, lines: file.duplicated });
  drawBars(byId("worst-files"), worst.map(bar), "Nothing here is duplicated.");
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
