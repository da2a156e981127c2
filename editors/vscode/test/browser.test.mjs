// A student's first use of the extension, in order. It needs code-server and Chromium on the PATH.

import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, test } from "node:test";

import { PROGRAM, Workbench } from "./workbench.mjs";

const SUM = `fun total(a: array[1..n] of int) ret s: int
    s := 0
    for i := 1 to n do
        s := s + a[i]
    od
end fun

fun second(a: array[1..n] of int) ret s: int
    s := a[2]
end fun
`;
const SLIP = "fun double(x: int) ret r: int\n    r := 2 * y\nend fun\n";
const NOTES = "# Notes\n\nProse while waiting.\n\n```dd\nwhile false do skip od\n```\n";

const workbench = await Workbench.open({ "sum.dd": SUM, "slip.dd": SLIP, "notes.md": NOTES });
const { page } = workbench;
after(() => workbench.close());
afterEach(async ({ name }) => {
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
  }
});

const TOKEN = ".view-line span span";
const TERMINAL = ".xterm-rows";
const colourOf = (part) => part.evaluate((element) => getComputedStyle(element).color);

async function stopDebugging() {
  await workbench.command("Debug: Stop");
  await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
}

test("a fence in Markdown is coloured, with no program", async () => {
  await workbench.openFile("notes.md");
  const keyword = await workbench.shows(TOKEN, /^while$/);
  const prose = await workbench.shows(TOKEN, "Prose");
  assert.notEqual(await colourOf(keyword), await colourOf(prose));
});

test("a missing program is explained", async () => {
  await workbench.openFile("slip.dd");
  await workbench.shows(".notification-toast", "needs the ddlang program");
  await workbench.shows(".notification-toast .monaco-button", "How to install");
});

test("the program is found off the PATH, and its messages are shown", async () => {
  workbench.installProgram();
  await workbench.command("Notifications: Clear All Notifications");
  await workbench.command("Restart the language server");
  await workbench.command("Problems: Focus on Problems View");
  await workbench.shows(".markers-panel", "undefined-name");
});

test("a call runs", async () => {
  await workbench.openFile("sum.dd");
  await workbench.command("ΔΔLang: Run…");
  await workbench.answer("A call", "total([400, 21])");
  await workbench.shows(TERMINAL, "421");
});

test("try finds the input that breaks a routine", async () => {
  await workbench.command("ΔΔLang: Try");
  await workbench.shows(TERMINAL, "second([0])");
});

test("the debugger steps both ways", async () => {
  await workbench.openFile("sum.dd");
  await workbench.command("ΔΔLang: Debug…");
  await workbench.answer("A call", "total([400, 21])");
  const step = async (name, line) => {
    await page.locator(`.debug-toolbar [aria-label^="${name}"]:not(.disabled)`).click();
    await workbench.shows(".debug-call-stack .stack-frame .line-number", new RegExp(`^${line}:`));
  };
  await workbench.shows(".debug-call-stack .stack-frame", "main");
  await step("Step Into", 2);
  await step("Step Over", 3);
  await step("Step Over", 4);
  await step("Step Over", 3);
  await workbench.shows(".debug-variables .expression", /^s\s*=\s*400$/);
  await step("Step Back", 4);
  await workbench.shows(".debug-variables .expression", /^s\s*=\s*0$/);
  await stopDebugging();
});

test("a lens tries one routine, and another debugs its counterexample", async () => {
  const lenses = page.locator(".codelens-decoration a");
  await lenses.nth(1).click();
  await lenses.filter({ hasText: /debug/i }).click();
  await workbench.shows(".exception-widget", "index");
  await stopDebugging();
});

test("the keys that the IDE names work in the terminal", async () => {
  await workbench.command("Terminal: Create New Terminal");
  await workbench.shows(TERMINAL, /work[$#]/);
  await page.keyboard.type(`${PROGRAM} sum.dd; echo left $?\n`);
  await workbench.shows(TERMINAL, "Alt+Q");
  await page.keyboard.press("Alt+i");
  await workbench.shows(TERMINAL, "Find");
  await page.keyboard.press("Alt+q");
  await workbench.shows(TERMINAL, "left 0");
});
