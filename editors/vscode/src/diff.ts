// Opens two regions in the diff editor, each as a document that holds just its lines.

import * as vscode from "vscode";

import type { Pair, Region } from "./scan";

const SCHEME = "clonefind";
export const COMPARE = "clonefind.compare";

export function place({ path, start, end }: Region): string {
  return `${vscode.workspace.asRelativePath(path)}:${start.line}-${end.line}`;
}

/** It keeps the file's name, by which the editor colours it. The time tells it from an older text. */
function excerpt(region: Region): vscode.Uri {
  return vscode.Uri.file(region.path).with({ scheme: SCHEME, query: JSON.stringify(region), fragment: `${Date.now()}` });
}

async function provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
  const { path, start, end } = JSON.parse(uri.query) as Region;
  const document = await vscode.workspace.openTextDocument(path);
  return document.getText(new vscode.Range(start.line - 1, 0, end.line, 0));
}

export function offerDiffs(): vscode.Disposable[] {
  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent }),
    vscode.commands.registerCommand(COMPARE, (pair: Pair) =>
      vscode.commands.executeCommand("vscode.diff", ...pair.map(excerpt), pair.map(place).join(" ↔ ")),
    ),
  ];
}
