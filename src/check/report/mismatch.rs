//! Values of the wrong type.

use super::representation::Assumed;
use super::{counted, declared_here, library_has, offer};
use crate::check::checker::Checker;
use crate::check::coerce::Wanted;
use crate::check::namespace::Space;
use crate::check::repeats::Cause;
use crate::check::unify::Mismatch;
use crate::check::unknowns::Slot;
use crate::check::{ArrayType, BoundKind, Definition, Ty, TypeDefId, TypeKind, VarId, Variable};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, ExprKind};
use crate::text;
use crate::text::{Span, Text};

/// The literal of type `expected` that another language writes as `expr`: `'a'` for `"a"`, `true`
/// for `1`.
fn respelt_literal(expr: &Expr, expected: Ty) -> Option<String> {
    if let ExprKind::Int(bit @ (0 | 1)) = expr.kind
        && expected == Ty::BOOL
    {
        return Some((bit == 1).to_string());
    }
    if let ExprKind::String(text) = &expr.kind
        && expected == Ty::CHAR
        && let Ok(character) = text.parse::<char>()
        && (character == ' ' || character.is_alphanumeric() || character.is_ascii_graphic())
    {
        return Some(format!("{character:?}"));
    }
    None
}

impl Checker {
    pub fn report_mismatch(
        &mut self,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
        mismatch: Mismatch,
    ) {
        let what = self.quote(expr.span);
        let mut diagnostic = match mismatch {
            Mismatch::Types => {
                let message = self.mismatch_message(&what, found, expected, wanted);
                let diagnostic = Diagnostic::error(Code::TypeMismatch, expr.span, message);
                self.with_conversion_advice(diagnostic, expr, found, expected, wanted)
            }
            Mismatch::Bounds {
                expected,
                found,
                certain,
            } => self.bound_mismatch(expr, expected, found, certain),
            Mismatch::Infinite => {
                let message = text!(
                    "the type of `{what}` would have to contain itself",
                    "el tipo de `{what}` tendría que contenerse a sí mismo"
                );
                let help = text!(
                    "a structure that refers to itself needs a declared tuple with a pointer field",
                    "una estructura que se refiere a sí misma necesita una tupla declarada con un \
                     campo puntero"
                );
                Diagnostic::error(Code::InfiniteType, expr.span, message).with_help(help)
            }
        };
        if let Wanted::Argument(parameter) = wanted {
            diagnostic = self.with_parameter(diagnostic, parameter);
        } else if let Some(id) = self.variable_at(wanted)
            && !self.program[id].inferred
        {
            diagnostic = diagnostic
                .with_related(self.program[id].span, declared_here(&self.program[id].name));
        }
        for ty in [found, expected] {
            diagnostic = self.with_origin(diagnostic, ty);
        }
        self.report_by_cause(diagnostic, expr, found, expected, wanted);
    }

