//! A recursive-descent parser that always gives a tree.
//!
//! After a fault it is *lost*: it reports nothing more until the statement or header ends. A
//! declaration with errors is then parsed again under other readings of its blocks and words, and
//! the best reading is kept.

mod blocks;
mod braces;
mod case_words;
mod cases;
mod closers;
mod conditionals;
mod conditions;
mod cursor;
mod declarations;
mod definitions;
mod expressions;
mod faults;
mod fixes;
mod fold_heads;
mod fold_ranges;
mod folds;
mod foreign;
mod foreign_blocks;
mod headers;
mod lookahead;
mod loops;
mod notation;
mod places;
mod primaries;
mod prose;
mod readings;
mod routines;
mod rows;
mod spelling;
mod split_words;
mod statements;
mod subscripts;
mod type_declarations;
mod types;
mod updates;
mod variables;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::ast::{
    self, Block, ConstDecl, Expr, LostName, Name, RoutineDecl, RoutineForm, Section, Stmt,
    StmtKind, TypeDecl,
};
use super::lexer::{Lexed, Rereading, lex, lex_fragment};
use super::token::{Token, TokenKind as T};
use crate::diagnostic::{Diagnostic, Severity};
use crate::text::{SourceFile, Span};
use blocks::OpenBlock;
use notation::Notation;
use readings::Reading;

/// The columns by which the formatter indents a block.
pub(super) const INDENT: u16 = 4;

/// The results of parsing. Every list only grows, so that a reading is undone by cutting them back.
#[derive(Default)]
pub(super) struct Output {
    constants: Vec<ConstDecl>,
    types: Vec<TypeDecl>,
    routines: Vec<RoutineDecl>,
    sections: Vec<Section>,
    body: Vec<Stmt>,
    comments: Vec<Span>,
    skipped_names: Vec<Name>,
    lost_names: Vec<LostName>,
    garbled: Vec<Span>,
    /// The offset at which each line that was no code at all ends.
    prose: Vec<u32>,
    /// The height of each node's tree, by its number.
    heights: Vec<u16>,
    diagnostics: Vec<Diagnostic>,
    pub doubtful_words: FxHashSet<SmolStr>,
    pub assumed_words: FxHashSet<SmolStr>,
    /// The column that each line deserves, by the offset of its first token. A line that only
    /// continues the one above is not listed.
    pub layout: Vec<(u32, u16)>,
}

