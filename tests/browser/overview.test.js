// Uses the first view to see how much is duplicated, where, and what to fix first.

import assert from "node:assert/strict";
import { boxes, click, goBack, hover, isVisible, says, shows, test, texts } from "./browsers.js";
import { printedOn, reportOn, reportOnChange, reportOnFork } from "./reports.js";
import { CART, EXACT, SHOP, copied, distinctFunction, fixture, worthyPair } from "./samples.js";

const shop = reportOn(SHOP);
const LAYERS = {
  ...copied(1, "lib/db/client.c", "lib/db/async/client.c"),
  ...copied(2, "lib/db/async/pool.c", "lib/db/async/queue.c"),
  ...copied(3, "tests/one.c", "tests/two.c"),
  ...copied(4, "lib/db/alone.c"),
  ...copied(5, "app/a.c", "app/b.c"),
};
const layered = reportOn(LAYERS, ...EXACT);
const SHARE = ".figure:first-child";
const NAMES = "#group-list .title b";

test("the share outside tests comes first, as the terminal and the map count it", async (open) => {
  const page = await open(layered, 420, 700);
  assert.match(printedOn(LAYERS, ...EXACT), /\(88\.89%\), and 85\.71% of those outside tests/);
  await shows(page, SHARE, "85.71% duplicated outside tests30 of 35 lines; 88.89% with tests");
  await shows(page, ".tile p", "lib/80%", "app/100%");
  const [[share], [families]] = [await boxes(page, SHARE), await boxes(page, ".start")];
  assert(share.bottom < families.top && families.top < 700);
});

test("the families are the terminal's, in its order, and stop where they are not worth fixing", async (open) => {
  const pairs = Array.from({ length: 12 }, (_, at) => worthyPair(at, 30 + at));
  const files = Object.assign(copied(1, "m.c", "n.c"), ...pairs);
  const printed = [...printedOn(files, ...EXACT, "--top", "0").matchAll(/^ ?\d+\. (.*): (saves \d+ lines?)/gm)];
  const entries = printed.map(([, title, saving]) => [title, saving]);
  assert.equal(entries.length, 13);
  const page = await open(reportOn(files, ...EXACT));
  await shows(page, ".families :is(b, .lines)", ...entries.slice(0, 10).flat());
  await shows(page, "#family-tally", "10 of 12 that are worth it");
  await click(page, "#all-families", "Show all 13 families");
  await shows(page, "#families :is(b, .lines)", ...entries.slice(0, 12).flat());
  await shows(page, "#minor-families :is(b, .lines)", ...entries[12]);
  await click(page, "#minor-families a");
  await shows(page, ".row[aria-selected=true] b", "f1");
});

test("a report says so if nothing is worth fixing, or nothing was found", async (open) => {
  const page = await open(layered);
  const verdict = printedOn(LAYERS, ...EXACT).match(/Nothing stands out.*/);
  await shows(page, "#family-tally", String(verdict));
  await shows(page, ".families li");
  await shows(await open(`${reportOn({ "a.c": CART })}#view=clones`), "#group", "This report has no clones.");
});

test("suspects follow the clones, and are not called bugs", async (open) => {
  const page = await open(shop);
  await says(page, "#leading-list li", /label\.c:8 width may be meant as height$/);
  const [[families], [suspects]] = [await boxes(page, ".start"), await boxes(page, "#leading-suspects")];
  assert(families.bottom < suspects.top);
  assert.doesNotMatch((await texts(page, "main")).join(), /bug/i);
});

test("under --top and --focus the page says that it is partial, and its shares are true", async (open) => {
  await shows(await open(layered), "#notes p");
  const top = await open(reportOn(LAYERS, ...EXACT, "--top", "1"));
  await says(top, "#notes", /partial.*the first 1 of 4 families/);
  await says(top, SHARE, /^85\.71% .*88\.89% with tests/);
  assert.match(printedOn(LAYERS, ...EXACT, "--top", "1"), /85\.71% of those outside tests/);
  await shows(top, ".tile p", "lib/80%", "app/100%");
  assert.equal((await texts(top, ".families li")).length, 1);

  const focus = await open(reportOn(LAYERS, ...EXACT, "--focus", "lib/db/client.c", "--focus", "lib/db/alone.c"));
  await says(focus, "#notes", /partial.*touches \/lib\/db\/client\.c, \/lib\/db\/alone\.c/);
  await shows(focus, SHARE, "50% duplicated5 of 10 lines");
  await shows(focus, ".tile p", "alone.c0%", "db/client.c100%");
});

