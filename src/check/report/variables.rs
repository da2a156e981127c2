//! Variables that are read too early, or not used as their declaration promises.

use super::declared_here;
use crate::check::checker::Checker;
use crate::check::usage::Finding;
use crate::check::{RoutineId, TypeKind, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::Mode;
use crate::text;
use crate::text::{Edit, Span, Text};

impl Checker {
    pub fn report_usage(&mut self, id: VarId, finding: Finding) {
        let variable = &self.program[id];
        let name = &variable.name;
        let routine = &self.program[variable.routine].name;
        let declared = variable.span;
        let severity = self.slip_severity();
        let unused =
            |message: Text| Diagnostic::new(severity, Code::UnusedVariable, declared, message);
        let diagnostic = match finding {
            Finding::UnassignedRead(at) => self.unassigned_read(id, at),
            Finding::MaybeUnassigned { read, choice } => self.maybe_unassigned(id, read, choice),
            Finding::NeverAssigned if variable.kind == VarKind::Result => {
                let message = text!(
                    "`{routine}` never assigns its result `{name}`",
                    "`{routine}` nunca asigna su resultado `{name}`"
                );
                Diagnostic::error(Code::ResultNotAssigned, declared, message).with_help(text!(
                    "a function returns what is left in its result: write `{name} := …`",
                    "una función devuelve lo que queda en su resultado: escribí `{name} := …`"
                ))
            }
            Finding::NeverAssigned => {
                let message = text!(
                    "`{name}` is `out`, but `{routine}` never assigns it",
                    "`{name}` es `out`, pero `{routine}` nunca lo asigna"
                );
                Diagnostic::error(Code::OutNotAssigned, declared, message)
                    .with_help(text!("write `{name} := …`", "escribí `{name} := …`"))
            }
            Finding::NeverRead => unused(text!(
                "`{name}` is assigned, but its value is never read",
                "`{name}` se asigna, pero su valor nunca se lee"
            )),
            Finding::NeverMentioned => {
                unused(text!("`{name}` is never used", "`{name}` nunca se usa"))
            }
            Finding::OutRead(at) => {
                let message = text!(
                    "`{name}` is `out`, so it cannot be read",
                    "`{name}` es `out`, así que no se puede leer"
                );
                Diagnostic::error(Code::OutRead, at, message)
                    .with_related(declared, declared_here(name))
                    .with_help(text!(
                        "work in a local variable, and assign `{name}` at the end",
                        "trabajá en una variable local, y asigná `{name}` al final"
                    ))
            }
            Finding::InOutNotRead => {
                let message = text!(
                    "`{name}` is `in/out` but is never read, so it should be `out`",
                    "`{name}` es `in/out` pero nunca se lee, así que debería ser `out`"
                );
                Diagnostic::error(Code::InoutMisused, declared, message)
            }
            Finding::InOutNotAssigned => {
                let message = text!(
                    "`{name}` is `in/out` but is never assigned, so it should be `in`",
                    "`{name}` es `in/out` pero nunca se asigna, así que debería ser `in`"
                );
                Diagnostic::error(Code::InoutMisused, declared, message)
            }
        };
        self.report(diagnostic);
    }

    fn unassigned_read(&self, id: VarId, at: Span) -> Diagnostic {
        let name = &self.program[id].name;
        let message = text!(
            "`{name}` is used before it has a value",
            "`{name}` se usa antes de tener un valor"
        );
        let mut diagnostic = Diagnostic::error(Code::UnassignedRead, at, message)
            .with_related(self.program[id].span, declared_here(name))
            .with_help(self.how_to_assign(id));
        if !self.may_suggest() {
            return diagnostic;
        }
        for (line, edit) in self.first_values(id, at) {
            diagnostic = diagnostic.with_fix(text!("add `{line}`", "agregar `{line}`"), [edit]);
        }
        diagnostic
    }

    fn maybe_unassigned(&self, id: VarId, read: Option<Span>, choice: Span) -> Diagnostic {
        let variable = &self.program[id];
        let name = &variable.name;
        let routine = &self.program[variable.routine].name;
        let message = match read {
            Some(_) => text!(
                "`{name}` may have no value yet",
                "puede que `{name}` todavía no tenga valor"
            ),
            None => text!(
                "`{routine}` may end without assigning its result `{name}`",
                "`{routine}` puede terminar sin asignar su resultado `{name}`"
            ),
        };
        let label = text!(
            "not every way through this `if` assigns it",
            "no todos los caminos de este `if` lo asignan"
        );
        let help = text!(
            "assign `{name}` before the `if`, or in every branch and an `else`",
            "asigná `{name}` antes del `if`, o en todas las ramas y en un `else`"
        );
        Diagnostic::warning(
            Code::MaybeUnassigned,
            read.unwrap_or(variable.span),
            message,
        )
        .with_related(choice, label)
        .with_help(help)
    }

    /// The usual ways to start a variable that is read at `at`, each with the edit that writes it.
    fn first_values(&self, id: VarId, at: Span) -> Vec<(String, Edit)> {
        let variable = &self.program[id];
        let name = &variable.name;
        let lines = match self.program.types.kind(variable.ty) {
            TypeKind::Pointer(_) => vec![format!("alloc({name})"), format!("{name} := null")],
            TypeKind::Int | TypeKind::Nat | TypeKind::Real => vec![format!("{name} := 0")],
            _ => Vec::new(),
        };
        // The outermost statement after the declaration, so that a loop does not start afresh at
        // each turn.
        let mut place = None;
        for body in self.program.bodies(variable.routine) {
            body.walk(&mut |statement| {
                if statement.span.contains(at) && statement.span.start > variable.span.start {
                    place.get_or_insert(statement.span);
                }
            });
        }
        let written = |line: String| self.line_before(place?, &line).map(|edit| (line, edit));
        lines.into_iter().filter_map(written).collect()
    }

    fn how_to_assign(&self, id: VarId) -> Text {
        let name = &self.program[id].name;
        let ty = self.program[id].ty;
        let container = self.program.container(ty);
        let example = match self.program.types.kind(ty) {
            _ if self.program[id].kind == VarKind::Parameter(Mode::Out) => {
                return text!(
                    "an `out` parameter starts with no value; to receive the caller's, make it \
                     `in/out`",
                    "un parámetro `out` empieza sin valor; para recibir el de quien llama, \
                     declaralo `in/out`"
                );
            }
            TypeKind::Pointer(_) => format!("alloc({name})"),
            TypeKind::Int | TypeKind::Nat | TypeKind::Real => format!("{name} := 0"),
            TypeKind::Array(_) => format!("{name}[i] := …"),
            _ if container.is_some_and(|(container, _)| container.has_literal()) => {
                format!("{name} := empty()")
            }
            _ => format!("{name} := …"),
        };
        text!(
            "give it one first, as with `{example}`",
            "dale uno antes, por ejemplo con `{example}`"
        )
    }

    pub fn report_no_effect(&mut self, routine: RoutineId) {
        let name = &self.program[routine].name;
        let message = text!(
            "`{name}` has no `out` or `in/out` parameter, so it cannot change anything",
            "`{name}` no tiene parámetros `out` ni `in/out`, así que no puede modificar nada"
        );
        let help = text!(
            "give it one, or make it a function",
            "agregale uno, o convertilo en una función"
        );
        self.report(
            Diagnostic::warning(Code::NoEffect, self.program[routine].span, message)
                .with_help(help),
        );
    }

    pub fn report_unfinished(&mut self, at: Span) {
        let message = text!(
            "this part is unfinished: a run stops if it gets here",
            "esta parte está sin terminar: la ejecución se detiene si llega acá"
        );
        self.report(Diagnostic::warning(Code::Unfinished, at, message));
    }
}
