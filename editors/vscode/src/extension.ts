// Connects VS Code to the ddlang program, which does all the work.

import * as vscode from "vscode";

import { registerDebugger } from "./debugging";
import { LanguageServer } from "./server";
import { registerTasks } from "./tasks";

let server: LanguageServer | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  registerTasks(context);
  registerDebugger(context);
  server = new LanguageServer(context);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
