// Reads a finding: its helper, and its code side by side.

import assert from "node:assert/strict";
import { boxes, click, eventually, faceEachOther, hover, isVisible, says, shows, test, texts } from "./browsers.js";
import { printedOn, reportOn } from "./reports.js";
import { CART, EXACT, SHOP, distinctFunction } from "./samples.js";

/** @import { Page } from "puppeteer-core" */

const shop = reportOn(SHOP);
const WITH_MISMATCH = `${shop}#view=clones&distance=1`;
const SIDES = "#group .pane header b";
const AUDITED = CART.replace("    if (total >", "    audit(count);\n    if (total >");
const WITH_GAPS = ["--max-gap", "30", "--min-len", "18"];

/** @param {Page} page @param {string} name */
const background = (page, name) =>
  page.$$eval(".pane .renamed", (all, name) => getComputedStyle(all.filter((it) => it.textContent === name)[0]).backgroundColor, name);

/** Opens each view in turn, and waits for a part of it. @param {Page} page @param {() => Promise<void>} check */
async function inEachView(page, check) {
  for (const [key, part] of /** @type {const} */ ([["2", "#group .pane"], ["1", ".cell"], ["3", "#suspect .pane"]])) {
    await page.keyboard.press(key);
    await eventually(async () => assert(await isVisible(page, part)));
    await check();
  }
}

test("a renamed pair shares a colour and lights up, and a mismatch stands out", async (open) => {
  const page = await open(WITH_MISMATCH);
  await page.waitForSelector("#group .pane");
  assert.deepEqual((await texts(page, ".pane .mismatch")).sort(), [">", ">="]);
  const unlit = await background(page, "rows");
  assert.equal(await background(page, "items"), unlit);
  assert.notEqual(await background(page, "sum"), unlit);

  await hover(page, ".pane .renamed", "items");
  const lit = [...Array(4).fill("items"), ...Array(4).fill("rows")];
  await eventually(async () => assert.deepEqual((await texts(page, ".pane .lit")).sort(), lit));
  assert.notEqual(await background(page, "rows"), unlit);
  await hover(page, "h1");
  await shows(page, ".lit");
});

test("a gap is marked, and the lines after it still face each other", async (open) => {
  const page = await open(`${reportOn({ "a.c": CART, "b.c": AUDITED }, ...WITH_GAPS)}#view=clones`);
  await page.waitForSelector(".pane .gap");
  assert.equal((await texts(page, ".pane .gap")).join(""), "audit(count);");
  await faceEachOther(page, "return total + SHIPPING");
});

test("any two copies stand side by side, marked against each other, and the link keeps them", async (open) => {
  const things = CART.replaceAll("items", "things");
  const files = { "a.c": CART, "b.c": CART, "c.c": things.replace("<= 0", "< 0"), "d.c": things.replace(/\bcount/g, "size") };
  const report = reportOn(files);
  const page = await open(`${report}#view=clones`);
  await shows(page, ".copies .right", "#1 a.c:3–14", "#2 b.c:3–14", "#3 c.c:3–14", "#4 d.c:3–14");
  await click(page, ".copies .right", "d.c");
  await shows(page, SIDES, "a.c:3–14", "d.c:3–14");
  await click(page, "#left-2");
  await shows(page, SIDES, "c.c:3–14", "d.c:3–14");
  await shows(page, ".legend mark", "mismatch: < ≠ <=", "count → size");
  await faceEachOther(page, "return total + SHIPPING");

  const link = await page.$eval(".heading a", (it) => it.getAttribute("href"));
  await page.keyboard.press("n");
  await shows(page, SIDES, "c.c:3–14", "a.c:3–14");
  await shows(page, ".legend mark", "mismatch: < ≠ <=", "things → items");
  await page.keyboard.press("P");
  await shows(page, SIDES, "b.c:3–14", "a.c:3–14");
  await shows(await open(report + link), SIDES, "c.c:3–14", "d.c:3–14");
});

test("what two copies both have, and the reference lacks, is no difference between them", async (open) => {
  const files = { "a.c": CART, "b.c": CART, "c.c": CART, "d.c": AUDITED, "e.c": AUDITED.replace(/\bcount/g, "size") };
  const page = await open(`${reportOn(files, ...WITH_GAPS)}#view=clones&path=/d.c&with=/e.c`);
  await shows(page, SIDES, "d.c:3–15", "e.c:3–15");
  await shows(page, ".legend mark", "count → size");
  await faceEachOther(page, "audit(");
  await click(page, "#left-1");
  await shows(page, SIDES, "b.c:3–14", "e.c:3–15");
  assert.equal((await texts(page, ".pane .gap")).join(""), "audit(size);");
});

test("a group has its helper, in the words of --show", async (open) => {
  const page = await open(WITH_MISMATCH);
  await says(page, ".advice pre", /^long helper\(.*, int count, int discount\)$/);
  const id = await page.$eval(".heading a", (it) => new URLSearchParams(it.hash.slice(1)).get("group"));
  const printed = printedOn(SHOP, "--show", String(id)).split("\n").map((line) => line.trim());
  const lines = await texts(page, ".advice :is(h3, pre, li)");
  assert(lines.length > 2);
  for (const line of lines) assert(printed.includes(line), line);
  await click(page, "#clear");
  await click(page, ".row", "a.rs");
  await shows(page, ".advice p", "Keep one of these, and delete the rest.");
});

