// Asks what to run: which file, and which call in it.

import * as vscode from "vscode";

/** The file being edited, saved, since the program reads it from the disk. */
export async function savedFile(): Promise<vscode.TextDocument | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined) {
    void vscode.window.showErrorMessage(vscode.l10n.t("Open a ΔΔLang file first."));
    return undefined;
  }
  if (document.isUntitled || (document.isDirty && !(await document.save()))) {
    void vscode.window.showErrorMessage(vscode.l10n.t("Save the file first."));
    return undefined;
  }
  return document;
}

/** The last call of each file, which is offered again. */
const lastCalls = new Map<string, string>();

/** An empty call stands for the main body, and no call means that the user gave up. */
export async function askForCall(document: vscode.TextDocument): Promise<string | undefined> {
  if (document.languageId === "ddlang-companion") {
    return "";
  }
  const call = await vscode.window.showInputBox({
    prompt: vscode.l10n.t("A call, such as sort([3, 1, 2]). Leave it empty for the main body."),
    value: lastCalls.get(document.fileName),
  });
  if (call !== undefined) {
    lastCalls.set(document.fileName, call);
  }
  return call?.trim();
}
