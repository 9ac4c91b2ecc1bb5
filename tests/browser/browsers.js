// Runs each test in Chromium and in Firefox, headless and with no network.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test as nodeTest } from "node:test";
import puppeteer from "puppeteer-core";

/** @import { Browser, LaunchOptions, Page } from "puppeteer-core" */
/** @typedef {(address: string, width?: number, height?: number) => Promise<Page>} Open */

/** Puppeteer's defaults switch updates and telemetry off. @type {Record<string, LaunchOptions & {programs: string[]}>} */
const BROWSERS = {
  chromium: {
    programs: ["chromium", "chromium-browser", "google-chrome"],
    args: ["--no-sandbox", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"],
  },
  firefox: {
    programs: ["firefox-esr", "firefox"],
    browser: "firefox",
    extraPrefsFirefox: { "network.dns.disabled": true, "toolkit.telemetry.enabled": false },
  },
};
/** @type {Record<string, Promise<Browser>>} */
const launched = {};
after(() => Promise.all(Object.values(launched).map(async (browser) => (await browser).close())));

/** @param {string} name */
function launch(name) {
  const { programs, ...options } = BROWSERS[name];
  const [variable, folders] = [name.toUpperCase(), (process.env.PATH ?? "").split(path.delimiter)];
  const candidates = programs.flatMap((program) => folders.map((folder) => path.join(folder, program)));
  const executablePath = process.env[variable] ?? candidates.find((file) => fs.existsSync(file));
  assert(executablePath, `put ${programs[0]} on PATH, or set ${variable} to its path`);
  return puppeteer.launch({ ...options, executablePath, timeout: 120_000 });
}

/**
 * It also fails if a page logs an error, opens a dialog or asks for another file.
 * @param {string} title
 * @param {(open: Open) => Promise<void>} use
 */
export function test(title, use) {
  for (const name of Object.keys(BROWSERS)) {
    nodeTest(`${name}: ${title}`, async (t) => {
      const browser = await (launched[name] ??= launch(name));
      /** @type {string[]} */
      const trouble = [];
      await use(async (address, width = 1400, height = 900) => {
        const context = await browser.createBrowserContext();
        t.after(() => context.close());
        const page = await context.newPage();
        await page.setViewport({ width, height });
        page.on("pageerror", (error) => trouble.push(String(error)));
        page.on("console", (message) => trouble.push(message.text()));
        page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
        page.on("request", (request) => /^data:|\/report\.html(#|$)/.test(request.url()) || trouble.push(request.url()));
        await page.goto(address);
        return page;
      });
      assert.deepEqual(trouble, []);
    });
  }
}

/**
 * Tries some assertions until they hold, as a page answers a step a moment later.
 * @param {() => Promise<void>} check
 */
export async function eventually(check) {
  for (const deadline = Date.now() + 20_000; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resume) => setTimeout(resume, 20));
    }
  }
}

/** @param {Page} page @param {string} selector */
export function texts(page, selector) {
  return page.evaluate((all) => [...document.querySelectorAll(all)].map((it) => it.textContent ?? ""), selector);
}

/** Waits until a selector finds exactly these texts. @param {Page} page @param {string} selector @param {string[]} wanted */
export function shows(page, selector, ...wanted) {
  return eventually(async () => assert.deepEqual(await texts(page, selector), wanted));
}

/** @param {Page} page @param {string} selector @param {RegExp} pattern */
export function says(page, selector, pattern) {
  return eventually(async () => assert.match((await texts(page, selector)).join("\n"), pattern));
}

/** @param {Page} page @param {string} selector */
export function isVisible(page, selector) {
  return page.$eval(selector, (it) => it.checkVisibility());
}

/** Where the elements are that a selector finds, or those of them with some text. @param {Page} page @param {string} selector */
export function boxes(page, selector, text = "") {
  return page.evaluate(
    (all, text) =>
      [...document.querySelectorAll(all)]
        .filter((it) => it.textContent?.includes(text))
        .map((it) => /** @type {DOMRect} */ (it.getBoundingClientRect().toJSON())),
    selector,
    text,
  );
}

/** Moves the pointer to the first element with some text. @param {Page} page @param {string} selector */
export async function hover(page, selector, text = "") {
  await eventually(async () => {
    const { x, y } = await page.evaluate(
      (all, text) => {
        const found = [...document.querySelectorAll(all)].find((it) => it.textContent?.includes(text));
        if (!found?.checkVisibility()) throw new Error(`no ${all} with "${text}" is shown`);
        found.scrollIntoView({ block: "nearest" });
        const { left, top, width, height } = found.getClientRects()[0];
        return { x: left + width / 2, y: top + height / 2 };
      },
      selector,
      text,
    );
    await page.mouse.move(x, y);
  });
}

/** @param {Page} page @param {string} selector */
export async function click(page, selector, text = "") {
  await hover(page, selector, text);
  await page.mouse.down();
  await page.mouse.up();
}

/** Replaces what a filter holds. @param {Page} page @param {string} name @param {string} value */
export function fill(page, name, value) {
  return page.$eval(
    `[name=${name}]`,
    (field, value) => void Object.assign(field, { value }).dispatchEvent(new Event("input", { bubbles: true })),
    value,
  );
}

/** @param {Page} page */
export function goBack(page) {
  return page.evaluate(() => history.back());
}

/** Asserts that the two lines with this text stand side by side. @param {Page} page @param {string} text */
export async function faceEachOther(page, text) {
  const [left, right] = await boxes(page, ".line", text);
  assert.equal(left.top, right.top);
}
