// Finds a group by filters, links and keys, and finds the way back.

import assert from "node:assert/strict";
import { boxes, click, eventually, fill, goBack, isVisible, says, shows, test, texts } from "./browsers.js";
import { printedOn, reportOn } from "./reports.js";
import { EXACT, SHOP, copied, distinctFunction, worthyPair } from "./samples.js";

/** @import { Page } from "puppeteer-core" */

const shop = reportOn(SHOP);
const long = reportOn(Object.assign({}, ...Array.from({ length: 25 }, (_, at) => worthyPair(at, 60))), ...EXACT);
const SIDES = "#group .pane header b";
const RUST_SIDES = ["words/a.rs:1–7", "words/b.rs:1–7"];
const NAMES = "#group-list .title b";

/** @param {Page} page @param {string} selector */
const scrollOf = (page, selector) => page.$eval(selector, (it) => it.scrollTop);
/** @param {Page} page @param {string} selector */
const scrollDown = (page, selector, top = 500) => page.$eval(selector, (it, top) => it.scrollTo({ top }), top);

/** Waits until a group is open with its heading in sight. @param {Page} page @param {number} number */
async function opensAtTop(page, number) {
  await says(page, ".heading .faint", new RegExp(`^clone ${number} `));
  const [[main], [heading]] = [await boxes(page, "main"), await boxes(page, ".heading")];
  assert(heading.top >= main.top && heading.top < main.top + 40, `the heading is at ${heading.top}`);
}

test("each filter narrows the list, and survives a reload", async (open) => {
  const page = await open(`${shop}#view=clones`);
  const cases = [["path", "INVOICE"], ["with", "/words/"], ["language", "rust"], ["distance", "1"], ["distance", "0"], ["tokens", "1000"]];
  for (const [name, value] of cases) {
    await fill(page, name, value);
    await page.reload();
    const count = name === "tokens" ? 0 : 1;
    await shows(page, "#tally", `${count} of 2 groups`);
    assert.equal((await texts(page, ".row")).length, count);
    await click(page, "#clear");
    await shows(page, "#tally", "2 groups, most worth fixing first");
  }
});

test("a function's name finds its group, and so does a path however it is typed", async (open) => {
  const both = distinctFunction(11) + distinctFunction(9876);
  const files = { "app/io/read.c": both, "lib/read.c": both, ...copied(2222, "app/main.c", "app/main.cc.c") };
  const page = await open(`${reportOn(files, ...EXACT)}#view=clones`);
  const typed = {
    "f11, f9876": ["f11", "F98", "f9*6", "./app/io", "app\\io\\read.c", " lib/read.c ", "lib/read.c:1-10", "**/io/*.c", "re?d.c"],
    f2222: ["/app/*", "main*", "/app/main.c"],
    "": ["/io/", "*.h", "(", "f9*7"],
  };
  for (const [names, all] of Object.entries(typed)) {
    for (const text of all) {
      await fill(page, "path", text);
      assert.equal((await texts(page, NAMES)).join(), names, text);
    }
  }
});

test("the two texts find any two copies of a group, and open it on those", async (open) => {
  const page = await open(`${reportOn(copied(1, "a.c", "b.c", "c.c"), ...EXACT)}#view=clones&path=c.c&with=b.c`);
  await shows(page, SIDES, "b.c:1–5", "c.c:1–5");
  await fill(page, "with", "c.c");
  await shows(page, "#group", "No group passes these filters.");
});

test("tests stay hidden across views and reloads, until the filters are cleared", async (open) => {
  const files = { ...copied(1, "a.c", "b.c"), ...copied(3, "tests/one.c", "tests/two.c") };
  const page = await open(`${reportOn(files, ...EXACT)}#families=all`);
  await shows(page, ".families .where", "a.c:1–5 ↔ b.c:1–5", "one.c:1–5 ↔ two.c:1–5");
  await click(page, "#hide-tests");
  await shows(page, ".families .where", "a.c:1–5 ↔ b.c:1–5");
  await click(page, "#tab-clones");
  await shows(page, "#tally", "1 of 2 groups");
  await page.reload();
  await shows(page, "#tally", "1 of 2 groups");
  await click(page, "#clear");
  await shows(page, NAMES, "f1", "f3");
  await shows(page, "#hide-tests:checked");
});

test("a family's filter is shown, and goes by its control, by typing and by the tab", async (open) => {
  const [first, second] = [distinctFunction(1111), distinctFunction(2222)];
  const files = { "a/io.c": first + second, "b/io.c": `${second}struct s;\n${first}`, ...copied(3, "x.c", "y.c") };
  const page = await open(`${reportOn(files, ...EXACT)}#view=clones`);
  await click(page, ".row", "f2222");
  for (const leave of [() => click(page, "#family-filter"), () => click(page, "#tab-clones"), () => fill(page, "path", ".c")]) {
    await click(page, ".family a", "list its 2 groups");
    await shows(page, "#tally", "2 of 3 groups");
    assert.deepEqual((await texts(page, NAMES)).sort(), ["f1111", "f2222"]);
    await leave();
    await says(page, "#tally", /^3 /);
    assert(!(await isVisible(page, "#family-filter")));
  }
});

