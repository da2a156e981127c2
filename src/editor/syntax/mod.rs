//! The structure of a text being edited: its colours, its blocks, and what is comment or prose.
//!
//! There is no reader of ΔΔLang here. Blocks come from the checker's lexer, whose tokens make sense
//! even in half-written text. Colours, folds and larger selections come from tree-sitter.

mod blocks;
mod highlight;
mod outline;
mod roles;
mod tree;

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

pub(super) use self::blocks::{Block, Blocks, ElseIf};
pub use self::highlight::Highlight;
pub(super) use self::outline::Outline;
pub(super) use self::roles::{BlockKind, BlockToken, TokenRole};
use self::tree::SyntaxTree;
pub use self::tree::grammar;
use super::{Language, TextBuffer};
use crate::analysis;

/// Everything is worked out when first asked for, and kept until the text changes.
pub struct Syntax {
    text: TextBuffer,
    language: Language,
    outline: OnceCell<Outline>,
    /// The tree outlives changes, so that parsing again costs little.
    tree: RefCell<SyntaxTree>,
    /// All the colours of a text that is not ΔΔLang.
    foreign_highlights: OnceCell<Vec<Highlight>>,
}

impl Syntax {
    pub fn new(text: TextBuffer, language: Language) -> Syntax {
        Syntax {
            text,
            language,
            outline: OnceCell::new(),
            tree: RefCell::default(),
            foreign_highlights: OnceCell::new(),
        }
    }

    pub(super) fn set_text(&mut self, text: TextBuffer) {
        self.text = text;
        self.outline.take();
        self.foreign_highlights.take();
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub(super) fn outline(&self) -> &Outline {
        self.outline
            .get_or_init(|| Outline::new(self.text.clone(), self.language))
    }

    /// The coloured stretches that reach into `lines`, in order. One may span several lines.
    pub fn highlights(&self, lines: Range<usize>) -> Vec<Highlight> {
        self.highlights_in(self.text.whole_lines(lines))
    }

    pub fn highlights_in(&self, bytes: Range<usize>) -> Vec<Highlight> {
        let is_in_view = |highlight: &Highlight| {
            highlight.range.start < bytes.end && bytes.start < highlight.range.end
        };
        if !matches!(self.language, Language::Ddlang | Language::Markdown) {
            return self
                .foreign_highlights()
                .iter()
                .filter(|highlight| is_in_view(highlight))
                .cloned()
                .collect();
        }
        let mut highlights = self.code_highlights(&bytes);
        let lines = self.text.line_of(bytes.start)..=self.text.line_of(bytes.end);
        let prose_lines = lines.filter(|&line| !self.outline().is_code(line));
        highlights.extend(prose_lines.filter_map(|line| highlight::of_prose(&self.text, line)));
        highlights.retain(is_in_view);
        highlights.sort_by_key(|highlight| highlight.range.start);
        highlights
    }

    /// The highlighter parses all that it is given, so it gets only the items that are in view.
    fn code_highlights(&self, view: &Range<usize>) -> Vec<Highlight> {
        let outline = self.outline();
        let mut tree = self.tree.borrow_mut();
        tree.update(outline.code());
        let mut highlights = Vec::new();
        for region in outline.regions_in(view) {
            let visible = view.start.max(region.start)..view.end.min(region.end);
            let items = tree.items_around(highlight::affordable(visible));
            let start = outline.token_start(items.start.max(region.start));
            let end = items.end.min(region.end);
            highlights.extend(highlight::of_code(outline.code(), start..end));
        }
        highlights
    }

    fn foreign_highlights(&self) -> &[Highlight] {
        self.foreign_highlights.get_or_init(|| {
            let tokens = analysis::tokens(self.language, &self.text.to_string());
            tokens
                .into_iter()
                .map(|(range, class)| Highlight { range, class })
                .collect()
        })
    }

    /// All the words of the closed block that has one at `offset`: `if`, `then`, `else` and `fi`.
    /// A pair of brackets counts as a block.
    pub fn matching(&self, offset: usize) -> Vec<Range<usize>> {
        let blocks = Blocks::best_of(&self.outline().tokens_around(offset));
        let block_with = |is_wanted: &dyn Fn(&BlockToken) -> bool| {
            blocks
                .all
                .iter()
                .find(|block| block.is_closed && block.keywords.iter().any(is_wanted))
        };
        let found = block_with(&|keyword| keyword.bytes.contains(&offset))
            .or_else(|| block_with(&|keyword| keyword.bytes.end == offset));
        let Some(block) = found else {
            return Vec::new();
        };
        block
            .keywords
            .iter()
            .map(|keyword| keyword.bytes.clone())
            .collect()
    }

    /// The smallest expression, statement or declaration that is larger than `range`.
    pub(super) fn node_around(&self, range: Range<usize>) -> Option<Range<usize>> {
        let mut tree = self.tree.borrow_mut();
        tree.update(self.outline().code());
        tree.node_around(range)
    }

    /// The lines of each block that reaches into `lines` and takes more than one.
    pub(super) fn foldable(&self, lines: Range<usize>) -> Vec<Range<usize>> {
        let mut tree = self.tree.borrow_mut();
        tree.update(self.outline().code());
        let line_of = |offset| self.text.line_of(offset);
        tree.foldable(self.text.whole_lines(lines))
            .into_iter()
            .map(|bytes| line_of(bytes.start)..line_of(bytes.end.saturating_sub(1)) + 1)
            .filter(|lines| lines.len() > 1)
            .collect()
    }

    /// The marker that comments out `line`, if its language has one.
    pub(super) fn line_comment(&self, line: usize) -> Option<&'static str> {
        if self.outline().is_code(line) {
            Language::Ddlang.line_comment()
        } else {
            self.language.line_comment()
        }
    }
}
