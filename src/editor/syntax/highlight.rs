//! Colours. Those of ΔΔLang come from `queries/highlights.scm`, the query that other editors use.

use std::ops::Range;
use std::sync::LazyLock;

use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};

use super::grammar;
use crate::editor::TextBuffer;
use crate::text::TokenClass;

/// More code than this in view, which only very long lines can make, is left plain.
const MAX_VISIBLE_BYTES: usize = 16 << 10;

/// A capture such as `keyword.repeat` takes the class of the longest name here that it starts with.
const CAPTURES: [(&str, TokenClass); 16] = [
    ("keyword", TokenClass::Keyword),
    ("type", TokenClass::Type),
    ("function", TokenClass::Function),
    ("variable", TokenClass::Variable),
    ("variable.parameter", TokenClass::Parameter),
    ("variable.member", TokenClass::Field),
    ("variable.other.member", TokenClass::Field),
    ("constant", TokenClass::Constant),
    ("constant.numeric", TokenClass::Number),
    ("constant.character", TokenClass::String),
    ("number", TokenClass::Number),
    ("string", TokenClass::String),
    ("character", TokenClass::String),
    ("comment", TokenClass::Comment),
    ("operator", TokenClass::Operator),
    ("punctuation", TokenClass::Punctuation),
];

static CONFIGURATION: LazyLock<HighlightConfiguration> = LazyLock::new(|| {
    let query = include_str!("../../../tree-sitter-ddlang/queries/highlights.scm");
    let mut configuration = HighlightConfiguration::new(grammar(), "ddlang", query, "", "")
        .expect("a test holds the query to the grammar");
    configuration.configure(&CAPTURES.map(|(name, _)| name));
    configuration
});

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range<usize>,
    pub class: TokenClass,
}

/// The part of `visible` that can be coloured within a frame.
pub(super) fn affordable(visible: Range<usize>) -> Range<usize> {
    visible.start..visible.end.min(visible.start + MAX_VISIBLE_BYTES)
}

/// Colours `range` of `code` as if it were a program of its own.
pub(super) fn of_code(code: &str, range: Range<usize>) -> Vec<Highlight> {
    let source = code.as_bytes().get(range.clone()).unwrap_or_default();
    let mut highlighter = Highlighter::new();
    let Ok(events) = highlighter.highlight(&CONFIGURATION, source, None, None, |_| None) else {
        return Vec::new();
    };
    let mut highlights = Vec::new();
    let mut open_classes = Vec::new();
    for event in events.map_while(Result::ok) {
        match event {
            HighlightEvent::HighlightStart(capture) => {
                let (_, class) = CAPTURES[capture.0];
                open_classes.push(class);
            }
            HighlightEvent::HighlightEnd => {
                open_classes.pop();
            }
            HighlightEvent::Source { start, end } => {
                if let Some(&class) = open_classes.last() {
                    highlights.push(Highlight {
                        range: range.start + start..range.start + end,
                        class,
                    });
                }
            }
        }
    }
    highlights
}

/// The colour of a line of Markdown, if it is a heading or the edge of a fence.
pub(super) fn of_prose(text: &TextBuffer, line: usize) -> Option<Highlight> {
    let content = text.line_text(line);
    let is_heading = content.starts_with('#') && content.trim_start_matches('#').starts_with(' ');
    let is_fence = ["```", "~~~"]
        .iter()
        .any(|fence| content.trim_start().starts_with(fence));
    let class = if is_heading {
        TokenClass::Heading
    } else if is_fence {
        TokenClass::Comment
    } else {
        return None;
    };
    Some(Highlight {
        range: text.line_range(line),
        class,
    })
}
