//! The mistakes that only `--strict` refuses.

use super::declared_here;
use crate::check::checker::Checker;
use crate::check::{TypeDefId, TypeParamId, VarId};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, Name};
use crate::text;
use crate::text::{Span, Text};

impl Checker {
    fn report_strictly(
        &mut self,
        code: Code,
        at: Span,
        message: Text,
        related: Option<(Span, Text)>,
    ) {
        let mut diagnostic = Diagnostic::error(code, at, message).with_help(text!(
            "this is an error only under `--strict`",
            "esto es un error solo con `--strict`"
        ));
        if let Some((span, label)) = related {
            diagnostic = diagnostic.with_related(span, label);
        }
        self.report(diagnostic);
    }

    pub fn report_if_strict_omission(&mut self, at: Span) {
        if self.is_strict() {
            let message = text!(
                "a type must be written here",
                "acá hay que escribir un tipo"
            );
            self.report_strictly(Code::MissingType, at, message, None);
        }
    }

    pub fn report_used_before_declaration(&mut self, used: Span, declared: Span) {
        let name = self.quote(declared);
        let message = text!(
            "`{name}` is used before its declaration",
            "`{name}` se usa antes de su declaración"
        );
        self.report_strictly(
            Code::UsedBeforeDeclaration,
            used,
            message,
            Some((declared, declared_here(&name))),
        );
    }

    pub fn report_type_after_routine(&mut self, declared: &Name, routine: Span) {
        let name = &declared.text;
        let message = text!(
            "the type `{name}` must be declared before every routine",
            "el tipo `{name}` tiene que declararse antes que todas las rutinas"
        );
        let label = text!("the first routine", "la primera rutina");
        self.report_strictly(
            Code::UsedBeforeDeclaration,
            declared.span,
            message,
            Some((routine, label)),
        );
    }

    pub fn report_irregular_recursion(&mut self, field: Span, def: TypeDefId) {
        let name = &self.program[def].name;
        let message = text!(
            "a field can mention `{name}` only as a pointer to it, with the same type parameters",
            "un campo solo puede mencionar a `{name}` como puntero, con los mismos parámetros de \
             tipo"
        );
        self.report_strictly(Code::RecursiveType, field, message, None);
    }

    pub fn report_no_parameters(&mut self, procedure: &Name) {
        let name = &procedure.text;
        let message = text!(
            "the procedure `{name}` needs at least one parameter",
            "el procedimiento `{name}` necesita al menos un parámetro"
        );
        self.report_strictly(Code::NoParameters, procedure.span, message, None);
    }

    pub fn report_empty_body(&mut self, routine: &Name) {
        let name = &routine.text;
        let message = text!(
            "`{name}` needs at least one statement, even if it is `skip`",
            "`{name}` necesita al menos una sentencia, aunque sea `skip`"
        );
        self.report_strictly(Code::EmptyBody, routine.span, message, None);
        if let Some(routine) = self.scope.routine() {
            self.muted.extend(self.program.variables_of(routine));
        }
    }

    pub fn report_empty_block(&mut self, at: Span) {
        let message = text!(
            "a branch or a loop's body needs at least one statement, even if it is `skip`",
            "una rama o el cuerpo de un ciclo necesita al menos una sentencia, aunque sea `skip`"
        );
        self.report_strictly(Code::EmptyBody, at, message, None);
    }

    pub fn report_no_routine(&mut self, at: Span) {
        let message = text!(
            "a program needs at least one function or procedure",
            "un programa necesita al menos una función o un procedimiento"
        );
        self.report_strictly(Code::EmptyBody, at, message, None);
    }

    pub fn report_generic_arithmetic(&mut self, operand: &Expr, param: TypeParamId) {
        let what = self.quote(operand.span);
        let name = &self.program[param].name;
        let message = text!(
            "`{what}` has the type variable `{name}` as its type, but arithmetic needs `int` or \
             `real`",
            "el tipo de `{what}` es la variable de tipo `{name}`, pero las cuentas necesitan \
             `int` o `real`"
        );
        let label = text!(
            "this can be of any type",
            "esto puede ser de cualquier tipo"
        );
        let introduced = self.program[param].span;
        self.report_strictly(
            Code::TypeMismatch,
            operand.span,
            message,
            Some((introduced, label)),
        );
    }

    pub fn report_missing_indices(&mut self, row: &Expr) {
        let array = self.quote(row.root().span);
        let message = text!(
            "`{array}` needs one index for each of its dimensions",
            "`{array}` necesita un índice por cada una de sus dimensiones"
        );
        self.report_strictly(Code::TypeMismatch, row.span, message, None);
    }

    pub fn report_late_declaration(&mut self, declaration: Span, first_statement: Span) {
        let message = text!(
            "variables must be declared before the first statement",
            "las variables se declaran antes de la primera sentencia"
        );
        let label = text!("the first statement", "la primera sentencia");
        self.report_strictly(
            Code::LateDeclaration,
            declaration,
            message,
            Some((first_statement, label)),
        );
    }

    pub fn report_strict_bound(&mut self, bound: &Expr) {
        let written = self.quote(bound.span);
        let message = text!(
            "a bound must be a constant or a bound variable, and `{written}` is neither",
            "un límite tiene que ser una constante o un límite variable, y `{written}` no lo es"
        );
        self.report_strictly(Code::InvalidBound, bound.span, message, None);
    }

    pub fn report_bound_named_like_parameter(&mut self, bound: Span, parameter: VarId) {
        let name = &self.program[parameter].name;
        let message = text!(
            "`{name}` is a parameter, so a bound cannot have that name",
            "`{name}` es un parámetro, así que un límite no puede llamarse igual"
        );
        self.report_strictly(
            Code::DuplicateName,
            bound,
            message,
            Some((self.program[parameter].span, declared_here(name))),
        );
    }
}
