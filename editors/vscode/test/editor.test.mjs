// Installs the packed extension into code-server on loopback, and uses it through a browser.
// VSIX names the package, and SCREENSHOTS a folder for a picture of each step.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, afterEach, test } from "node:test";
import { chromium } from "playwright-core";

assert(process.env.VSIX, "set VSIX to the extension that packaging/build wrote");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "clonefind-editor-"));
const [folder, data] = ["code", "data"].map((name) => path.join(scratch, name));
fs.cpSync(path.join(import.meta.dirname, "../../../fixtures"), folder, { recursive: true });
fs.mkdirSync(path.join(data, "User"), { recursive: true });
const settings = { "workbench.startupEditor": "none", "workbench.secondarySideBar.defaultVisibility": "hidden" };
fs.writeFileSync(path.join(data, "User/settings.json"), JSON.stringify(settings));

const env = { ...process.env, XDG_CONFIG_HOME: scratch, CLONEFIND_CACHE_DIR: scratch, EXTENSIONS_GALLERY: "{}" };
const places = ["--user-data-dir", data, "--extensions-dir", path.join(data, "extensions")];
execFileSync("code-server", [...places, "--install-extension", process.env.VSIX], { env });
const quiet = ["--auth", "none", "--disable-telemetry", "--disable-update-check"];
const server = spawn("code-server", [...places, ...quiet, "--bind-addr", "127.0.0.1:0"], { env, detached: true });
const address = await new Promise((resolve, reject) => {
  server.on("exit", reject);
  server.stdout.on("data", (text) => `${text}`.match(/http:\/\/127\.0\.0\.1:\d+/)?.forEach(resolve));
});
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
page.setDefaultTimeout(20_000);
await page.goto(`${address}/?folder=${folder}`);

afterEach(async ({ name }) => {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
  await page.keyboard.press("Escape");
});

after(async () => {
  await browser.close();
  process.kill(-server.pid);
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

/** Takes the entry that has some text, after typing into the box for files and commands. */
async function choose(typed, entry) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(typed);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: entry }).first().click();
}

const command = (title) => choose(`>${title}`, title);
const view = page.locator(".pane-header", { hasText: "Copies to fix first" });

async function open(file, line) {
  await choose(`${file}:${line}`, file);
  await page.locator(".statusbar", { hasText: `Ln ${line},` }).waitFor();
}

test("nothing runs until the folder is trusted", async () => {
  const trust = page.getByRole("button", { name: /Yes, I trust/ });
  await trust.waitFor();
  await page.locator(".explorer-folders-view").waitFor();
  assert.equal(await view.count(), 0);
  await trust.click();
  await view.waitFor();
});

test("a family opens two copies in the diff editor", async () => {
  await view.click();
  await page.getByText("read_stock and read_returns").click();
  await page.locator(".monaco-diff-editor .modified", { hasText: "read_returns" }).first().waitFor();
  assert.match(await page.locator(".tab.active").innerText(), /stock\.rs:3-11 ↔ /);
});

test("a copy has a diagnostic and a hover", async () => {
  await open("invoice.c", 13);
  await command("Show or Focus Hover");
  await page.locator(".monaco-hover", { hasText: "items → rows" }).waitFor();
});

test("a quick fix mends a forgotten rename", async () => {
  await open("label.c", 1);
  const warning = page.locator(".squiggly-warning");
  await warning.waitFor();
  await page.keyboard.press("F8");
  await command("Quick Fix");
  await page.locator(".action-widget .monaco-list-row", { hasText: /Change/ }).waitFor();
  await page.keyboard.press("Enter");
  await warning.waitFor({ state: "detached" });
});

test("similar functions are a list to pick from", async () => {
  await open("cart.c", 5);
  await command("Find similar functions");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "invoice_total" }).click();
  await page.locator(".tab.active", { hasText: "invoice.c" }).waitFor();
});

test("the agent is offered the server", async () => {
  await command("MCP: List Servers");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "clonefind (code)" }).waitFor();
});