test("a suspect is shown beside its source", async (open) => {
  const page = await open(shop);
  await click(page, "#tab-suspects");
  await shows(page, "#suspect h2", "Should width be height?");
  await shows(page, "#suspect .pane:last-child [data-line='8'] .suspect", "width");
  await shows(page, "#suspect .pane .mismatch");
});

test("the lines around a region are dimmed, numbered as in the file, and stay text", async (open) => {
  const code = distinctFunction(1);
  const padded = `// 1\n// 2\r\n\n// <img src=x>\n${code}// 10\n// 11\n// 12\n// 13\n`;
  const page = await open(`${reportOn({ "a.c": padded, "b.c": `${code}// end` }, ...EXACT)}#view=clones`);
  await shows(page, ".line.around", "// 2", "", "// <img src=x>", "// 10", "// 11", "// 12", "// end");
  const numbers = await page.$$eval(".line.around", (all) => all.map((it) => Number(it.getAttribute("data-line"))));
  assert.deepEqual(numbers, [2, 3, 4, 10, 11, 12, 6]);
  await faceEachOther(page, "int f1(");
  assert.equal(await page.$$eval(".line", (all) => new Set(all.map((it) => getComputedStyle(it).color)).size), 2);
});

test("hostile code and file names stay text", async (open) => {
  const markup = "</script><img src=x onerror=alert(1)><!--<script>";
  const name = "<img src=x onerror=alert(2)>&\"'#%/</script>/__proto__/\u202e\u001b.c";
  const code = CART.replace("continue;", `puts("${markup}"); /* ${markup} \u202e\u001b[31m 😀 */`);
  const page = await open(reportOn({ [name]: code, "z.c": code.replace("alert(1)", "alert(3)") }));
  const shownName = name.replace("\u202e\u001b", "\\u{202e}\\u{1b}");
  await shows(page, "#worst-files .clip", shownName, "z.c");
  await click(page, "#worst-files a");
  await shows(page, SIDES, `${shownName}:3–14`, "z.c:3–14");
  await shows(page, ".pane:first-child .renamed", `"${markup}"`);
  const line = code.split("\n")[7].replace("\u202e\u001b", "\\u{202e}\\u{1b}");
  await shows(page, ".pane:first-child [data-line='8']", line);
  await says(page, ".advice li", /<img src=x/);
  await shows(page, "img");
});

test("the copies stack only in a narrow window, and nothing scrolls sideways", async (open) => {
  const page = await open(WITH_MISMATCH);
  await page.waitForSelector(".pane");
  for (const width of [1400, 1024, 1001, 900, 701, 700, 375]) {
    await page.setViewport({ width, height: 700 });
    const [first, second] = await boxes(page, "#group .pane");
    assert.equal(second.top >= first.bottom, width <= 700, `at ${width} px`);
  }
  await inEachView(page, async () => assert.equal(await page.$eval("main", (it) => it.scrollWidth - it.clientWidth), 0));
});

test("the page states its limits", async (open) => {
  const files = Object.fromEntries(Array.from({ length: 251 }, (_, number) => [`${1000 + number}.c`, CART]));
  const page = await open(`${reportOn(files)}#view=clones`);
  await says(page, "#notes", /left out the code of 150 regions/);
  await click(page, ".copies a", "51 more");
  await shows(page, ".pane .empty", "This code is past the page's limits.");
});

/** The texts in sight whose contrast is under 4.5:1. It runs in the page. */
function faintTexts() {
  const paint = /** @type {CanvasRenderingContext2D} */ (new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true }) ?? {});
  /** Paints over what is there, and gives the luminance. @param {string} fillStyle */
  const painted = (fillStyle, globalAlpha = 1) => {
    Object.assign(paint, { fillStyle, globalAlpha }).fillRect(0, 0, 1, 1);
    const linear = [...paint.getImageData(0, 0, 1, 1).data].map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  /** @param {Element | null} part @returns {number} */
  const behind = (part) => (part ? (behind(part.parentElement), painted(getComputedStyle(part).backgroundColor)) : 0);
  /** @param {Element} part @param {string} [pseudo] */
  const isFaint = (part, pseudo) => {
    const { color, opacity } = getComputedStyle(part, pseudo);
    const ratio = behind(part) / painted(color, Number(opacity));
    return Math.max(ratio, 1 / ratio) < 4.5;
  };
  const shown = [...document.querySelectorAll("body *")].filter((it) => it.checkVisibility());
  const withText = shown.filter((it) => [...it.childNodes].some((node) => node instanceof Text && node.data.trim()));
  const faint = [
    ...withText.filter((it) => isFaint(it)),
    ...shown.filter((it) => it.matches(".line") && isFaint(it, "::before")),
    ...shown.filter((it) => it.matches("[placeholder]") && isFaint(it, "::placeholder")),
  ];
  return faint.map((it) => `${it.className}: ${it.textContent}`);
}

test("all text has a contrast of 4.5:1 in both themes, and a reload keeps the theme", async (open) => {
  const page = await open(WITH_MISMATCH);
  const theme = () => page.$eval("body", (it) => getComputedStyle(it).backgroundColor);
  for (let round = 0; round < 2; round++) {
    const before = await theme();
    await page.keyboard.press("t");
    const chosen = await theme();
    assert.notEqual(chosen, before);
    await page.reload();
    assert.equal(await theme(), chosen);
    await inEachView(page, async () => assert.deepEqual(await page.evaluate(faintTexts), []));
  }
});
