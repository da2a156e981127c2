//! Moving over tokens, and back.

use smol_str::SmolStr;

use super::Parser;
use crate::syntax::ast::{Name, NodeId};
use crate::syntax::lexer::normalize_word;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text::Span;

/// The parser's state at some token, with the length of each list of its output.
pub(super) struct Checkpoint {
    pub position: usize,
    pub fault_count: u32,
    failure_count: u32,
    lost: bool,
    gave_up: bool,
    section: Option<usize>,
    pub diagnostics: usize,
    constants: usize,
    types: usize,
    routines: usize,
    sections: usize,
    body: usize,
    skipped_names: usize,
    lost_names: usize,
    garbled: usize,
    prose: usize,
    heights: usize,
    layout: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    /// The index of the first token that starts at `offset` or later.
    pub(super) fn index_at(&self, offset: u32) -> usize {
        let index = self.tokens.partition_point(|token| token.start < offset);
        index.min(self.tokens.len() - 1)
    }

    pub(super) fn token(&self) -> Token {
        self.tokens[self.position]
    }

    pub(super) fn ahead(&self, distance: usize) -> Token {
        self.token_at(self.position + distance)
    }

    pub(super) fn previous(&self) -> Token {
        self.tokens[self.position.saturating_sub(1)]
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

    /// Whether this token and the next are `first` and `second` with nothing between them, as in
    /// `++`.
    pub(super) fn is_pair(&self, first: T, second: T) -> bool {
        self.is(first) && self.ahead(1).kind == second && self.token().touches(self.ahead(1))
    }

    pub(super) fn bump(&mut self) -> Token {
        let token = self.token();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        token
    }

    pub(super) fn eat(&mut self, kind: T) -> bool {
        let found = self.is(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Takes this token if it is of one of `kinds`.
    pub(super) fn eat_any(&mut self, kinds: &[T]) -> bool {
        kinds.iter().any(|&kind| self.eat(kind))
    }

    /// One or more of whatever `parse` takes, with commas between them.
    pub(super) fn comma_separated<R>(&mut self, mut parse: impl FnMut(&mut Self) -> R) -> Vec<R> {
        let mut items = vec![parse(self)];
        while !self.lost && self.eat(T::Comma) {
            items.push(parse(self));
        }
        items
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

    /// The span of the current token.
    pub(super) fn current_span(&self) -> Span {
        self.span(self.token())
    }

    /// The span from `first` to `last`, both included.
    pub(super) fn span_over(&self, first: Token, last: Token) -> Span {
        self.span(first).to(self.span(last))
    }

    /// The span from `start` to the end of the last token taken.
    pub(super) fn span_from(&self, start: u32) -> Span {
        let end = if self.position == 0 {
            start
        } else {
            self.previous().end
        };
        Span::new(self.source.id, start.min(end), end)
    }

    /// The empty place after the last token taken.
    pub(super) fn insertion_point(&self) -> Span {
        self.span_from(self.token().start).at_end()
    }

    pub(super) fn new_node(&mut self) -> NodeId {
        self.output.heights.push(1);
        NodeId {
            file: self.source.id,
            index: self.first_node + self.output.heights.len() as u32 - 1,
        }
    }

    pub(super) fn word(&self, token: Token) -> SmolStr {
        // `\max` and `máx` name the same routine as `max`.
        match token.kind {
            T::Min => "min".into(),
            T::Max => "max".into(),
            _ => SmolStr::new(normalize_word(self.text(token))),
        }
    }

    /// Takes this token as a name.
    pub(super) fn name(&mut self) -> Name {
        let token = self.bump();
        self.name_of(token)
    }

    pub(super) fn name_of(&mut self, token: Token) -> Name {
        Name {
            id: self.new_node(),
            span: self.span(token),
            text: self.word(token),
        }
    }

    pub(super) fn missing_name(&mut self) -> Name {
        Name {
            id: self.new_node(),
            span: self.insertion_point(),
            text: SmolStr::default(),
        }
    }

    /// Notes that this token, if it starts a line, belongs `extra_columns` columns inside the
    /// current block.
    pub(super) fn align(&mut self, extra_columns: u16) {
        let token = self.token();
        if token.starts_line {
            self.output
                .layout
                .push((token.start, self.column + extra_columns));
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        let output = &self.output;
        Checkpoint {
            position: self.position,
            fault_count: self.fault_count,
            failure_count: self.failure_count,
            lost: self.lost,
            gave_up: self.gave_up,
            section: self.section,
            diagnostics: output.diagnostics.len(),
            constants: output.constants.len(),
            types: output.types.len(),
            routines: output.routines.len(),
            sections: output.sections.len(),
            body: output.body.len(),
            skipped_names: output.skipped_names.len(),
            lost_names: output.lost_names.len(),
            garbled: output.garbled.len(),
            prose: output.prose.len(),
            heights: output.heights.len(),
            layout: output.layout.len(),
        }
    }

    pub(super) fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.position = checkpoint.position;
        self.fault_count = checkpoint.fault_count;
        self.failure_count = checkpoint.failure_count;
        self.lost = checkpoint.lost;
        self.gave_up = checkpoint.gave_up;
        self.section = checkpoint.section;
        let output = &mut self.output;
        output.diagnostics.truncate(checkpoint.diagnostics);
        output.constants.truncate(checkpoint.constants);
        output.types.truncate(checkpoint.types);
        output.routines.truncate(checkpoint.routines);
        output.sections.truncate(checkpoint.sections);
        output.body.truncate(checkpoint.body);
        output.skipped_names.truncate(checkpoint.skipped_names);
        output.lost_names.truncate(checkpoint.lost_names);
        output.garbled.truncate(checkpoint.garbled);
        output.prose.truncate(checkpoint.prose);
        output.heights.truncate(checkpoint.heights);
        output.layout.truncate(checkpoint.layout);
    }
}