test("a page of new clones lists them all, and has no share", async (open) => {
  const page = await open(reportOnChange({ "a.c": CART }, { "b.c": CART }));
  await says(page, "#notes", /partial.*what is new/);
  await shows(page, "#families .where", "a.c:3–14 ↔ b.c:3–14");
  assert(!(await isVisible(page, SHARE)) && !(await isVisible(page, "#map")));
});

test("the treemap is to scale, opens folders and leads to their clones", async (open) => {
  const page = await open(shop);
  await shows(page, ".tile b", "billing/", "shop/", "words/");
  const areas = (await boxes(page, ".tile")).map(({ width, height }) => width * height);
  const lines = (CART + fixture("shop/invoice.c")).split("\n").length - 1;
  assert(Math.abs(areas[0] / areas[2] - lines / 14) < 0.02);
  await shows(page, "#sharing .clip", "billing/ ↔ billing/old/", "billing/ ↔ shop/", "words/a.rs ↔ words/b.rs");
  await hover(page, ".cell", "label.c");
  await shows(page, ".partner b", "billing/");
  await shows(page, ".cell[title]:hover", "label.c");

  await click(page, ".tile b", "words/");
  await shows(page, "#sharing .clip", "a.rs ↔ b.rs");
  await click(page, "#sharing a");
  await shows(page, "#group .pane header b", "words/a.rs:1–7", "words/b.rs:1–7");
  await goBack(page);
  await shows(page, ".tile b", "a.rs", "b.rs");
});

test("files of one name get as many folders as tell them apart", async (open) => {
  const names = ["gif/decoder.c", "new/png/decoder.c", "old/png/decoder.c"];
  const paths = [...names, "gif/lzw.c"].map((name) => `src/codecs/${name}`);
  const page = await open(reportOn(Object.fromEntries(paths.map((path) => [path, distinctFunction(1)])), ...EXACT));
  await page.waitForSelector(".cell");
  assert.deepEqual((await texts(page, ".cell")).sort(), [...names, "lzw.c"].sort());
  await click(page, "#tab-clones");
  await says(page, "#group-list .row p", /^gif\/decoder\.c:1–5/);
});

test("folders are paired where the copies are, and a pair leads to just those", async (open) => {
  const page = await open(layered);
  await click(page, "#sharing a", "lib/db/ ↔ lib/db/async/");
  await shows(page, NAMES, "f1");
});

test("the map and the pairs leave tests out until they are asked for", async (open) => {
  const page = await open(layered);
  await shows(page, ".tile b", "lib/", "app/");
  assert.doesNotMatch((await texts(page, "#sharing")).join(), /tests/);
  await click(page, "#map-tests");
  await shows(page, ".tile b", "lib/", "app/", "tests/");
  await says(page, "#sharing", /tests/);
});

test("a missed twin leads the page, with its patch as text", async (open) => {
  const fixed = CART.replace("<= 0", '<= 0 || "</script><b>"');
  const page = await open(reportOnChange({ "a.c": CART, "b.c": CART }, { "a.c": fixed }));
  await says(page, "#overview > :first-child h3", /^Does b\.c:\d+ need the same edit\?$/);
  const edited = CART.split("\n").findIndex((line) => line.includes("<= 0"));
  await shows(page, ".patch del", `-${CART.split("\n")[edited]}`);
  await shows(page, ".patch ins", `+${fixed.split("\n")[edited]}`);
  assert(!(await isVisible(await open(shop), "#twins")));
});

test("a fork's page lists the missing commits, and nothing on clones", async (open) => {
  const page = await open(reportOnFork({ "a.c": CART }, { "a.c": CART.replace("<= 0", "< 0") }, "Fix <b>it</b>"));
  await says(page, "#upstream h3", /Fix <b>it<\/b> \(fix, patch\)$/);
  await says(page, "#upstream .patch", /quantity < 0/);
  assert(!(await isVisible(page, ".card.start")));
});
