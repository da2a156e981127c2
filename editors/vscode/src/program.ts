// Finds the ddlang program, or tells the user how to get it.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import which from "which";

export function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("ddlang");
}

/** The options that the settings add to every command. */
export function sharedOptions(): string[] {
  const options = settings().get<boolean>("strict") ? ["--strict"] : [];
  const language = settings().get<string>("language", "auto");
  if (language !== "auto") {
    options.push("--lang", language);
  } else if (vscode.env.language.startsWith("es")) {
    options.push("--lang", "es");
  }
  return options;
}

export function findProgram(): string | undefined {
  const chosen = chosenPath();
  if (chosen) {
    return which.sync(chosen, { nothrow: true }) ?? undefined;
  }
  const folders = [process.env.PATH ?? "", ...installerFolders()].join(path.delimiter);
  const found = which.sync("ddlang", { path: folders, all: true, nothrow: true }) ?? [];
  // On Windows the current folder is searched too, and it may hold someone else's files.
  return found.find((file) => path.dirname(path.resolve(file)) !== process.cwd());
}

/** Like `findProgram`, but tells the user what to do if there is none. */
export function requireProgram(context: vscode.ExtensionContext): string | undefined {
  const program = findProgram();
  if (program === undefined) {
    void offerHelp(context);
  }
  return program;
}

function chosenPath(): string {
  const written = settings().get<string>("path", "").trim();
  return written.replace(/^~(?=[/\\])/, () => os.homedir());
}

/** Installers leave these folders off the PATH, or add them only for programs started later. */
function installerFolders(): string[] {
  const home = os.homedir();
  const windowsPythons = [
    ...subfolders(path.join(home, "AppData", "Roaming", "Python")),
    ...subfolders(path.join(home, "AppData", "Local", "Programs", "Python")),
  ];
  const macPythons = subfolders(path.join(home, "Library", "Python"));
  return [
    path.join(home, ".local", "bin"),
    path.join(home, ".cargo", "bin"),
    ...windowsPythons.map((folder) => path.join(folder, "Scripts")),
    ...macPythons.map((folder) => path.join(folder, "bin")),
  ];
}

function subfolders(folder: string): string[] {
  try {
    return fs.readdirSync(folder).map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}

async function offerHelp(context: vscode.ExtensionContext): Promise<void> {
  const message = chosenPath()
    ? vscode.l10n.t("The setting ddlang.path is {0}, and there is no program there.", chosenPath())
    : vscode.l10n.t(
        "ΔΔLang needs the ddlang program, which was not found. Install it, or choose where it is.",
      );
  const install = vscode.l10n.t("How to install");
  const choose = vscode.l10n.t("Choose the program…");
  const answer = await vscode.window.showErrorMessage(message, install, choose);
  if (answer === install) {
    await vscode.commands.executeCommand("extension.open", context.extension.id);
  } else if (answer === choose) {
    const [file] = (await vscode.window.showOpenDialog({ title: choose })) ?? [];
    if (file) {
      await settings().update("path", file.fsPath, vscode.ConfigurationTarget.Global);
    }
  }
}
