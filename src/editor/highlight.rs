//! Colours for the lines in view.
//!
//! tree-sitter-highlight parses all that it is given, and recovering from errors is its slowest work. So the file is
//! cut into sections, about one for each declaration; only those in view are highlighted, and only when their text
//! has changed. A key press costs one section, however long the file and however many errors lie elsewhere.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};
use tree_sitter_language::LanguageFn;

use super::rope::RopeExt;
use super::scan::{Context, TokenKind, scan_line};
use super::{Document, Version};
use crate::analysis::{self, Language};
use crate::text::TokenClass;

/// The rest of a larger section, which only very long lines can make, is left plain.
const MAX_SECTION_BYTES: usize = 16 << 10;
const MAX_CACHED_SECTIONS: usize = 512;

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

static CONFIGURATION: LazyLock<HighlightConfiguration> = LazyLock::new(|| {
    let query = include_str!("../../tree-sitter-ddlang/queries/highlights.scm");
    let mut configuration = HighlightConfiguration::new(grammar(), "ddlang", query, "", "")
        .expect("the query is tested against the grammar");
    configuration.configure(&CAPTURES.map(|(name, _)| name));
    configuration
});

/// The grammar in `tree-sitter-ddlang`, which `build.rs` compiles.
#[expect(unsafe_code, reason = "a tree-sitter grammar is reached through a C function")]
pub fn grammar() -> tree_sitter::Language {
    unsafe extern "C" {
        fn tree_sitter_ddlang() -> *const ();
    }
    // SAFETY: tree-sitter generated this function, and it returns a pointer to a static language.
    unsafe { LanguageFn::from_raw(tree_sitter_ddlang) }.into()
}

/// Compiles the highlight query, which the first colours would otherwise wait for. Call it early, on a spare thread.
pub fn prepare_highlighting() {
    LazyLock::force(&CONFIGURATION);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range<usize>,
    pub class: TokenClass,
}

#[derive(Default)]
pub(super) struct Colours {
    highlighter: Highlighter,
    /// By the text of a section, with offsets within it.
    sections: FxHashMap<String, Vec<Highlight>>,
    /// All of a file in a companion language.
    tokens: Option<(Version, Vec<Highlight>)>,
}

/// A section as the grammar should see it.
struct Section {
    start: usize,
    /// The end of a comment that began in an earlier section, if there is one, and else `start`.
    code_start: usize,
    code: String,
}

impl Document {
    /// The coloured stretches that reach into `lines`, in order and not overlapping. One may span several lines.
    pub fn highlights(&self, lines: Range<usize>) -> Vec<Highlight> {
        let bytes = self.whole_lines(&lines);
        let mut highlights = match self.language {
            Language::Ddlang | Language::Markdown => self.section_highlights(lines),
            _ => self.companion_highlights(&bytes),
        };
        highlights.retain(|it| it.range.start < bytes.end && bytes.start < it.range.end);
        highlights
    }

    /// Grows the selection to the next larger expression, statement or declaration.
    pub fn expand_selection(&mut self) {
        let selected = self.selection.range();
        let Section { code_start, code, .. } = self.read_section(&self.section(self.line_of(selected.start)));
        let parser = &mut self.colours.get_mut().highlighter.parser;
        let tree = parser.set_language(&grammar()).ok().and_then(|()| parser.parse(&code, None));
        let within = selected.start.saturating_sub(code_start)..selected.end.saturating_sub(code_start);
        let smallest =
            tree.as_ref().and_then(|it| it.root_node().named_descendant_for_byte_range(within.start, within.end));
        let larger = std::iter::successors(smallest, tree_sitter::Node::parent)
            .filter(|node| node.parent().is_some())
            .map(|node| code_start + node.start_byte()..code_start + node.end_byte())
            .find(|node| *node != selected && node.start <= selected.start && selected.end <= node.end);
        self.select(larger.unwrap_or(0..self.text.len_bytes()));
    }

