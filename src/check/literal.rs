//! Array and tuple literals, which take their type from their place.

use super::checker::Checker;
use super::coerce::Wanted;
use super::{ArrayType, Bound, Field, Ty, TypeKind};
use crate::syntax::ast::{Expr, ExprKind};

fn is_row_with_real(item: &Expr) -> bool {
    let ExprKind::Array(cells) = &item.kind else {
        return false;
    };
    let is_real = |cell: &Expr| {
        matches!(
            cell.children().next().unwrap_or(cell).kind,
            ExprKind::Real(_)
        )
    };
    cells.iter().any(|cell| {
        is_row_with_real(cell) || !matches!(cell.kind, ExprKind::Call(_)) && is_real(cell)
    })
}

impl Checker {
    pub fn check_array_literal(&mut self, expr: &Expr, items: &[Expr], hint: Option<Ty>) -> Ty {
        if let Some(pointer) = hint
            && self.check_linked_list(expr, items, pointer)
        {
            return pointer;
        }
        if let Some(hint) = hint
            && let Some(element) = self.container_element(hint)
        {
            self.check_items(items, element);
            return hint;
        }
        let wanted = match hint.map(|hint| self.kind(hint)) {
            Some(TypeKind::Error) => {
                self.check_items(items, Ty::ERROR);
                return Ty::ERROR;
            }
            Some(TypeKind::Array(array)) => array,
            _ => {
                let element = self.fresh_type((expr.id, 0));
                ArrayType {
                    index: Ty::INT,
                    lower: Bound::UNKNOWN,
                    upper: Bound::UNKNOWN,
                    element,
                }
            }
        };
        self.check_items(items, wanted.element);

        // Rows have equal bounds, so the first one's are those of all, solved where the place's are
        // not.
        let is_nested = matches!(self.kind(wanted.element), TypeKind::Array(_));
        let row = items
            .first()
            .filter(|row| is_nested && self.program.node(row.id).expected.is_none());
        let mut element = row.map_or(wanted.element, |row| self.program.type_of(row));
        let types = &mut self.program.types;
        if types.is_row(wanted.element) && !types.is_row(element) {
            element = types.intern(TypeKind::Row(element));
        }
        self.literal_type(ArrayType { element, ..wanted }, items.len())
    }

    /// The type of a literal of `length` items, with the indices that its place wants.
    pub fn literal_type(&mut self, mut array: ArrayType, length: usize) -> Ty {
        if self.is_unknown(array.index) {
            array.index = Ty::INT;
        }
        let last = length as i64 - 1;
        array.lower = self.first_index(array, last);
        array.upper = self.program.types.offset(array.lower, last);
        self.program.types.intern(TypeKind::Array(array))
    }

    pub fn check_items(&mut self, items: &[Expr], mut element: Ty) {
        // A row with a real goes first: an array of integers could not be widened afterwards.
        let leading = items.iter().position(is_row_with_real).unwrap_or(0);
        for item in items.iter().skip(leading).chain(&items[..leading]) {
            let found = self.check_expr(item, Some(element));
            if !self.coerce(item, found, element, Wanted::Element) {
                element = Ty::ERROR;
            }
        }
    }

    /// The element type of a container that a literal can stand for.
    pub fn container_element(&mut self, ty: Ty) -> Option<Ty> {
        let head = self.head(ty);
        match self.program.container(head)? {
            (container, &[element]) if container.has_literal() => Some(element),
            _ => None,
        }
    }

    /// The lower bound of a literal whose last item is `last` places after its first.
    fn first_index(&mut self, wanted: ArrayType, last: i64) -> Bound {
        let lower = self.resolve_bound(wanted.lower);
        let upper = self.resolve_bound(wanted.upper);
        let start = match self.kind(wanted.index) {
            TypeKind::Char => i64::from(b'a'),
            TypeKind::Named { .. } => 0,
            _ => 1,
        };
        let types = &mut self.program.types;
        let is_known = |bound: Bound| bound != Bound::UNKNOWN && !types.bound_has_unknowns(bound);
        match (is_known(lower), is_known(upper)) {
            (true, _) => lower,
            (false, true) => types.offset(upper, -last),
            (false, false) => types.number(start),
        }
    }

    pub fn check_tuple_literal(&mut self, expr: &Expr, items: &[Expr], hint: Option<Ty>) -> Ty {
        let hint = hint.filter(|&hint| !self.is_unknown(hint));
        let fields = hint.and_then(|hint| {
            let cell = self.cell_for_literal(expr, hint);
            self.visible_field_types(cell.unwrap_or(hint))
        });
        if let (Some(hint), Some(fields)) = (hint, &fields)
            && fields.len() == items.len()
        {
            for (item, &field) in items.iter().zip(fields) {
                self.expect(item, field, Wanted::Element);
            }
            return hint;
        }
        self.check_items(items, Ty::ERROR);
        let is_excused = hint.is_some_and(|hint| match self.kind(hint) {
            TypeKind::Named { def, .. } => self.is_damaged(def),
            kind => kind == TypeKind::Error,
        });
        if !is_excused {
            self.report_tuple_literal(expr, items.len(), hint, fields.map(|fields| fields.len()));
        }
        Ty::ERROR
    }

    pub fn visible_field_types(&mut self, tuple: Ty) -> Option<Vec<Ty>> {
        let TypeKind::Named { def, arguments } = self.kind(tuple) else {
            return None;
        };
        if !self.shows_fields(def) {
            return None;
        }
        // A constant is checked before the types are.
        self.check_type(def, self.program[def].span);
        let def = &self.program.type_defs[def.0 as usize];
        let types = &mut self.program.types;
        let applied = |field: &Field| types.substitute(field.ty, &def.parameters, &arguments);
        Some(def.fields().iter().map(applied).collect())
    }
}
