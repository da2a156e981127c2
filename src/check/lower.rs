//! From written types to interned ones.

use super::checker::{Checker, Progress};
use super::coerce::Wanted;
use super::namespace::Space;

use super::{
    ArrayType, Bound, BoundKind, Constraint, Definition, Ty, TypeDefId, TypeDefKind, TypeKind,
    TypeParamId,
};
use crate::syntax::ast::{Expr, ExprKind, Group, Name, RangeExpr, TypeExpr, TypeExprKind};

/// The place where a type is written, which decides what it may introduce or leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TypeSite {
    Declaration,
    Header,
    Body,
}

/// The basic types, whose names may be written in any letter case.
pub(super) const BASIC_TYPES: [(&str, Ty); 8] = [
    ("int", Ty::INT),
    ("nat", Ty::NAT),
    ("real", Ty::REAL),
    ("float", Ty::REAL),
    ("bool", Ty::BOOL),
    ("char", Ty::CHAR),
    ("string", Ty::STRING),
    ("str", Ty::STRING),
];

fn basic_type(name: &str) -> Option<Ty> {
    let is_spelt = |basic: &str| name.eq_ignore_ascii_case(basic);
    BASIC_TYPES
        .into_iter()
        .find(|(basic, _)| is_spelt(basic))
        .map(|(_, ty)| ty)
}

pub(super) fn is_type_variable_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|next| next.is_ascii_digit() || next == '\'')
}

impl Checker {
    pub fn lower(&mut self, written: &TypeExpr, site: TypeSite) -> Ty {
        let ty = match &written.kind {
            TypeExprKind::Error => Ty::ERROR,
            TypeExprKind::Hole if site == TypeSite::Declaration => {
                self.report_type_needed(written.span);
                Ty::ERROR
            }
            TypeExprKind::Hole => self.omitted_type(written.id, written.span),
            TypeExprKind::Pointer(target) => {
                // With its target unknown, even the pointer may not be what was meant.
                match self.lower(target, site) {
                    Ty::ERROR => Ty::ERROR,
                    target => self.program.types.intern(TypeKind::Pointer(target)),
                }
            }
            TypeExprKind::Array { ranges, element } => {
                let ranges: Vec<ArrayType> = ranges
                    .iter()
                    .map(|range| self.lower_range(range, site))
                    .collect();
                let mut ty = self.lower(element, site);
                for (dimension, range) in ranges.into_iter().enumerate().rev() {
                    let array = ArrayType {
                        element: ty,
                        ..range
                    };
                    ty = self.program.types.intern(TypeKind::Array(array));
                    if dimension > 0 && self.is_strict() {
                        ty = self.program.types.intern(TypeKind::Row(ty));
                    }
                }
                ty
            }
            TypeExprKind::Named { name, arguments } => {
                let arguments: Vec<Ty> = arguments
                    .iter()
                    .map(|argument| self.lower(argument, site))
                    .collect();
                self.lower_named(written, name, &arguments, site)
            }
        };
        self.report_if_too_large(written.span);
        self.record(written.id, written.span, Some(ty), None);
        ty
    }

    /// The type written for a group of names, unless it is left out.
    pub fn lower_group(&mut self, group: &Group, site: TypeSite) -> Option<Ty> {
        group.ty.as_ref().map(|written| self.lower(written, site))
    }

    pub fn type_param_named(&self, name: &str) -> Option<TypeParamId> {
        let mut in_scope = self.scope.type_params.iter().copied();
        in_scope.find(|&param| self.program[param].name == name)
    }

    fn lower_named(
        &mut self,
        written: &TypeExpr,
        name: &Name,
        arguments: &[Ty],
        site: TypeSite,
    ) -> Ty {
        let variable = self.type_param_named(&name.text);
        let declared = self.program.type_named(&name.text, self.scope.home);
        let ty = match (variable, declared, basic_type(&name.text)) {
            (Some(param), ..) => self.type_variable(name, param),
            (_, Some(def), _) => {
                return self.lower_declared(written, name, def, arguments);
            }
            (.., Some(ty)) => ty,
            _ if site == TypeSite::Header && self.introduces_type_variable(name) => {
                let param = self.new_type_param(name.text.clone(), name.span);
                self.scope.type_params.push(param);
                self.type_variable(name, param)
            }
            _ => {
                self.report_undefined_type(name, arguments.len(), site);
                return Ty::ERROR;
            }
        };
        if !arguments.is_empty() {
            self.report_type_argument_count(written, name, None, arguments.len());
            return Ty::ERROR;
        }
        ty
    }

