// The TextMate grammar, which colours Markdown's fences, and files until the server answers.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (name) => fs.readFileSync(new URL(`../${name}`, import.meta.url));

await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("syntaxes/ddlang.json")),
});
const grammar = await registry.loadGrammar("source.ddlang");

/** The kind of the token where `word` starts, such as `keyword`, or nothing if it is plain. */
function kindOf(word, line) {
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  const token = tokens.find(({ endIndex }) => endIndex > line.indexOf(word));
  return token.scopes[1]?.split(".")[0];
}

test("the tree-sitter grammar's keywords are keywords here", () => {
  const query = read("../../tree-sitter-ddlang/queries/highlights.scm").toString();
  const lists = query.matchAll(/^\[([^\]]*)\] @keyword(?:\.function|\.conditional|\.repeat)?$/gm);
  const words = [...lists].flatMap(([, list]) => list.match(/(?<=")[a-z]+(?=")/g) ?? []);
  assert.ok(words.includes("downto"));
  // `from` is a common name of a parameter, and only a parser can tell which it is.
  const plain = words.filter((word) => kindOf(word, word) !== "keyword");
  assert.deepEqual(plain, ["from"]);
});

test("braces are comments, but for those that hold code", () => {
  assert.equal(kindOf("if", "{PRE: {if} n > 0}"), "comment");
  assert.equal(kindOf("od", "{- a {- b -} od -}"), "comment");
  assert.equal(kindOf("od", "{- a -} od"), "keyword");
  assert.equal(kindOf("1", "d_{i-1}"), "constant");
  assert.equal(kindOf("0", "min q in {0..k} : q"), "constant");
});

test("the words of folds and primed names stay names", () => {
  assert.equal(kindOf("sum", "s := sum x in l : x"), "keyword");
  assert.equal(kindOf("sum", "sum := 0"), undefined);
  assert.equal(kindOf("'", "f(a',b')"), undefined);
  assert.equal(kindOf("'", "c := 'x'"), "string");
});
