//! Aggregates (table 6.4 and section 6.8) and `with`.

use super::compatibility::Position;
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Aggregate, Element, Expr, ExprKind, Operator};
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Fields, Shape, Term, Type};
use crate::calculi::reading::duplicate;
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

/// A longer aggregate is a value of which only the type is known.
const MAX_TRACKED: usize = 16;

/// An element and its label.
type Entry<'a> = (Option<&'a Expr>, &'a Expr);

fn entries(elements: &[Element]) -> Vec<Entry<'_>> {
    elements
        .iter()
        .map(|element| (element.label.as_ref(), &element.value))
        .collect()
}

impl<'a> Checker<'a> {
    pub fn aggregate(
        &mut self,
        kind: Aggregate,
        elements: &'a [Element],
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let (entries, expected) = (entries(elements), expected.unwrap_or(Type::MAX));
        let carrier = self.u.carrier(expected);
        let (ty, parts) = match (kind, &*self.u.shape(carrier)) {
            (Aggregate::Struct, Shape::Struct(fields)) => (
                carrier,
                self.struct_of_type(&entries, expected, fields, span),
            ),
            (Aggregate::Struct, _) => self.free_struct(&entries),
            (Aggregate::Array, Shape::Array { .. }) => {
                return self.array_of_type(&entries, carrier, span);
            }
            (Aggregate::Set, &Shape::Set(element)) | (Aggregate::List, &Shape::List(element)) => (
                carrier,
                entries
                    .iter()
                    .map(|(_, value)| self.element(value, Some(element)).term)
                    .collect(),
            ),
            // `[[1, 2]]` is also an array of one array, and `[{1}]` an array of one set.
            (Aggregate::List | Aggregate::Map, &Shape::Array { element, index })
                if let Some(inner) = self.only_element(kind, element) =>
            {
                let value = self.aggregate(inner, elements, Some(element), span);
                self.check_length(index, 1, span);
                (carrier, vec![value.term])
            }
            (Aggregate::Map, Shape::Map { .. }) => (carrier, self.labelled(&entries, carrier)),
            _ => self.free_collection(kind, &entries, span),
        };
        self.built(ty, &format!("{kind:?}").to_lowercase(), parts, span)
    }

    fn only_element(&mut self, written: Aggregate, element: Type) -> Option<Aggregate> {
        match (written, &*self.u.structure(element)) {
            _ if !self.u.layers(element).1.is_empty() => None,
            (Aggregate::List, Shape::Array { .. }) => Some(Aggregate::Array),
            (Aggregate::Map, Shape::Set(_)) => Some(Aggregate::Set),
            _ => None,
        }
    }

    fn built(&mut self, ty: Type, name: &str, parts: Vec<Term>, span: Span) -> Value {
        if parts.len() > MAX_TRACKED {
            self.opaque(ty, span)
        } else {
            Value {
                ty,
                term: self.u.apply(name, parts, ty),
                span,
            }
        }
    }

    /// An element, or a range that stands for all its values.
    pub fn element(&mut self, expr: &'a Expr, wanted: Option<Type>) -> Value {
        let value = if self.denotes_type(expr) {
            let ty = self.ty(expr);
            self.opaque(ty, expr.span)
        } else {
            self.infer(expr, wanted)
        };
        if let Some(wanted) = wanted {
            self.coerce(value, wanted, Position::Element);
        }
        value
    }

    pub fn common(&mut self, values: &[Value], span: Span) -> Type {
        let joined = values.iter().copied().reduce(|all, next| Value {
            ty: self.agree(all, next, next.span.to(span.at_end())),
            ..all
        });
        joined.map_or(Type::MIN, |it| self.relied_on(it.ty))
    }