    /// The whole variable that is assigned or indexed, if there is one.
    fn variable_at(&self, wanted: Wanted) -> Option<VarId> {
        let (Wanted::Stored(place) | Wanted::Index(place)) = wanted else {
            return None;
        };
        match self.lookup_value(self.program.sources.slice(place))? {
            Definition::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Reports a mismatch, with the cause that it may share with others.
    fn report_by_cause(
        &mut self,
        diagnostic: Diagnostic,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
    ) {
        let readings = [
            (expected, found, self.variable_at(wanted)),
            (found, expected, self.program.variable_of(expr.id)),
        ];
        for (tuple, pointer, variable) in readings {
            if self.is_link_to(expr, pointer, tuple)
                && let Some(cause) = self.meant_pointer(tuple)
            {
                self.report_meant_pointer(cause, tuple, variable, diagnostic);
                return;
            }
        }
        if let Wanted::Argument(parameter) = wanted
            && self.hidden_container(found, expected).is_some()
            && let Some(def) = self.opaque_type(expected)
        {
            let operation = self.program[self.program[parameter].routine].name.clone();
            self.report_caused_by(Cause::MissingOperation(def, operation), diagnostic);
            return;
        }
        let (ty, other) = match self.opaque_type(found) {
            Some(_) => (found, expected),
            None => (expected, found),
        };
        let assumed = match self.kind(other) {
            TypeKind::Pointer(_) => Assumed::Pointer,
            // Two abstract types that differ say nothing of a representation.
            _ if self.opaque_type(other).is_some() => {
                self.report(diagnostic);
                return;
            }
            _ => Assumed::Other,
        };
        self.report_misuse(ty, assumed, diagnostic);
    }

    /// Points at the parameter that an argument does not fit, or writes out the library's header.
    fn with_parameter(&self, diagnostic: Diagnostic, parameter: VarId) -> Diagnostic {
        let Variable { span, routine, .. } = self.program[parameter];
        if span.file.is_library() {
            return diagnostic.with_help(library_has(&self.program.signature(routine)));
        }
        let declared = self.program.display_parameter(parameter);
        let label = text!(
            "the parameter is `{declared}`",
            "el parámetro es `{declared}`"
        );
        diagnostic.with_related(span, label)
    }

    /// Points at the use or the argument that decided an unknown in `ty`.
    pub(super) fn with_origin(&mut self, diagnostic: Diagnostic, ty: Ty) -> Diagnostic {
        let parts: Vec<Ty> = std::iter::once(ty)
            .chain(self.program.types.parts(ty))
            .collect();
        let is_elsewhere = |at: &Span| {
            !at.is_empty()
                && !diagnostic.span.contains(*at)
                && diagnostic.related.iter().all(|label| label.span != *at)
        };
        let Some((part, at)) = parts
            .into_iter()
            .find_map(|part| Some((part, self.solved_at(part).filter(is_elsewhere)?)))
        else {
            return diagnostic;
        };
        let shown = self.show(part);
        diagnostic.with_related(
            at,
            text!(
                "this fixed the type as `{shown}`",
                "esto fijó el tipo como `{shown}`"
            ),
        )
    }

    fn mismatch_message(&mut self, what: &str, found: Ty, expected: Ty, wanted: Wanted) -> Text {
        let is = self.show(found);
        let needs = self.show(expected);
        let clause = match wanted {
            Wanted::Argument(parameter)
                if let Some(name) = self.hidden_container(found, expected) =>
            {
                let routine = &self.program[self.program[parameter].routine].name;
                text!(
                    "this `{routine}` is for the library's `{name}`: your own `{name}` needs its \
                     own `{routine}`",
                    "este `{routine}` es para el `{name}` de la biblioteca: tu `{name}` necesita \
                     su propio `{routine}`"
                )
            }
            Wanted::Stored(target) => {
                let target = self.quote(target);
                text!("`{target}` holds `{needs}`", "`{target}` guarda `{needs}`")
            }
            Wanted::Argument(parameter) => {
                let name = &self.program[parameter].name;
                let routine = &self.program[self.program[parameter].routine].name;
                text!(
                    "`{routine}` needs `{needs}` for `{name}`",
                    "`{routine}` necesita `{needs}` para `{name}`"
                )
            }
            Wanted::BuiltinArgument(builtin) => {
                let routine = builtin.name();
                text!(
                    "`{routine}` needs `{needs}`",
                    "`{routine}` necesita `{needs}`"
                )
            }
            Wanted::Operand(operator) => {
                let operator = self.quote(operator);
                text!(
                    "`{operator}` needs `{needs}`",
                    "`{operator}` necesita `{needs}`"
                )
            }
            Wanted::Index(array) => {
                let array = self.quote(array);
                text!(
                    "the indices of `{array}` are `{needs}`",
                    "los índices de `{array}` son `{needs}`"
                )
            }
            Wanted::SameAs(other) => {
                let other = self.quote(other);
                text!(
                    "`{other}` is `{needs}`, and they must be of one type",
                    "`{other}` es `{needs}`, y tienen que ser del mismo tipo"
                )
            }
            Wanted::Condition => text!(
                "a condition must be `bool`",
                "una condición tiene que ser `bool`"
            ),
            Wanted::Guard => text!(
                "the guard of a case must be `bool`",
                "la guarda de un caso tiene que ser `bool`"
            ),
            Wanted::Case(other) => {
                let other = self.quote(other);
                text!(
                    "the case `{other}` is `{needs}`, and all cases must be of one type",
                    "el caso `{other}` es `{needs}`, y todos los casos tienen que ser del mismo \
                     tipo"
                )
            }
            Wanted::Variant => text!(
                "a variant must be an integer",
                "una cota tiene que ser entera"
            ),
            Wanted::Size => text!(
                "a size must be an integer",
                "un tamaño tiene que ser entero"
            ),
            Wanted::Element => {
                text!(
                    "this part of the literal must be `{needs}`",
                    "esta parte del literal tiene que ser `{needs}`"
                )
            }
        };
        if is == "_" {
            return text!(
                "`{what}` is used in another way before, and here {clause}",
                "`{what}` se usa antes de otra manera, y acá {clause}",
                clause
            );
        }
        text!(
            "`{what}` is `{is}`, but {clause}",
            "`{what}` es `{is}`, pero {clause}",
            clause
        )
    }

    /// The name of the library's container `expected`, if `found` is a type of the user's that is
    /// also called so.
    fn hidden_container(&mut self, found: Ty, expected: Ty) -> Option<&'static str> {
        let TypeKind::Named { def: wanted, .. } = self.kind(expected) else {
            return None;
        };
        let (TypeKind::Named { def, .. } | TypeKind::Synonym { def, .. }) =
            *self.program.types.written_kind(found)
        else {
            return None;
        };
        let name = self.program[wanted].container?.name();
        let is_the_same = matches!(self.kind(found), TypeKind::Named { def, .. } if def == wanted);
        if is_the_same || !self.program[def].name.eq_ignore_ascii_case(name) {
            return None;
        }
        Some(name)
    }

    fn with_conversion_advice(
        &mut self,
        diagnostic: Diagnostic,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
    ) -> Diagnostic {
        if let Some(code) = self.conversion(expr, found, expected, wanted) {
            return offer(diagnostic, expr.span, &code);
        }
        match self.reason_for_mismatch(found, expected) {
            Some(help) => diagnostic.with_help(help),
            None => diagnostic,
        }
    }

    /// The code that would make a value of type `expected` out of `expr`.
    fn conversion(
        &mut self,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
    ) -> Option<String> {
        let source = self.program.sources.slice(expr.span).to_owned();
        let is_tested = matches!(wanted, Wanted::Condition | Wanted::Guard);
        let is_written =
            matches!(wanted, Wanted::Argument(id) if self.program.mode_of(id).writes());
        let is_place = expr.base().is_some() || matches!(expr.kind, ExprKind::Name(_));
        let is_null = matches!(expr.kind, ExprKind::Null);
        if !matches!(wanted, Wanted::Operand(_))
            && let Some(literal) = respelt_literal(expr, self.head(expected))
        {
            return Some(literal);
        }
        match (self.kind(found), self.kind(expected)) {
            (TypeKind::Int | TypeKind::Nat, TypeKind::Bool) if is_tested => {
                Some(format!("{source} != 0"))
            }
            (TypeKind::Pointer(_), TypeKind::Bool) if is_tested => {
                Some(format!("{source} != null"))
            }
            (TypeKind::Real, TypeKind::Int | TypeKind::Nat) if !is_written => {
                Some(format!("floor({source})"))
            }
            (TypeKind::Pointer(target), _)
                if is_place && self.head(target) == self.head(expected) =>
            {
                Some(format!("*{source}"))
            }
            (_, TypeKind::Named { def, .. })
                if is_null && self.program[def].container.is_some() =>
            {
                Some("empty()".to_owned())
            }
            _ => None,
        }
    }

    /// Explains a mismatch between types that look as if they should fit.
    fn reason_for_mismatch(&mut self, found: Ty, expected: Ty) -> Option<Text> {
        let same_name = self.show(found).split(' ').next() == self.show(expected).split(' ').next();
        match (self.kind(found), self.kind(expected)) {
            (TypeKind::Int | TypeKind::Nat, TypeKind::Real) => Some(text!(
                "the procedure may store a real there, so the variable itself must be `real`",
                "el procedimiento puede guardar un real ahí, así que la variable misma tiene que \
                 ser `real`"
            )),
            (TypeKind::Param(param), _) | (_, TypeKind::Param(param)) => {
                let variable = &self.program[param].name;
                Some(text!(
                    "`{variable}` stands for whatever type the caller chooses, so it fits only \
                     another `{variable}`",
                    "`{variable}` representa el tipo que elija quien llama, así que solo encaja \
                     con otro `{variable}`"
                ))
            }
            (TypeKind::Named { def, .. }, TypeKind::Named { def: other, .. }) if def == other => {
                None
            }
            (TypeKind::Named { def, .. }, _) | (_, TypeKind::Named { def, .. })
                if same_name && self.is_shadowed(def) =>
            {
                Some(text!(
                    "these are two different types with the same name",
                    "son dos tipos distintos con el mismo nombre"
                ))
            }
            _ => None,
        }
    }

    fn is_shadowed(&self, def: TypeDefId) -> bool {
        let name = &self.program[def].name;
        self.program.names.entries(Space::Types, name).len() > 1
    }

    fn show_range(&mut self, mut array: ArrayType) -> String {
        array.index = self.resolve(array.index);
        array.lower = self.resolve_bound(array.lower);
        array.upper = self.resolve_bound(array.upper);
        self.program.display_range(array)
    }

    fn bound_mismatch(
        &mut self,
        expr: &Expr,
        expected: ArrayType,
        found: ArrayType,
        certain: bool,
    ) -> Diagnostic {
        let needs = self.show_range(expected);
        let has = self.show_range(found);
        let is_row = |item: &Expr| matches!(item.kind, ExprKind::Array(_));
        let what = self.quote(expr.span);
        let message = if certain
            && let ExprKind::Array(items) = &expr.kind
            && !items.iter().any(is_row)
        {
            let length = counted(items.len(), "element", "elemento");
            text!(
                "this literal has {length}, but its place has the bounds `{needs}`",
                "este literal tiene {length}, pero su lugar tiene los límites `{needs}`",
                length
            )
        } else if certain {
            text!(
                "`{what}` has the bounds `{has}`, but `{needs}` are needed here",
                "`{what}` tiene los límites `{has}`, pero acá hacen falta `{needs}`"
            )
        } else {
            text!(
                "`{what}` has the bounds `{has}`, which are not identical to `{needs}`",
                "`{what}` tiene los límites `{has}`, que no son idénticos a `{needs}`"
            )
        };
        let mut diagnostic = Diagnostic::error(Code::BoundMismatch, expr.span, message);
        for bound in [expected.lower, expected.upper] {
            if let BoundKind::Infer(unknown) = self.program.types.bound(bound)
                && let Slot::Bound { bound, at } = self.unknowns.slot(unknown)
                && at != expr.span
            {
                let value = self.program.display_bound(bound, found.index);
                diagnostic = diagnostic.with_related(
                    at,
                    text!(
                        "this fixed the bound as `{value}`",
                        "esto fijó el límite en `{value}`"
                    ),
                );
            }
        }
        diagnostic
    }

    /// Adds a fix to the mismatch just reported if it is `a[j] < best` for `a[j] < a[best]`.
    pub fn suggest_element_for_index(&mut self, operands: &[(&Expr, Ty)]) {
        let &[first, second] = operands else { return };
        for ((element, _), (index, ty)) in [(first, second), (second, first)] {
            if let ExprKind::Index { base, .. } = &element.kind
                && matches!(
                    (&base.kind, &index.kind),
                    (ExprKind::Name(_), ExprKind::Name(_))
                )
                && self.is_integer(ty)
            {
                let code = format!("{}[{}]", self.quote(base.span), self.quote(index.span));
                let left = self.show(first.1);
                let right = self.show(second.1);
                let Some(mut last) = self.program.diagnostics.pop() else {
                    return;
                };
                last.message = text!(
                    "`{left}` and `{right}` do not go together; did you mean `{code}`?",
                    "`{left}` y `{right}` no van juntos; ¿quisiste decir `{code}`?"
                );
                self.report(offer(last, index.span, &code));
            }
        }
    }

    /// A mismatch where no single type was expected: "`x` is `T`, but" and then `clause`.
    pub(super) fn unfit(&mut self, expr: &Expr, ty: Ty, clause: Text) -> Diagnostic {
        let what = self.quote(expr.span);
        let is = self.show(ty);
        let message = text!(
            "`{what}` is `{is}`, but {clause}",
            "`{what}` es `{is}`, pero {clause}",
            clause
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, expr.span, message);
        self.with_origin(diagnostic, ty)
    }

    pub(super) fn report_unfit(&mut self, expr: &Expr, ty: Ty, clause: Text) {
        let diagnostic = self.unfit(expr, ty, clause);
        self.report_misuse(ty, Assumed::Other, diagnostic);
    }
}
