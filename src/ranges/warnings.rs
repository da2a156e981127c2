//! The run-time errors that ranges foretell.

use super::analyzer::Analyzer;
use super::display;
use super::range::{End, Limit, Range};
use super::state::{Pointer, State};
use crate::check::{Adjustment, Definition};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, ExprKind};
use crate::text;
use crate::text::{Span, Text};

/// A value of `range` that lies past `edge`: one that a loop reaches, or the nearest if all do.
fn beyond(range: Range, end: End, edge: Limit) -> Option<Limit> {
    let is_past =
        |limit: &Limit| limit.symbol == edge.symbol && end.exceeds(limit.offset, edge.offset);
    range[end.opposite()].limits().find(is_past).or_else(|| {
        range[end]
            .limits()
            .filter(|limit| limit.reached)
            .find(is_past)
    })
}

impl Analyzer<'_> {
    fn warn(&mut self, warning: Diagnostic) {
        let line_of = |found: &Diagnostic| {
            self.program
                .sources
                .get(found.span.file)
                .map(|file| file.lines.line_of(found.span.start))
        };
        let repeats = |last: &Diagnostic| {
            last.message == warning.message && line_of(last) == line_of(&warning)
        };
        if self.recording && !self.found.warnings.last().is_some_and(repeats) {
            self.found.warnings.push(warning);
        }
    }

    /// "`i + 1` reaches `n+1`", or just the value where it is written as such.
    fn subject(&self, written: &str, value: Limit, range: Range) -> Text {
        let value = display(self.program, value);
        match range.exact() {
            _ if written.replace(' ', "") == value => {
                text!("this is `{value}`", "esto vale `{value}`")
            }
            Some(_) => text!(
                "`{written}` is `{value}` here",
                "acá `{written}` vale `{value}`"
            ),
            None => text!(
                "`{written}` reaches `{value}`",
                "`{written}` llega a valer `{value}`"
            ),
        }
    }

    pub fn check_index(&mut self, base: &Expr, index: &Expr, position: Range) {
        let program = self.program;
        let mut indexed = program.type_of(base);
        if program.node(base.id).adjustment == Adjustment::Deref {
            indexed = program.types.pointee(indexed).unwrap_or(indexed);
        }
        let Some(array) = program.types.as_array(indexed) else {
            return;
        };
        if !self.recording {
            return;
        }
        let ordinal = if let ExprKind::Char(character) = index.kind {
            Some(u32::from(character))
        } else if let Some(Definition::Variant(_, position)) = program.node(index.id).definition {
            Some(position)
        } else {
            None
        };
        let position = ordinal.map_or(position, |ordinal| Range::exactly(None, ordinal.into()));
        let mut edges = [(End::Low, array.lower), (End::High, array.upper)].into_iter();
        let Some(value) =
            edges.find_map(|(end, bound)| beyond(position, end, self.of_bound(bound).exact()?))
        else {
            return;
        };
        let written = program.sources.slice(index.span);
        let subject = match ordinal {
            Some(_) => text!("this is `{written}`", "esto vale `{written}`"),
            None => self.subject(written, value, position),
        };
        let name = program.sources.slice(base.root().span);
        let bounds = program.display_range(array);
        let message = text!(
            "{subject}, outside the bounds `{bounds}` of `{name}`",
            "{subject}, fuera de los límites `{bounds}` de `{name}`",
            subject
        );
        let mut warning = Diagnostic::warning(Code::IndexOutOfRange, index.span, message);
        // A definition declares none of its data.
        if let Some(array) = self.variable(base.root())
            && !program.is_definition(self.routine)
        {
            warning = warning.with_related(
                program[array].span,
                text!("`{name}` is declared here", "`{name}` se declara acá"),
            );
        }
        self.warn(warning);
    }

    pub fn check_divisor(&mut self, divisor: &Expr, range: Range) {
        let is_zero = |limit: Limit| limit.is_at(Limit::number(0));
        let reaches = |end: End| range[end].constant.filter(|limit| limit.reached);
        let passes_zero = self.variable_plus_constant(divisor).is_some()
            && reaches(End::Low).is_some_and(|low| low.offset < 0)
            && reaches(End::High).is_some_and(|high| high.offset > 0);
        if range.exact().is_some_and(is_zero)
            || End::BOTH.into_iter().filter_map(reaches).any(is_zero)
            || passes_zero
        {
            let subject = self.subject(
                self.program.sources.slice(divisor.span),
                Limit::number(0),
                range,
            );
            let message = text!(
                "{subject}, and nothing can be divided by zero",
                "{subject}, y no se puede dividir por cero",
                subject
            );
            self.warn(Diagnostic::warning(
                Code::DivisionByZero,
                divisor.span,
                message,
            ));
        }
    }

    pub fn check_natural(&mut self, value: &Expr, range: Range) {
        if let Some(negative) = beyond(range, End::Low, Limit::number(0)) {
            let subject = self.subject(self.program.sources.slice(value.span), negative, range);
            let message = text!(
                "{subject}, and a `nat` cannot be negative",
                "{subject}, y un `nat` no puede ser negativo",
                subject
            );
            self.warn(Diagnostic::warning(Code::NegativeNat, value.span, message));
        }
    }

    pub fn check_pointer(&mut self, pointer: &Expr, state: &State) {
        match self
            .variable(pointer)
            .and_then(|variable| state.pointer(variable))
        {
            Some(Pointer::Null) => {
                let name = self.program.sources.slice(pointer.span);
                let message = text!(
                    "`{name}` is always `null` here, so it points to no cell",
                    "acá `{name}` siempre es `null`, así que no apunta a ninguna celda"
                );
                self.warn(Diagnostic::warning(
                    Code::NullPointer,
                    pointer.span,
                    message,
                ));
            }
            Some(Pointer::FreedAt(freed)) => self.warn_of_freed(Code::UseAfterFree, pointer, freed),
            Some(Pointer::SetAt(_)) | None => {}
        }
    }

    pub fn warn_of_freed(&mut self, code: Code, pointer: &Expr, freed: Span) {
        let name = self.program.sources.slice(pointer.span);
        let message = text!(
            "the cell that `{name}` points to has already been freed",
            "la celda a la que apunta `{name}` ya se liberó"
        );
        self.warn(
            Diagnostic::warning(code, pointer.span, message)
                .with_related(freed, text!("freed here", "se liberó acá")),
        );
    }
}