    fn section_highlights(&self, lines: Range<usize>) -> Vec<Highlight> {
        let mut highlights = Vec::new();
        let mut line = lines.start;
        while line < lines.end.min(self.line_count()) {
            let section = self.section(line);
            if self.line_state(line).is_code {
                let Section { start, code_start, code } = self.read_section(&section);
                highlights.extend(
                    (start < code_start).then_some(Highlight { range: start..code_start, class: TokenClass::Comment }),
                );
                let placed =
                    |it: &Highlight| Highlight { range: code_start + it.range.start..code_start + it.range.end, ..*it };
                highlights.extend(self.colours.borrow_mut().of(code).iter().map(placed));
            } else {
                highlights.extend(self.prose_highlight(line));
            }
            line = section.end;
        }
        highlights
    }

    fn prose_highlight(&self, line: usize) -> Option<Highlight> {
        let text = self.line_text(line);
        let class = match text.trim_start_matches('#') {
            title if title.len() < text.len() && title.starts_with(' ') => TokenClass::Heading,
            _ if ["```", "~~~"].iter().any(|fence| text.trim_start().starts_with(fence)) => TokenClass::Comment,
            _ => return None,
        };
        Some(Highlight { range: self.line_range(line), class })
    }

    fn companion_highlights(&self, bytes: &Range<usize>) -> Vec<Highlight> {
        let cache = &mut self.colours.borrow_mut().tokens;
        cache.take_if(|(version, _)| *version != self.version());
        let (_, all) = cache.get_or_insert_with(|| {
            let tokens = analysis::tokens(self.language, &self.text.to_string());
            (self.version(), tokens.into_iter().map(|(range, class)| Highlight { range, class }).collect())
        });
        let first = all.partition_point(|it| it.range.end <= bytes.start);
        all[first..].iter().take_while(|it| it.range.start < bytes.end).cloned().collect()
    }

    /// Blanks out C braces, which only their line tells from comments.
    fn read_section(&self, lines: &Range<usize>) -> Section {
        let Range { start, end } = self.whole_lines(lines);
        let text = self.text.text_in(start..end.min(start + MAX_SECTION_BYTES));
        let mut code = text.to_string();
        let mut context = self.context_before(lines.start);
        let (mut in_earlier_comment, mut skipped) = (matches!(context, Context::Comment(..)), 0);
        let mut at = 0;
        for line in text.split_inclusive('\n') {
            context = scan_line(line, context, |kind, bytes| match kind {
                TokenKind::Comment if in_earlier_comment => skipped = at + bytes.end,
                TokenKind::Brace => code.replace_range(at + bytes.start..at + bytes.end, " "),
                _ => in_earlier_comment = false,
            });
            in_earlier_comment &= matches!(context, Context::Comment(..));
            at += line.len();
        }
        Section { start, code_start: start + skipped, code: code.split_off(skipped) }
    }
}

impl Colours {
    fn of(&mut self, code: String) -> &[Highlight] {
        if self.sections.len() == MAX_CACHED_SECTIONS {
            self.sections.clear();
        }
        self.sections.entry(code).or_insert_with_key(|code| highlight(&mut self.highlighter, code))
    }
}

fn highlight(highlighter: &mut Highlighter, code: &str) -> Vec<Highlight> {
    let events = highlighter.highlight(&CONFIGURATION, code.as_bytes(), None, None, |_| None);
    let (mut classes, mut highlights) = (Vec::new(), Vec::new());
    for event in events.into_iter().flatten().map_while(Result::ok) {
        match event {
            HighlightEvent::HighlightStart(capture) => classes.push(CAPTURES[capture.0].1),
            HighlightEvent::HighlightEnd => drop(classes.pop()),
            HighlightEvent::Source { start, end } => {
                highlights.extend(classes.last().map(|&class| Highlight { range: start..end, class }));
            }
        }
    }
    highlights
}