    /// An aggregate whose type comes from its elements.
    fn free_collection(
        &mut self,
        kind: Aggregate,
        entries: &[Entry<'a>],
        span: Span,
    ) -> (Type, Vec<Term>) {
        let (mut labels, mut values) = (Vec::new(), Vec::new());
        for &(label, value) in entries {
            labels.extend(label.map(|label| self.element(label, None)));
            values.push(self.element(value, None));
        }
        let (key, element) = (self.common(&labels, span), self.common(&values, span));
        let shape = match kind {
            Aggregate::Set => Shape::Set(element),
            Aggregate::List => Shape::List(element),
            Aggregate::Map => Shape::Map {
                key: if labels.is_empty() {
                    Type::UNKNOWN
                } else {
                    key
                },
                value: element,
            },
            _ if !labels.is_empty() => Shape::Array {
                element,
                index: key,
            },
            _ => {
                let (first, last) = (self.u.integer(1), self.u.integer(values.len() as i128));
                Shape::Array {
                    element,
                    index: self.u.range(Type::INT, first, last),
                }
            }
        };
        (
            self.u.ty(shape),
            labels
                .iter()
                .chain(&values)
                .map(|value| value.term)
                .collect(),
        )
    }

    fn free_struct(&mut self, entries: &[Entry<'a>]) -> (Type, Vec<Term>) {
        let field = |(position, &(label, value)): (usize, &Entry<'a>)| {
            let name = label.and_then(Expr::root).map_or_else(
                || format!("_{}", position + 1).into(),
                |name| name.text.clone(),
            );
            let value = self.operand(value, None);
            ((name, value.ty), value.term)
        };
        let (fields, parts) = entries.iter().enumerate().map(field).unzip();
        (self.u.ty(Shape::Struct(fields)), parts)
    }

    /// Without labels, the values go to the fields in the order declared.
    fn struct_of_type(
        &mut self,
        entries: &[Entry<'a>],
        ty: Type,
        fields: &Fields,
        span: Span,
    ) -> Vec<Term> {
        if entries.len() != fields.len() {
            let (ty, wanted, given) = (self.show(ty), fields.len(), entries.len());
            let message = text!(
                "the number of fields of `{ty}` is {wanted}, but this gives {given}",
                "la cantidad de campos de `{ty}` es {wanted}, pero acá hay {given}"
            );
            self.error(Code::TypeMismatch, span, message);
        }
        self.set_fields(entries, ty, fields)
    }

    fn set_fields(&mut self, entries: &[Entry<'a>], owner: Type, fields: &Fields) -> Vec<Term> {
        let mut parts = Vec::new();
        for (position, &(label, value)) in entries.iter().enumerate() {
            let (name, ty) = match label.and_then(Expr::root) {
                Some(name) => {
                    let mut earlier = entries[..position]
                        .iter()
                        .filter_map(|(label, _)| label.and_then(Expr::root));
                    if let Some(first) = earlier.find(|it| it.text == name.text) {
                        self.report(duplicate(name, first.span));
                    }
                    (name.text.clone(), self.field_type(owner, name))
                }
                None => fields
                    .get(position)
                    .cloned()
                    .unwrap_or(("?".into(), Type::UNKNOWN)),
            };
            let field = self.u.function(&name);
            let value = self.check(value, ty, Position::Field(field)).term;
            parts.push(if label.is_some() {
                self.u.apply(&format!("{name}:"), vec![value], ty)
            } else {
                value
            });
        }
        parts
    }

    /// The entries of an array or a map of a known type. The label `(i, j)` reaches through two dimensions.
    fn labelled(&mut self, entries: &[Entry<'a>], ty: Type) -> Vec<Term> {
        let mut parts = Vec::new();
        for &(label, value) in entries {
            let (index, mut element) = self.indexing(ty).unwrap_or((Type::UNKNOWN, Type::UNKNOWN));
            match label.map(|label| (label, &label.kind)) {
                Some((_, ExprKind::Aggregate(Aggregate::Struct, indices)))
                    if !matches!(*self.u.structure(index), Shape::Struct(_)) =>
                {
                    element = ty;
                    for label in indices {
                        let (index, inner) =
                            self.indexing(element).unwrap_or((Type::MIN, Type::UNKNOWN));
                        parts.push(self.check(&label.value, index, Position::Index).term);
                        element = inner;
                    }
                }
                Some((label, _)) if self.denotes_type(label) => {
                    parts.push(self.element(label, Some(index)).term)
                }
                Some((label, _)) => parts.push(self.check(label, index, Position::Index).term),
                None => {}
            }
            parts.push(self.check(value, element, Position::Element).term);
        }
        parts
    }

    pub fn array_of_type(&mut self, entries: &[Entry<'a>], ty: Type, span: Span) -> Value {
        let Some((index, _)) = self.indexing(ty) else {
            let ty = self.show(ty);
            self.error(
                Code::TypeMismatch,
                span,
                text!(
                    "`[…]` builds an array, and `{ty}` is not one",
                    "`[…]` construye un arreglo, y `{ty}` no lo es"
                ),
            );
            return self.unknown(span);
        };
        let parts = self.labelled(entries, ty);
        if entries.iter().all(|(label, _)| label.is_none()) {
            self.check_length(index, entries.len(), span);
        }
        self.built(ty, "array", parts, span)
    }

    fn check_length(&mut self, index: Type, given: usize, span: Span) {
        let Some(size) = self.size_of(index) else {
            return;
        };
        let length = self.u.integer(given as i128);
        let goal = self.u.binary(Operator::Equal, size, length);
        match prove(&mut self.u, &self.context.facts, goal) {
            (Answer::Valid, _) => {}
            (Answer::Never, _) => {
                let index = self.show(index);
                let message = text!(
                    "an array indexed by `{index}` needs one element for each index, but this has {given}",
                    "un arreglo con índices `{index}` necesita un elemento por índice, pero este tiene {given}"
                );
                self.error(Code::TypeMismatch, span, message);
            }
            (_, implication) => self.oblige(implication, span),
        }
    }

    /// How many values a range or an enumeration has.
    fn size_of(&mut self, index: Type) -> Option<Term> {
        let Some(&(bound, predicate)) = self.u.layers(index).1.first() else {
            return self
                .u
                .enumeration(index)
                .map(|count| self.u.integer(count as i128));
        };
        let ((low, high), one) = (self.u.ends(bound, predicate)?, self.u.integer(1));
        if low == one {
            return Some(high);
        }
        let distance = self.u.binary(Operator::Subtract, high, low);
        Some(self.u.binary(Operator::Add, distance, one))
    }

    pub fn replace(&mut self, whole: &'a Expr, parts: &'a Expr, span: Span) -> Value {
        let whole = self.operand(whole, None);
        let (ty, is_indexed) = (self.u.carrier(whole.ty), self.indexing(whole.ty).is_some());
        let fields = self.members(ty);
        match &parts.kind {
            ExprKind::Aggregate(Aggregate::Struct, elements)
                if !fields.is_empty() || ty == Type::UNKNOWN =>
            {
                _ = self.set_fields(&entries(elements), whole.ty, &fields)
            }
            ExprKind::Aggregate(
                Aggregate::Array | Aggregate::Map | Aggregate::Struct,
                elements,
            ) if is_indexed => _ = self.labelled(&entries(elements), ty),
            ExprKind::Comprehension(..) if is_indexed => _ = self.infer(parts, Some(ty)),
            _ => {
                let (ty, code) = (self.show(whole.ty), self.code(parts.span));
                self.error(
                    Code::TypeMismatch,
                    parts.span,
                    text!(
                        "`{code}` does not name parts of a `{ty}`",
                        "`{code}` no nombra partes de un `{ty}`"
                    ),
                );
            }
        }
        self.opaque(ty, span)
    }
}
