//! The rules for well-formed types. The chapter gives a set for each place where a type is written:
//! DT for a type's declaration, M for a header and B for a body.

use rustc_hash::FxHashMap;

use super::Builder;
use crate::analysis::display::quote;
use crate::check::{ArrayType, Definition, Program, Ty, TypeKind, VarId, VarKind};
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{Expr, ExprKind, Group, Name, RangeExpr, TypeExpr, TypeExprKind, UnaryOp};
use crate::text;
use crate::text::{Span, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Site {
    Declaration,
    Header,
    Body,
}

/// The type of a bound, as far as a header has shown it when read from left to right.
#[derive(Clone, Copy, PartialEq, Eq)]
enum IndexType {
    Known(Ty),
    /// The chapter's fresh variable `Z`, with its number.
    Fresh(u32),
}

/// A derivation, with what its judgement has after the colon.
struct Reduction {
    result: String,
    derivation: Derivation,
}

pub(super) struct TypeRules<'b, 'p> {
    builder: &'b mut Builder<'p>,
    program: &'p Program,
    site: Site,
    /// The chapter's π_bound, while a header is being read.
    bounds: FxHashMap<VarId, IndexType>,
    fresh_variables: u32,
}

impl<'b, 'p> TypeRules<'b, 'p> {
    pub fn in_declaration(builder: &'b mut Builder<'p>) -> Self {
        TypeRules::new(builder, Site::Declaration)
    }

    pub fn in_header(builder: &'b mut Builder<'p>) -> Self {
        TypeRules::new(builder, Site::Header)
    }

    pub fn in_body(builder: &'b mut Builder<'p>) -> Self {
        TypeRules::new(builder, Site::Body)
    }

    fn new(builder: &'b mut Builder<'p>, site: Site) -> Self {
        TypeRules {
            program: builder.program,
            builder,
            site,
            bounds: FxHashMap::default(),
            fresh_variables: 0,
        }
    }

    /// Derives the type that some names share or, if it is omitted, the type of each.
    pub fn group(&mut self, group: &Group) -> Vec<Derivation> {
        if let Some(written) = &group.ty {
            return vec![self.derive(written)];
        }
        let mut steps = Vec::new();
        for name in &group.names {
            if let Some(variable) = self.program.variable_of(name.id) {
                let ty = self.program.display(self.program[variable].ty);
                let rule = self.course_rule("Tipos Inferidos");
                steps.push(self.builder.typed(&rule, name.span, &ty, Vec::new()));
            }
        }
        steps
    }

    pub fn derive(&mut self, written: &TypeExpr) -> Derivation {
        self.reduce(written).derivation
    }

    fn prefix(&self) -> &'static str {
        match self.site {
            Site::Declaration => "DT",
            Site::Header => "M",
            Site::Body => "B",
        }
    }

    fn rule(&self, name: &str) -> String {
        format!("{} para Tipos: {name}", self.prefix())
    }

    fn course_rule(&self, name: &str) -> String {
        format!("{} para Tipos+: {name}", self.prefix())
    }

    fn conclude(
        &self,
        rule: &str,
        span: Span,
        result: String,
        premises: Vec<Derivation>,
    ) -> Reduction {
        let derivation = self.builder.typed(rule, span, &result, premises);
        Reduction { result, derivation }
    }

    fn reduce(&mut self, written: &TypeExpr) -> Reduction {
        let span = written.span;
        let ty = self.program.node(written.id).ty.unwrap_or(Ty::ERROR);
        match &written.kind {
            TypeExprKind::Named { name, arguments } => self.named(span, ty, name, arguments),
            TypeExprKind::Pointer(target) => {
                let target = self.reduce(target);
                let result = if target.result.contains(" of ") {
                    format!("pointer to ({})", target.result)
                } else {
                    format!("pointer to {}", target.result)
                };
                self.conclude(
                    &self.rule("Punteros"),
                    span,
                    result,
                    vec![target.derivation],
                )
            }
            TypeExprKind::Array { ranges, element } => {
                let mut checked = self.program.types.as_array(ty);
                let mut reductions = Vec::new();
                for range in ranges {
                    reductions.push(match &range.lower {
                        Some(lower) => self.range(lower, range),
                        None => self.short_range(range, checked),
                    });
                    checked = checked.and_then(|array| self.program.types.as_array(array.element));
                }
                let (ranges, mut premises): (Vec<String>, Vec<Derivation>) = reductions
                    .into_iter()
                    .map(|each| (each.result, each.derivation))
                    .unzip();
                let element = self.reduce(element);
                premises.push(element.derivation);
                let result = format!("array[{}] of {}", ranges.join(", "), element.result);
                self.conclude(&self.rule("Arreglos"), span, result, premises)
            }
            TypeExprKind::Hole => {
                let rule = self.course_rule("Tipos Inferidos");
                self.conclude(&rule, span, self.program.display(ty), Vec::new())
            }
            TypeExprKind::Error => {
                self.conclude(super::NO_RULE, span, self.program.display(ty), Vec::new())
            }
        }
    }

    fn named(&mut self, span: Span, ty: Ty, name: &Name, arguments: &[TypeExpr]) -> Reduction {
        let premises = arguments
            .iter()
            .map(|argument| self.derive(argument))
            .collect();
        let rule = match self.program.node(name.id).definition {
            Some(Definition::TypeParam(param)) => {
                // Only the course lets a function's result introduce a type variable.
                if self.site == Site::Body && self.program[param].span == name.span {
                    self.course_rule("Variables de Tipo")
                } else {
                    self.rule("Variables de Tipo")
                }
            }
            Some(Definition::Type(def)) => {
                // In the chapter, a type can be named only after its declaration.
                let declaration = self.program[def].declaration;
                if declaration.file == span.file && declaration.end >= span.end {
                    self.course_rule("Tipos Definidos")
                } else {
                    self.rule("Tipos Definidos")
                }
            }
            _ => match self.program.types.kind(ty) {
                TypeKind::Nat | TypeKind::String => self.course_rule("Básicos"),
                TypeKind::Error => self.rule("Tipos Definidos"),
                _ => self.rule("Básicos"),
            },
        };
        self.conclude(&rule, span, self.program.display(ty), premises)
    }

    /// The range of `array[k]` or `array[Color]`, which stands for the bounds that were `checked`.
    fn short_range(&mut self, range: &RangeExpr, checked: Option<ArrayType>) -> Reduction {
        let mut premises = Vec::new();
        if !matches!(self.definition(&range.upper), Some(Definition::Type(_))) {
            let (_, size) = self.bound(&range.upper);
            premises.push(size);
        }
        let index = self.display(self.checked_type(&range.upper));
        let bounds = match checked {
            Some(array) => self.program.display_range(array),
            None => quote(self.program, range.span),
        };
        let rule = self.course_rule("Rangos Abreviados");
        self.conclude(&rule, range.span, format!("{index} ↦ {bounds}"), premises)
    }

    fn range(&mut self, lower: &Expr, range: &RangeExpr) -> Reduction {
        let written = quote(self.program, range.span);
        let (first, lower_step) = self.bound(lower);
        let (last, upper_step) = self.bound(&range.upper);
        let is_fixed = !self.has_variable(lower) && !self.has_variable(&range.upper);
        let (name, index) = match (self.site, first, last) {
            (Site::Declaration, ..) => ("Rangos", first),
            _ if is_fixed => ("Rangos Fijos", first),
            (Site::Body, ..) => ("Rangos Variables", first),
            (Site::Header, IndexType::Fresh(one), IndexType::Fresh(other)) if one != other => {
                ("Rangos sin Límites Inferidos", self.fresh())
            }
            (Site::Header, IndexType::Fresh(_), known @ IndexType::Known(_))
            | (Site::Header, known @ IndexType::Known(_), IndexType::Fresh(_)) => {
                ("Rangos con un Límite Inferido", known)
            }
            (Site::Header, ..) => ("Rangos con Límites Inferidos", first),
        };
        let result = format!("{} ↦ {written}", self.display(index));
        let premises = vec![lower_step, upper_step];
        let mut reduction = self.conclude(&self.rule(name), range.span, result, premises);
        let notes = &mut reduction.derivation.notes;
        if is_fixed {
            let lower = quote(self.program, lower.span);
            let upper = quote(self.program, range.upper.span);
            notes.push(text!(
                "needs {lower} ≤ {upper}",
                "requiere {lower} ≤ {upper}"
            ));
        }
        notes.extend(self.replace(first, index));
        notes.extend(self.replace(last, index));
        reduction
    }

    fn bound(&mut self, bound: &Expr) -> (IndexType, Derivation) {
        let mut index = self.checked_type(bound);
        let mut premises = Vec::new();
        let mut note = None;
        let rule = match (self.bound_variable(bound), self.site) {
            (Some(_), Site::Declaration | Site::Body) => self.rule("Límites de Variables"),
            (Some(variable), Site::Header) => {
                if let Some(&known) = self.bounds.get(&variable) {
                    index = known;
                    self.rule("Límites de Variables Conocidas")
                } else {
                    index = self.fresh();
                    self.bounds.insert(variable, index);
                    let pair =
                        format!("({}, {})", self.program[variable].name, self.display(index));
                    note = Some(text!("adds {pair} to π_bound", "agrega {pair} a π_bound"));
                    self.rule("Límites de Variables Desconocidas")
                }
            }
            (None, _) => match self.constant_rule(bound) {
                Some(name) => self.rule(name),
                None => {
                    self.learn_variables_of(bound);
                    premises.push(self.builder.expression(bound));
                    self.course_rule("Límites de Expresiones")
                }
            },
        };
        let mut step = self
            .builder
            .typed(&rule, bound.span, &self.display(index), premises);
        step.notes.extend(note);
        (index, step)
    }

    /// The name of the rule for a bound that is one of the chapter's constants.
    fn constant_rule(&self, bound: &Expr) -> Option<&'static str> {
        let mut digits = bound;
        if let ExprKind::Unary {
            op: UnaryOp::Negate,
            operand,
        } = &bound.kind
        {
            digits = operand;
        }
        if matches!(digits.kind, ExprKind::Int(_)) {
            Some("Límites de Enteros")
        } else if matches!(bound.kind, ExprKind::Char(_)) {
            Some("Límites de Caracteres")
        } else if matches!(self.definition(bound), Some(Definition::Variant(..))) {
            Some("Límites de Constantes")
        } else {
            None
        }
    }

    /// Arithmetic on a bound variable, as in `n - 1`, settles its type.
    fn learn_variables_of(&mut self, bound: &Expr) {
        bound.walk(&mut |part| {
            if let Some(variable) = self.bound_variable(part) {
                let known = self.checked_type(part);
                if let Some(earlier) = self.bounds.insert(variable, known) {
                    self.replace(earlier, known);
                }
            }
        });
    }

    /// Replaces a fresh variable throughout π_bound, and gives the note that says so.
    fn replace(&mut self, old: IndexType, new: IndexType) -> Option<Text> {
        if old == new || matches!(old, IndexType::Known(_)) {
            return None;
        }
        for index in self.bounds.values_mut().filter(|index| **index == old) {
            *index = new;
        }
        let old = self.display(old);
        let new = self.display(new);
        Some(text!(
            "{old} becomes {new} in π_bound",
            "{old} pasa a ser {new} en π_bound"
        ))
    }

    fn fresh(&mut self) -> IndexType {
        self.fresh_variables += 1;
        IndexType::Fresh(self.fresh_variables)
    }

    fn checked_type(&self, bound: &Expr) -> IndexType {
        let ty = self.program.types.expand(self.program.type_of(bound));
        IndexType::Known(if ty == Ty::NAT { Ty::INT } else { ty })
    }

    fn display(&self, index: IndexType) -> String {
        match index {
            IndexType::Known(ty) => self.program.display(ty),
            IndexType::Fresh(number) => format!("Z{number}"),
        }
    }

    fn definition(&self, expr: &Expr) -> Option<Definition> {
        self.program.node(expr.id).definition
    }

    fn bound_variable(&self, expr: &Expr) -> Option<VarId> {
        let variable = self.program.variable_of(expr.id);
        variable.filter(|&id| self.program[id].kind == VarKind::Bound)
    }

    fn has_variable(&self, bound: &Expr) -> bool {
        let mut found = false;
        bound.walk(&mut |part| found |= self.program.variable_of(part.id).is_some());
        found
    }
}