    fn introduces_type_variable(&self, name: &Name) -> bool {
        let parameters = self
            .program
            .section(self.scope.home)
            .map_or(&[][..], |section| &section.parameters);
        is_type_variable_name(&name.text)
            || parameters
                .iter()
                .any(|parameter| parameter.text == name.text)
    }

    fn type_variable(&mut self, name: &Name, param: TypeParamId) -> Ty {
        let ty = self.program.types.intern(TypeKind::Param(param));
        self.name(name, Definition::TypeParam(param), Some(ty));
        ty
    }

    fn lower_declared(
        &mut self,
        written: &TypeExpr,
        name: &Name,
        def: TypeDefId,
        arguments: &[Ty],
    ) -> Ty {
        self.name(name, Definition::Type(def), None);
        self.mention(Definition::Type(def), name.span);
        if arguments.len() != self.program[def].parameters.len() {
            if !self.is_damaged(def) && !self.forgets_parameter(def) {
                self.report_type_argument_count(written, name, Some(def), arguments.len());
            }
            return Ty::ERROR;
        }
        if matches!(self.program[def].kind, TypeDefKind::Synonym(_))
            && self.check_type(def, name.span) == Progress::Started
        {
            self.report_synonym_cycle(name, def);
            return Ty::ERROR;
        }
        self.apply(def, arguments)
    }

    /// Whether a type's declaration uses a type variable that it does not declare. That is reported
    /// there.
    fn forgets_parameter(&self, def: TypeDefId) -> bool {
        let Some((file, index)) = self.syntax.get(&Definition::Type(def)) else {
            return false;
        };
        let decl = &file.types[*index];
        let is_undeclared = |name: &str| {
            is_type_variable_name(name)
                && decl
                    .parameters
                    .iter()
                    .all(|parameter| parameter.text != name)
                && self.program.names.entries(Space::Types, name).is_empty()
        };
        let mut forgets = false;
        for written in decl.types() {
            written.walk(&mut |part| {
                if let TypeExprKind::Named { name, .. } = &part.kind {
                    forgets |= is_undeclared(&name.text);
                }
            });
        }
        forgets
    }

    fn note_undefined_names(&mut self, bound: &Expr) {
        bound.walk(&mut |part| {
            if let ExprKind::Name(name) = &part.kind
                && self.lookup_value(name).is_none()
            {
                self.undefined_in_bounds.insert(name.clone());
            }
        });
    }

    /// The type `def of arguments`.
    pub(super) fn apply(&mut self, def: TypeDefId, arguments: &[Ty]) -> Ty {
        let program = &mut self.program;
        let declared = &program.type_defs[def.0 as usize];
        let kind = match declared.kind {
            TypeDefKind::Synonym(Ty::ERROR) => TypeKind::Error,
            TypeDefKind::Synonym(target) => {
                let target = program
                    .types
                    .substitute(target, &declared.parameters, arguments);
                TypeKind::Synonym {
                    def,
                    arguments: arguments.into(),
                    target,
                }
            }
            _ => TypeKind::Named {
                def,
                arguments: arguments.into(),
            },
        };
        program.types.intern(kind)
    }

