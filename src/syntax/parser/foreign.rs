//! Habits from other languages, each answered with how this one says it.

use super::Parser;
use super::faults::remove;
use super::fixes::safe_if;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Expr, ExprKind, Group, Name, StmtKind, TypeExpr};
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span, Text, abridge};

pub(super) const C_TYPES: [&str; 9] = [
    "int", "nat", "real", "float", "double", "bool", "char", "string", "void",
];

pub(super) fn foreign(span: Span, message: Text) -> Diagnostic {
    Diagnostic::error(Code::ForeignConstruct, span, message)
}

impl Parser<'_> {
    /// Whether `return`, `break` or their like starts here.
    pub(super) fn starts_jump(&self) -> bool {
        let word = self.text(self.token());
        let is_jump = self.is(T::Ret)
            || (self.is(T::Name) && matches!(word, "return" | "break" | "continue"));
        let returns_brackets =
            word == "return" && matches!(self.ahead(1).kind, T::OpenParen | T::OpenBracket);
        is_jump && (returns_brackets || !self.is_used_as_name()) && !self.starts_assignment()
    }

    pub(super) fn foreign_statement(&mut self) -> Option<StmtKind> {
        let next = self.ahead(1);
        if self.starts_jump() {
            Some(if self.is(T::Ret) || self.is_word("return") {
                self.return_statement()
            } else {
                self.loop_jump()
            })
        } else if self.starts_step() {
            Some(self.prefix_step())
        } else if !self.is(T::Name) {
            None
        } else if next.kind.can_be_name()
            && !next.starts_line
            && C_TYPES.contains(&self.text(self.token()))
        {
            Some(self.c_declaration())
        } else if self.is_word("begin") && !self.is_used_as_name() {
            let span = self.current_span();
            self.bump();
            let message = text!("blocks need no `begin`", "los bloques no llevan `begin`");
            let diagnostic = foreign(span, message);
            self.report(diagnostic.with_safe_fix(remove("begin"), [self.removal(span)]));
            Some(StmtKind::Skip)
        } else {
            None
        }
    }

    fn return_statement(&mut self) -> StmtKind {
        let keyword = self.bump();
        let has_value = !self.token().starts_line && self.starts_expression() && !self.is(T::End);
        let value = if has_value {
            Some(self.expression())
        } else {
            None
        };
        let span = self.span_from(keyword.start);
        let word = self.quote(keyword);
        let help = text!(
            "a routine always runs to its end: \
             put what follows in an `else`, or stop the loop with its condition",
            "una rutina siempre corre hasta el final: \
             poné lo que sigue en un `else`, o cortá el ciclo con su condición"
        );
        let diagnostic = match (self.result.clone(), &value) {
            (Some(result), Some(value))
                if self.source.slice(value.without_parens().span) == result =>
            {
                let message = text!(
                    "there is no `{word}` statement: \
                     the function gives whatever `{result}` holds at its end",
                    "no existe la sentencia `{word}`: \
                     la función devuelve lo que valga `{result}` al terminar"
                );
                foreign(span, message).with_fix(remove(&word), [Edit::replace(span, "")])
            }
            (Some(result), Some(_)) => {
                let message = text!(
                    "there is no `{word}` statement: assign the result, `{result} := …`",
                    "no existe la sentencia `{word}`: asigná el resultado, `{result} := …`"
                );
                let assignment = format!("{result} :=");
                foreign(span, message).with_fix(
                    write_instead(&assignment),
                    [Edit::replace(self.span(keyword), assignment.as_str())],
                )
            }
            _ => foreign(
                span,
                text!(
                    "there is no `{word}` statement",
                    "no existe la sentencia `{word}`"
                ),
            ),
        };
        let is_last = matches!(self.kind(), T::EndFun | T::EndProc);
        self.report(if is_last {
            diagnostic
        } else {
            diagnostic.with_help(help)
        });
        StmtKind::Return(value)
    }

    fn loop_jump(&mut self) -> StmtKind {
        let keyword = self.bump();
        let message = if self.text(keyword) == "break" {
            text!(
                "there is no `break`: use a `while` whose condition says when to stop",
                "no existe `break`: usá un `while` cuya condición diga cuándo parar"
            )
        } else {
            text!(
                "there is no `continue`: put the rest of the loop inside an `if`",
                "no existe `continue`: poné el resto del ciclo dentro de un `if`"
            )
        };
        self.report(foreign(self.span(keyword), message));
        StmtKind::Skip
    }

    /// A declaration as in C: `int x = 0`.
    fn c_declaration(&mut self) -> StmtKind {
        let first = self.token();
        let mut ty = self.written_type();
        let names = self.comma_separated(Self::declared_name);
        let words: Vec<&str> = names.iter().map(|name| name.text.as_str()).collect();
        let mut mended = format!("var {}: {}", words.join(", "), self.text(first));
        let has_value = self.eat_any(&[T::Equal, T::Assign]);
        if has_value {
            mended.push_str(" :=");
        }
        let span = self.span_from(first.start);
        let message = text!(
            "a variable is declared as `{mended}`",
            "una variable se declara `{mended}`"
        );
        let edit = Edit::replace(span, mended.as_str());
        let is_our_type =
            !matches!(self.text(first), "double" | "void") && ty.span == self.span(first);
        let diagnostic = safe_if(
            is_our_type,
            foreign(span, message).with_fix(write_instead(&mended), [edit]),
        );
        let value = if has_value {
            Some(self.expression())
        } else {
            None
        };
        let is_garbled = self.lost || !self.is_statement_over();
        self.lost = false;
        self.report(diagnostic);
        if is_garbled {
            self.lost = true;
            ty = self.missing_type();
        }
        let group = Box::new(Group {
            names,
            ty: Some(ty),
        });
        StmtKind::Var { group, value }
    }

    /// Reports `b ? x : y`, or an `if` where a value should be.
    pub(super) fn refuse_conditional_value(&mut self) {
        let message = text!(
            "a value cannot be conditional: \
             assign in each branch, `if b then r := x else r := y fi`",
            "un valor no puede ser condicional: \
             asigná en cada rama, `if b then r := x else r := y fi`"
        );
        self.fail(foreign(self.current_span(), message));
    }

    /// The `{1, 2}` that stands where a value should and, being a comment, leaves that place empty.
    pub(super) fn literal_in_braces(&self) -> Option<Span> {
        let last = self.previous();
        let comments = &self.output.comments;
        let between = self
            .source
            .text
            .get(last.end as usize..self.token().start as usize)?;
        let inside = between.trim_start_matches(' ').strip_prefix('{')?;
        if inside.starts_with("- ") || self.lost || !self.is_after_operator() {
            return None;
        }
        let has_moved_on = self.token().starts_line
            && self.token().indent <= last.indent
            && self.starts_statement();
        let comment =
            *comments.get(comments.partition_point(|comment| comment.start < last.end))?;
        (has_moved_on || !self.starts_expression()).then_some(comment)
    }

    pub(super) fn report_literal_in_braces(&mut self, braces: Span) {
        let literal = format!(
            "[{}]",
            self.source.slice(braces).trim_matches(['{', '}']).trim()
        );
        let shown = abridge(&literal);
        let message = text!(
            "braces make a comment; a set, a list or an array is written `{shown}`",
            "las llaves forman un comentario; un conjunto, una lista o un arreglo se escribe \
             `{shown}`"
        );
        self.fail(
            foreign(braces, message)
                .with_fix(write_instead(&shown), [Edit::replace(braces, literal)]),
        );
    }

    /// Reports `base.method(…)`.
    pub(super) fn method_call(&mut self, base: Expr, method: &Name) -> Expr {
        let arguments = self.bracketed();
        let shown: Vec<&str> = std::iter::once(&base)
            .chain(&arguments)
            .map(|part| self.source.slice(part.span))
            .collect();
        let span = self.span_from(base.span.start);
        let call = format!("{}({})", method.text, shown.join(", "));
        let short = abridge(&call);
        let message = text!(
            "there are no methods: write `{short}`",
            "no hay métodos: escribí `{short}`"
        );
        self.fail(
            foreign(span, message).with_fix(write_instead(&short), [Edit::replace(span, call)]),
        );
        self.make_expression(span.start, ExprKind::Error)
    }

    /// Reports `a[i..j]`, if that is what follows the index just taken.
    pub(super) fn refuse_slice(&mut self) {
        if matches!(self.kind(), T::DotDot | T::Ellipsis | T::Colon) {
            let message = text!(
                "there are no slices: pass the whole array and the two indices",
                "no se puede tomar un tramo de un arreglo: pasá el arreglo entero y los dos índices"
            );
            self.fail(foreign(self.current_span(), message));
        }
    }

    /// Reports `int[]`, `List<T>` or `Node*`, if that is what follows `ty`.
    pub(super) fn refuse_foreign_type(&mut self, ty: &TypeExpr) {
        let written = abridge(self.source.slice(ty.span));
        let mended = match self.kind() {
            _ if self.token().starts_line || self.lost => return,
            T::OpenBracket if C_TYPES.contains(&written.as_str()) => {
                format!("array[1..n] of {written}")
            }
            T::Less if !self.is_pair(T::Less, T::Minus) => {
                format!("{written} of {}", self.quote(self.ahead(1)))
            }
            T::Star if !self.starts_assignment() => format!("pointer to {written}"),
            _ => return,
        };
        let message = text!(
            "this type is written `{mended}`",
            "este tipo se escribe `{mended}`"
        );
        self.fail(foreign(ty.span.to(self.current_span()), message));
    }
}
