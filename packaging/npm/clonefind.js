#!/usr/bin/env node
// Runs the program from the package for this platform, which npm installs as an optional dependency.
"use strict";

const { spawn } = require("node:child_process");
const { constants } = require("node:os");

/** @param {string} problem @returns {never} */
function fail(problem) {
  console.error(`clonefind: error: ${problem}`);
  process.exit(2);
}

/** @returns {string} */
function program() {
  const name = `@clonefind/${process.platform}-${process.arch}`;
  try {
    return require.resolve(`${name}/clonefind${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    return fail(`${name} is not installed; install again without --omit=optional, or build from source`);
  }
}

const child = spawn(program(), process.argv.slice(2), { stdio: "inherit" });
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  process.on(signal, () => child.kill(signal));
}
child.on("error", (error) => fail(error.message));
child.on("exit", (status, signal) => process.exit(signal ? 128 + constants.signals[signal] : status));
