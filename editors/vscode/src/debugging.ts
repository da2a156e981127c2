// Starts `ddlang dap`, also where there is no launch.json.

import * as vscode from "vscode";

import { requireProgram, sharedOptions } from "./program";
import { askForCall, save, savedFile } from "./target";

export function registerDebugger(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand("ddlang.debug", debugActiveFile),
    vscode.commands.registerCommand("ddlang.debugCall", debugCounterexample),
    vscode.debug.registerDebugConfigurationProvider("ddlang", {
      async resolveDebugConfiguration(folder, configuration) {
        if (requireProgram(context) === undefined) {
          return undefined;
        }
        if ("program" in configuration) {
          return { cwd: folder?.uri.fsPath, ...configuration };
        }
        // F5 with no launch.json gives an empty configuration.
        const ours = await configurationForActiveFile();
        return ours && { ...configuration, ...ours };
      },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("ddlang", {
      createDebugAdapterDescriptor() {
        const program = requireProgram(context);
        const words = ["dap", ...sharedOptions()];
        return program ? new vscode.DebugAdapterExecutable(program, words) : undefined;
      },
    }),
  );
}

async function debugActiveFile(): Promise<void> {
  const configuration = await configurationForActiveFile();
  if (configuration) {
    await vscode.debug.startDebugging(undefined, configuration);
  }
}

/** Runs until the failure, from where the student steps back. */
async function debugCounterexample(uri: string, call: string): Promise<void> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  if (await save(document)) {
    await vscode.debug.startDebugging(undefined, launching(document, call));
  }
}

async function configurationForActiveFile(): Promise<vscode.DebugConfiguration | undefined> {
  const document = await savedFile();
  const call = document && (await askForCall(document));
  if (document === undefined || call === undefined) {
    return undefined;
  }
  return { ...launching(document, call), stopOnEntry: !hasBreakpoints(document) };
}

function launching(document: vscode.TextDocument, entry: string): vscode.DebugConfiguration {
  return { type: "ddlang", request: "launch", name: "ΔΔLang", program: document.fileName, entry };
}

function hasBreakpoints(document: vscode.TextDocument): boolean {
  return vscode.debug.breakpoints.some(
    (breakpoint) =>
      breakpoint.enabled &&
      breakpoint instanceof vscode.SourceBreakpoint &&
      breakpoint.location.uri.fsPath === document.fileName,
  );
}
