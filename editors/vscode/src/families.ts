// The view of the families, in the order in which they are worth fixing.

import * as vscode from "vscode";

import { COMPARE, place } from "./diff";
import { type Family, type Pair, scan } from "./scan";

type Row = Family | Pair;

function getTreeItem(row: Row): vscode.TreeItem {
  const compare = (pair: Pair | undefined) => ({ command: COMPARE, title: "Compare", arguments: [pair] });
  if (Array.isArray(row)) {
    return { label: place(row[1]), description: `beside ${place(row[0])}`, command: compare(row) };
  }
  return {
    label: row.title,
    description: `${row.lines} ${row.lines === 1 ? "line" : "lines"} to remove`,
    tooltip: row.why.join("; "),
    collapsibleState: vscode.TreeItemCollapsibleState.Collapsed,
    command: compare(row.pairs[0]),
  };
}

/** It scans only while the view can be seen, and again after each save. */
export function offerFamilies(program: () => string): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<void>();
  let running = new AbortController();

  async function families(): Promise<Family[]> {
    running.abort();
    running = new AbortController();
    const { signal } = running;
    const scans = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => scan(program(), uri.fsPath, signal));
    const results = await Promise.allSettled(scans);
    const found = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
    const failure = results.find((result) => result.status === "rejected")?.reason as
      | (Error & { stderr?: string })
      | undefined;
    if (!signal.aborted) {
      view.message = failure ? failure.stderr || failure.message : found.length ? undefined : "No copies were found.";
    }
    return found;
  }

  const view = vscode.window.createTreeView<Row>("clonefind.families", {
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem,
      getChildren: (row) => (row ? (row as Family).pairs : families()),
    },
  });
  return [
    view,
    changed,
    { dispose: () => running.abort() },
    vscode.commands.registerCommand("clonefind.refresh", () => changed.fire()),
    vscode.workspace.onDidSaveTextDocument(() => changed.fire()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => changed.fire()),
  ];
}
