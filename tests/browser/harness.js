// Makes reports with the built program, and opens them in a headless browser with no network.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

assert(process.env.CLONEFIND, "set CLONEFIND to the path of the clonefind program");
const program = path.resolve(process.env.CLONEFIND);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "clonefind-browser-"));
const browser = await chromium.launch({ executablePath: findBrowser() });

after(async () => {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
});

function findBrowser() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  assert(found, "put chromium on PATH, or set CHROMIUM to its path");
  return found;
}

/**
 * Scans these files, and gives the address of the report.
 * @param {Record<string, string>} files
 * @param {string[]} flags
 */
export function reportOn(files, ...flags) {
  return reportIn(written(files), flags);
}

/**
 * The same for a change to some committed files.
 * @param {Record<string, string>} before
 * @param {Record<string, string>} after
 */
export function reportOnChange(before, after) {
  return reportIn(written(after, committed(before)), ["--since", "HEAD"]);
}

/**
 * The same for a copy of some files, which their upstream has since changed.
 * @param {Record<string, string>} before
 * @param {Record<string, string>} after
 * @param {string} subject
 */
export function reportOnFork(before, after, subject) {
  return reportOn(before, "--upstream", committed(after, subject, committed(before)));
}

/** @param {Record<string, string>} files @param {string} [repository] */
function committed(files, subject = "first", repository = undefined) {
  const folder = written(files, repository);
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const command of [["init"], ["add", "."], [...author, "commit", "-m", subject]]) {
    execFileSync("git", command, { cwd: folder, stdio: "pipe" });
  }
  return folder;
}

/** @param {Record<string, string>} files */
function written(files, folder = fs.mkdtempSync(path.join(scratch, "project-"))) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** @param {string} folder @param {string[]} flags */
function reportIn(folder, flags) {
  const fixed = ["--no-cache", "--no-config", "--exit-zero", "--format", "html", "-o", "report.html"];
  execFileSync(program, [...fixed, ...flags], { cwd: folder, stdio: "pipe" });
  return pathToFileURL(path.join(folder, "report.html")).href;
}

/**
 * Opens a page, and fails the test if it logs an error, opens a dialog or asks for another file.
 * @param {import("node:test").TestContext} test
 * @param {string} address
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function open(test, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
  /** @type {string[]} */
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => address.startsWith(request.url()) || trouble.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.goto(address);
  return page;
}

/**
 * Waits until the elements that a selector finds hold exactly these texts.
 * @param {import("playwright-core").Page} page
 * @param {string} selector
 * @param {string[]} texts
 */
export async function shows(page, selector, ...texts) {
  /** @param {{selector: string, texts: string[]}} wanted */
  const hasTexts = ({ selector, texts }) =>
    [...document.querySelectorAll(selector)].map((it) => it.textContent).join("\0") === texts.join("\0");
  // After a timeout, the assertion says more than the error would.
  await page.waitForFunction(hasTexts, { selector, texts }).catch(() => {});
  assert.deepEqual(await page.locator(selector).allTextContents(), texts);
}

/**
 * Asserts that the two lines with this text stand side by side.
 * @param {import("playwright-core").Page} page
 * @param {string} text
 */
export async function faceEachOther(page, text) {
  const lines = page.locator(".line", { hasText: text });
  const [left, right] = await lines.evaluateAll((all) => all.map((it) => it.getBoundingClientRect().top));
  assert.equal(left, right);
}
