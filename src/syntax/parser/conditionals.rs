//! `if`, with `then` or with guards.

use super::blocks::OpenBlock;
use super::expressions::binary_operator;
use super::lookahead::MAX_LOOKAHEAD;
use super::readings::ElseIf;
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{BinaryOp, Block, Branch, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

/// `if ` is as wide as this, so further guards line up under the first.
const IF_WIDTH: u16 = 3;

/// The ways to introduce a further branch of an `if`.
enum Alternative {
    Elif,
    /// A condition on a new line or after `[]`, ended by an arrow or by `then`.
    Guard,
    /// `else if` on one line, which may or may not have a `fi` of its own.
    ElseIf,
    /// `else`, `otherwise` or a bare `[]`.
    Last,
}

/// Whether the tokens hold an arrow with a blank before it, as a guard's has and a field's has not.
fn has_spaced_arrow(tokens: &[Token]) -> bool {
    let mut pairs = tokens.windows(2);
    pairs.any(|pair| pair[1].kind == T::Arrow && !pair[0].touches(pair[1]))
}

/// Whether a line compares something, and then has a spaced arrow, before any `:=`.
fn looks_like_guard(line: &[Token]) -> bool {
    let before_assignment = line.iter().take_while(|token| token.kind != T::Assign);
    let head = &line[..before_assignment.count()];
    let mut operators = head.iter().filter_map(|token| binary_operator(token.kind));
    operators.any(BinaryOp::is_comparison) && has_spaced_arrow(head)
}

impl Parser<'_> {
    /// How many tokens spell the `[]` or `□` that is here.
    pub(super) fn box_length(&self) -> usize {
        match self.kind() {
            T::GuardBox => 1,
            T::OpenBracket if self.ahead(1).kind == T::CloseBracket => 2,
            _ => 0,
        }
    }

    /// Whether an expression and an arrow are next.
    pub(super) fn is_at_guard(&mut self) -> bool {
        let before = self.checkpoint();
        self.guard_expression();
        let is_guard = self.is(T::Arrow) && !self.lost;
        self.rewind(&before);
        is_guard
    }

    /// Whether another alternative of the innermost `if` starts here.
    pub(super) fn starts_guard(&mut self) -> bool {
        if !self.takes_else() {
            return false;
        }
        if self.is(T::Otherwise) {
            // After `then`, `otherwise->f` is a field.
            let is_field = self.is_tight_arrow(self.position + 1) && !self.is_in_guarded_if();
            let has_arrow = self.ahead(1).kind == T::Arrow && !is_field;
            if has_arrow || !self.is_used_as_name() {
                return true;
            }
        }
        self.box_length() > 0
            || (self.token().starts_line && self.is_in_guarded_if() && self.is_at_guard())
            || (self.is_placed_as_guard()
                && (self.starts_guard_with_then() || self.starts_guard_with_test()))
    }

    /// Whether this token starts a line that stands left of the statements above it, within their
    /// `if`.
    fn is_placed_as_guard(&self) -> bool {
        let token = self.token();
        token.starts_line
            && self.open_blocks.last().is_some_and(|open| {
                open.has_statements
                    && token.indent >= open.opener.indent
                    && open.body_indent.is_none_or(|body| token.indent < body)
            })
    }

    fn starts_guard_with_then(&self) -> bool {
        self.starts_expression() && self.orphan_keyword() == Some(T::Then)
    }

    /// Whether a comparison and an arrow start here. `x = p -> next` is an assignment instead.
    fn starts_guard_with_test(&mut self) -> bool {
        let line = self.rest_of_line();
        let has_statement =
            self.line_has(T::Assign) || line.last().is_some_and(|last| last.kind == T::Arrow);
        looks_like_guard(line) && (has_statement || !self.starts_statement()) && self.is_at_guard()
    }

    /// Whether the innermost construct is an `if` that has had no `else` yet.
    fn takes_else(&self) -> bool {
        self.open_blocks.last().is_some_and(|open| open.takes_else)
    }

    fn is_in_guarded_if(&self) -> bool {
        self.open_blocks.last().is_some_and(|open| open.is_guarded)
    }

    /// Whether this is an `else` with a condition and `then` after it.
    pub(super) fn is_misspelt_elif(&self) -> bool {
        if !self.is(T::Else) || !self.takes_else() || self.is_in_guarded_if() {
            return false;
        }
        let rest = &self.rest_of_line()[1..];
        let keyword = rest
            .iter()
            .position(|token| matches!(token.kind, T::Then | T::If | T::Elif | T::Assign));
        keyword.is_some_and(|index| index > 0 && rest[index].kind == T::Then)
    }

    /// Whether a later line of this `if` is a guard, before any other block opens or closes.
    fn has_later_guard(&self) -> bool {
        let is_structure = |kind: T| {
            kind.is_closer() || matches!(kind, T::If | T::Do | T::Then | T::Else | T::Fun | T::Proc)
        };
        let rest = &self.tokens[self.position..];
        let within_reach = rest.iter().take(MAX_LOOKAHEAD);
        let length = within_reach
            .take_while(|token| !is_structure(token.kind))
            .count();
        let lines = rest[..length].chunk_by(|_, next| !next.starts_line);
        lines.skip(1).any(looks_like_guard)
    }

    /// Whether this minus sign starts a guard rather than going on with the line above.
    pub(super) fn starts_negative_guard(&self) -> bool {
        let is_among_guards = self.bracket_depth == 0 && !self.in_guard && self.is_in_guarded_if();
        is_among_guards && has_spaced_arrow(self.rest_of_line())
    }

    pub(super) fn conditional(&mut self) -> StmtKind {
        let opener = self.opener(T::If, "if");
        self.open_blocks.push(OpenBlock::new(opener, T::Fi));
        self.position += self.box_length();
        let mut branches = vec![self.branch(opener)];
        let mut otherwise = None;
        let mut else_ifs = 0;
        let mut has_later_guards = false;
        while otherwise.is_none() && !self.belongs_further_out() && !self.gave_up {
            let first = self.token();
            match self.alternative() {
                Some(Alternative::Elif) => branches.push(self.branch(first)),
                Some(Alternative::Guard) => {
                    has_later_guards = true;
                    branches.push(self.later_guard(first));
                }
                Some(Alternative::ElseIf) => {
                    else_ifs += 1;
                    branches.push(self.branch(first));
                }
                Some(Alternative::Last) => otherwise = Some(self.last_branch()),
                None => break,
            }
        }
        let guarded = has_later_guards || self.is_in_guarded_if();
        self.close();
        if self.reading.else_if == ElseIf::AsIndented {
            self.take_spare_closers(opener, else_ifs);
        }
        StmtKind::If {
            branches,
            otherwise,
            guarded,
        }
    }

    /// Takes the words that introduce the next alternative of an `if`, if one follows.
    fn alternative(&mut self) -> Option<Alternative> {
        let first = self.token();
        let is_else_if =
            self.is(T::Else) && self.ahead(1).kind == T::If && !self.ahead(1).starts_line;
        if self.is(T::Elif) {
            self.align(0);
            self.bump();
            return Some(Alternative::Elif);
        }
        if is_else_if && self.reading.else_if != ElseIf::Nested {
            self.align(0);
            self.position += 2;
            return Some(Alternative::ElseIf);
        }
        if self.is_misspelt_elif() {
            self.bump();
            self.report(self.misspelt(Code::Syntax, self.span_from(first.start), "elif"));
            return Some(Alternative::Elif);
        }
        if !self.is(T::Else) && !self.starts_guard() {
            return None;
        }
        let has_box = self.box_length() > 0;
        self.align(if has_box || self.is(T::Else) {
            0
        } else {
            IF_WIDTH
        });
        self.position += self.box_length();
        if self.eat_any(&[T::Else, T::Otherwise]) {
            return Some(Alternative::Last);
        }
        let has_condition = !has_box || self.is_at_guard() || self.starts_guard_with_then();
        Some(if has_condition {
            Alternative::Guard
        } else {
            Alternative::Last
        })
    }

    /// Takes a `fi` for each `else if` of the chain that began with `opener`, where indentation
    /// allows.
    fn take_spare_closers(&mut self, opener: Token, else_ifs: usize) {
        for _ in 0..else_ifs {
            let token = self.token();
            if token.kind != T::Fi || (token.starts_line && token.indent < opener.indent) {
                break;
            }
            self.align(0);
            self.bump();
        }
    }

    fn branch(&mut self, first: Token) -> Branch {
        let condition = self.condition(T::Then);
        // The first branch decides the form of them all.
        let has_arrow = !self.lost && self.is(T::Arrow);
        let may_lack_arrow = !has_arrow && !self.is(T::Then) && self.has_later_guard();
        if let Some(open) = self.open_blocks.last_mut()
            && open.opener == first
        {
            open.is_guarded = has_arrow || may_lack_arrow;
        }
        let is_guarded = self.is_in_guarded_if();
        if is_guarded && has_arrow {
            self.bump();
        } else if is_guarded && !self.lost && (self.is(T::Then) || self.starts_statement()) {
            self.report_missing_keyword("->", T::Then);
        } else {
            self.end_header(first, T::Then);
        }
        Branch {
            condition,
            body: self.branch_body(),
        }
    }

    /// A guard after the first, which either an arrow or `then` may end.
    fn later_guard(&mut self, first: Token) -> Branch {
        let condition = if self.is_at_guard() && !self.line_has(T::Then) {
            self.guard_expression()
        } else {
            self.condition(T::Then)
        };
        if self.lost || !self.eat(T::Arrow) {
            self.end_header(first, T::Then);
        }
        Branch {
            condition,
            body: self.branch_body(),
        }
    }

    fn last_branch(&mut self) -> Block {
        // After `otherwise`, `then` ends a guard like any other.
        let follows_otherwise = self.previous().kind == T::Otherwise;
        if self.eat(T::Then) && !follows_otherwise {
            let written = self.span_from(self.token_at(self.position - 2).start);
            self.report(self.misspelt(Code::Syntax, written, "else"));
        }
        self.start_body();
        if let Some(open) = self.open_blocks.last_mut() {
            open.takes_else = false;
        }
        self.branch_body()
    }

    fn branch_body(&mut self) -> Block {
        if self.is_in_guarded_if() {
            self.block(IF_WIDTH + INDENT)
        } else {
            self.block(INDENT)
        }
    }

    /// An `else` or `elif` that no `if` can take.
    pub(super) fn stray_else(&mut self) -> StmtKind {
        let token = self.token();
        let word = self.quote(token);
        let is_in_if = self
            .open_blocks
            .last()
            .is_some_and(|open| open.closer == T::Fi);
        let message = if is_in_if {
            text!(
                "`{word}` cannot follow the `else` of its `if`",
                "`{word}` no puede ir después del `else` de su `if`"
            )
        } else {
            text!(
                "this `{word}` belongs to no `if`",
                "este `{word}` no corresponde a ningún `if`"
            )
        };
        let mut diagnostic = Diagnostic::error(Code::Syntax, self.span(token), message);
        if self.previous().kind == T::Fi {
            let label = text!(
                "the `if` was already closed here",
                "el `if` ya se cerró acá"
            );
            diagnostic = diagnostic.with_related(self.span(self.previous()), label);
        }
        self.report(diagnostic);
        self.bump();
        if token.kind == T::Elif {
            self.expression();
            self.lost = true;
            self.end_header(token, T::Then);
        }
        if is_in_if {
            return StmtKind::Error;
        }
        self.open_blocks.push(OpenBlock::new(token, T::Fi));
        let otherwise = Some(self.indented_block());
        self.open_blocks.pop();
        self.eat(T::Fi);
        StmtKind::If {
            branches: Vec::new(),
            otherwise,
            guarded: false,
        }
    }
}
