//! Puts a fault into words: what happened, with which values, and through which calls.

mod arithmetic;
mod asides;
mod call_stack;
mod conditions;
mod definitions;
mod difference;
mod limits;
mod pointers;
mod unassigned;

use super::code::Site;
use super::fault::{Fault, Range};
use super::machine::Machine;
use super::print::integer_text;
use super::shape::{Kind, ShapeId};
use super::word::Word;
use crate::check::Ty;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::text;
use crate::text::{Span, Text, abridge_to};

const LONGEST_QUOTE: usize = 60;
const LONGEST_VALUE: usize = 200;

impl Machine {
    pub(super) fn report(&self, fault: Fault) -> Diagnostic {
        if let (Fault::BrokenContract, Some(warning)) = (fault, self.warnings().last()) {
            let severity = Severity::Error;
            return Diagnostic {
                severity,
                ..warning.clone()
            };
        }
        let site = self.code.site(self.pc);
        let frame = self.blamed_frame();
        let reporter = Reporter {
            machine: self,
            site,
            blamed: self.code.site(self.pc_of(frame)),
            in_library: site.span.file.is_library(),
        };
        let mut diagnostic = reporter.describe(fault);
        diagnostic.span = match fault {
            Fault::StepLimit => reporter.blamed.step,
            _ => reporter.blamed.span,
        };
        diagnostic
            .related
            .retain(|label| !label.span.file.is_library());
        let shows_callee = site.blames_caller && !reporter.in_library;
        diagnostic
            .help
            .extend(self.call_stack(frame + usize::from(shows_callee)));
        diagnostic
    }

    /// The innermost frame of the user's that answers for the instruction at `pc`.
    fn blamed_frame(&self) -> usize {
        let mut frame = self.depth() - 1;
        if frame > 0 && self.code.site(self.pc).blames_caller {
            frame -= 1;
        }
        while frame > 0 && self.code.site(self.pc_of(frame)).span.file.is_library() {
            frame -= 1;
        }
        frame
    }
}

/// The place where a fault happened, and the place in the user's program that answers for it.
struct Reporter<'m> {
    machine: &'m Machine,
    site: &'m Site,
    blamed: &'m Site,
    in_library: bool,
}

