// Asks what to run: which file, and which call in it.

import * as vscode from "vscode";

/** The file being edited, saved, since the program reads it from the disk. */
export async function savedFile(): Promise<vscode.TextDocument | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined) {
    void vscode.window.showErrorMessage(vscode.l10n.t("Open a ΔΔLang file first."));
    return undefined;
  }
  return (await save(document)) ? document : undefined;
}

/** Tells the user if the file cannot be saved. */
export async function save(document: vscode.TextDocument): Promise<boolean> {
  const isSaved = !document.isUntitled && (!document.isDirty || (await document.save()));
  if (!isSaved) {
    void vscode.window.showErrorMessage(vscode.l10n.t("Save the file first."));
  }
  return isSaved;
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
