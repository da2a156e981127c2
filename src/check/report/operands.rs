//! Values that an operator, a range or a literal cannot work with.

use super::counted;
use super::representation::Assumed;
use crate::check::Ty;
use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::Expr;
use crate::text;
use crate::text::{Edit, Span};

impl Checker {
    pub fn report_not_a_number(&mut self, expr: &Expr, ty: Ty, operator: Span) {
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
        self.report_misuse(ty, Assumed::Other, diagnostic);
    }

    pub fn report_not_ordered(&mut self, code: Code, whole: Span, operator: Span, ty: Ty) {
        let operator = self.quote(operator);
        let ty = self.show(ty);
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

    pub fn report_not_enumerable(&mut self, limit: &Expr, ty: Ty) {
        let clause = text!(
            "a range runs over integers, characters or an enumeration",
            "un rango recorre enteros, caracteres o un enumerado"
        );
        self.report_unfit(limit, ty, clause);
    }

    pub fn report_not_iterable(&mut self, collection: &Expr, ty: Ty, word: &str) {
        let clause = text!(
            "`{word} … in` runs over an array, a string, a `List` or a `Set`",
            "`{word} … in` recorre un arreglo, un string, una `List` o un `Set`"
        );
        self.report_unfit(collection, ty, clause);
    }

    pub fn report_tuple_literal(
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
        let diagnostic = Diagnostic::error(code, expr.span, message);
        self.report_misuse(expected.unwrap_or(Ty::ERROR), Assumed::Other, diagnostic);
    }

    /// Reports an item of a linked list's literal that is not a tuple of the node's `contents`.
    pub fn report_list_item(&mut self, item: &Expr, contents: &[Ty]) {
        let types: Vec<String> = contents.iter().map(|&ty| self.show(ty)).collect();
        let types = types.join(", ");
        let message = text!(
            "each item of this list gives the fields of a node but its link: `({types})`",
            "cada elemento de esta lista da los campos de un nodo, salvo su enlace: `({types})`"
        );
        self.report(Diagnostic::error(Code::TypeMismatch, item.span, message));
    }

    pub fn report_integer_division(&mut self, division: &Expr, dividend: &Expr) {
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
