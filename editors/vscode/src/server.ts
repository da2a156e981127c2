// Keeps the language server running with the current settings.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findProgram, requireProgram, settings, sharedOptions } from "./program";

const OWN_LANGUAGES = ["ddlang", "ddlang-companion"];

export class LanguageServer {
  private client: LanguageClient | undefined;
  private readonly log = vscode.window.createOutputChannel("ΔΔLang", { log: true });
  /** Restarts wait for one another, so that two servers never run at once. */
  private lastRestart: Promise<void> = Promise.resolve();
  private hasReportedMissingProgram = false;

  constructor(private readonly context: vscode.ExtensionContext) {
    const restartAfresh = (): Promise<void> => {
      this.hasReportedMissingProgram = false;
      return this.restart();
    };
    context.subscriptions.push(
      this.log,
      vscode.commands.registerCommand("ddlang.restart", restartAfresh),
      vscode.workspace.onDidChangeConfiguration(async (change) => {
        if (change.affectsConfiguration("ddlang")) {
          await restartAfresh();
        }
      }),
      vscode.workspace.onDidOpenTextDocument(async (document) => {
        if (this.client === undefined && isOurs(document)) {
          await this.restart();
        }
      }),
    );
  }

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart
      .then(() => this.stop())
      .then(() => this.start())
      .catch((error: unknown) => {
        this.log.error(String(error));
      });
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) {
      await client.stop();
    }
  }

  private async start(): Promise<void> {
    const command = this.locateProgram();
    if (command === undefined) {
      return;
    }
    const checksNotes = settings().get<boolean>("checkNotes");
    const languages = checksNotes ? [...OWN_LANGUAGES, "markdown"] : OWN_LANGUAGES;
    const documentSelector = [
      ...languages.map((language) => ({ language, scheme: "file" })),
      { language: "ddlang", scheme: "untitled" },
    ];
    this.client = new LanguageClient(
      "ddlang",
      "ΔΔLang",
      { command, args: ["lsp", ...sharedOptions()] },
      {
        documentSelector,
        outputChannel: this.log,
        // With this the server offers to debug a counterexample, through `ddlang.debugCall`.
        initializationOptions: { debugCall: true },
      },
    );
    await this.client.start();
  }

  /** Someone who has only opened a Markdown file is not asked to install anything. */
  private locateProgram(): string | undefined {
    if (this.hasReportedMissingProgram || !vscode.workspace.textDocuments.some(isOurs)) {
      return findProgram();
    }
    const program = requireProgram(this.context);
    this.hasReportedMissingProgram = program === undefined;
    return program;
  }
}

function isOurs(document: vscode.TextDocument): boolean {
  return OWN_LANGUAGES.includes(document.languageId);
}
