//! Where a line should start.

use std::ops::Range;

use super::Document;
use super::blocks::{Blocks, ElseIf, Token};
use super::rope::RopeExt;
use super::scan::{BlockKind, Context, TokenKind};
use crate::editor::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IndentStyle {
    Tabs,
    Spaces(usize),
}

impl IndentStyle {
    /// The commonest step from a line to a deeper one, near the start of `text`.
    pub fn detect(text: &str) -> Option<IndentStyle> {
        const SAMPLE_LINES: usize = 200;
        let mut steps = Vec::new();
        let mut above = "";
        for line in text
            .lines()
            .take(SAMPLE_LINES)
            .filter(|line| !line.trim().is_empty())
        {
            let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            match indentation.strip_prefix(above) {
                Some(step) if step.contains('\t') => steps.push(IndentStyle::Tabs),
                Some(step) if (2..=8).contains(&step.len()) => {
                    steps.push(IndentStyle::Spaces(step.len()))
                }
                _ => {}
            }
            above = indentation;
        }
        steps
            .iter()
            .rev()
            .max_by_key(|&style| steps.iter().filter(|&other| other == style).count())
            .copied()
    }
}

/// The cursor is on a line that Enter has just made, whose indentation is still ours to correct.
#[derive(Clone, Copy, Default)]
pub(super) struct AutoIndent {
    /// Presses of Tab that the indentation already there has stood for.
    pub tabs_absorbed: usize,
}

impl Document {
    /// The text of one level: as the file has it, else as the options say.
    pub fn indent_unit(&self) -> String {
        match self
            .indent_style
            .unwrap_or(IndentStyle::Spaces(self.options.indent_width.max(1)))
        {
            IndentStyle::Tabs => "\t".to_owned(),
            IndentStyle::Spaces(width) => " ".repeat(width),
        }
    }

    /// The end of `indentation` that is its last level, or what it has of one.
    pub(super) fn last_level(&self, indentation: Range<usize>) -> Range<usize> {
        let text = self.slice(indentation.clone());
        let spaces = text.len() - text.trim_end_matches(' ').len();
        let width = if self.indent_style == Some(IndentStyle::Tabs) {
            self.options.tab_width
        } else {
            self.indent_unit().len()
        };
        let length = if spaces == 0 {
            text.len().min(1)
        } else {
            (spaces - 1) % width.max(1) + 1
        };
        indentation.end - length..indentation.end
    }

    pub(super) fn indentation_text(&self, line: usize) -> String {
        self.slice(self.text.indentation(line)).into_owned()
    }

    /// Gives the cursor's line the indentation that it should have.
    pub(super) fn reindent(&mut self) {
        let line = self.cursor_line();
        self.edit([(self.text.indentation(line), self.proper_indentation(line))]);
    }

    fn proper_indentation(&self, line: usize) -> String {
        let above = (0..line)
            .rev()
            .find(|&above| !self.text.is_blank_line(above));
        let Some(above) = above else {
            return String::new();
        };
        let state = self.line_state(line);
        if !state.is_code || matches!(self.context_before(line), Context::Comment(..)) {
            return self.indentation_text(above);
        }
        let tokens = self.tokens_before(self.line_range(line).end);
        let (earlier, own) = tokens.split_at(tokens.partition_point(|token| token.line < line));
        let (level_with, deeper) = match own.first() {
            Some(first) if let Some(opener) = continued_line(&tokens, first) => {
                (Some(opener), false)
            }
            Some(Token {
                kind: TokenKind::Label | TokenKind::Spec | TokenKind::Declaration,
                ..
            }) => (None, false),
            Some(Token {
                kind: TokenKind::Open(BlockKind::Routine, _),
                ..
            }) => (None, false),
            _ if state.in_spec => {
                let after_label = self
                    .tokens_before(self.line_range(above).end)
                    .pop()
                    .map(|last| last.kind);
                (Some(above), after_label == Some(TokenKind::Label))
            }
            _ => place_after(earlier),
        };
        let level =
            level_with.map_or_else(|| self.margin(line), |other| self.indentation_text(other));
        if deeper {
            level + &self.indent_unit()
        } else {
            level
        }
    }

    /// The indentation of declarations: none, or that of the fence around them.
    fn margin(&self, line: usize) -> String {
        let is_fence = |above: &usize| !self.line_state(*above).is_code;
        let fence = (self.language == Language::Markdown)
            .then(|| (0..line).rev().find(is_fence))
            .flatten();
        fence
            .map(|fence| self.indentation_text(fence))
            .unwrap_or_default()
    }
}

/// The line of the opener that `token` continues or closes.
fn continued_line(tokens: &[Token], token: &Token) -> Option<usize> {
    let blocks = Blocks::of(tokens, ElseIf::Chains);
    let continued = blocks
        .all
        .iter()
        .find(|block| block.keywords[1..].iter().any(|it| it.bytes == token.bytes));
    continued.map(|block| block.opener().line)
}

/// The line with which a statement after `tokens` aligns, and whether it goes one level deeper.
fn place_after(tokens: &[Token]) -> (Option<usize>, bool) {
    let blocks = Blocks::of(tokens, ElseIf::Chains);
    let (Some(block), Some(last)) = (blocks.innermost(), tokens.last()) else {
        return (None, false);
    };
    let statement = statement_start(&blocks, last.line);
    if block.last_keyword().line >= statement {
        (Some(block.opener().line), true)
    } else {
        (Some(statement), last.kind == TokenKind::Arrow)
    }
}

/// The first line of what ends on `line`: earlier, if a block or a bracket closes there.
pub(super) fn statement_start(blocks: &Blocks, line: usize) -> usize {
    let closed_there = blocks
        .all
        .iter()
        .find(|block| block.is_closed && block.last_keyword().line == line);
    closed_there.map_or(line, |block| block.opener().line)
}
