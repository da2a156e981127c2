//! Mistakes in indexing, fields and pointers.

use super::names::suggest;
use super::representation::Assumed;
use super::{listed, offer};
use crate::check::checker::Checker;
use crate::check::repeats::Cause;
use crate::check::{ArrayType, Container, Ty, TypeKind};
use crate::diagnostic::{Code, Diagnostic, nearest_name, write_instead};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::text;
use crate::text::{Edit, Span};

impl Checker {
    pub fn report_not_a_pointer(&mut self, expr: &Expr, ty: Ty, operation: &str) {
        let mut diagnostic = self.unfit(
            expr,
            ty,
            text!(
                "`{operation}` needs a pointer",
                "`{operation}` necesita un puntero"
            ),
        );
        let head = self.head(ty);
        if self.program.container(head).is_some() {
            diagnostic = diagnostic.with_help(text!(
                "the library's containers are made with `empty()` and freed with `destroy`",
                "los contenedores de la biblioteca se crean con `empty()` y se liberan con \
                 `destroy`"
            ));
        }
        match self.meant_pointer(ty) {
            Some(cause) => {
                self.report_meant_pointer(cause, ty, self.program.variable_of(expr.id), diagnostic)
            }
            None => self.report_misuse(ty, Assumed::Pointer, diagnostic),
        }
    }

    pub fn report_not_an_array(&mut self, base: &Expr, ty: Ty, index: &Expr) {
        let mut diagnostic = self.unfit(
            base,
            ty,
            text!(
                "only arrays and strings can be indexed",
                "solo se pueden indexar arreglos y strings"
            ),
        );
        let head = self.head(ty);
        let what = self.quote(base.span);
        let position = self.quote(index.span);
        if let ExprKind::Index { .. } = base.kind {
            let array = self.quote(base.root().span);
            diagnostic.message = text!(
                "`{array}` is given more indices than it has dimensions",
                "`{array}` recibe más índices que las dimensiones que tiene"
            );
        } else if let Some((Container::List, _)) = self.program.container(head) {
            diagnostic = diagnostic.with_help(text!(
                "write `index({what}, {position})`, which counts from 0",
                "escribí `index({what}, {position})`, que cuenta desde 0"
            ));
        } else if self.program.types.pointee(head).is_some() {
            diagnostic = diagnostic.with_help(text!(
                "for the array that it points to, write `(*{what})[{position}]`",
                "para el arreglo al que apunta, escribí `(*{what})[{position}]`"
            ));
        }
        self.report_misuse(ty, Assumed::Other, diagnostic);
    }

    pub fn report_dot_on_pointer(&mut self, base: &Expr, ty: Ty, dot: Span) {
        let what = self.quote(base.span);
        let is = self.show(ty);
        let message = text!(
            "`{what}` is a pointer, so its fields are reached with `->`, not `.`",
            "`{what}` es un puntero, así que a sus campos se llega con `->`, no con `.`"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, dot, message)
            .with_related(base.span, text!("this is `{is}`", "esto es `{is}`"));
        self.report(diagnostic.with_safe_fix(write_instead("->"), [Edit::replace(dot, "->")]));
    }

    pub fn report_arrow_on_tuple(&mut self, base: &Expr, ty: Ty, arrow: Span) {
        let what = self.quote(base.span);
        let is = self.show(ty);
        let message = text!(
            "`{what}` is a tuple, not a pointer, so its fields are reached with `.`",
            "`{what}` es una tupla, no un puntero, así que a sus campos se llega con `.`"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, arrow, message)
            .with_related(base.span, text!("this is `{is}`", "esto es `{is}`"));
        let diagnostic = diagnostic.with_safe_fix(write_instead("."), [Edit::replace(arrow, ".")]);
        match self.meant_pointer(ty) {
            Some(cause) => self.report_caused_by(cause, diagnostic),
            None => self.report(diagnostic),
        }
    }

