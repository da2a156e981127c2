//! Reporting faults once, and getting over them.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::LostName;
use crate::syntax::token::{Token, TokenKind as T};
use crate::syntax::{MAX_EXPRESSION_DEPTH, MAX_NESTING};
use crate::text;
use crate::text::{Edit, Span, Text, abridge};

pub(super) const A_NAME: Text = Text::fixed("a name", "un nombre");

pub(super) fn remove(code: &str) -> Text {
    text!("remove `{code}`", "quitar `{code}`")
}

/// Symbols of mathematics, and how the language says the same.
const NOTATIONS: [(&[&str], &str); 6] = [
    (&["⌊", "⌋", "\\lfloor", "\\rfloor"], "floor(x)"),
    (&["√", "\\sqrt"], "sqrt(x)"),
    (&["|"], "abs(x)"),
    (&["∪", "\\cup"], "union(s, t)"),
    (&["∩", "\\cap"], "inters(s, t)"),
    (&["\\frac"], "x / y"),
];

fn unknown_symbol(found: &str) -> Text {
    match NOTATIONS
        .iter()
        .find(|(symbols, _)| symbols.contains(&found))
    {
        Some((_, code)) => text!(
            "ΔΔLang has no `{found}`; write it as in `{code}`",
            "ΔΔLang no tiene `{found}`; se escribe como en `{code}`"
        ),
        None => text!(
            "`{found}` means nothing in ΔΔLang",
            "`{found}` no significa nada en ΔΔLang"
        ),
    }
}

