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
        let entries = entries(elements);
        let expected = expected.unwrap_or(Type::MAX);
        let carrier = self.universe.carrier(expected);
        let parts = match (kind, &*self.universe.shape(carrier)) {
            (Aggregate::Struct, Shape::Struct(fields)) => {
                self.struct_of_type(&entries, expected, fields, span)
            }
            (Aggregate::Struct, _) => return self.free_struct(&entries, span),
            (Aggregate::Array, Shape::Array { .. }) => {
                return self.array_of_type(&entries, carrier, span);
            }
            (Aggregate::Set, &Shape::Set(element)) | (Aggregate::List, &Shape::List(element)) => {
                entries
                    .iter()
                    .map(|(_, value)| self.element(value, Some(element)).term)
                    .collect()
            }
            // `[[1, 2]]` is also an array of one array, and `[{1}]` an array of one set.
            (Aggregate::List | Aggregate::Map, &Shape::Array { element, index })
                if let Some(inner) = self.only_element(kind, element) =>
            {
                let value = self.aggregate(inner, elements, Some(element), span);
                self.check_length(index, 1, span);
                vec![value.term]
            }
            (Aggregate::Map, Shape::Map { .. }) => self.labelled(&entries, carrier),
            _ => return self.free_collection(kind, &entries, span),
        };
        self.built(carrier, kind, parts, span)
    }

    /// The kind of the one element of an array, if the brackets written can be read as its own.
    fn only_element(&mut self, written: Aggregate, element: Type) -> Option<Aggregate> {
        match (written, &*self.universe.structure(element)) {
            _ if self.universe.is_subtype(element) => None,
            (Aggregate::List, Shape::Array { .. }) => Some(Aggregate::Array),
            (Aggregate::Map, Shape::Set(_)) => Some(Aggregate::Set),
            _ => None,
        }
    }

    fn built(&mut self, ty: Type, kind: Aggregate, parts: Vec<Term>, span: Span) -> Value {
        if parts.len() > MAX_TRACKED {
            return self.opaque(ty, span);
        }
        let name = match kind {
            Aggregate::Struct => "struct",
            Aggregate::Array => "array",
            Aggregate::Set => "set",
            Aggregate::List => "list",
            Aggregate::Map => "map",
        };
        self.applied(name, parts, ty, span)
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

    /// The type in which some values all agree.
    pub fn common(&mut self, values: &[Value], span: Span) -> Type {
        let Some((&(mut joined), rest)) = values.split_first() else {
            return Type::MIN;
        };
        for &next in rest {
            joined.ty = self.agree(joined, next, next.span.to(span.at_end()));
        }
        self.relied_on(joined.ty)
    }

    /// An aggregate whose type comes from its elements.
    fn free_collection(&mut self, kind: Aggregate, entries: &[Entry<'a>], span: Span) -> Value {
        let mut labels = Vec::new();
        let mut values = Vec::new();
        for &(label, value) in entries {
            if let Some(label) = label {
                labels.push(self.element(label, None));
            }
            values.push(self.element(value, None));
        }
        let key = self.common(&labels, span);
        let element = self.common(&values, span);
        let shape = match kind {
            Aggregate::Set => Shape::Set(element),
            Aggregate::List => Shape::List(element),
            Aggregate::Map => {
                let key = if labels.is_empty() {
                    Type::UNKNOWN
                } else {
                    key
                };
                Shape::Map {
                    key,
                    value: element,
                }
            }
            Aggregate::Array | Aggregate::Struct => {
                let index = if labels.is_empty() {
                    self.first_indices(values.len())
                } else {
                    key
                };
                Shape::Array { element, index }
            }
        };
        let ty = self.universe.ty(shape);
        let parts = labels.iter().chain(&values).map(|value| value.term);
        self.built(ty, kind, parts.collect(), span)
    }

    /// The range `1..count`.
    fn first_indices(&mut self, count: usize) -> Type {
        let first = self.universe.integer(1);
        let last = self.universe.integer(count as i128);
        self.universe.range(Type::INT, first, last)
    }

    /// A struct whose type comes from its elements. A field with no label is named by its position.
    fn free_struct(&mut self, entries: &[Entry<'a>], span: Span) -> Value {
        let mut fields = Fields::new();
        let mut parts = Vec::new();
        for (position, &(label, value)) in entries.iter().enumerate() {
            let name = match label.and_then(Expr::root) {
                Some(name) => name.text.clone(),
                None => format!("_{}", position + 1).into(),
            };
            let value = self.operand(value, None);
            fields.push((name, value.ty));
            parts.push(value.term);
        }
        let ty = self.universe.ty(Shape::Struct(fields));
        self.built(ty, Aggregate::Struct, parts, span)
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
            let ty = self.show(ty);
            let wanted = fields.len();
            let given = entries.len();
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
                    if let Some(first) = earlier.find(|other| other.text == name.text) {
                        self.report(duplicate(name, first.span));
                    }
                    (name.text.clone(), self.field_type(owner, name))
                }
                None => fields
                    .get(position)
                    .cloned()
                    .unwrap_or(("?".into(), Type::UNKNOWN)),
            };
            let field = self.universe.function(&name);
            let value = self.check(value, ty, Position::Field(field)).term;
            parts.push(if label.is_some() {
                self.universe.apply(&format!("{name}:"), vec![value], ty)
            } else {
                value
            });
        }
        parts
    }

    /// The entries of an array or a map of a known type. The label `(i, j)` reaches through two
    /// dimensions.
    fn labelled(&mut self, entries: &[Entry<'a>], ty: Type) -> Vec<Term> {
        let mut parts = Vec::new();
        for &(label, value) in entries {
            let (index, mut element) = self.indexing(ty).unwrap_or((Type::UNKNOWN, Type::UNKNOWN));
            match label {
                Some(label)
                    if let ExprKind::Aggregate(Aggregate::Struct, indices) = &label.kind
                        && !matches!(*self.universe.structure(index), Shape::Struct(_)) =>
                {
                    element = ty;
                    for label in indices {
                        let (index, inner) =
                            self.indexing(element).unwrap_or((Type::MIN, Type::UNKNOWN));
                        parts.push(self.check(&label.value, index, Position::Index).term);
                        element = inner;
                    }
                }
                Some(label) if self.denotes_type(label) => {
                    parts.push(self.element(label, Some(index)).term)
                }
                Some(label) => parts.push(self.check(label, index, Position::Index).term),
                None => {}
            }
            parts.push(self.check(value, element, Position::Element).term);
        }
        parts
    }

    pub fn array_of_type(&mut self, entries: &[Entry<'a>], ty: Type, span: Span) -> Value {
        let Some((index, _)) = self.indexing(ty) else {
            let ty = self.show(ty);
            let message = text!(
                "`[…]` builds an array, and `{ty}` is not one",
                "`[…]` construye un arreglo, y `{ty}` no lo es"
            );
            self.error(Code::TypeMismatch, span, message);
            return self.unknown(span);
        };
        let parts = self.labelled(entries, ty);
        if entries.iter().all(|(label, _)| label.is_none()) {
            self.check_length(index, entries.len(), span);
        }
        self.built(ty, Aggregate::Array, parts, span)
    }

    fn check_length(&mut self, index: Type, given: usize, span: Span) {
        let Some(size) = self.size_of(index) else {
            return;
        };
        let length = self.universe.integer(given as i128);
        let goal = self.universe.binary(Operator::Equal, size, length);
        match prove(&mut self.universe, &self.context.facts, goal) {
            (Answer::Valid, _) => {}
            (Answer::Never, _) => {
                let index = self.show(index);
                let message = text!(
                    "an array indexed by `{index}` needs one element for each index, but this \
                     has {given}",
                    "un arreglo con índices `{index}` necesita un elemento por índice, pero \
                     este tiene {given}"
                );
                self.error(Code::TypeMismatch, span, message);
            }
            (_, implication) => self.oblige(implication, span),
        }
    }

    /// The number of values of a range or an enumeration.
    fn size_of(&mut self, index: Type) -> Option<Term> {
        let Some(&(bound, predicate)) = self.universe.predicates(index).first() else {
            return self
                .universe
                .enumeration(index)
                .map(|count| self.universe.integer(count as i128));
        };
        let (low, high) = self.universe.ends(bound, predicate)?;
        let one = self.universe.integer(1);
        if low == one {
            return Some(high);
        }
        let distance = self.universe.binary(Operator::Subtract, high, low);
        Some(self.universe.binary(Operator::Add, distance, one))
    }

    /// Checks `whole with parts`.
    pub fn replace(&mut self, whole: &'a Expr, parts: &'a Expr, span: Span) -> Value {
        let whole = self.operand(whole, None);
        let ty = self.universe.carrier(whole.ty);
        let is_indexed = self.indexing(whole.ty).is_some();
        let fields = self.members(ty);
        let has_fields = !fields.is_empty() || ty == Type::UNKNOWN;
        if has_fields && let ExprKind::Aggregate(Aggregate::Struct, elements) = &parts.kind {
            self.set_fields(&entries(elements), whole.ty, &fields);
        } else if is_indexed
            && let ExprKind::Aggregate(kind, elements) = &parts.kind
            && !matches!(kind, Aggregate::Set | Aggregate::List)
        {
            self.labelled(&entries(elements), ty);
        } else if is_indexed && matches!(parts.kind, ExprKind::Comprehension(..)) {
            self.infer(parts, Some(ty));
        } else {
            let ty = self.show(whole.ty);
            let code = self.code(parts.span);
            let message = text!(
                "`{code}` does not name parts of a `{ty}`",
                "`{code}` no nombra partes de un `{ty}`"
            );
            self.error(Code::TypeMismatch, parts.span, message);
        }
        self.opaque(ty, span)
    }
}
