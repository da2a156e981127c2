//! Colours for the lines in view.
//!
//! Recovering from errors is tree-sitter's slowest work. So the file is cut into sections, about one for each
//! declaration; only those in view are parsed, and only when their text has changed. A key press costs one section,
//! however long the file and however many errors lie elsewhere.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tree_sitter::{Parser, Tree};
use tree_sitter_language::LanguageFn;

use super::Document;
use super::classes::{Highlight, classify};
use super::rope::RopeExt;
use super::scan::{Context, TokenKind, scan_line};
use crate::analysis::{self, Language};
use crate::text::TokenClass;

/// The rest of a larger section, which only very long lines can make, is left plain.
const MAX_SECTION_BYTES: usize = 16 << 10;
const MAX_CACHED_SECTIONS: usize = 512;

/// The grammar in `tree-sitter-ddlang`, which `build.rs` compiles.
#[expect(
    unsafe_code,
    reason = "a tree-sitter grammar is reached through a C function"
)]
pub fn grammar() -> tree_sitter::Language {
    unsafe extern "C" {
        fn tree_sitter_ddlang() -> *const ();
    }
    // SAFETY: tree-sitter generated this function, and it returns a pointer to a static language.
    unsafe { LanguageFn::from_raw(tree_sitter_ddlang) }.into()
}

#[derive(Default)]
pub(super) struct Colours {
    parser: Parser,
    /// By the text of a section, and what the line above it leaves open. The offsets are within that text.
    sections: FxHashMap<(String, Context), Vec<Highlight>>,
}

/// A section as the grammar should see it.
struct Section {
    /// The length of what is left of a comment that began in an earlier section.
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
        let (start, (text, context)) =
            self.section_text(&self.section(self.line_of(selected.start)));
        let Section { code_start, code } = Section::read(&text, context);
        let code_start = start + code_start;
        let tree = parse(&mut self.colours.borrow_mut().parser, &code);
        let within =
            selected.start.saturating_sub(code_start)..selected.end.saturating_sub(code_start);
        let smallest = tree.as_ref().and_then(|it| {
            it.root_node()
                .named_descendant_for_byte_range(within.start, within.end)
        });
        let larger = std::iter::successors(smallest, tree_sitter::Node::parent)
            .filter(|node| node.parent().is_some())
            .map(|node| code_start + node.start_byte()..code_start + node.end_byte())
            .find(|node| {
                *node != selected && node.start <= selected.start && selected.end <= node.end
            });
        self.select(larger.unwrap_or(0..self.text.len_bytes()));
    }

    fn section_highlights(&self, lines: Range<usize>) -> Vec<Highlight> {
        let mut highlights = Vec::new();
        let mut line = lines.start;
        while line < lines.end.min(self.line_count()) {
            let section = self.section(line);
            if self.line_state(line).is_code {
                let (start, text) = self.section_text(&section);
                let placed = |it: &Highlight| Highlight {
                    range: start + it.range.start..start + it.range.end,
                    ..*it
                };
                highlights.extend(self.colours.borrow_mut().of(text).iter().map(placed));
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
            _ if ["```", "~~~"]
                .iter()
                .any(|fence| text.trim_start().starts_with(fence)) =>
            {
                TokenClass::Comment
            }
            _ => return None,
        };
        Some(Highlight {
            range: self.line_range(line),
            class,
        })
    }

    fn companion_highlights(&self, bytes: &Range<usize>) -> Vec<Highlight> {
        let cache = &mut *self.companion_colours.borrow_mut();
        cache.take_if(|(version, _)| *version != self.version());
        let (_, all) = cache.get_or_insert_with(|| {
            let tokens = analysis::tokens(self.language, &self.text.to_string());
            (
                self.version(),
                tokens
                    .into_iter()
                    .map(|(range, class)| Highlight { range, class })
                    .collect(),
            )
        });
        let first = all.partition_point(|it| it.range.end <= bytes.start);
        all[first..]
            .iter()
            .take_while(|it| it.range.start < bytes.end)
            .cloned()
            .collect()
    }

    /// Where a section starts, its text, and the context there.
    fn section_text(&self, lines: &Range<usize>) -> (usize, (String, Context)) {
        let Range { start, end } = self.whole_lines(lines);
        let text = self.text.text_in(start..end.min(start + MAX_SECTION_BYTES));
        (start, (text.into_owned(), self.context_before(lines.start)))
    }
}

impl Section {
    /// Blanks out C braces, which only their line tells from comments.
    fn read(text: &str, mut context: Context) -> Section {
        let mut code = text.to_owned();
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
        Section {
            code_start: skipped,
            code: code.split_off(skipped),
        }
    }
}

impl Colours {
    fn of(&mut self, section: (String, Context)) -> &[Highlight] {
        if self.sections.len() == MAX_CACHED_SECTIONS {
            self.sections.clear();
        }
        let parser = &mut self.parser;
        self.sections
            .entry(section)
            .or_insert_with_key(|(text, context)| {
                let Section { code_start, code } = Section::read(text, *context);
                let comment = (code_start > 0).then_some(Highlight {
                    range: 0..code_start,
                    class: TokenClass::Comment,
                });
                let placed = |it: Highlight| Highlight {
                    range: code_start + it.range.start..code_start + it.range.end,
                    ..it
                };
                comment
                    .into_iter()
                    .chain(parse(parser, &code).iter().flat_map(classify).map(placed))
                    .collect()
            })
    }
}

fn parse(parser: &mut Parser, code: &str) -> Option<Tree> {
    if parser.language().is_none() {
        parser.set_language(&grammar()).ok()?;
    }
    parser.parse(code, None)
}