pub(super) struct Parser<'a> {
    source: &'a SourceFile,
    rereading: &'a Rereading,
    /// The tokens of the text being parsed, ending with `EndOfText`.
    tokens: Vec<Token>,
    /// The index of the current token.
    position: usize,
    output: Output,
    first_node: u32,
    /// Whether a fault has been reported that the parser has not yet got over.
    lost: bool,
    /// Whether a limit was passed, after which the rest of the declaration is skipped in silence.
    gave_up: bool,
    /// How many faults there have been, reported or not.
    fault_count: u32,
    /// How many of those faults left the parser lost.
    failure_count: u32,
    /// How many blocks, brackets and types are open, for the limit on nesting.
    nesting: usize,
    /// How many brackets are open. Inside any, a line break ends nothing.
    bracket_depth: u32,
    /// Whether an arrow may end the expression being parsed.
    in_guard: bool,
    /// The index of an arrow in a guard that means the opposite of what its spacing says.
    misspaced_arrow: Option<usize>,
    notation: Notation,
    /// The parameters of the definition and the variables of the folds around this place, which
    /// subscripts may name.
    variables: Vec<SmolStr>,
    /// The name of the definition being parsed, if it has a parameter for a subscript.
    family: Option<SmolStr>,
    /// How many folds in the ASCII brackets `<∀ … >` are open.
    open_angles: u32,
    definition_form: RoutineForm,
    open_blocks: Vec<OpenBlock>,
    /// The column at which the formatter sets the current block.
    column: u16,
    /// The index of the open `spec` or `implement` block.
    section: Option<usize>,
    /// The result of the function being parsed.
    result: Option<SmolStr>,
    reading: Reading,
    /// How many tokens may still be parsed again in search of a better reading.
    reparse_budget: usize,
    /// How many more nodes may be copied, as the middle of a chain of comparisons is.
    copy_budget: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a SourceFile, rereading: &'a Rereading) -> Parser<'a> {
        Parser {
            source,
            rereading,
            tokens: Vec::new(),
            position: 0,
            output: Output::default(),
            first_node: 0,
            lost: false,
            gave_up: false,
            fault_count: 0,
            failure_count: 0,
            nesting: 0,
            bracket_depth: 0,
            in_guard: false,
            misspaced_arrow: None,
            notation: Notation::Code,
            variables: Vec::new(),
            family: None,
            open_angles: 0,
            definition_form: RoutineForm::Definition,
            open_blocks: Vec::new(),
            column: 0,
            section: None,
            result: None,
            reading: Reading::default(),
            reparse_budget: readings::BASE_REPARSE_BUDGET + source.text.len(),
            copy_budget: readings::BASE_REPARSE_BUDGET + source.text.len(),
        }
    }

    /// Parses `text`, which stands at offset `base` of the source.
    pub fn program(&mut self, text: &str, base: usize) {
        let lexed = lex(text, self.source.id, base as u32, self.rereading);
        self.load(lexed, base + text.len());
        self.items();
    }

    /// Like [`Parser::program`], for a definition among other mathematics. Its faults are warnings.
    pub fn formula(&mut self, text: &str, base: usize) {
        let earlier = self.output.diagnostics.len();
        self.definition_form = RoutineForm::Formula;
        self.program(text, base);
        self.definition_form = RoutineForm::Definition;
        for fault in &mut self.output.diagnostics[earlier..] {
            fault.severity = Severity::Warning;
        }
    }

    pub fn entry(&mut self) {
        self.load_fragment(self.whole_file());
        let is_statement = |token: &Token| {
            matches!(
                token.kind,
                T::Assign | T::Var | T::If | T::For | T::Do | T::Skip
            )
        };
        if self.tokens.iter().any(is_statement) {
            self.items();
            return;
        }
        let before = self.checkpoint();
        let shown = self.expression();
        self.skip_semicolons();
        if !self.lost && !self.is(T::EndOfText) && matches!(shown.kind, ast::ExprKind::Call(_)) {
            self.rewind(&before);
            self.items();
            return;
        }
        if !self.is(T::EndOfText) {
            self.fail_after_expression();
        }
        if self.lost {
            self.output.garbled.push(self.whole_file());
        }
        let statement = Stmt {
            id: self.new_node(),
            span: shown.span,
            kind: StmtKind::Show(shown),
        };
        self.output.body.push(statement);
    }

    pub fn lone_expression(mut self, span: Span, first_node: u32) -> Option<Expr> {
        self.first_node = first_node;
        self.load_fragment(span);
        self.notation = Notation::Contract;
        // In a comment, an expression runs over lines as it does in brackets.
        self.bracket_depth = 1;
        let condition = self.expression();
        let is_faultless = self.is(T::EndOfText) && self.output.diagnostics.is_empty();
        is_faultless.then_some(condition)
    }

    pub fn finish(mut self) -> Output {
        self.withdraw_doubtful_fixes();
        definitions::drop_descriptions(&mut self.output.routines);
        self.output
            .diagnostics
            .sort_by_key(|found| found.span.start);
        self.output
    }

    fn load_fragment(&mut self, span: Span) {
        let text = self.source.slice(span);
        let lexed = lex_fragment(text, self.source.id, span.start, self.rereading);
        self.load(lexed, span.end as usize);
    }

    /// Starts on the tokens of a text that ends at offset `end`.
    fn load(&mut self, lexed: Lexed, end: usize) {
        self.tokens = lexed.tokens;
        self.position = 0;
        self.tokens.push(Token::end_of_text(end as u32));
        for comment in lexed.comments {
            self.output.comments.push(self.span(comment));
        }
        self.output.diagnostics.extend(lexed.diagnostics);
        self.output.doubtful_words.extend(lexed.doubtful_words);
        self.output.assumed_words.extend(lexed.assumed_words);
        self.mend_split_words();
    }

    fn items(&mut self) {
        while !self.is(T::EndOfText) {
            self.best_reading_of_item();
        }
        self.end_section(self.token().start);
    }
}

impl Output {
    pub fn into_file(self, source: Arc<SourceFile>, fences: Vec<Span>) -> ast::File {
        ast::File {
            constants: self.constants,
            types: self.types,
            routines: self.routines,
            sections: self.sections,
            body: Block {
                statements: self.body,
                span: Span::of(source.id, 0..source.text.len()),
            },
            comments: self.comments,
            loop_contracts: Vec::new(),
            fences,
            skipped_names: self.skipped_names,
            lost_names: self.lost_names,
            garbled: self.garbled,
            node_count: self.heights.len() as u32,
            diagnostics: self.diagnostics,
            source,
        }
    }
}
