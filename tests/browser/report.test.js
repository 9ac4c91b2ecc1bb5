// Uses the HTML report as a reader would.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { faceEachOther, open, reportOn, reportOnChange, reportOnFork, shows } from "./harness.js";
import { distinctFunction } from "./samples.js";

/** @param {string} name */
const fixture = (name) => fs.readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8");

const CART = fixture("shop/cart.c");
const LONGEST = `fn longest(words: &[String], limit: usize) -> Option<&String> {
    let mut best: Option<&String> = None;
    for word in words.iter().filter(|word| word.len() <= limit) {
        best = best.filter(|known| known.len() >= word.len()).or(Some(word));
    }
    best
}
`;
const shop = reportOn({
  "shop/cart.c": CART,
  "shop/label.c": fixture("shop/label.c"),
  "billing/invoice.c": fixture("shop/invoice.c"),
  "billing/old/cart.c": CART.replace("<= 0", "< 0"),
  "words/a.rs": LONGEST,
  "words/b.rs": LONGEST,
});
const SIDES = "#group .pane header b";
const RUST_SIDES = ["words/a.rs:1–7", "words/b.rs:1–7"];
const ALL_PAIRS = ["billing/ ↔ billing/old/", "billing/ ↔ shop/", "words/a.rs ↔ words/b.rs"];
const WITH_MISMATCH = `${shop}#view=clones&distance=1`;

/** @param {import("playwright-core").Locator} locator */
const background = (locator) => locator.evaluate((it) => getComputedStyle(it).backgroundColor);

test("the treemap is to scale, opens folders and leads to their clones", async (t) => {
  const page = await open(t, shop);
  await shows(page, ".tile b", "billing/", "shop/", "words/");
  const areas = await page.locator(".tile").evaluateAll((tiles) =>
    tiles.map((tile) => tile.getBoundingClientRect()).map(({ width, height }) => width * height),
  );
  const lines = (CART + fixture("shop/invoice.c")).split("\n").length - 1;
  assert(Math.abs(areas[0] / areas[2] - lines / 14) < 0.02);
  await shows(page, "#sharing .clip", ...ALL_PAIRS);
  await page.hover(".tile >> text=shop/");
  await shows(page, ".partner b", "billing/");

  await page.click(".tile >> text=words/");
  await shows(page, "#sharing .clip", "a.rs ↔ b.rs");
  await page.click("#sharing a");
  await shows(page, SIDES, ...RUST_SIDES);
  await page.goBack();
  await shows(page, ".tile b", "a.rs", "b.rs");
});

test("each filter narrows the list, and survives a reload", async (t) => {
  const page = await open(t, `${shop}#view=clones`);
  const cases = [
    ["path", "INVOICE", 1],
    ["path", "/old/", 0],
    ["with", "/words/", 1],
    ["language", "rust", 1],
    ["distance", "1", 1],
    ["distance", "0", 1],
    ["tokens", "40", 2],
    ["tokens", "1000", 0],
  ];
  for (const [name, value, count] of cases) {
    const field = page.locator(`[name=${name}]`);
    await (name === "language" || name === "distance" ? field.selectOption(`${value}`) : field.fill(`${value}`));
    await page.reload();
    await shows(page, "#tally", `${count} of 2 groups`);
    assert.equal(await page.locator("#group-list .row").count(), count);
    await page.click("#clear");
    await shows(page, "#tally", "2 groups, most worth fixing first");
  }
});

test("a group's link opens that group, and a stale link says so", async (t) => {
  const page = await open(t, `${shop}#view=clones`);
  await page.click("#group-list >> text=a.rs");
  await shows(page, SIDES, ...RUST_SIDES);
  const link = await page.getAttribute("text=Link to this group", "href");
  await shows(await open(t, shop + link), SIDES, ...RUST_SIDES);
  await shows(await open(t, `${shop}#group=0`), "#group", "This report has no such group.");
});

