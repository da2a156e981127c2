//! Mistakes in types and constants.

use super::{counted, declared_here, offer};
use crate::check::checker::Checker;
use crate::check::lower::is_type_variable_name;
use crate::check::repeats::Cause;
use crate::check::{ConstantId, MAX_TYPE_SIZE, TypeDefId, TypeDefKind, VarId};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, Name, RangeExpr, TypeExpr, TypeExprKind};
use crate::text;
use crate::text::Span;

impl Checker {
    pub fn report_if_too_large(&mut self, at: Span) {
        // Whatever is built from a type that was refused may be refused too.
        let is_repeated = |last: &Diagnostic| last.code == Code::TooComplex;
        if self.program.types.take_overflow()
            && !self.program.diagnostics.last().is_some_and(is_repeated)
        {
            let message = text!(
                "this type has more than {MAX_TYPE_SIZE} parts when written out in full",
                "este tipo, escrito completo, tiene más de {MAX_TYPE_SIZE} partes"
            );
            self.report(Diagnostic::error(Code::TooComplex, at, message));
        }
    }

    pub fn report_long_dependency(&mut self, at: Span, limit: usize) {
        let message = text!(
            "this depends on a chain of more than {limit} declarations that come later",
            "esto depende de una cadena de más de {limit} declaraciones posteriores"
        );
        let help = text!(
            "declare each one before using it",
            "declará cada una antes de usarla"
        );
        self.report(Diagnostic::error(Code::TooComplex, at, message).with_help(help));
    }

    pub fn report_type_needed(&mut self, at: Span) {
        let what = self.quote(at);
        let message = text!(
            "the type of `{what}` cannot be inferred here: write it",
            "acá no se puede inferir el tipo de `{what}`: escribilo"
        );
        self.report(Diagnostic::error(Code::MissingType, at, message));
    }

    pub fn report_type_unknown(&mut self, variable: VarId) {
        let known = self.show(self.program[variable].ty);
        let name = &self.program[variable].name;
        let at = self.program[variable].span;
        let message = match known.as_str() {
            "_" => text!(
                "nothing shows the type of `{name}`",
                "nada indica el tipo de `{name}`"
            ),
            _ => text!(
                "the uses of `{name}` show only that it is `{known}`",
                "los usos de `{name}` solo indican que es `{known}`"
            ),
        };
        let example = known.replace('_', "int");
        let help = text!(
            "write its type, as in `var {name}: {example}`",
            "escribí su tipo, por ejemplo `var {name}: {example}`"
        );
        self.report(Diagnostic::error(Code::MissingType, at, message).with_help(help));
    }

