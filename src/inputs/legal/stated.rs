//! Reads from a PRE the conditions that the generator can meet outright. The machine checks the
//! whole PRE anyway, so whatever is not understood here only costs more attempts.

use super::Demand;
use super::calls::is_recursive;
use crate::check::{Builtin, Callee, Definition, Program, RoutineId, VarId, VarKind};
use crate::inputs::canonical_name;
use crate::inputs::term::{Condition, Term, Unknown, add_consequences};
use crate::syntax::ast::{
    BinaryOp, Call, ContractKind, Expr, ExprKind, Fold, FoldOp, SectionKind, Source, StmtKind,
    UnaryOp,
};
use crate::text::Span;

/// The conjuncts of all the routine's preconditions.
fn conjuncts(program: &Program, routine: RoutineId) -> Vec<&Expr> {
    let contracts = program[routine].contracts.iter();
    let preconditions = contracts.filter(|contract| contract.kind == ContractKind::Pre);
    preconditions
        .flat_map(|contract| split(&contract.condition))
        .collect()
}

fn split(condition: &Expr) -> Vec<&Expr> {
    match &condition.without_parens().kind {
        ExprKind::Binary {
            op: BinaryOp::And,
            left,
            right,
            ..
        } => [split(left), split(right)].concat(),
        _ => vec![condition.without_parens()],
    }
}

pub fn stated_conditions(program: &Program, routine: RoutineId) -> Vec<Condition> {
    let mut reader = Reader::new(program);
    for conjunct in conjuncts(program, routine) {
        reader.condition(conjunct, true);
    }
    add_consequences(&mut reader.conditions);
    reader.conditions
}

/// The comparisons by order in the conditions of the routine's `if`s. In a recursion they would be
/// base cases, and not checks of the input.
pub(super) fn guards(program: &Program, routine: RoutineId) -> Vec<Condition> {
    let mut reader = Reader::new(program);
    let mut conditions = Vec::new();
    for body in program
        .bodies(routine)
        .into_iter()
        .filter(|_| !is_recursive(program, routine))
    {
        body.walk(&mut |statement| {
            if matches!(statement.kind, StmtKind::If { .. }) {
                conditions.extend(statement.expressions());
            }
        });
    }
    for condition in conditions {
        condition.walk(&mut |part| {
            reader.condition(part, true);
        });
    }
    reader
        .conditions
        .retain(|condition| condition.ordered_sides().is_some());
    reader.conditions
}

/// What the PRE asks of whole parameters: `is_sorted(a)`, `m[i, i] = 0` or `m[i, j] = m[j, i]`.
pub(super) fn demands(program: &Program, routine: RoutineId) -> Vec<Demand> {
    let mut demands = Vec::new();
    let mut pending = conjuncts(program, routine);
    while let Some(conjunct) = pending.pop() {
        match &conjunct.kind {
            ExprKind::Fold(fold) if fold.op == FoldOp::Forall => pending.extend(split(&fold.term)),
            ExprKind::Call(call) => {
                let sorted = library_call(program, call).filter(|(name, _)| name == "issorted");
                demands.extend(sorted.map(|(_, parameter)| Demand::Sorted(parameter)));
            }
            ExprKind::Binary {
                op: BinaryOp::Equal,
                left,
                right,
                ..
            } => {
                demands.extend(demand_on_matrix(program, left, right));
            }
            _ => {}
        }
    }
    demands
}

fn demand_on_matrix(program: &Program, left: &Expr, right: &Expr) -> Option<Demand> {
    let cell = |expr: &Expr| {
        let ExprKind::Index {
            base,
            index: column,
        } = &expr.kind
        else {
            return None;
        };
        let ExprKind::Index {
            base: matrix,
            index: row,
        } = &base.kind
        else {
            return None;
        };
        let [matrix, row, column] = [matrix, row, column].map(|name| program.variable_of(name.id));
        Some((matrix?, row?, column?))
    };
    let (matrix, row, column) = cell(left)?;
    if row == column {
        matches!(right.kind, ExprKind::Int(0)).then_some(Demand::ZeroDiagonal(matrix))
    } else {
        (cell(right)? == (matrix, column, row)).then_some(Demand::Symmetric(matrix))
    }
}

/// Whether the routine has a PRE that is only a comment.
pub fn has_prose_precondition(program: &Program, routine: RoutineId) -> bool {
    !prose(program, routine).is_empty()
}

/// The text of the PREs, on the routine and on its spec, that are no conditions. In lower case.
pub(super) fn prose(program: &Program, routine: RoutineId) -> String {
    let is_spec_of_it = |other: RoutineId| {
        let span = program[other].span;
        let mut sections = program
            .file(span.file)
            .into_iter()
            .flat_map(|file| &file.sections);
        program[other].name == program[routine].name
            && !span.file.is_library()
            && sections
                .any(|section| section.kind == SectionKind::Spec && section.span.contains(span))
    };
    let is_contract = |text: Span| {
        let mut contracts = program.routines.iter().flat_map(|each| &each.contracts);
        contracts.any(|contract| text.contains(contract.condition.span))
    };
    let mut prose = String::new();
    for author in program
        .routine_ids()
        .filter(|&id| id == routine || is_spec_of_it(id))
    {
        for comment in program
            .declaration(author)
            .into_iter()
            .flat_map(|decl| &decl.contracts)
        {
            if comment.kind == ContractKind::Pre && !is_contract(comment.condition) {
                prose += program.sources.slice(comment.condition).trim();
            }
        }
    }
    prose.to_lowercase()
}