test("a renamed pair shares a colour and lights up, and a mismatch stands out", async (t) => {
  const page = await open(t, WITH_MISMATCH);
  await page.waitForSelector("#group .pane");
  assert.deepEqual((await page.locator(".pane .mismatch").allTextContents()).sort(), [">", ">="]);
  /** @param {string} name */
  const renamed = (name) => page.locator(".pane .renamed").getByText(name, { exact: true }).first();
  assert.equal(await background(renamed("items")), await background(renamed("rows")));
  assert.notEqual(await background(renamed("items")), await background(renamed("sum")));

  const unlit = await background(renamed("rows"));
  await renamed("items").hover();
  const lit = await page.locator(".pane .lit").allTextContents();
  assert.deepEqual(lit.sort(), [...Array(4).fill("items"), ...Array(4).fill("rows")]);
  assert.notEqual(await background(renamed("rows")), unlit);
  await page.hover("h1");
  await shows(page, ".lit");
});

test("a gap is marked, and the lines after it still face each other", async (t) => {
  const longer = CART.replace("    if (total >", "    audit(count);\n    if (total >");
  const report = reportOn({ "a.c": CART, "b.c": longer }, "--max-gap", "30", "--min-len", "18");
  const page = await open(t, `${report}#view=clones`);
  await page.waitForSelector(".pane .gap");
  assert.equal((await page.locator(".pane .gap").allTextContents()).join(""), "audit(count);");
  await faceEachOther(page, "return total + SHIPPING");
});

test("a suspect is shown beside its source", async (t) => {
  const page = await open(t, shop);
  await page.click("#tab-suspects");
  await shows(page, "#suspect h2", "Should width be height?");
  await shows(page, "#suspect .pane:last-child [data-line='8'] .suspect", "width");
  await shows(page, "#suspect .pane .mismatch");
});

test("the keyboard reaches everything", async (t) => {
  const page = await open(t, shop, { colorScheme: "light" });
  const { keyboard } = page;
  await page.focus("#crumbs a:last-child");
  await keyboard.press("Tab");
  await keyboard.press("Enter");
  await shows(page, ".tile b", "invoice.c", "old/");
  await shows(page, ".tile:focus b", "invoice.c");

  await keyboard.press("2");
  await shows(page, SIDES, ...RUST_SIDES);
  await keyboard.press("j");
  await page.waitForSelector(".copies a");
  await shows(page, ".copies a:first-child[aria-current=true]", await page.innerText(".copies a"));
  await keyboard.press("n");
  await shows(page, ".copies [aria-current=true]", await page.innerText(".copies a:last-child"));
  await keyboard.press("k");
  await shows(page, SIDES, ...RUST_SIDES);

  await keyboard.press("/");
  await keyboard.type("invoice");
  await shows(page, "#tally", "1 of 2 groups");
  await keyboard.press("Escape");
  await page.waitForSelector(".legend .mismatch");
  while (!(await page.locator(".legend :focus").count())) await keyboard.press("Tab");
  assert.equal(await page.locator(".pane .mismatch.lit").count(), 2);

  const light = await background(page.locator("body"));
  await keyboard.press("t");
  const dark = await background((await open(t, shop, { colorScheme: "dark" })).locator("body"));
  assert.equal(await background(page.locator("body")), dark);
  assert.notEqual(dark, light);
  await keyboard.press("?");
  assert(await page.isVisible("#help"));
});

test("hostile code and file names stay text", async (t) => {
  const markup = "</script><img src=x onerror=alert(1)><!--<script>";
  const name = "<img src=x onerror=alert(2)>&\"'#%/</script>/__proto__/\u202e\u001b.c";
  const code = CART.replace("continue;", `puts("${markup}"); /* ${markup} \u202e\u001b[31m 😀 */`);
  const page = await open(t, reportOn({ [name]: code, "z.c": code.replace("alert(1)", "alert(3)") }));
  const shownName = name.replace("\u202e\u001b", "\\u{202e}\\u{1b}");
  await shows(page, "#worst-files .clip", shownName, "z.c");
  await page.click("#worst-files a");
  await shows(page, SIDES, `${shownName}:3–14`, "z.c:3–14");
  await shows(page, ".pane:first-child .renamed", `"${markup}"`);
  const line = code.split("\n")[7].replace("\u202e\u001b", "\\u{202e}\\u{1b}");
  await shows(page, ".pane:first-child [data-line='8']", line);
  assert.equal(await page.locator("img").count(), 0);
});