    pub fn report_type_argument_count(
        &mut self,
        written: &TypeExpr,
        name: &Name,
        def: Option<TypeDefId>,
        given: usize,
    ) {
        let name = &name.text;
        let parameters = def.map_or(&[][..], |def| &self.program[def].parameters);
        let form = match def {
            Some(def) => self.head_of_declaration(&self.program[def], name),
            None => name.to_string(),
        };
        let wanted = counted(parameters.len(), "type", "tipo");
        let message = match (parameters.len(), given) {
            (0, _) => text!("`{name}` takes no `of`", "`{name}` no lleva `of`"),
            (_, 0) => text!(
                "`{name}` of what? It needs {wanted}, as in `{form}`",
                "¿`{name}` de qué? Necesita {wanted}, como en `{form}`",
                wanted
            ),
            _ => text!(
                "`{name}` takes {wanted} after `of`, not {given}",
                "`{name}` lleva {wanted} después de `of`, no {given}",
                wanted
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::TypeArgumentCount, written.span, message);
        if parameters
            .iter()
            .all(|&id| self.type_param_named(&self.program[id].name).is_some())
        {
            diagnostic = offer(diagnostic, written.span, &form);
        }
        let Some(def) = def else {
            self.report(diagnostic);
            return;
        };
        let declared = &self.program[def];
        if parameters.is_empty() && matches!(declared.kind, TypeDefKind::Abstract) {
            diagnostic = self.spec_without_parameter(declared.span, written);
        } else if !declared.span.file.is_library() {
            diagnostic = diagnostic.with_related(declared.span, declared_here(name));
        }
        self.report_caused_by(Cause::TypeArguments(def, given), diagnostic);
    }

    /// `spec_name` is the name in `spec X where`, and `used` is a mention of `X of T`.
    fn spec_without_parameter(&self, spec_name: Span, used: &TypeExpr) -> Diagnostic {
        let name = self.quote(spec_name);
        let form = self.quote(used.span);
        let message = text!(
            "`{name}` is specified with no type parameter, but is used as `{form}`",
            "`{name}` se especifica sin parámetro de tipo, pero se usa como `{form}`"
        );
        let diagnostic = Diagnostic::error(Code::TypeArgumentCount, spec_name, message)
            .with_related(used.span, text!("used here", "se usa acá"));
        let is_variable =
            |argument: &TypeExpr| is_type_variable_name(self.program.sources.slice(argument.span));
        match &used.kind {
            TypeExprKind::Named { arguments, .. } if arguments.iter().all(is_variable) => {
                offer(diagnostic, spec_name, &form)
            }
            _ => diagnostic,
        }
    }

    pub fn report_unused_type_parameter(&mut self, parameter: &Name, def: TypeDefId) {
        let name = &parameter.text;
        let owner = &self.program[def].name;
        let message = text!(
            "`{owner}` never uses its parameter `{name}`",
            "`{owner}` nunca usa su parámetro `{name}`"
        );
        let help = text!(
            "use `{name}` in the definition, or remove it",
            "usá `{name}` en la definición, o sacalo"
        );
        self.report(
            Diagnostic::error(Code::UnusedTypeParameter, parameter.span, message).with_help(help),
        );
    }

    pub fn report_synonym_cycle(&mut self, used: &Name, def: TypeDefId) {
        let name = &used.text;
        let message = text!(
            "the synonym `{name}` is defined in terms of itself",
            "el sinónimo `{name}` se define en términos de sí mismo"
        );
        let help = text!(
            "a type can refer to itself only through a pointer in a tuple's field",
            "un tipo solo puede referirse a sí mismo con un puntero en un campo de una tupla"
        );
        self.report(
            Diagnostic::error(Code::RecursiveType, used.span, message)
                .with_related(self.program[def].span, declared_here(name))
                .with_help(help),
        );
    }

    pub fn report_tuple_holding_itself(&mut self, def: TypeDefId, field: Span) {
        let name = &self.program[def].name;
        let field_name = self.quote(field);
        let message = text!(
            "through `{field_name}`, each `{name}` would hold another `{name}`, without end",
            "por el campo `{field_name}`, cada `{name}` contendría otro `{name}`, sin fin"
        );
        let help = text!(
            "make `{field_name}` a pointer, which can be `null`",
            "hacé que `{field_name}` sea un puntero, que puede ser `null`"
        );
        self.report(Diagnostic::error(Code::RecursiveType, field, message).with_help(help));
    }

    pub fn report_constant_cycle(&mut self, at: Span, constant: ConstantId) {
        let name = &self.program[constant].name;
        let message = text!(
            "the constant `{name}` needs its own value",
            "la constante `{name}` necesita su propio valor"
        );
        self.report(
            Diagnostic::error(Code::UndefinedName, at, message)
                .with_related(self.program[constant].span, declared_here(name)),
        );
    }

    pub fn report_empty_range(&mut self, range: &RangeExpr) {
        let written = self.quote(range.span);
        let message = text!(
            "the range `{written}` is empty, so the array would have no cells",
            "el rango `{written}` es vacío, así que el arreglo no tendría celdas"
        );
        let help = text!(
            "the lower bound comes first, and both are included",
            "el límite inferior va primero, y los dos están incluidos"
        );
        self.report(Diagnostic::error(Code::EmptyRange, range.span, message).with_help(help));
    }

    pub fn report_bound_not_constant(&mut self, bound: &Expr) {
        let written = self.quote(bound.span);
        let message = text!(
            "in a type declaration a bound must be a finite constant, and `{written}` is not",
            "en una declaración de tipo los límites tienen que ser constantes finitas, y \
             `{written}` no lo es"
        );
        self.report(Diagnostic::error(Code::InvalidBound, bound.span, message));
    }
}
