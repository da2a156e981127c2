// Runs code-server with the packaged extension, and drives it in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";
import which from "which";

const inRepository = (name) => fileURLToPath(new URL(`../../../${name}`, import.meta.url));

export const PROGRAM = process.env.DDLANG ?? inRepository("target/debug/ddlang");
const EXTENSION = inRepository("editors/vscode/dist/ddlang.vsix");
const PATIENCE = 120_000;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  // Without this the terminal is a picture, whose text a test cannot read.
  "terminal.integrated.gpuAcceleration": "off",
};

export class Workbench {
  /** Opens a new folder that holds `files`, for a user whose home is new too. */
  static async open(files) {
    const workbench = new Workbench();
    workbench.home = fs.mkdtempSync(path.join(os.tmpdir(), "ddlang-vscode-"));
    try {
      for (const [name, text] of Object.entries(files)) {
        workbench.write(`work/${name}`, text);
      }
      workbench.write("data/User/settings.json", JSON.stringify(SETTINGS));
      await workbench.visit(await workbench.serve());
    } catch (error) {
      await workbench.close();
      throw error;
    }
    return workbench;
  }

  write(name, text) {
    const file = path.join(this.home, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }

  /** Puts the program where pipx and uv would, which is not on the PATH. */
  installProgram() {
    const folder = path.join(this.home, ".local/bin");
    fs.mkdirSync(folder, { recursive: true });
    fs.symlinkSync(PROGRAM, path.join(folder, "ddlang"));
  }

  async serve() {
    const codeServer = which.sync("code-server");
    const folders = [path.dirname(codeServer), "/usr/bin", "/bin"];
    // An empty gallery keeps code-server from looking for extensions on the network.
    const env = {
      HOME: this.home,
      PATH: folders.join(":"),
      LANG: "C.UTF-8",
      EXTENSIONS_GALLERY: "{}",
    };
    const data = ["--user-data-dir", path.join(this.home, "data")];
    execFileSync(codeServer, [...data, "--install-extension", EXTENSION], { env });

    const local = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-workspace-trust"];
    const quiet = ["--disable-telemetry", "--disable-update-check"];
    this.server = spawn(codeServer, [...data, ...local, ...quiet], { env, detached: true });
    let log = "";
    for (;;) {
      log += await once(this.server.stdout, "data", { signal: AbortSignal.timeout(PATIENCE) });
      const address = log.match(/http:\/\/127\.0\.0\.1:\d+\//);
      if (address) {
        return address[0];
      }
    }
  }

  async visit(address) {
    this.browser = await chromium.launch({ executablePath: which.sync("chromium") });
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 900 } });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await this.page.goto(`${address}?folder=${path.join(this.home, "work")}`);
  }

  async openFile(name) {
    await this.command("View: Show Explorer", ".explorer-folders-view");
    await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
    await this.shows(".tab.active", name);
  }

  /** Runs a command of the palette, unless the part of the screen that it opens is there. */
  async command(title, opens) {
    await this.page.locator(".monaco-workbench .statusbar").waitFor();
    if (opens && (await this.page.locator(opens).isVisible())) {
      return;
    }
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: title })
      .first()
      .click();
  }

  async answer(prompt, text) {
    await this.shows(".quick-input-message", prompt);
    await this.page.locator(".quick-input-box input").fill(text);
    await this.page.keyboard.press("Enter");
  }

  /** Waits until a visible part of the screen holds `text`, and gives that part. */
  async shows(selector, text) {
    const part = this.page.locator(selector).filter({ hasText: text, visible: true }).first();
    await part.waitFor();
    return part;
  }

  async close() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    // The terminal's shell writes its history as it ends, so the first try may fail.
    await fs.promises.rm(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
