// Code for the tests to scan.

import fs from "node:fs";

/** @param {string} name */
export const fixture = (name) => fs.readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8");

export const CART = fixture("shop/cart.c");
const LONGEST = `fn longest(words: &[String], limit: usize) -> Option<&String> {
    let mut best: Option<&String> = None;
    for word in words.iter().filter(|word| word.len() <= limit) {
        best = best.filter(|known| known.len() >= word.len()).or(Some(word));
    }
    best
}
`;
/** Two groups and a suspect. */
export const SHOP = {
  "shop/cart.c": CART,
  "shop/label.c": fixture("shop/label.c"),
  "billing/invoice.c": fixture("shop/invoice.c"),
  "billing/old/cart.c": CART.replace("<= 0", "< 0"),
  "words/a.rs": LONGEST,
  "words/b.rs": LONGEST,
};
/** The flags under which the numbered functions are no copies of each other. */
export const EXACT = ["-k", "0", "--min-len", "50", "--no-suspects", "--max-gap", "0"];

/** A function whose operators are unlike those of any other number. @param {number} number */
export function distinctFunction(number) {
  const operators = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
  const [a, b, c, d] = [...String(number).padStart(4, "0")].map((digit) => operators[Number(digit)]);
  const mixed = `x ${a} y ${b} x ${c} y ${d} x`;
  return `int f${number}(int x, int y) {\n  if (${mixed}) return g(x);\n  y = h[${mixed}];\n  return ${mixed};\n}\n`;
}

/** @param {number} number @param {string[]} paths */
export const copied = (number, ...paths) => Object.fromEntries(paths.map((path) => [path, distinctFunction(number)]));

/** @param {number} seed @returns {(end: number) => number} */
export function randomBelow(seed) {
  let state = seed + 1;
  return (end) => (state = (state * 48271) % 2147483647) % end;
}

/** Two copies of a function that is long enough to be worth a helper. @param {number} number */
export function worthyPair(number, lines = 30) {
  const operators = ["+", "-", "*", "/", "%", "&", "|", "^"];
  const below = randomBelow(number);
  const pick = () => operators[below(operators.length)];
  const forms = [
    () => `if (x ${pick()} y > z) y = g(x ${pick()} z);`,
    () => `z = h(x ${pick()} y, z ${pick()} x);`,
    () => `while (y ${pick()} z) x = next(x ${pick()} y);`,
  ];
  const body = Array.from({ length: lines }, () => `  ${forms[below(forms.length)]()}\n`);
  const code = `int long${number}(int x, int y, int z) {\n${body.join("")}  return x;\n}\n`;
  return { [`a${number}/x${number}.c`]: code, [`b${number}/y${number}.c`]: code };
}
