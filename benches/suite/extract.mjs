// For each line "[file, start, end]" of its input, prints what TypeScript's "Extract function" takes and
// gives back, or null if it refuses. The first argument is the folder of the typescript package.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";

/** @type {typeof import("typescript")} */
const ts = createRequire(import.meta.url)(process.argv[2]);
const NAME = /\bnewFunction\b|\bnewMethod\b/;

/** @param {string} code */
const parsed = (code) => ts.createSourceFile("new.tsx", code, ts.ScriptTarget.Latest, true);

/** @param {import("typescript").Node} node @returns {import("typescript").Node[]} */
const nodesIn = (node) => [node, ...node.getChildren().flatMap(nodesIn)];

/** @param {string} file @param {number} pos @param {number} end */
function extract(file, pos, end) {
  const service = ts.createLanguageService({
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: () => ts.ScriptSnapshot.fromString(readFileSync(file, "utf8")),
    getCurrentDirectory: () => ".",
    getCompilationSettings: () => ({ noResolve: true, noLib: true, jsx: ts.JsxEmit.Preserve }),
    getDefaultLibFileName: () => "",
    readFile: () => undefined,
    fileExists: (name) => name === file,
  });
  const offers = service.getApplicableRefactors(file, { pos, end }, {}).flatMap((it) => it.actions);
  const outermost = offers.findLast((it) => /(module|global) scope|method in/.test(it.description) && it.name.startsWith("function"));
  if (!outermost) return null;
  const layout = ts.getDefaultFormatCodeSettings();
  const edits = service.getEditsForRefactor(file, layout, { pos, end }, "Extract Symbol", outermost.name, {});
  const site = edits?.edits[0].textChanges.find(({ span }) => span.length > 0 && span.start < end && span.start + span.length > pos);
  const nodes = nodesIn(parsed(`async function* site() { ${site?.newText} }`));
  const call = nodes.filter(ts.isCallExpression).find((it) => NAME.test(it.expression.getText()));
  if (!call) return null;
  const before = nodes.filter(ts.isIdentifier).filter((it) => it.end <= call.pos && it.text !== "site");
  const isType = (/** @type {import("typescript").Node} */ it) => ts.findAncestor(it, ts.isTypeNode);
  const outputs = before.filter((it) => !isType(it) && it.text !== "__return");
  return [call.arguments.map((it) => it.getText()), outputs.map((it) => it.text)];
}

for await (const line of createInterface({ input: process.stdin })) {
  const [file, start, end] = JSON.parse(line);
  console.log(JSON.stringify(extract(file, start, end)));
}