    pub fn report_no_field(&mut self, whole: &Expr, base: &Expr, ty: Ty, field: &Name) {
        let name = &field.text;
        let is_size = matches!(name.as_str(), "length" | "size" | "len");
        let size = if is_size {
            self.size_of(base, ty)
        } else {
            None
        };
        let TypeKind::Named { def, .. } = self.kind(ty) else {
            match size {
                Some(code) => self.report_size_as_field(whole, base, &code),
                None => {
                    let clause = text!(
                        "only a tuple has fields such as `{name}`",
                        "solo una tupla tiene campos como `{name}`"
                    );
                    let diagnostic = self.unfit(base, ty, clause);
                    self.report_caused_by(Cause::NoFields(self.scope.routine(), ty), diagnostic);
                }
            }
            return;
        };
        if self.excuse(Code::UndefinedField, name, field.span) {
            return;
        }
        let owner = self.show(ty);
        let message = text!(
            "`{owner}` has no field `{name}`",
            "`{owner}` no tiene ningún campo `{name}`"
        );
        let mut diagnostic = Diagnostic::error(Code::UndefinedField, field.span, message);
        if self.opaque_type(ty).is_some() {
            if let Some(code) = size {
                diagnostic
                    .help
                    .push(text!("its size is `{code}`", "su tamaño es `{code}`"));
            }
            let has_arrow = matches!(whole.kind, ExprKind::Field { arrow: true, .. });
            let assumed = if has_arrow {
                Assumed::PointerTo(name)
            } else {
                Assumed::Tuple(name)
            };
            self.report_misuse(ty, assumed, diagnostic);
            return;
        }
        let fields = self.program[def].fields();
        let names = || fields.iter().map(|field| field.name.as_str());
        if !fields.is_empty() {
            let all = listed(names());
            let label = text!("its fields are {all}", "sus campos son {all}");
            diagnostic = diagnostic.with_related(self.program[def].span, label);
        }
        if let Some(near) = nearest_name(name, names()) {
            diagnostic = suggest(diagnostic, near, &[field.span]);
        }
        self.report_caused_by(Cause::MissingField(def, name.clone()), diagnostic);
    }

    /// The code for the number of elements of `value`, if it has elements to count.
    fn size_of(&mut self, value: &Expr, ty: Ty) -> Option<String> {
        let head = self.head(ty);
        let what = self.quote(value.span);
        match (self.kind(ty), self.program.container(head)) {
            (TypeKind::Array(array), _) => Some(self.length_of(array)),
            (TypeKind::String, _) | (_, Some((Container::List, _))) => {
                Some(format!("length({what})"))
            }
            (_, Some((Container::Set, _))) => Some(format!("cardinal({what})")),
            _ => None,
        }
    }

    fn report_size_as_field(&mut self, whole: &Expr, base: &Expr, code: &str) {
        let written = self.quote(whole.span);
        let what = self.quote(base.span);
        let message = text!(
            "`{written}` is from another language; here the size of `{what}` is `{code}`",
            "`{written}` es de otro lenguaje; acá el tamaño de `{what}` es `{code}`"
        );
        let diagnostic = Diagnostic::error(Code::ForeignConstruct, whole.span, message);
        self.report(offer(diagnostic, whole.span, code));
    }

    /// The number of cells of an array, as an expression.
    pub(super) fn length_of(&mut self, array: ArrayType) -> String {
        let lower = self.resolve_bound(array.lower);
        let upper = self.resolve_bound(array.upper);
        let types = &self.program.types;
        let shown = |bound| self.program.display_bound(bound, Ty::INT);
        match (types.constant(lower), types.constant(upper)) {
            (Some(lower), Some(upper)) => (i128::from(upper) - i128::from(lower) + 1).to_string(),
            (Some(1), _) => shown(upper),
            (Some(0), _) => format!("({} + 1)", shown(upper)),
            _ => format!("({} - {} + 1)", shown(upper), shown(lower)),
        }
    }
}