    /// One dimension, with a placeholder for its element.
    fn lower_range(&mut self, range: &RangeExpr, site: TypeSite) -> ArrayType {
        if range.lower.is_none()
            && let Some((index, constants)) = self.check_enumeration_name(&range.upper)
        {
            return ArrayType {
                index,
                lower: self.program.types.number(0),
                upper: self.program.types.number(constants as i64 - 1),
                element: Ty::ERROR,
            };
        }
        let reported = self.program.diagnostics.len();
        let broken = ArrayType {
            index: Ty::ERROR,
            lower: Bound::UNKNOWN,
            upper: Bound::UNKNOWN,
            element: Ty::ERROR,
        };
        let index = match &range.lower {
            Some(lower) => self.check_limits(lower, &range.upper),
            None => self.expect(&range.upper, Ty::INT, Wanted::Size),
        };
        let limits = range.lower.iter().chain([&range.upper]);
        let types: Vec<Ty> = limits
            .clone()
            .map(|limit| self.program.type_of(limit))
            .collect();
        if self.has_errors_since(reported) || types.contains(&Ty::ERROR) {
            for ty in types {
                self.abandon(ty);
            }
            for limit in limits {
                self.note_undefined_names(limit);
            }
            return broken;
        }
        let last = self.lower_bound(&range.upper, site);
        let (lower, upper) = match &range.lower {
            Some(first) => (self.lower_bound(first, site), last),
            None => (
                self.program.types.number(0),
                self.program.types.offset(last, -1),
            ),
        };
        if let Some(lower) = self.program.types.constant(lower)
            && let Some(upper) = self.program.types.constant(upper)
            && lower > upper
        {
            self.report_empty_range(range);
            return broken;
        }
        ArrayType {
            index,
            lower,
            upper,
            ..broken
        }
    }

    /// The enumeration that `expr` names, unless a value has that name too.
    pub fn enumeration_named(&self, expr: &Expr) -> Option<TypeDefId> {
        let ExprKind::Name(name) = &expr.kind else {
            return None;
        };
        if self.lookup_value(name).is_some() {
            return None;
        }
        let mut def = self.program.type_named(name, self.scope.home)?;
        if let TypeDefKind::Synonym(target) = self.program[def].kind
            && let TypeKind::Named { def: named, .. } = self.program.types.kind(target)
        {
            def = *named;
        }
        match self.program[def].kind {
            TypeDefKind::Enumeration(_) => Some(def),
            _ => None,
        }
    }

    /// Checks an enumeration's name that stands for its whole range, and gives its type and size.
    pub fn check_enumeration_name(&mut self, expr: &Expr) -> Option<(Ty, usize)> {
        let def = self.enumeration_named(expr)?;
        let TypeDefKind::Enumeration(constants) = &self.program[def].kind else {
            return None;
        };
        let size = constants.len();
        let ty = self.enumeration_type(def);
        self.mention(Definition::Type(def), expr.span);
        self.record(expr.id, expr.span, Some(ty), None).definition = Some(Definition::Type(def));
        Some((ty, size))
    }

    pub fn enumeration_type(&mut self, def: TypeDefId) -> Ty {
        let arguments = vec![Ty::ANY; self.program[def].parameters.len()];
        self.apply(def, &arguments)
    }

    fn lower_bound(&mut self, expr: &Expr, site: TypeSite) -> Bound {
        let bound = self.bound_of(expr);
        if self.is_strict() && !self.check_strict_bound(expr, bound) {
            return Bound::UNKNOWN;
        }
        bound.unwrap_or_else(|| {
            if site == TypeSite::Declaration {
                self.report_bound_not_constant(expr);
                return Bound::UNKNOWN;
            }
            self.program
                .types
                .intern_bound(BoundKind::Evaluated(expr.span))
        })
    }

    /// Checks the two ends of a range or of a `for`, and gives the type that runs between them.
    pub(super) fn check_limits(&mut self, first: &Expr, last: &Expr) -> Ty {
        let mut types = [self.infer(first), self.infer(last)];
        if self.read_as_unfinished(first, Ty::INT) {
            types[0] = Ty::INT;
        }
        if self.read_as_unfinished(last, types[0]) {
            types[1] = types[0];
        }
        for (limit, ty) in [first, last].into_iter().zip(types) {
            if !self.require(ty, Constraint::Enum, limit.span) {
                self.report_not_enumerable(limit, ty);
                return Ty::ERROR;
            }
            self.pin_integers(limit);
        }
        if !self.coerce(last, types[1], types[0], Wanted::SameAs(first.span)) {
            return Ty::ERROR;
        }
        self.pin_integers(first);
        if self.is_integer(types[0]) {
            Ty::INT
        } else {
            types[0]
        }
    }
}
