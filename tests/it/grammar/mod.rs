//! The tree-sitter grammar: its corpus, its queries, its generated files, and its agreement with
//! our parser.

pub mod programs;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use ddlang::editor::grammar;
use tree_sitter::{Node, Parser, Query, Tree};
use tree_sitter_generate::{OptLevel, generate_parser_for_grammar, load_grammar_file};

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tree-sitter-ddlang", name]
        .iter()
        .collect()
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name))
        .unwrap()
        .replace("\r\n", "\n")
}

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&grammar()).unwrap();
    parser.parse(text, None).unwrap()
}

fn first_error(node: Node) -> Option<Node> {
    if !node.has_error() {
        return None;
    }
    let inner = node.children(&mut node.walk()).find_map(first_error);
    inner.or(Some(node))
}

#[test]
fn every_program_that_our_parser_accepts_has_no_error_node() {
    let programs = programs::well_formed();
    assert!(
        programs.len() > 40,
        "only {} programs were found",
        programs.len()
    );
    let disagreement = |(name, text): &(String, String)| {
        let line = first_error(parse(text).root_node())?.start_position().row;
        Some(format!(
            "{name}: {}",
            text.lines().nth(line).unwrap_or_default()
        ))
    };
    let disagreements: Vec<_> = programs.iter().filter_map(disagreement).collect();
    assert!(disagreements.is_empty(), "{disagreements:#?}");
}

/// The files have the format of `tree-sitter test`, which can also update them.
#[test]
fn the_corpus_parses_to_its_trees() {
    let title_rule = format!("{}\n", "=".repeat(80));
    let tree_rule = format!("\n{}\n", "-".repeat(80));
    let words = |tree: &str| {
        tree.split_whitespace()
            .filter(|word| !word.ends_with(':'))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut cases = 0;
    for file in fs::read_dir(path("test/corpus")).unwrap() {
        let corpus = read(file.unwrap().path().to_str().unwrap());
        let sections: Vec<&str> = corpus.split(&title_rule).skip(1).collect();
        for case in sections.chunks(2) {
            let (source, expected) = case[1].split_once(&tree_rule).unwrap();
            assert_eq!(
                words(&parse(source).root_node().to_sexp()),
                words(expected),
                "{}",
                case[0]
            );
            cases += 1;
        }
    }
    assert!(cases > 10);
}

#[test]
fn the_queries_fit_the_grammar() {
    for (file, capture) in [
        ("highlights", "keyword"),
        ("indents", "indent.begin"),
        ("indents", "outdent"),
        ("folds", "fold"),
    ] {
        let query = Query::new(&grammar(), &read(&format!("queries/{file}.scm"))).unwrap();
        assert!(query.capture_names().contains(&capture));
    }
}

#[test]
fn every_keyword_and_symbol_has_a_colour() {
    let grammar = grammar();
    let query = read("queries/highlights.scm");
    let tokens = (0..grammar.node_kind_count() as u16)
        .filter(|&id| grammar.node_kind_is_visible(id) && !grammar.node_kind_is_named(id));
    // These tokens are coloured through the node that holds them.
    let constants = [
        "true", "false", "True", "False", "null", "NULL", "inf", "∞", "infinito", "infinity", "□",
        "si", "Si", "cuando", "entonces", "sino", "when",
    ];
    let plain =
        |token: &&str| !constants.contains(token) && !query.contains(&format!("\"{token}\""));
    let spellings = tokens.filter_map(|id| grammar.node_kind_for_id(id));
    let uncoloured: Vec<&str> = spellings.filter(plain).collect();
    assert!(uncoloured.is_empty(), "{uncoloured:?}");
}

/// Writes the generated files as `tree-sitter generate` would, with the version that the tests use.
fn generate() {
    let json = load_grammar_file(&path("grammar.js"), None).unwrap();
    fs::write(path("src/grammar.json"), &json).unwrap();
    fs::write(path("src/parser.c"), parser_of(&json)).unwrap();
}

fn parser_of(json: &str) -> String {
    let version = Some((0, 1, 0));
    let generated =
        generate_parser_for_grammar(json, version, OptLevel::default(), &mut Vec::new());
    generated.unwrap().1
}

#[test]
fn the_generated_parser_is_fresh() {
    const ADVICE: &str = "run this test with GRAMMAR_UPDATE=1";
    if std::env::var_os("GRAMMAR_UPDATE").is_some() {
        generate();
    }
    let json = read("src/grammar.json");
    assert!(
        parser_of(&json) == read("src/parser.c"),
        "parser.c is stale: {ADVICE}"
    );
    // Building needs no JavaScript, so neither may the tests.
    if Command::new("node").arg("--version").output().is_ok() {
        let fresh = load_grammar_file(&path("grammar.js"), None).unwrap();
        assert!(
            fresh.trim() == json.trim(),
            "grammar.json is stale: {ADVICE}"
        );
    }
}
