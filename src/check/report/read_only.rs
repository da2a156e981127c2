//! Writes to something that cannot be written.

use super::declared_here;
use crate::check::checker::Checker;
use crate::check::repeats::Cause;
use crate::check::walk::visit_expressions;
use crate::check::{Definition, VarId, VarKind, Variable};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::syntax::ast::{Expr, ExprKind, Group, RoutineKind};
use crate::text;
use crate::text::{Edit, Text};

impl Checker {
    pub fn report_not_assignable(&mut self, target: &Expr, parameter: Option<VarId>) {
        let what = self.quote(target.span);
        let diagnostic = match parameter {
            Some(parameter) => {
                let name = &self.program[parameter].name;
                let mode = self.program.mode_of(parameter).keyword();
                let message = text!(
                    "`{name}` is `{mode}`, so it needs a variable to write in, not `{what}`",
                    "`{name}` es `{mode}`, así que necesita una variable donde escribir, no \
                     `{what}`"
                );
                Diagnostic::error(Code::NotAssignable, target.span, message)
                    .with_related(self.program[parameter].span, declared_here(name))
                    .with_help(text!(
                        "store the value in a variable and pass that",
                        "guardá el valor en una variable y pasá esa variable"
                    ))
            }
            None => {
                let message = text!(
                    "`{what}` is a value, not a place where one can be stored",
                    "`{what}` es un valor, no un lugar donde se pueda guardar algo"
                );
                Diagnostic::error(Code::NotAssignable, target.span, message)
            }
        };
        self.report(diagnostic);
    }

    /// `passed_as` is the parameter through which a callee would write it, if it is not written
    /// directly.
    pub fn report_read_only(
        &mut self,
        target: &Expr,
        definition: Definition,
        passed_as: Option<VarId>,
    ) {
        let name = self.quote(target.root().span);
        let role = self.read_only_role(definition);
        let message = match passed_as.map(|id| &self.program[self.program[id].routine].name) {
            Some(callee) => text!(
                "`{callee}` would change `{name}`, which is {role} and cannot change",
                "`{callee}` modificaría `{name}`, que es {role} y no se puede modificar",
                role
            ),
            None => text!(
                "`{name}` is {role}, so it cannot be changed",
                "`{name}` es {role}, así que no se puede modificar",
                role
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::ReadOnly, target.span, message);
        if let Some(declared) = self.program.definition_span(definition) {
            diagnostic = diagnostic.with_related(declared, declared_here(&name));
        }
        let Definition::Variable(id) = definition else {
            self.report(diagnostic);
            return;
        };
        match self.program[id].kind {
            VarKind::Parameter(_) => {
                if self.may_suggest() {
                    diagnostic.fixes.extend(self.fix_by_mode(id));
                    diagnostic.fixes.extend(self.fix_by_copy(id));
                }
                self.report_caused_by(Cause::ReadOnlyParameter(id), diagnostic);
            }
            VarKind::Loop => {
                let help = text!(
                    "the `for` advances it; to move it yourself, use a `while`",
                    "la avanza el `for`; para manejarla vos, usá un `while`"
                );
                self.report(diagnostic.with_help(help));
            }
            VarKind::Result | VarKind::Local | VarKind::Bound => self.report(diagnostic),
        }
    }

    fn read_only_role(&self, definition: Definition) -> Text {
        let Definition::Variable(id) = definition else {
            return text!("a constant", "una constante");
        };
        let variable = &self.program[id];
        match (variable.kind, self.program[variable.routine].kind) {
            (VarKind::Parameter(_), RoutineKind::Procedure) => {
                text!("an `in` parameter", "un parámetro `in`")
            }
            (VarKind::Parameter(_), RoutineKind::Function) => {
                text!("a function's parameter", "un parámetro de una función")
            }
            _ => self.role(id),
        }
    }

    /// The fix that makes a procedure's parameter `in/out`.
    fn fix_by_mode(&self, parameter: VarId) -> Option<Fix> {
        let Variable {
            name,
            span,
            routine,
            ..
        } = &self.program[parameter];
        let decl = self.program.declaration(*routine)?;
        if decl.kind == RoutineKind::Function {
            return None;
        }
        let declares_it = |group: &Group| group.names.iter().any(|name| name.span == *span);
        let parameters = decl
            .parameters
            .iter()
            .find(|parameters| declares_it(&parameters.group))?;
        let edit = match parameters.mode {
            Some((_, written)) => Edit::replace(written, "in/out"),
            None => Edit::replace(parameters.group.names[0].span.at_start(), "in/out "),
        };
        Some(Fix {
            title: text!("make `{name}` `in/out`", "declarar `{name}` como `in/out`"),
            edits: vec![edit],
            safe: false,
        })
    }

    /// The fix that makes the body work on a local copy of a parameter.
    fn fix_by_copy(&mut self, parameter: VarId) -> Option<Fix> {
        let shown = self.show(self.program[parameter].ty);
        let Variable {
            name, ty, routine, ..
        } = &self.program[parameter];
        let body = self.program.declaration(*routine)?.body.as_ref()?;
        let copy = format!("{name}_aux");
        let line = match self.program.container(*ty) {
            Some(_) => format!("var {copy}: {shown} := copy({name})"),
            None => format!("var {copy}: {shown} := {name}"),
        };
        let mut edits = vec![self.line_before(body.statements.first()?.span, &line)?];
        visit_expressions(body, &mut |part| {
            let is_mention = matches!(&part.kind, ExprKind::Name(text) if text == name);
            // The parser may repeat a name, as when it reads `x += 1` as `x := x + 1`.
            if is_mention && edits.last().is_none_or(|last| last.span != part.span) {
                edits.push(Edit::replace(part.span, copy.as_str()));
            }
        });
        Some(Fix {
            title: text!(
                "work on a local copy, `{copy}`",
                "trabajar sobre una copia local, `{copy}`"
            ),
            edits,
            safe: false,
        })
    }
}
