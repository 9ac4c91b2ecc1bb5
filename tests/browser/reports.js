// Makes reports with the built program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

assert(process.env.CLONEFIND, "set CLONEFIND to the path of the clonefind program");
const program = path.resolve(process.env.CLONEFIND);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "clonefind-browser-"));
after(() => fs.rmSync(scratch, { recursive: true }));

/**
 * Scans these files, and gives the address of the report.
 * @param {Record<string, string>} files
 * @param {string[]} flags
 */
export function reportOn(files, ...flags) {
  return reportIn(written(files), flags);
}

/**
 * What the terminal gets for the same files.
 * @param {Record<string, string>} files
 * @param {string[]} flags
 */
export function printedOn(files, ...flags) {
  return printedIn(written(files), flags);
}

/**
 * The report on a change to some committed files.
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
function printedIn(folder, flags) {
  const fixed = ["--no-cache", "--no-config", "--exit-zero"];
  return execFileSync(program, [...fixed, ...flags], { cwd: folder, stdio: "pipe", encoding: "utf8" });
}

/** @param {string} folder @param {string[]} flags */
function reportIn(folder, flags) {
  printedIn(folder, ["--format", "html", "-o", "report.html", ...flags]);
  return pathToFileURL(path.join(folder, "report.html")).href;
}