impl Parser<'_> {
    /// Reports a slip after which parsing goes on as if it were mended.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if self.lost || self.gave_up {
            return;
        }
        let line_of = |found: &Diagnostic| self.source.lines.line_of(found.span.start);
        let repeats_last = self.output.diagnostics.last().is_some_and(|last| {
            last.code == Code::Syntax
                && diagnostic.code == Code::Syntax
                && line_of(last) == line_of(&diagnostic)
        });
        self.fault_count += u32::from(diagnostic.is_error());
        if !repeats_last {
            self.output.diagnostics.push(diagnostic);
        }
    }

    /// Reports a fault after which the rest of the statement cannot be trusted.
    pub(super) fn fail(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.lost = true;
        self.failure_count += 1;
    }

    /// A token as messages quote it.
    pub(super) fn quote(&self, token: Token) -> String {
        abridge(self.text(token))
    }

    /// Says that `what` should be here. If the line ends first, the fault is on that line, not on
    /// the next.
    pub(super) fn expected(&self, what: Text) -> Diagnostic {
        let token = self.token();
        let is_first = self.position == 0;
        if token.starts_line && !is_first && token.kind != T::Colon {
            let before = self.quote(self.previous());
            let message = text!(
                "expected {what} after `{before}`",
                "falta {what} después de `{before}`",
                what
            );
            return Diagnostic::error(Code::Syntax, self.span(self.previous()), message);
        }
        let found = self.quote(token);
        let message = match token.kind {
            T::EndOfText => text!("expected {what}", "falta {what}", what),
            T::Unknown => unknown_symbol(&found),
            _ => text!(
                "expected {what}, but found `{found}`",
                "se esperaba {what}, pero aparece `{found}`",
                what
            ),
        };
        Diagnostic::error(Code::Syntax, self.span(token), message)
    }

    /// Says that the symbol or word `code` should be here, and offers to write it.
    pub(super) fn expected_code(&self, code: &str) -> Diagnostic {
        let is_tight = matches!(
            code,
            ")" | "]" | "}" | "⟩" | "," | ":" | "(" | "()" | "[" | ".."
        );
        let inserted = if is_tight {
            code.to_owned()
        } else {
            format!(" {code}")
        };
        self.expected(Text::verbatim(format!("`{code}`"))).with_fix(
            write_instead(code),
            [Edit::replace(self.insertion_point(), inserted)],
        )
    }

    pub(super) fn expect(&mut self, kind: T, code: &str) -> bool {
        let found = !self.lost && self.eat(kind);
        if !found {
            self.fail(self.expected_code(code));
        }
        found
    }

    /// Takes the bracket that closes `opener`.
    pub(super) fn close_bracket(&mut self, opener: Token) {
        let (kind, code) = match self.text(opener) {
            "[" => (T::CloseBracket, "]"),
            "{" => (T::CloseParen, "}"),
            _ if self.is_angle_bracket(opener) => (T::CloseParen, "⟩"),
            _ => (T::CloseParen, ")"),
        };
        if self.lost || self.eat(kind) {
            return;
        }
        let is_closed_later = self.past_brackets(self.index_at(opener.start)).is_some();
        let diagnostic = if is_closed_later && self.starts_expression() {
            self.expected(text!("an operator or a comma", "un operador o una coma"))
        } else {
            let opened = self.quote(opener);
            let label = text!(
                "this `{opened}` is not closed",
                "este `{opened}` quedó sin cerrar"
            );
            self.expected_code(code)
                .with_related(self.span(opener), label)
        };
        self.fail(diagnostic);
    }

    /// Reports the token after an expression that should have ended.
    pub(super) fn fail_after_expression(&mut self) {
        let token = self.token();
        let found = self.quote(self.token());
        let diagnostic = match token.kind {
            T::Unknown | T::Hash if found == "?" => {
                self.refuse_conditional_value();
                return;
            }
            T::Implies => {
                let message = text!(
                    "outside folds, definitions and contracts, `a {found} b` is written `!a || b`",
                    "fuera de cuantificaciones, definiciones y contratos, `a {found} b` se escribe \
                     `!a || b`"
                );
                Diagnostic::error(Code::Syntax, self.span(token), message)
            }
            T::In => {
                let message = text!(
                    "`in` is not an operator: to look in a set, write `member(x, s)`",
                    "`in` no es un operador: para buscar en un conjunto, escribí `member(x, s)`"
                );
                Diagnostic::error(Code::ForeignConstruct, self.span(token), message)
            }
            T::CloseParen | T::CloseBracket | T::CloseBrace => {
                let message = text!(
                    "this `{found}` was never opened",
                    "este `{found}` no se abrió en ningún lado"
                );
                Diagnostic::error(Code::Syntax, self.span(token), message)
                    .with_fix(remove(&found), [Edit::replace(self.span(token), "")])
            }
            T::Comma if self.previous().kind == T::Int && self.is_pair(T::Comma, T::Int) => {
                let message = text!(
                    "decimals are written with a point",
                    "los decimales se escriben con punto"
                );
                Diagnostic::error(Code::Syntax, self.span(token), message)
                    .with_fix(write_instead("."), [Edit::replace(self.span(token), ".")])
            }
            _ if let Some(diagnostic) = self.sentence_as_value() => diagnostic,
            _ if self.starts_expression() => self.expected(text!("an operator", "un operador")),
            _ => self.expected(text!(
                "the end of the statement",
                "el final de la sentencia"
            )),
        };
        self.fail(diagnostic);
    }

    /// Reports `written` as a wrong spelling of `right`.
    pub(super) fn misspelt(&self, code: Code, written: Span, right: &str) -> Diagnostic {
        let wrong = abridge(self.source.slice(written));
        let message = text!(
            "write `{right}`, not `{wrong}`",
            "se escribe `{right}`, no `{wrong}`"
        );
        Diagnostic::error(code, written, message)
            .with_fix(write_instead(right), [Edit::replace(written, right)])
    }

    /// Reports a mark that adds nothing where it stands.
    pub(super) fn report_stray(&mut self, mark: Token) {
        let span = self.span(mark);
        let found = self.quote(mark);
        let message = text!(
            "this `{found}` does not belong here",
            "este `{found}` está de más"
        );
        let diagnostic = Diagnostic::error(Code::Syntax, span, message);
        self.report(diagnostic.with_safe_fix(remove(&found), [self.removal(span)]));
    }

    /// Takes a `=` that stands for `:=`.
    pub(super) fn assign_with_equals(&mut self) {
        let token = self.bump();
        let span = self.span(token);
        let found = self.quote(token);
        let message = text!(
            "`{found}` compares; to assign, write `:=`",
            "`{found}` compara; para asignar escribí `:=`"
        );
        let diagnostic = Diagnostic::warning(Code::AssignWithEquals, span, message);
        self.report(diagnostic.with_safe_fix(write_instead(":="), [Edit::replace(span, ":=")]));
    }

    /// Takes a token that could not be parsed. If it is a name, it may have been meant to declare
    /// it.
    pub(super) fn skip_token(&mut self) {
        let token = self.bump();
        if token.kind.can_be_name() {
            self.excuse_name(token);
        }
    }

    /// Records that `token`, which the tree does not hold, may have been meant to declare its name.
    pub(super) fn excuse_name(&mut self, token: Token) {
        let name = self.name_of(token);
        self.output.skipped_names.push(name);
    }

    /// Skips what is left of a statement or declaration that began with `first`.
    pub(super) fn skip_rest(&mut self, first: Token, may_declare: bool) {
        loop {
            let token = self.token();
            let is_structure = token.kind.is_closer()
                || matches!(
                    token.kind,
                    T::EndOfText | T::If | T::Elif | T::Else | T::While | T::For | T::Semicolon
                )
                || (token.kind == T::CloseBrace && self.is_in_braces());
            let is_unindented = token.indent <= first.indent && !self.continues_line();
            let is_new = token.starts_line
                && (is_unindented || self.starts_statement() || self.ends_block());
            if is_structure || is_new {
                break;
            }
            if may_declare {
                self.skip_token();
            } else {
                self.bump();
            }
        }
        self.lost = false;
    }

    /// Whether a line that starts with this token can only be the rest of the one above.
    fn continues_line(&self) -> bool {
        matches!(
            self.kind(),
            T::CloseParen | T::CloseBracket | T::Comma | T::And | T::Or | T::Plus
        )
    }

    /// Records that a declaration has lost its name, so that `code` is not reported within
    /// `region`.
    pub(super) fn lose_name(&mut self, code: Code, region: Span) {
        let last = self.output.lost_names.last();
        let is_known = last.is_some_and(|last| last.code == code && last.region.contains(region));
        if !is_known {
            self.output.lost_names.push(LostName { code, region });
        }
    }

    pub(super) fn whole_file(&self) -> Span {
        Span::of(self.source.id, 0..self.source.text.len())
    }

    /// Runs `parse` one level deeper, unless that is too deep.
    pub(super) fn nested<R>(&mut self, parse: impl FnOnce(&mut Self) -> R) -> Option<R> {
        if self.nesting >= MAX_NESTING {
            self.give_up(text!(
                "blocks and brackets nest more than {MAX_NESTING} deep here",
                "acá hay más de {MAX_NESTING} niveles de bloques y paréntesis anidados"
            ));
            return None;
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        Some(parsed)
    }

    pub(super) fn give_up_on_expression(&mut self) {
        self.give_up(text!(
            "this expression chains more than {MAX_EXPRESSION_DEPTH} operations",
            "esta expresión encadena más de {MAX_EXPRESSION_DEPTH} operaciones"
        ));
    }

    fn give_up(&mut self, message: Text) {
        let help = text!(
            "name its parts with variables or routines",
            "nombrá sus partes con variables o rutinas"
        );
        self.lost = false;
        self.fail(
            Diagnostic::error(Code::TooComplex, self.span(self.previous()), message)
                .with_help(help),
        );
        self.gave_up = true;
        while !matches!(
            self.kind(),
            T::EndOfText | T::DefinitionStart | T::Fun | T::Proc | T::EndFun | T::EndProc
        ) {
            self.bump();
        }
    }
}
