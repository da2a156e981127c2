//! Places: indexing, fields, pointers, and which of them may be written.

use super::checker::Checker;
use super::coerce::Wanted;
use super::namespace::Space;
use super::{
    Adjustment, ArrayType, Bound, Constraint, Definition, Rule, Ty, TypeDefId, TypeDefKind,
    TypeKind, VarId,
};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::text::Span;

impl Checker {
    pub fn check_place(&mut self, expr: &Expr) -> Ty {
        let ty = self.check_starred(expr, &mut 0);
        if self.is_strict() && self.program.types.is_row(ty) {
            self.report_missing_indices(expr);
            return self.typed(expr, Ty::ERROR, Some(Rule::ArrayAccess));
        }
        ty
    }

    /// `stars` counts the enclosing stars that have not yet found their pointer.
    fn check_starred(&mut self, expr: &Expr, stars: &mut usize) -> Ty {
        match &expr.kind {
            ExprKind::Deref(inner) => {
                let waiting = *stars;
                *stars += 1;
                let ty = self.check_starred(inner, stars);
                if *stars <= waiting {
                    self.record(expr.id, expr.span, Some(ty), None).adjustment =
                        Adjustment::StarMoved;
                    return ty;
                }
                *stars = waiting;
                let target = self.pointee(inner, ty).unwrap_or_else(|| {
                    self.report_not_a_pointer(inner, ty, "*");
                    Ty::ERROR
                });
                self.typed(expr, target, Some(Rule::PointerAccess))
            }
            ExprKind::Index { base, index } => {
                let indexed = match self.array_hidden_by(base) {
                    Some(datum) => self.check_name(base, &datum, None),
                    None => self.check_base(base, stars),
                };
                let (ty, rule) = self.check_index(base, indexed, index);
                self.typed(expr, ty, Some(rule))
            }
            ExprKind::Field {
                base,
                field,
                arrow,
                op_span,
            } => {
                let holder = if *arrow {
                    self.check_starred(base, stars)
                } else {
                    self.check_base(base, stars)
                };
                let tuple = self.tuple_behind(base, holder, *arrow, *op_span);
                let ty = self.check_field(expr, base, tuple, field);
                self.typed(expr, ty, Some(Rule::TupleAccess))
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Unfinished
            | ExprKind::Error => self.infer(expr),
        }
    }

    /// The type of whatever stands before a `.` or `[`, through a waiting star if it is a pointer.
    fn check_base(&mut self, base: &Expr, stars: &mut usize) -> Ty {
        let ty = self.check_starred(base, stars);
        match self.kind(ty) {
            TypeKind::Pointer(target) if *stars > 0 => {
                *stars -= 1;
                self.row(base.id).adjustment = Adjustment::Deref;
                target
            }
            _ => ty,
        }
    }

    /// The type that `ty` points to, if it is or can become a pointer.
    pub fn pointee(&mut self, expr: &Expr, ty: Ty) -> Option<Ty> {
        match self.kind(ty) {
            TypeKind::Pointer(target) => Some(target),
            TypeKind::Error => Some(Ty::ERROR),
            TypeKind::Infer(_) => {
                let target = self.fresh_type((expr.id, 1));
                let pointer = self.program.types.intern(TypeKind::Pointer(target));
                self.unify(ty, pointer, expr.span).ok().map(|()| target)
            }
            _ => None,
        }
    }

    /// `ty` as an array, if it is or can become one.
    pub fn as_array(&mut self, expr: &Expr, ty: Ty) -> Option<ArrayType> {
        match self.kind(ty) {
            TypeKind::Array(array) => Some(array),
            TypeKind::Infer(_) => {
                let index = self.fresh_type((expr.id, 2));
                let element = self.fresh_type((expr.id, 3));
                self.require(index, Constraint::Enum, expr.span);
                let array = ArrayType {
                    index,
                    lower: Bound::UNKNOWN,
                    upper: Bound::UNKNOWN,
                    element,
                };
                let whole = self.program.types.intern(TypeKind::Array(array));
                self.unify(ty, whole, expr.span).ok().map(|()| array)
            }
            _ => None,
        }
    }

    fn check_index(&mut self, base: &Expr, indexed: Ty, index: &Expr) -> (Ty, Rule) {
        if self.head(indexed) == Ty::STRING {
            self.expect(index, Ty::INT, Wanted::Index(base.span));
            return (Ty::CHAR, Rule::StringAccess);
        }
        let Some(array) = self.as_array(base, indexed) else {
            self.expect(index, Ty::ERROR, Wanted::Index(base.span));
            if self.head(indexed) != Ty::ERROR {
                self.report_not_an_array(base, indexed, index);
            }
            return (Ty::ERROR, Rule::ArrayAccess);
        };
        self.expect(index, array.index, Wanted::Index(base.span));
        self.set_widenable(array.index, false);
        (array.element, Rule::ArrayAccess)
    }

    /// The tuple whose field is asked for. The wrong one of `.` and `->` is reported and then
    /// forgiven.
    fn tuple_behind(&mut self, base: &Expr, holder: Ty, arrow: bool, op_span: Span) -> Ty {
        match (self.kind(holder), arrow) {
            (TypeKind::Pointer(target), false) => {
                self.report_dot_on_pointer(base, holder, op_span);
                target
            }
            (TypeKind::Named { def, .. }, true) if self.shows_fields(def) => {
                self.report_arrow_on_tuple(base, holder, op_span);
                holder
            }
            (TypeKind::Named { .. }, true) | (_, false) => holder,
            (_, true) => self.pointee(base, holder).unwrap_or_else(|| {
                self.report_not_a_pointer(base, holder, "->");
                Ty::ERROR
            }),
        }
    }

    /// Whether `def` is a tuple whose fields can be named here.
    pub fn shows_fields(&self, def: TypeDefId) -> bool {
        let def = &self.program[def];
        matches!(def.kind, TypeDefKind::Tuple(_))
            && (def.container.is_none() || self.scope.home.file.is_library())
    }

    fn field_position(&self, def: TypeDefId, name: &str) -> Option<usize> {
        if !self.shows_fields(def) {
            return None;
        }
        self.program[def]
            .fields()
            .iter()
            .position(|field| field.name == name)
    }

    fn check_field(&mut self, whole: &Expr, base: &Expr, tuple: Ty, field: &Name) -> Ty {
        self.record(field.id, field.span, None, None);
        if self.is_unknown(tuple) {
            self.guess_tuple(base, tuple, field);
        }
        let kind = self.kind(tuple);
        if let TypeKind::Named { def, .. } = kind {
            // A constant is checked before the types are.
            self.check_type(def, field.span);
        }
        if let TypeKind::Named { def, arguments } = &kind
            && let Some(position) = self.field_position(*def, &field.text)
        {
            let declared = &self.program.type_defs[def.0 as usize];
            let generic = declared.fields()[position].ty;
            let ty = self
                .program
                .types
                .substitute(generic, &declared.parameters, arguments);
            self.name(field, Definition::Field(*def, position as u32), Some(ty));
            return ty;
        }
        match kind {
            TypeKind::Error => {}
            TypeKind::Named { def, .. } if self.is_damaged(def) => {}
            _ if field.text.is_empty() => {}
            _ => self.report_no_field(whole, base, tuple, field),
        }
        Ty::ERROR
    }

    /// Solves an omitted type as the one tuple in sight that has `field`.
    fn guess_tuple(&mut self, base: &Expr, unknown: Ty, field: &Name) {
        let home = self.scope.home;
        let names = self.program.names.visible(Space::Types, home, false);
        let owners: Vec<TypeDefId> = names
            .into_iter()
            .filter_map(|name| self.program.type_named(name, home))
            .filter(|&def| self.field_position(def, &field.text).is_some())
            .collect();
        if let [def] = owners[..] {
            let arguments: Vec<Ty> = (0..self.program[def].parameters.len())
                .map(|nth| self.fresh_type((field.id, nth)))
                .collect();
            let tuple = self.apply(def, &arguments);
            self.mention(Definition::Type(def), field.span);
            if self.unify(unknown, tuple, base.span).is_ok() {
                return;
            }
        }
        self.report_type_needed(base.span);
        self.abandon(unknown);
    }

    /// Whether a checked expression names somewhere that a value could be stored.
    pub(super) fn is_place(&self, expr: &Expr) -> bool {
        let mut parts = std::iter::successors(Some(expr), |part| part.base());
        matches!(expr.root().kind, ExprKind::Name(_) | ExprKind::Error)
            && parts.all(|part| self.program.node(part.id).rule != Some(Rule::StringAccess))
    }

    /// Reports a checked expression that cannot be written, and tells whether it can.
    pub(super) fn require_writable(&mut self, target: &Expr, parameter: Option<VarId>) -> bool {
        if !self.is_place(target) {
            if self.program.type_of(target) != Ty::ERROR {
                self.report_not_assignable(target, parameter);
            }
            return false;
        }
        let Some(definition) = self.program.node(target.root().id).definition else {
            return true;
        };
        let is_writable = match definition {
            Definition::Variable(id) => {
                !self.program[id].kind.is_read_only() || self.muted.contains(&id)
            }
            _ => false,
        };
        if !is_writable {
            self.report_read_only(target, definition, parameter);
        }
        is_writable
    }
}
