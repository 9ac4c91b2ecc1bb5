// Uses the HTML report to decide what to fix first.

import assert from "node:assert/strict";
import { test } from "node:test";
import { faceEachOther, open, reportOn, shows } from "./harness.js";
import { distinctFunction } from "./samples.js";

const EXACT = ["-k", "0", "--min-len", "50", "--no-suspects"];
const NAMES = "#group-list .title b";

/** @param {number} number @param {string[]} paths */
const copied = (number, ...paths) => Object.fromEntries(paths.map((path) => [path, distinctFunction(number)]));

const layered = reportOn(
  {
    ...copied(1, "lib/db/client.c", "lib/db/async/client.c"),
    ...copied(2, "lib/db/async/pool.c", "lib/db/async/queue.c"),
    ...copied(3, "tests/one.c", "tests/two.c"),
  },
  ...EXACT,
);

test("the page opens on ten families, and leads to the rest", async (t) => {
  const pairs = Array.from({ length: 12 }, (_, at) => copied(at, `a${at}/x${at}.c`, `b${at}/y${at}.c`));
  const page = await open(t, reportOn(Object.assign({}, ...pairs), ...EXACT));
  await shows(page, "#overview > :not([hidden]):has(#families) h2", "Start here");
  await shows(page, "#families .lines", ...Array(10).fill("5 lines to remove"));
  assert.match(await page.innerText("#families .why"), /tokens in 2 places/);
  await page.click("text=Show all 12 families");
  await shows(page, "#families .lines", ...Array(12).fill("5 lines to remove"));

  const numbers = (await page.locator("#families .where").allTextContents()).map((text) => text.match(/\d+/));
  const names = numbers.map((number) => `f${number}`);
  await page.click("#families li:last-child a");
  await shows(page, NAMES, names[11]);
  await page.click("#clear");
  await shows(page, NAMES, ...names);
});

test("a group leads to the others of its family", async (t) => {
  const [first, second] = [distinctFunction(1111), distinctFunction(2222)];
  const files = { "a/io.c": first + second, "b/io.c": `${second}struct s;\n${first}`, ...copied(3, "x.c", "y.c") };
  const page = await open(t, `${reportOn(files, ...EXACT)}#view=clones`);
  await page.click("#group-list >> text=f2222");
  await page.click("text=list its 2 groups");
  await shows(page, "#tally", "2 of 3 groups, in one family");
  assert.deepEqual((await page.locator(NAMES).allTextContents()).sort(), ["f1111", "f2222"]);
});

test("tests can be hidden, and stay so across views and reloads", async (t) => {
  const page = await open(t, layered);
  assert.equal(await page.locator("#families li").count(), 3);
  await page.check("#hide-tests");
  assert.equal(await page.locator("#families li").count(), 2);
  assert.doesNotMatch(await page.innerText("#sharing"), /tests/);
  await page.click("#tab-clones");
  await page.reload();
  await shows(page, "#tally", "2 of 3 groups");
  await page.uncheck("#hide-tests");
  await page.click("#tab-overview");
  await shows(page, "#families li:last-child .where", "one.c:1–5 ↔ two.c:1–5");
});

test("the lines around a region are dimmed, numbered as in the file, and stay text", async (t) => {
  const code = distinctFunction(1);
  const padded = `// 1\n// 2\r\n\n// <img src=x>\n${code}// 10\n// 11\n// 12\n// 13\n`;
  const page = await open(t, `${reportOn({ "a.c": padded, "b.c": `${code}// end` }, ...EXACT)}#view=clones`);
  await shows(page, ".line.around", "// 2", "", "// <img src=x>", "// 10", "// 11", "// 12", "// end");
  const numbers = await page.locator(".line.around").evaluateAll((all) => all.map((it) => Number(it.dataset.line)));
  assert.deepEqual(numbers, [2, 3, 4, 10, 11, 12, 6]);
  await faceEachOther(page, "int f1(");
  assert(await page.locator(".around > span").first().evaluate((it) => Number(getComputedStyle(it).opacity) < 1));
});

test("files of one name get as many folders as tell them apart", async (t) => {
  const names = ["gif/decoder.c", "new/png/decoder.c", "old/png/decoder.c"];
  const files = copied(1, ...names.map((name) => `src/codecs/${name}`), "src/codecs/gif/lzw.c");
  const page = await open(t, reportOn(files, ...EXACT));
  await page.waitForSelector(".cell");
  assert.deepEqual((await page.locator(".cell").allTextContents()).sort(), [...names, "lzw.c"].sort());
  await page.click("#tab-clones");
  await page.waitForSelector("#group-list .row");
  assert.match(await page.innerText("#group-list .row p"), /^gif\/decoder\.c:1–5/);
});

test("folders are paired where the copies are, and a pair leads to just those", async (t) => {
  const page = await open(t, layered);
  await page.click("#sharing >> text='lib/db/ ↔ lib/db/async/'");
  await shows(page, NAMES, "f1");
});

test("the map and the pairs leave tests out until they are asked for", async (t) => {
  const page = await open(t, layered);
  const mapped = async () => (await page.locator("#treemap .tile").evaluateAll((all) => all.map((it) => it.ariaLabel))).join();
  assert.doesNotMatch((await mapped()) + (await page.innerText("#sharing")), /tests/);
  await page.check("#map-tests");
  assert.match(await mapped(), /tests/);
  assert.match(await page.innerText("#sharing"), /tests/);
});
