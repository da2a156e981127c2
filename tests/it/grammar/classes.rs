//! The IDE's colours are those that the highlight query gives other editors.

use ddlang::editor::{TokenClass, classify, grammar};
use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};

use super::{parse, programs, read};

const CAPTURES: [(&str, TokenClass); 13] = [
    ("keyword", TokenClass::Keyword),
    ("type", TokenClass::Type),
    ("function", TokenClass::Function),
    ("variable", TokenClass::Variable),
    ("variable.parameter", TokenClass::Parameter),
    ("variable.member", TokenClass::Field),
    ("constant", TokenClass::Constant),
    ("number", TokenClass::Number),
    ("string", TokenClass::String),
    ("character", TokenClass::String),
    ("comment", TokenClass::Comment),
    ("operator", TokenClass::Operator),
    ("punctuation", TokenClass::Punctuation),
];

/// The class of each byte.
fn by_query(query: &HighlightConfiguration, text: &str) -> Vec<Option<TokenClass>> {
    let (mut highlighter, mut open, mut classes) =
        (Highlighter::new(), Vec::new(), vec![None; text.len()]);
    for event in highlighter
        .highlight(query, text.as_bytes(), None, None, |_| None)
        .unwrap()
    {
        match event.unwrap() {
            HighlightEvent::HighlightStart(capture) => open.push(CAPTURES[capture.0].1),
            HighlightEvent::HighlightEnd => drop(open.pop()),
            HighlightEvent::Source { start, end } => classes[start..end].fill(open.last().copied()),
        }
    }
    classes
}

#[test]
fn every_token_has_the_class_that_the_query_gives_it() {
    let mut query =
        HighlightConfiguration::new(grammar(), "ddlang", &read("queries/highlights.scm"), "", "")
            .unwrap();
    query.configure(&CAPTURES.map(|(name, _)| name));
    for (name, whole) in programs::well_formed() {
        let middle = whole.floor_char_boundary(whole.len() / 2);
        for text in [&whole, &whole[..middle], &whole[middle..]] {
            let mut classes = vec![None; text.len()];
            classify(&parse(text))
                .into_iter()
                .for_each(|it| classes[it.range].fill(Some(it.class)));
            let expected = by_query(&query, text);
            if let Some(at) = (0..text.len()).find(|&at| classes[at] != expected[at]) {
                panic!(
                    "{name}: {:?}, not {:?}, at {:?}",
                    classes[at],
                    expected[at],
                    text[at..].lines().next()
                );
            }
        }
    }
}
