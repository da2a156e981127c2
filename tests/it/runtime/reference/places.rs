//! Places, and the written types that values must fit to be stored in them.

use ddlang::syntax::ast::{Expr, ExprKind, RangeExpr, TypeExpr, TypeExprKind};
use ddlang::text::Span;

use super::values::{Container, FIELDS, Value};
use super::{Evaluated, Evaluator, fault};

/// A written type, without its first `indexed` ranges if it is an array.
#[derive(Clone, Copy)]
pub struct Type<'f> {
    pub written: &'f TypeExpr,
    indexed: usize,
}

impl<'f> Type<'f> {
    pub fn of(written: &'f TypeExpr) -> Type<'f> {
        Type {
            written,
            indexed: 0,
        }
    }

    /// The outermost range of an array, and the type of what it indexes.
    pub fn dimension(self) -> Option<(&'f RangeExpr, Type<'f>)> {
        let TypeExprKind::Array { ranges, element } = &self.written.kind else {
            return None;
        };
        let indexed = self.indexed + 1;
        let inner = if indexed < ranges.len() {
            Type { indexed, ..self }
        } else {
            Type::of(element)
        };
        Some((&ranges[self.indexed], inner))
    }

    pub fn name(self) -> &'f str {
        match &self.written.kind {
            TypeExprKind::Named { name, .. } => &name.text,
            _ => "",
        }
    }

    /// The type that a pointer leads to, or that a container holds.
    pub fn inner(self) -> Option<Type<'f>> {
        match &self.written.kind {
            TypeExprKind::Pointer(target) => Some(Type::of(target)),
            TypeExprKind::Named { arguments, .. } => arguments.first().map(Type::of),
            _ => None,
        }
    }
}

/// A slot of the memory, and the positions that lead into its value.
#[derive(Clone)]
pub struct Place<'f> {
    pub slot: usize,
    path: Vec<usize>,
    pub ty: Option<Type<'f>>,
}

