// Everything that the extension says is in Spanish too.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";

const read = (name) => fs.readFileSync(new URL(`../${name}`, import.meta.url), "utf8");
const keysOf = (name) => Object.keys(JSON.parse(read(name))).sort();
const matches = (text, pattern) => {
  const found = [...text.matchAll(pattern)].map((match) => match[1]);
  return [...new Set(found)].sort();
};

test("the manifest's texts are in both languages", () => {
  const used = matches(read("package.json"), /"%([\w.]+)%"/g);
  assert.deepEqual(keysOf("package.nls.json"), used);
  assert.deepEqual(keysOf("package.nls.es.json"), used);
});

test("each message has its translation", () => {
  const files = fs.readdirSync(new URL("../src", import.meta.url));
  const source = files.map((name) => read(`src/${name}`)).join("\n");
  assert.deepEqual(keysOf("l10n/bundle.l10n.es.json"), matches(source, /l10n\.t\(\s*"([^"]+)"/g));
});