/// The plain name of a library function, and the variable that is its one argument.
fn library_call(program: &Program, call: &Call) -> Option<(String, VarId)> {
    let [argument] = &call.arguments[..] else {
        return None;
    };
    let variable = program.variable_of(argument.without_parens().id)?;
    let name = match program.call(call.callee.id)?.callee {
        Callee::Builtin(Builtin::Length) => "length",
        Callee::Routine(routine) if program[routine].span.file.is_library() => {
            &program[routine].name
        }
        _ => return None,
    };
    Some((canonical_name(name, ""), variable))
}

struct Reader<'r> {
    program: &'r Program,
    /// The variables of `forall x in l`, each with its collection.
    elements: Vec<(VarId, VarId)>,
    /// The variables of `forall i in 1..n`.
    indices: Vec<VarId>,
    conditions: Vec<Condition>,
}

impl Reader<'_> {
    fn new(program: &Program) -> Reader<'_> {
        Reader {
            program,
            elements: Vec::new(),
            indices: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// Notes that `condition` must be `wanted`.
    fn condition(&mut self, condition: &Expr, wanted: bool) -> Option<()> {
        match &condition.without_parens().kind {
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => self.condition(operand, !wanted)?,
            ExprKind::Binary {
                op, left, right, ..
            } if op.is_comparison() => {
                self.comparison(if wanted { *op } else { op.negated() }, left, right)?;
            }
            ExprKind::Call(call) => {
                let (name, collection) = library_call(self.program, call)?;
                if name == "isempty" {
                    self.emptiness(collection, wanted);
                }
            }
            ExprKind::Fold(fold) if wanted && fold.op == FoldOp::Forall => self.forall(fold)?,
            _ => {}
        }
        Some(())
    }

    fn emptiness(&mut self, collection: VarId, is_empty: bool) {
        let op = if is_empty {
            BinaryOp::Equal
        } else {
            BinaryOp::Greater
        };
        let length = Term::Unknown(Unknown::Length(collection));
        self.conditions
            .push(Condition::new(length, op, Term::Constant(0)));
    }

    fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<()> {
        if matches!(right.kind, ExprKind::Null) {
            self.emptiness(self.program.variable_of(left.id)?, op == BinaryOp::Equal);
            return Some(());
        }
        let condition = Condition::new(self.term(left)?, op, self.term(right)?);
        // Both sides of `a[i] <= a[j]` would be the same unknown.
        let is_on_both_sides = |side: &Term| match *side {
            Term::Unknown(one) => condition.left.mentions(one) && condition.right.mentions(one),
            _ => false,
        };
        if !is_on_both_sides(&condition.left) && !is_on_both_sides(&condition.right) {
            self.conditions.push(condition);
        }
        Some(())
    }

    fn forall(&mut self, fold: &Fold) -> Option<()> {
        if !fold.filters.is_empty() {
            return None;
        }
        for binder in &fold.binders {
            let variable = self.program.variable_of(binder.variable.id)?;
            match &binder.source {
                Source::Range { .. } => self.indices.push(variable),
                Source::Each(collection) => {
                    let collection = self.program.variable_of(collection.id)?;
                    self.elements.push((variable, collection));
                }
            }
        }
        for conjunct in split(&fold.term) {
            self.condition(conjunct, true);
        }
        Some(())
    }

    fn term(&self, expr: &Expr) -> Option<Term> {
        let program = self.program;
        let expr = expr.without_parens();
        match &expr.kind {
            ExprKind::Int(value) => Some(Term::Constant(*value)),
            ExprKind::Char(character) => Some(Term::Constant(*character as i64)),
            ExprKind::Real(value) if value.fract() == 0.0 => Some(Term::Constant(*value as i64)),
            ExprKind::Name(_) => self.named(expr),
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand,
            } => Some(Term::Constant(0).with(BinaryOp::Subtract, self.term(operand)?)),
            ExprKind::Binary {
                op, left, right, ..
            } => Some(self.term(left)?.with(*op, self.term(right)?)),
            ExprKind::Call(call) => {
                let (name, collection) = library_call(program, call)?;
                let is_length = ["length", "cardinal"].contains(&name.as_str());
                is_length.then_some(Term::Unknown(Unknown::Length(collection)))
            }
            ExprKind::Index { .. } => Some(Term::Unknown(Unknown::Element(
                self.indexed(expr, &mut Vec::new())?,
            ))),
            ExprKind::Field { base, field, .. } => {
                let Definition::Field(tuple, position) = program.node(field.id).definition? else {
                    return None;
                };
                let is_whole = matches!(base.kind, ExprKind::Name(_));
                let is_any = is_whole || self.indexed(base, &mut Vec::new()).is_some();
                is_any.then_some(Term::Unknown(Unknown::Field(tuple, position as usize)))
            }
            _ => None,
        }
    }

    fn named(&self, name: &Expr) -> Option<Term> {
        match self.program.node(name.id).definition? {
            Definition::Constant(constant) => self.program[constant].ordinal.map(Term::Constant),
            Definition::Variant(_, position) => Some(Term::Constant(position.into())),
            Definition::Variable(variable) if self.program[variable].kind == VarKind::Loop => {
                let (_, collection) = self.elements.iter().find(|(own, _)| *own == variable)?;
                Some(Term::Unknown(Unknown::Element(*collection)))
            }
            Definition::Variable(variable) => Some(Term::number(variable)),
            _ => None,
        }
    }

    /// The array of `a[i, j]`, if the indices are distinct variables of a `forall`.
    fn indexed(&self, expr: &Expr, used: &mut Vec<VarId>) -> Option<VarId> {
        let ExprKind::Index { base, index } = &expr.kind else {
            return self.program.variable_of(expr.id);
        };
        let index = self.program.variable_of(index.id)?;
        if !self.indices.contains(&index) || used.contains(&index) {
            return None;
        }
        used.push(index);
        self.indexed(base, used)
    }
}
