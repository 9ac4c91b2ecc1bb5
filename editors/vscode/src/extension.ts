// Starts the language server, and offers the view and the agent's server.

import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { LanguageClient, ShowMessageRequest } from "vscode-languageclient/node";

import { offerDiffs } from "./diff";
import { offerFamilies } from "./families";

let client: LanguageClient | undefined;

function findProgram(context: vscode.ExtensionContext): string {
  const chosen = vscode.workspace.getConfiguration("clonefind").get<string>("path");
  const bundled = context.asAbsolutePath(process.platform === "win32" ? "bin/clonefind.exe" : "bin/clonefind");
  return chosen || (existsSync(bundled) ? bundled : "clonefind");
}

async function startServer(command: string): Promise<void> {
  await client?.dispose();
  client = undefined;
  if (!vscode.workspace.workspaceFolders) return;
  client = new LanguageClient("clonefind", { command, args: ["--lsp"] }, { documentSelector: [{ scheme: "file" }] });
  await client.start();
  // Ten functions read better as a list than as the buttons of a message.
  client.onRequest(ShowMessageRequest.type, async ({ message, actions = [] }) => {
    const titles = actions.map((action) => action.title);
    const picked = await vscode.window.showQuickPick(titles, { title: message });
    return actions.find((action) => action.title === picked) ?? null;
  });
}

async function findSimilar({ document, selection }: vscode.TextEditor): Promise<void> {
  try {
    await vscode.commands.executeCommand("clonefind.similar", document.uri.toString(), selection.active.line);
  } catch (error) {
    await vscode.window.showErrorMessage(`clonefind: ${(error as Error).message}`);
  }
}

function agentServer(program: string, folder: vscode.WorkspaceFolder): vscode.McpServerDefinition {
  return new vscode.McpStdioServerDefinition(`clonefind (${folder.name})`, program, ["--mcp", folder.uri.fsPath]);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const program = () => findProgram(context);
  const changed = new vscode.EventEmitter<void>();
  context.subscriptions.push(
    changed,
    ...offerDiffs(),
    ...offerFamilies(program),
    vscode.commands.registerTextEditorCommand("clonefind.findSimilar", (editor) => void findSimilar(editor)),
    vscode.lm.registerMcpServerDefinitionProvider("clonefind", {
      onDidChangeMcpServerDefinitions: changed.event,
      provideMcpServerDefinitions: () =>
        (vscode.workspace.workspaceFolders ?? []).map((folder) => agentServer(program(), folder)),
    }),
    vscode.workspace.onDidChangeWorkspaceFolders(() => changed.fire()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (!change.affectsConfiguration("clonefind.path")) return;
      changed.fire();
      await startServer(program());
    }),
  );
  await startServer(program());
}

export function deactivate(): Promise<void> | undefined {
  return client?.dispose();
}
