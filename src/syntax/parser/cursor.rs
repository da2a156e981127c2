//! Moving over tokens, and back.

use smol_str::SmolStr;

use super::Parser;
use crate::syntax::ast::{Name, NodeId};
use crate::syntax::lexer::normalize_word;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text::Span;

pub(super) struct Checkpoint {
    pub at: usize,
    pub diagnostics: usize,
    pub faults: u32,
    lost: bool,
    gave_up: bool,
    section: Option<usize>,
    lengths: [usize; 10],
}

impl<'a> Parser<'a> {
    pub(super) fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn token(&self) -> Token {
        self.tokens[self.at]
    }

    pub(super) fn ahead(&self, distance: usize) -> Token {
        self.token_at(self.at + distance)
    }

    pub(super) fn previous(&self) -> Token {
        self.tokens[self.at.saturating_sub(1)]
    }

    pub(super) fn kind(&self) -> T {
        self.token().kind
    }

    pub(super) fn is(&self, kind: T) -> bool {
        self.kind() == kind
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        self.text(self.token()) == word
    }

    /// Whether this token and the next are `first` and `second` with nothing between them, as in `++`.
    pub(super) fn is_pair(&self, first: T, second: T) -> bool {
        self.is(first) && self.ahead(1).kind == second && self.ahead(1).start == self.token().end
    }

    pub(super) fn bump(&mut self) -> Token {
        let token = self.token();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    pub(super) fn eat(&mut self, kind: T) -> bool {
        let found = self.is(kind);
        if found {
            self.bump();
        }
        found
    }

    pub(super) fn skip_semicolons(&mut self) {
        while self.eat(T::Semicolon) {}
    }

    pub(super) fn text(&self, token: Token) -> &'a str {
        &self.source.text[token.range()]
    }

    pub(super) fn span(&self, token: Token) -> Span {
        Span::new(self.source.id, token.start, token.end)
    }

    /// From `start` to the end of the last token taken.
    pub(super) fn span_from(&self, start: u32) -> Span {
        let end = if self.at == 0 {
            start
        } else {
            self.previous().end
        };
        Span::new(self.source.id, start.min(end), end)
    }

    /// The empty place after the last token taken.
    pub(super) fn gap(&self) -> Span {
        self.span_from(self.token().start).at_end()
    }

    pub(super) fn node(&mut self) -> NodeId {
        self.out.heights.push(1);
        NodeId {
            file: self.source.id,
            index: self.first_node + self.out.heights.len() as u32 - 1,
        }
    }

    pub(super) fn word(&self, token: Token) -> SmolStr {
        SmolStr::new(normalize_word(self.text(token)))
    }

    /// Takes this token as a name.
    pub(super) fn name(&mut self) -> Name {
        let token = self.bump();
        Name {
            id: self.node(),
            span: self.span(token),
            text: self.word(token),
        }
    }

    pub(super) fn missing_name(&mut self) -> Name {
        Name {
            id: self.node(),
            span: self.gap(),
            text: SmolStr::default(),
        }
    }

    /// Notes that this token, if it starts a line, belongs `further` columns inside the current block.
    pub(super) fn align(&mut self, further: u16) {
        let token = self.token();
        if token.starts_line {
            self.out.layout.push((token.start, self.column + further));
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        let out = &self.out;
        Checkpoint {
            at: self.at,
            diagnostics: out.diagnostics.len(),
            faults: self.faults,
            lost: self.lost,
            gave_up: self.gave_up,
            section: self.section,
            lengths: [
                out.constants.len(),
                out.types.len(),
                out.routines.len(),
                out.sections.len(),
                out.body.len(),
                out.skipped_names.len(),
                out.lost_names.len(),
                out.garbled.len(),
                out.heights.len(),
                out.layout.len(),
            ],
        }
    }

    pub(super) fn rewind(&mut self, to: &Checkpoint) {
        (self.at, self.faults, self.section) = (to.at, to.faults, to.section);
        (self.lost, self.gave_up) = (to.lost, to.gave_up);
        let [
            constants,
            types,
            routines,
            sections,
            body,
            skipped_names,
            lost_names,
            garbled,
            heights,
            layout,
        ] = to.lengths;
        let out = &mut self.out;
        out.diagnostics.truncate(to.diagnostics);
        out.constants.truncate(constants);
        out.types.truncate(types);
        out.routines.truncate(routines);
        out.sections.truncate(sections);
        out.body.truncate(body);
        out.skipped_names.truncate(skipped_names);
        out.lost_names.truncate(lost_names);
        out.garbled.truncate(garbled);
        out.heights.truncate(heights);
        out.layout.truncate(layout);
    }
}
