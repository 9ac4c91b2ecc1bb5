// Code for the tests to scan.

/** A function whose operators are unlike those of any other number. @param {number} number */
export function distinctFunction(number) {
  const operators = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
  const [a, b, c, d] = [...String(number).padStart(4, "0")].map((digit) => operators[Number(digit)]);
  const mixed = `x ${a} y ${b} x ${c} y ${d} x`;
  return `int f${number}(int x, int y) {\n  if (${mixed}) return g(x);\n  y = h[${mixed}];\n  return ${mixed};\n}\n`;
}