test("a narrow window stacks the copies and never scrolls sideways", async (t) => {
  const page = await open(t, WITH_MISMATCH, { viewport: { width: 375, height: 700 } });
  await page.waitForSelector(".pane");
  const [upper, lower] = await Promise.all([0, 1].map((side) => page.locator(".pane").nth(side).boundingBox()));
  assert(upper && lower && lower.y >= upper.y + upper.height);
  for (const [key, view] of [["2", "#clones"], ["1", "#overview"], ["3", "#suspects"]]) {
    await page.keyboard.press(key);
    await page.waitForSelector(view);
    assert.equal(await page.locator("main").evaluate((main) => main.scrollWidth - main.clientWidth), 0);
  }
});

test("a report without findings says so", async (t) => {
  const page = await open(t, `${reportOn({ "a.c": CART })}#view=clones`);
  await shows(page, "#group", "No clones were found.");
});

test("the page states its limits", async (t) => {
  const files = Object.fromEntries(Array.from({ length: 251 }, (_, number) => [`${1000 + number}.c`, CART]));
  const page = await open(t, `${reportOn(files)}#view=clones`);
  assert.match(await page.innerText("#notes"), /left out the code of 150 regions/);
  await page.click(".copies >> text=50 more");
  await shows(page, ".pane .empty", "This code is past the page's limits.");
});

test("of 10,000 groups only those in sight are drawn, and all can be reached", async (t) => {
  /** @type {Record<string, string>} */
  const files = {};
  for (let number = 0; number < 10_000; number++) {
    for (const side of ["left", "right"]) files[`${side}/${10_000 + number}.c`] = distinctFunction(number);
  }
  const page = await open(t, reportOn(files, "-k", "0", "--min-len", "50", "--no-suspects"));
  await shows(page, "#sharing .clip", "left/ ↔ right/");
  await page.keyboard.press("2");
  await shows(page, "#tally", "10,000 groups, most worth fixing first");
  await page.press("#group-list", "End");
  await shows(page, SIDES, "left/19999.c:1–5", "right/19999.c:1–5");
  await shows(page, "#group .pane:first-child [data-line='1']", "int f9999(int x, int y) {");
  assert((await page.locator("#group-list .row").count()) < 50);
  await page.fill("[name=path]", "/left/142");
  await shows(page, "#tally", "100 of 10,000 groups");
});

test("a missed twin leads the page, with its patch as text", async (t) => {
  const fixed = CART.replace("<= 0", '<= 0 || "</script><b>"');
  const before = { "a.c": CART, "b.c": CART };
  const page = await open(t, reportOnChange(before, { "a.c": fixed }));
  assert.match((await page.locator("#twins h3").textContent()) ?? "", /^Does b\.c:\d+ need the same edit\?$/);
  const edited = CART.split("\n").findIndex((line) => line.includes("<= 0"));
  await shows(page, ".patch del", `-${CART.split("\n")[edited]}`);
  await shows(page, ".patch ins", `+${fixed.split("\n")[edited]}`);
  assert(await (await open(t, shop)).locator("#twins").isHidden());
});

test("a fork's page lists the missing commits, and nothing on clones", async (t) => {
  const page = await open(t, reportOnFork({ "a.c": CART }, { "a.c": CART.replace("<= 0", "< 0") }, "Fix <b>it</b>"));
  assert.match(await page.innerText("#upstream h3"), /Fix <b>it<\/b> \(fix, patch\)$/);
  assert.match(await page.innerText("#upstream .patch"), /quantity < 0/);
  assert(await page.locator(".card.start").isHidden());
});
