// Checks the marks between two copies against the edits that made those copies.

import assert from "node:assert/strict";
import { test } from "node:test";
import { sidesOf } from "../../src/report/formats/html/script/between.js";
import { randomBelow } from "./samples.js";

/** @import { Comparison } from "../../src/report/formats/html/script/types.js" */

/** @param {string[]} tokens */
const codeOf = (tokens) => ({
  pieces: [...tokens.flatMap((token) => [" ", token]), ""],
  classes: ".".repeat(tokens.length),
  around: /** @type {[[], []]} */ ([[], []]),
});

/**
 * Renames some names throughout, and drops, replaces or adds a few tokens.
 * @param {string[]} reference
 * @param {string} suffix Of the tokens that no other copy has.
 * @param {(end: number) => number} below
 */
function editedCopy(reference, suffix, below) {
  const renamed = new Set(reference.filter(() => below(12) === 0));
  /** @type {{text: string, origin?: number, isReplaced?: boolean}[]} */
  const tokens = [];
  /** @type {Omit<Comparison, "code">} */
  const { facing, marks } = { facing: [], marks: [[], []] };
  for (const [origin, name] of reference.entries()) {
    const edit = below(12);
    if (edit === 0) tokens.push({ text: `added${origin}${suffix}` });
    if (edit === 1) continue;
    const isReplaced = edit === 2;
    if (isReplaced || renamed.has(name)) marks[1].push([tokens.length, isReplaced ? "mismatch" : "renamed", 0]);
    facing.push([origin, tokens.length, 1]);
    tokens.push({ text: isReplaced ? `other${origin}${suffix}` : name + (renamed.has(name) ? suffix : ""), origin, isReplaced });
  }
  return { tokens, comparison: { code: codeOf(tokens.map(({ text }) => text)), facing, marks } };
}

test("tokens of one origin face each other, marked by how they differ, and nothing else is called equal", () => {
  for (let seed = 0; seed < 300; seed++) {
    const below = randomBelow(seed);
    const reference = Array.from({ length: 40 }, () => `n${below(10)}`);
    const copies = ["L", "R"].map((suffix) => editedCopy(reference, suffix, below));
    const finding = { reference: codeOf(reference), copies: copies.map((it) => it.comparison), advice: null };
    const { facing, marks } = sidesOf(finding, { left: 1, right: 2 });
    const [left, right] = copies.map(({ tokens }) => tokens);
    for (const [at, own] of left.entries()) {
      const other = right[facing.find(([token]) => token === at)?.[1] ?? -1];
      const sibling = right.find(({ origin }) => origin !== undefined && origin === own.origin);
      if (sibling) assert.equal(other, sibling, `seed ${seed}`);
      const differs = other && (own.isReplaced || other.isReplaced ? "mismatch" : "renamed");
      const wanted = own.text === other?.text ? undefined : (differs ?? "gap");
      assert.equal(marks[0].find(([token]) => token === at)?.[1], wanted, `seed ${seed}, token ${at}`);
    }
  }
});