impl<'f> Place<'f> {
    fn part(mut self, position: usize, ty: Option<Type<'f>>) -> Place<'f> {
        self.path.push(position);
        Place { ty, ..self }
    }
}

impl<'f> Evaluator<'f> {
    pub fn new_place(&mut self, value: Value, ty: Option<Type<'f>>) -> Place<'f> {
        self.memory.push(Some(value));
        Place {
            slot: self.memory.len() - 1,
            path: Vec::new(),
            ty,
        }
    }

    pub fn at(&mut self, place: &Place, span: Span) -> Evaluated<&mut Value> {
        let Some(mut value) = self.memory[place.slot].as_mut() else {
            return fault("use-after-free", span);
        };
        for &position in &place.path {
            value = &mut value.parts_mut().expect("the part was found before")[position];
        }
        Ok(value)
    }

    pub fn read(&mut self, place: &Place, span: Span) -> Evaluated {
        match self.at(place, span)? {
            Value::Unassigned => fault("uninitialized", span),
            value => Ok(value.clone()),
        }
    }

    pub fn store(&mut self, place: &Place<'f>, value: Value, span: Span) -> Evaluated<()> {
        let (value, ()) = self.both(
            |this| this.conform(value, place.ty, span),
            |this| this.at(place, span).map(drop),
        )?;
        self.at(place, span)?.overwrite(value, span)
    }

    pub fn place(&mut self, expr: &'f Expr) -> Evaluated<Place<'f>> {
        if let ExprKind::Name(name) = &expr.kind
            && let Some(place) = self.names.get(name.as_str())
        {
            Ok(place.clone())
        } else if let ExprKind::Paren(inner) = &expr.kind {
            self.place(inner)
        } else if let ExprKind::Deref(pointer) = &expr.kind {
            self.cell(pointer)
        } else if let ExprKind::Index { base, index } = &expr.kind {
            let (array, index) = self.both(|this| this.place(base), |this| this.int(index))?;
            self.element(array, index, expr.span)
        } else if let ExprKind::Field {
            base, field, arrow, ..
        } = &expr.kind
        {
            let tuple = if *arrow {
                self.cell(base)?
            } else {
                self.place(base)?
            };
            let position = FIELDS.iter().position(|name| field.text == *name).unwrap();
            match self.at(&tuple, expr.span)? {
                Value::Tuple(_) => Ok(tuple.part(position, Some(self.field_types()[position]))),
                other => other.unfit("a tuple", expr.span),
            }
        } else {
            let value = self.value(expr)?;
            Ok(self.new_place(value, None))
        }
    }

    pub fn element(
        &mut self,
        sequence: Place<'f>,
        index: i128,
        span: Span,
    ) -> Evaluated<Place<'f>> {
        let found = match self.at(&sequence, span)? {
            Value::Array { lower, elements }
                if (*lower..*lower + elements.len() as i128).contains(&index) =>
            {
                let element = sequence.ty.and_then(Type::dimension).map(|(_, ty)| ty);
                return Ok(sequence.clone().part((index - *lower) as usize, element));
            }
            Value::Array { .. } => None,
            Value::String(text) => usize::try_from(index)
                .ok()
                .and_then(|index| text.chars().nth(index)),
            other => return other.unfit("an array", span),
        };
        match found {
            Some(character) => Ok(self.new_place(Value::Char(character), None)),
            None => fault("index-out-of-range", span),
        }
    }

    fn cell(&mut self, pointer: &'f Expr) -> Evaluated<Place<'f>> {
        let holder = self.place(pointer)?;
        let slot = match self.read(&holder, pointer.span)? {
            Value::Pointer(Some(slot)) => slot,
            Value::Pointer(None) => return fault("null-pointer", pointer.span),
            other => return other.unfit("a pointer", pointer.span),
        };
        let cell = Place {
            slot,
            path: Vec::new(),
            ty: holder.ty.and_then(Type::inner),
        };
        self.at(&cell, pointer.span)?;
        Ok(cell)
    }

    fn field_types(&self) -> Vec<Type<'f>> {
        self.file.types[0]
            .types()
            .into_iter()
            .map(Type::of)
            .collect()
    }

    /// A value of type `ty` with nothing assigned.
    pub fn fresh(&mut self, ty: Type<'f>) -> Evaluated {
        if let Some((range, element)) = ty.dimension() {
            let (lower, len) = self.range(range)?;
            let elements = vec![self.fresh(element)?; len];
            Ok(Value::Array { lower, elements })
        } else if ty.name() == "Node" {
            let fields = self.field_types().into_iter().map(|ty| self.fresh(ty));
            Ok(Value::Tuple(fields.collect::<Evaluated<_>>()?))
        } else {
            Ok(Value::Unassigned)
        }
    }

    /// The lower bound and the length.
    fn range(&mut self, range: &'f RangeExpr) -> Evaluated<(i128, usize)> {
        let lower = self.int(range.lower.as_ref().unwrap())?;
        Ok((lower, (self.int(&range.upper)? - lower + 1) as usize))
    }

    /// `value` as a place of type `ty` holds it. This is where a hole in the checker would show.
    pub fn conform(&mut self, value: Value, ty: Option<Type<'f>>, at: Span) -> Evaluated {
        let Some(ty) = ty else {
            return Ok(value);
        };
        let container = Container::named(ty.name());
        match (ty.name(), value) {
            ("T", value) | (_, value @ Value::Unassigned) => Ok(value),
            ("nat", Value::Int(..0)) => fault("negative-nat", at),
            ("real", number) => Ok(Value::Real(number.real(at)?)),
            ("int" | "nat", value @ Value::Int(_))
            | ("bool", value @ Value::Bool(_))
            | ("char", value @ Value::Char(_))
            | ("string", value @ Value::String(_)) => Ok(value),
            ("", value @ Value::Pointer(_)) if ty.inner().is_some() => Ok(value),
            ("Node", Value::Tuple(fields)) => {
                let pairs = fields.into_iter().zip(self.field_types());
                let fields = pairs.map(|(field, ty)| self.conform(field, Some(ty), at));
                Ok(Value::Tuple(fields.collect::<Evaluated<_>>()?))
            }
            (_, Value::Literal(items)) if let Some(kind) = container => {
                let items = self.conform_all(items, ty.inner(), at)?;
                self.new_container(kind, items, at)
            }
            (_, Value::Container(kind, slot)) if container == Some(kind) => {
                let items = self.items(slot, at).map(|items| items.clone());
                self.conform_all(items.unwrap_or_default(), ty.inner(), at)?;
                Ok(Value::Container(kind, slot))
            }
            (_, mut value @ (Value::Literal(_) | Value::Array { .. }))
                if let Some((range, element)) = ty.dimension() =>
            {
                let (lower, len) = self.range(range)?;
                let elements = std::mem::take(value.parts_mut().unwrap());
                if elements.len() != len
                    || matches!(value, Value::Array { lower: found, .. } if found != lower)
                {
                    return fault("bound-mismatch", at);
                }
                let elements = self.conform_all(elements, Some(element), at)?;
                Ok(Value::Array { lower, elements })
            }
            (_, value) => value.unfit(&self.file.source.text[ty.written.span.range()], at),
        }
    }

    fn conform_all(
        &mut self,
        values: Vec<Value>,
        ty: Option<Type<'f>>,
        at: Span,
    ) -> Evaluated<Vec<Value>> {
        values
            .into_iter()
            .map(|value| self.conform(value, ty, at))
            .collect()
    }
}