impl Reporter<'_> {
    fn describe(&self, fault: Fault) -> Diagnostic {
        match fault {
            Fault::Unassigned | Fault::Null if self.in_library => self.unassigned_part(),
            Fault::Unassigned => self.unassigned(),
            Fault::UnassignedPart => self.unassigned_part(),
            Fault::Index {
                index,
                range,
                array,
            } => self.index(index, range, array),
            Fault::Null => self.null(),
            Fault::UseAfterFree(cell) => self.with_history(self.use_after_free(cell), cell),
            Fault::DoubleFree(cell) => self.with_history(self.double_free(cell), cell),
            Fault::Arithmetic {
                problem,
                operation,
                left,
                right,
            } => self.arithmetic(problem, operation, left, right),
            Fault::NegativeNat(value) => self.negative_nat(value),
            Fault::Mismatch {
                expected,
                found,
                array,
            } => self.mismatch(expected, found, array),
            Fault::Failure(failure) => self.failure(failure),
            Fault::MissingCase => self.missing_case(),
            Fault::Circular { frame } => self.circular(frame),
            Fault::BrokenContract => unreachable!("its report is made already"),
            Fault::StackOverflow => self.stack_overflow(),
            Fault::StepLimit => self.step_limit(),
            Fault::MemoryLimit(wanted) => self.memory_limit(wanted),
            Fault::TooManyCells => self.too_many_cells(),
            Fault::TooDeep => self.too_deep(),
        }
    }

    fn error(&self, code: Code, message: Text) -> Diagnostic {
        Diagnostic::error(code, self.site.span, message)
    }

    fn quote(&self, span: Span) -> String {
        on_one_line(self.machine.code.program.sources.slice(span))
    }

    fn declared(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Some(span) = self.site.declaration else {
            return diagnostic;
        };
        let name = self.quote(span);
        diagnostic.with_related(
            span,
            text!("`{name}` is declared here", "`{name}` se declara acá"),
        )
    }

    fn ordinal(&self, ordinal: Word, array: ShapeId) -> String {
        let code = &self.machine.code;
        let ty = match code.shapes[array].kind {
            Kind::Array { index, .. } => index,
            _ => Ty::INT,
        };
        code.ordinal_text(ordinal, ty)
    }

    fn range(&self, (lower, upper): Range, array: ShapeId) -> String {
        format!(
            "{}..{}",
            self.ordinal(lower, array),
            self.ordinal(upper, array)
        )
    }

    fn index(&self, index: Word, range: Range, array: ShapeId) -> Diagnostic {
        let subject = self.quote(self.site.subject);
        let bounds = self.range(range, array);
        let shown = self.ordinal(index, array);
        let (lower, upper) = range;
        let message = if lower > upper {
            text!(
                "index {shown} is outside `{subject}`, which is empty",
                "el índice {shown} queda fuera de `{subject}`, que está vacío"
            )
        } else {
            text!(
                "index {shown} is outside `{subject}`, whose indices are {bounds}",
                "el índice {shown} queda fuera de `{subject}`, cuyos índices son {bounds}"
            )
        };
        let diagnostic = self.declared(self.error(Code::IndexOutOfRange, message));
        if lower > upper || (index.abs_diff(lower) > 1 && index.abs_diff(upper) > 1) {
            return diagnostic;
        }
        diagnostic.with_help(text!(
            "it is off by one: check where the loop starts and ends",
            "se pasa por uno: revisá dónde empieza y dónde termina el ciclo"
        ))
    }

    fn negative_nat(&self, value: Word) -> Diagnostic {
        let subject = self.quote(self.site.subject);
        let value = integer_text(value);
        let message = if self.in_library {
            let call = self.quote(self.blamed.span);
            text!(
                "`{call}` would put {value} in a container of `nat`",
                "`{call}` pondría {value} en un contenedor de `nat`"
            )
        } else {
            text!(
                "`{subject}` takes only `nat` values, but gets {value}",
                "`{subject}` sólo admite valores `nat`, pero recibe {value}"
            )
        };
        self.declared(self.error(Code::NegativeNat, message))
            .with_help(text!(
                "a `nat` is never negative: if this value may be, declare it `int`",
                "un `nat` nunca es negativo: si este valor puede serlo, declaralo `int`"
            ))
    }

    fn mismatch(&self, expected: Range, found: Range, array: ShapeId) -> Diagnostic {
        let subject = self.quote(self.site.subject);
        let expected = self.range(expected, array);
        let found = self.range(found, array);
        let message = if self.site.blames_caller {
            text!(
                "the array given for `{subject}` has indices {found}, but this call needs \
                 {expected}",
                "el arreglo que se pasa como `{subject}` tiene índices {found}, pero esta llamada \
                 necesita {expected}"
            )
        } else {
            text!(
                "`{subject}` needs an array with indices {expected}, but this one has {found}",
                "`{subject}` necesita un arreglo con índices {expected}, pero este tiene {found}"
            )
        };
        self.declared(self.error(Code::BoundMismatch, message))
    }
}

fn join(parts: &[Text], separator: &str) -> Text {
    Text::build(|lang| {
        let parts: Vec<&str> = parts.iter().map(|part| part.get(lang)).collect();
        parts.join(separator)
    })
}

/// Source text on one short line.
fn on_one_line(source: &str) -> String {
    let mut text = abridge_to(source, LONGEST_QUOTE);
    // The row in `m[i, j]` spans `m[i`.
    if text.matches('[').count() > text.matches(']').count() {
        text.push(']');
    }
    text
}