test("a link takes the start of any id that the terminal prints, and a stale one says so", async (open) => {
  const { families, groups, suspects } = JSON.parse(printedOn(SHOP, "--format", "json"));
  const rust = groups.find((/** @type {{language: string}} */ { language }) => language === "rust").id;
  const family = families.find((/** @type {{groups: string[]}} */ { groups }) => groups.includes(rust)).id.slice(0, 8);
  const page = await open(`${shop}#group=${rust}`);
  await shows(page, SIDES, ...RUST_SIDES);
  for (const link of [`group=${rust.slice(0, 8)}`, `group=${family}`, `family=${family}`, family]) {
    await page.evaluate(() => void (location.hash = "group=0123456789"));
    await shows(page, "#group", "This report has no such group.");
    await page.evaluate((link) => void (location.hash = link), link);
    await shows(page, SIDES, ...RUST_SIDES);
  }
  await shows(await open(`${shop}#suspect=${suspects[0].id.slice(0, 8)}`), "#suspect h2", "Should width be height?");
});

test("Back returns to the same place, also after /", async (open) => {
  const page = await open(`${long}#families=all`, 1400, 600);
  await scrollDown(page, "main", 700);
  await click(page, "#families li:nth-child(15) a");
  await opensAtTop(page, 15);
  await scrollDown(page, "#group-list", 0);
  await click(page, "#group-list-0");
  await opensAtTop(page, 1);
  await scrollDown(page, "#group-list", 900);
  await click(page, "#tab-suspects");
  await shows(page, "#suspect", "This report has no suspects.");
  await goBack(page);
  await eventually(async () => assert.equal(await scrollOf(page, "#group-list"), 900));
  await page.evaluate(() => history.go(-2));
  await eventually(async () => assert.equal(await scrollOf(page, "main"), 700));
  await page.keyboard.press("/");
  await shows(page, "[name=path]:focus", "");
  await goBack(page);
  await eventually(async () => assert.equal(await scrollOf(page, "main"), 700));
});

test("a finding opens at its heading, and j keeps the focus", async (open) => {
  for (const [width, scroller] of /** @type {const} */ ([[420, "main"], [1400, "#group"]])) {
    const page = await open(long, width, 700);
    await click(page, "#families li:nth-child(9) a");
    await opensAtTop(page, 9);
    await page.focus(".heading a");
    await scrollDown(page, scroller, 900);
    await page.keyboard.press("j");
    await opensAtTop(page, 10);
    assert(await page.$("#group:focus-within"));
  }
});

test("the keyboard reaches everything", async (open) => {
  const page = await open(shop);
  const { keyboard } = page;
  await page.waitForSelector(".tile");
  await page.focus("#crumbs a:last-child");
  await keyboard.press("Tab");
  await keyboard.press("Enter");
  await shows(page, ".tile b", "invoice.c", "old/");
  await shows(page, ".tile:focus b", "invoice.c");

  await keyboard.press("2");
  await says(page, ".heading .faint", /^clone 1 /);
  await keyboard.press("j");
  await says(page, ".heading .faint", /^clone 2 /);
  await keyboard.press("k");
  await says(page, ".heading .faint", /^clone 1 /);

  await keyboard.press("/");
  await keyboard.type("invoice");
  await shows(page, "#tally", "1 of 2 groups");
  await keyboard.press("Escape");
  await page.waitForSelector(".legend .mismatch");
  await eventually(async () => {
    await keyboard.press("Tab");
    assert(await page.$(".legend :focus"));
  });
  assert.equal((await texts(page, ".pane .mismatch.lit")).length, 2);
  await keyboard.press("?");
  assert(await isVisible(page, "#help"));
});

/** @type {string | undefined} */
let huge;

test("of 10,000 groups only those in sight are drawn, and all can be reached", async (open) => {
  const functions = Array.from({ length: 10_000 }, (_, number) => copied(number, `left/${10_000 + number}.c`, `right/${10_000 + number}.c`));
  const page = await open((huge ??= reportOn(Object.assign({}, ...functions), ...EXACT)));
  await shows(page, "#sharing .clip", "left/ ↔ right/");
  await page.keyboard.press("2");
  await shows(page, "#tally", "10,000 groups, most worth fixing first");
  await page.focus("#group-list");
  await page.keyboard.press("End");
  await says(page, ".heading .faint", /^clone 10,000 /);
  const [name] = await texts(page, ".row[aria-selected=true] b");
  await shows(page, "#group .pane:first-child [data-line='1']", `int ${name}(int x, int y) {`);
  assert((await texts(page, ".row")).length < 50);
  await fill(page, "path", "/left/142");
  await shows(page, "#tally", "100 of 10,000 groups");
});
