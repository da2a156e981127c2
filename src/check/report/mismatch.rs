//! Values of the wrong type.

use super::{counted, declared_here};
use crate::check::checker::Checker;
use crate::check::expr::Wanted;
use crate::check::unify::Mismatch;
use crate::check::{ArrayType, Definition, Ty, TypeKind};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Expr, ExprKind};
use crate::text;
use crate::text::{Edit, Span, Text};

impl Checker {
    pub(in crate::check) fn report_mismatch(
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
                self.with_conversion_advice(
                    Diagnostic::error(Code::TypeMismatch, expr.span, message),
                    expr,
                    found,
                    expected,
                    wanted,
                )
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
                    "una estructura que se refiere a sí misma necesita una tupla declarada con un campo puntero"
                );
                Diagnostic::error(Code::InfiniteType, expr.span, message).with_help(help)
            }
        };
        if let Wanted::Argument(parameter) = wanted {
            let (span, declared) = (
                self.program[parameter].span,
                self.program.display_parameter(parameter),
            );
            let header = self.program.signature(self.program[parameter].routine);
            diagnostic = match span.file.is_library() {
                true => diagnostic.with_help(text!(
                    "the library has `{header}`",
                    "en la biblioteca es `{header}`"
                )),
                false => diagnostic.with_related(
                    span,
                    text!(
                        "the parameter is `{declared}`",
                        "el parámetro es `{declared}`"
                    ),
                ),
            };
        } else if let Wanted::Stored(target) | Wanted::Index(target) = wanted
            && let Some(Definition::Variable(id)) =
                self.lookup_value(self.program.sources.slice(target))
            && !self.program[id].inferred
        {
            diagnostic = diagnostic
                .with_related(self.program[id].span, declared_here(&self.program[id].name));
        }
        for ty in [found, expected] {
            diagnostic = self.with_origin(diagnostic, ty);
        }
        self.report(diagnostic);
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
        let (is, needs) = (self.show(found), self.show(expected));
        let clause = match wanted {
            Wanted::Argument(parameter)
                if let Some(name) = self.hidden_container(found, expected) =>
            {
                let routine = &self.program[self.program[parameter].routine].name;
                text!(
                    "this `{routine}` is for the library's `{name}`: your own `{name}` needs its own `{routine}`",
                    "este `{routine}` es para el `{name}` de la biblioteca: tu `{name}` necesita su propio `{routine}`"
                )
            }
            Wanted::Stored(target) => {
                let target = self.quote(target);
                text!("`{target}` holds `{needs}`", "`{target}` guarda `{needs}`")
            }
            Wanted::Argument(parameter) => {
                let (name, routine) = (
                    &self.program[parameter].name,
                    &self.program[self.program[parameter].routine].name,
                );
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

    /// The name of the library's container `expected`, if `found` is a type of the user's that is also called so.
    fn hidden_container(&mut self, found: Ty, expected: Ty) -> Option<&'static str> {
        let TypeKind::Named { def: wanted, .. } = self.kind(expected) else {
            return None;
        };
        let (TypeKind::Named { def, .. } | TypeKind::Synonym { def, .. }) =
            *self.program.types.written_kind(found)
        else {
            return None;
        };
        let (own, name) = (&self.program[def], self.program[wanted].container?.name());
        let is_the_same =
            matches!(*self.program.types.kind(found), TypeKind::Named { def, .. } if def == wanted);
        (!is_the_same && own.name.eq_ignore_ascii_case(name)).then_some(name)
    }

    fn with_conversion_advice(
        &mut self,
        diagnostic: Diagnostic,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
    ) -> Diagnostic {
        let source = self.program.sources.slice(expr.span).to_owned();
        let offer = |diagnostic: Diagnostic, code: String| {
            diagnostic.with_fix(write_instead(&code), [Edit::replace(expr.span, code)])
        };
        let is_tested = matches!(wanted, Wanted::Condition);
        let (is, needs) = (self.show(found), self.show(expected));
        match (self.kind(found), self.kind(expected)) {
            (TypeKind::Int | TypeKind::Nat, TypeKind::Bool) if is_tested => offer(diagnostic, format!("{source} != 0")),
            (TypeKind::Pointer(_), TypeKind::Bool) if is_tested => offer(diagnostic, format!("{source} != null")),
            (TypeKind::Real, TypeKind::Int | TypeKind::Nat) if !matches!(wanted, Wanted::Argument(id) if self.mode_of(id).writes()) => {
                offer(diagnostic, format!("floor({source})"))
            }
            (TypeKind::Int | TypeKind::Nat, TypeKind::Real) => diagnostic.with_help(text!(
                "the procedure may store a real there, so the variable itself must be `real`",
                "el procedimiento puede guardar un real ahí, así que la variable misma tiene que ser `real`"
            )),
            (TypeKind::Pointer(target), _)
                if expr.base().is_some() | matches!(expr.kind, ExprKind::Name(_))
                    && self.head(target) == self.head(expected) =>
            {
                offer(diagnostic, format!("*{source}"))
            }
            (TypeKind::Param(_), _) | (_, TypeKind::Param(_)) => {
                let variable = if matches!(self.kind(found), TypeKind::Param(_)) { is } else { needs };
                diagnostic.with_help(text!(
                    "`{variable}` stands for whatever type the caller chooses, so it fits only another `{variable}`",
                    "`{variable}` representa el tipo que elija quien llama, así que solo encaja con otro `{variable}`"
                ))
            }
            (TypeKind::Named { def, .. }, TypeKind::Named { def: other, .. }) if def == other => diagnostic,
            (TypeKind::Named { def, .. }, _) | (_, TypeKind::Named { def, .. })
                if is.split(' ').next() == needs.split(' ').next() && self.is_shadowed(def) =>
            {
                diagnostic.with_help(text!(
                    "these are two different types with the same name",
                    "son dos tipos distintos con el mismo nombre"
                ))
            }
            (TypeKind::Pointer(_), TypeKind::Named { def, .. })
                if self.program[def].container.is_some() && matches!(expr.kind, ExprKind::Null) =>
            {
                offer(diagnostic, "empty()".to_owned())
            }
            _ => diagnostic,
        }
    }

    fn is_shadowed(&self, def: crate::check::TypeDefId) -> bool {
        self.program
            .names
            .entries(
                crate::check::namespace::Space::Types,
                &self.program[def].name,
            )
            .len()
            > 1
    }

    fn bound_mismatch(
        &mut self,
        expr: &Expr,
        expected: ArrayType,
        found: ArrayType,
        certain: bool,
    ) -> Diagnostic {
        let mut range_of = |array: ArrayType| {
            let (index, lower, upper) = (
                self.resolve(array.index),
                self.resolve_bound(array.lower),
                self.resolve_bound(array.upper),
            );
            self.program.display_range(ArrayType {
                index,
                lower,
                upper,
                ..array
            })
        };
        let (needs, has) = (range_of(expected), range_of(found));
        let what = self.quote(expr.span);
        let message = match &expr.kind {
            ExprKind::Array(items)
                if certain
                    && !items
                        .iter()
                        .any(|item| matches!(item.kind, ExprKind::Array(_))) =>
            {
                let length = counted(items.len(), "element", "elemento");
                text!(
                    "this literal has {length}, but its place has the bounds `{needs}`",
                    "este literal tiene {length}, pero su lugar tiene las cotas `{needs}`",
                    length
                )
            }
            _ if certain => text!(
                "`{what}` has the bounds `{has}`, but `{needs}` are needed here",
                "`{what}` tiene las cotas `{has}`, pero acá hacen falta `{needs}`"
            ),
            _ => text!(
                "`{what}` has the bounds `{has}`, which are not identical to `{needs}`",
                "`{what}` tiene las cotas `{has}`, que no son idénticas a `{needs}`"
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::BoundMismatch, expr.span, message);
        for bound in [expected.lower, expected.upper] {
            if let crate::check::BoundKind::Infer(unknown) = self.program.types.bound(bound)
                && let crate::check::unify::Slot::Bound { bound, at } = self.unknowns.slot(unknown)
                && at != expr.span
            {
                let value = self.program.display_bound(bound, found.index);
                diagnostic = diagnostic.with_related(
                    at,
                    text!(
                        "this fixed the bound as `{value}`",
                        "esto fijó la cota en `{value}`"
                    ),
                );
            }
        }
        diagnostic
    }

    /// Adds a fix to the mismatch just reported if it is `a[j] < best` for `a[j] < a[best]`.
    pub(in crate::check) fn suggest_element_for_index(&mut self, operands: &[(&Expr, Ty)]) {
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
                let (left, right) = (self.show(first.1), self.show(second.1));
                let Some(last) = self.program.diagnostics.last_mut() else {
                    return;
                };
                last.message = text!(
                    "`{left}` and `{right}` do not go together; did you mean `{code}`?",
                    "`{left}` y `{right}` no van juntos; ¿quisiste decir `{code}`?"
                );
                *last = last
                    .clone()
                    .with_fix(write_instead(&code), [Edit::replace(index.span, code)]);
            }
        }
    }

    /// A mismatch where no single type was expected: "`x` is `T`, but" and then `clause`.
    pub(super) fn unfit(&mut self, expr: &Expr, ty: Ty, clause: Text) -> Diagnostic {
        let (what, is) = (self.quote(expr.span), self.show(ty));
        let message = text!(
            "`{what}` is `{is}`, but {clause}",
            "`{what}` es `{is}`, pero {clause}",
            clause
        );
        self.with_origin(
            Diagnostic::error(Code::TypeMismatch, expr.span, message),
            ty,
        )
    }

    pub(in crate::check) fn report_not_a_number(&mut self, expr: &Expr, ty: Ty, operator: Span) {
        let operator = self.quote(operator);
        let mut diagnostic = self.unfit(
            expr,
            ty,
            text!(
                "`{operator}` works on numbers",
                "`{operator}` opera sobre números"
            ),
        );
        if self.head(ty) == Ty::CHAR {
            diagnostic = diagnostic.with_help(text!(
                "`ord` gives a character's code, and `chr` goes back",
                "`ord` da el código de un carácter, y `chr` hace lo inverso"
            ));
        }
        self.report(diagnostic);
    }

    pub(in crate::check) fn report_not_ordered(
        &mut self,
        code: Code,
        whole: Span,
        operator: Span,
        ty: Ty,
    ) {
        let (operator, ty) = (self.quote(operator), self.show(ty));
        let message = text!(
            "values of type `{ty}` have no order, so `{operator}` cannot compare them",
            "los valores de tipo `{ty}` no tienen orden, así que `{operator}` no puede compararlos"
        );
        let help = text!(
            "numbers, characters, strings, booleans and enumerations have one",
            "tienen orden los números, los caracteres, los strings, los booleanos y los enumerados"
        );
        self.report(Diagnostic::error(code, whole, message).with_help(help));
    }

    pub(in crate::check) fn report_not_enumerable(&mut self, limit: &Expr, ty: Ty) {
        let clause = text!(
            "a range runs over integers, characters or an enumeration",
            "un rango recorre enteros, caracteres o un enumerado"
        );
        let diagnostic = self.unfit(limit, ty, clause);
        self.report(diagnostic);
    }

    pub(in crate::check) fn report_not_iterable(&mut self, collection: &Expr, ty: Ty) {
        let clause = text!(
            "`for … in` runs over an array, a string, a `List` or a `Set`",
            "`for … in` recorre un arreglo, un string, una `List` o un `Set`"
        );
        let diagnostic = self.unfit(collection, ty, clause);
        self.report(diagnostic);
    }

    pub(in crate::check) fn report_tuple_literal(
        &mut self,
        expr: &Expr,
        given: usize,
        expected: Option<Ty>,
        fields: Option<usize>,
    ) {
        let (code, message) = match (expected.map(|ty| self.show(ty)), fields) {
            (Some(ty), Some(fields)) => {
                let fields = counted(fields, "field", "campo");
                (
                    Code::TypeMismatch,
                    text!(
                        "`{ty}` has {fields}, but this tuple has {given}",
                        "`{ty}` tiene {fields}, pero esta tupla tiene {given}",
                        fields
                    ),
                )
            }
            (Some(ty), None) => (
                Code::TypeMismatch,
                text!(
                    "this is a tuple, but `{ty}` is needed here",
                    "esto es una tupla, pero acá hace falta `{ty}`"
                ),
            ),
            (None, _) => (
                Code::MissingType,
                text!(
                    "nothing says which tuple type this is; store it in a variable that has one",
                    "nada indica de qué tipo es esta tupla; guardala en una variable que lo tenga"
                ),
            ),
        };
        self.report(Diagnostic::error(code, expr.span, message));
    }

    pub(in crate::check) fn report_integer_division(&mut self, division: &Expr, dividend: &Expr) {
        let what = self.quote(division.span);
        let message = text!(
            "`{what}` divides integers, so its decimals are lost before it is used as a real",
            "`{what}` divide enteros, así que pierde los decimales antes de usarse como real"
        );
        self.report(
            Diagnostic::warning(Code::IntegerDivision, division.span, message)
                .with_help(text!(
                    "if the rounding is meant, write `div`",
                    "si querés el redondeo, escribí `div`"
                ))
                .with_fix(
                    text!("divide as reals", "dividir como reales"),
                    [Edit::replace(dividend.span.at_start(), "1.0 * ")],
                ),
        );
    }
}
