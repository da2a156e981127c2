// The commands that run the program in VS Code's terminal.

import * as path from "node:path";
import * as vscode from "vscode";

import { requireProgram, sharedOptions } from "./program";
import { askForCall, savedFile } from "./target";

/** Gives a command's own options, or nothing if the user gave up. */
type Options = (document: vscode.TextDocument) => Promise<string[] | undefined>;

export function registerTasks(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand("ddlang.run", () => start(context, "run", entryOptions)),
    vscode.commands.registerCommand("ddlang.tryFile", () => start(context, "try")),
    vscode.commands.registerCommand("ddlang.test", () => start(context, "test")),
  );
}

async function entryOptions(document: vscode.TextDocument): Promise<string[] | undefined> {
  const call = await askForCall(document);
  if (call === undefined) {
    return undefined;
  }
  return call === "" ? [] : ["-e", call];
}

async function start(
  context: vscode.ExtensionContext,
  command: string,
  ownOptions: Options = () => Promise.resolve([]),
): Promise<void> {
  const program = requireProgram(context);
  const document = program ? await savedFile() : undefined;
  const options = document && (await ownOptions(document));
  if (!program || !document || !options) {
    return;
  }
  const file = path.basename(document.fileName);
  const words = [command, ...sharedOptions(), ...options, "--", file];
  // No shell stands in between, so a call needs no quoting on any system.
  const execution = new vscode.ProcessExecution(program, words, {
    cwd: path.dirname(document.fileName),
  });
  const scope = vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "ddlang" }, scope, command, "ddlang", execution);
  task.presentationOptions = { clear: true, echo: false, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
