//! The range of an expression. Evaluation gives none where it is not known ever to return.

use super::analyzer::Analyzer;
use super::range::{End, Range};
use super::state::State;
use crate::check::{
    Adjustment, Bound, BoundKind, Builtin, CallFacts, Callee, Definition, RoutineId, Ty, VarId,
};
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, UnaryOp};

impl Analyzer<'_> {
    /// The variable that `expr` is, whole.
    pub fn variable(&self, expr: &Expr) -> Option<VarId> {
        self.program.variable_of(expr.without_parens().id)
    }

    /// `i`, `i + 1` or `i - 2`, as the variable and the constant.
    pub fn variable_plus_constant(&self, expr: &Expr) -> Option<(VarId, i64)> {
        let ExprKind::Binary {
            op, left, right, ..
        } = &expr.without_parens().kind
        else {
            return Some((self.variable(expr).filter(|&id| self.is_tracked(id))?, 0));
        };
        let (inner, added) = match (op, &left.kind, &right.kind) {
            (BinaryOp::Add, _, ExprKind::Int(value)) => (left, *value),
            (BinaryOp::Add, ExprKind::Int(value), _) => (right, *value),
            (BinaryOp::Subtract, _, ExprKind::Int(value)) => (left, -value),
            _ => return None,
        };
        let (variable, offset) = self.variable_plus_constant(inner)?;
        Some((
            variable,
            offset.checked_add(added).filter(|&sum| sum != i64::MIN)?,
        ))
    }

    pub fn note(&mut self, expr: &Expr, range: Range) {
        if self.recording && range != Range::default() && !matches!(expr.kind, ExprKind::Int(_)) {
            self.found.nodes.push((expr.id, range));
        }
    }

    fn of_type(&self, ty: Ty) -> Range {
        match self.program.types.expand(ty) {
            Ty::NAT => Range::between(Some(0), None),
            _ => Range::default(),
        }
    }

    /// The range of `variable`, with all that its type and its being a symbol add.
    pub fn of_variable(&self, variable: VarId, state: &State) -> Range {
        let range = state
            .range(variable)
            .meet(self.of_type(self.program[variable].ty));
        if self.is_symbol(variable) {
            range.meet(Range::exactly(Some(variable), 0))
        } else {
            range
        }
    }

    /// The range of a value on its way into a place of type `place`.
    pub fn value_for(&mut self, place: Ty, value: &Expr, state: &State) -> Option<Range> {
        let range = self.evaluate(value, state)?;
        if self.program.types.expand(place) == Ty::NAT {
            self.check_natural(value, range);
        }
        let stored = range.meet(self.of_type(place));
        Some(if stored.is_empty() {
            self.of_type(place)
        } else {
            stored
        })
    }

    pub fn evaluate(&mut self, expr: &Expr, state: &State) -> Option<Range> {
        let facts = self.program.node(expr.id);
        let range = match &expr.kind {
            ExprKind::Int(value) => return Some(Range::exactly(None, *value)),
            ExprKind::Name(_) => self.of_name(facts.definition, state),
            ExprKind::Paren(inner) => self.evaluate(inner, state)?,
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand,
            } => {
                let zero = Range::exactly(None, 0);
                zero.apply(BinaryOp::Subtract, self.evaluate(operand, state)?)
            }
            ExprKind::Binary {
                op: BinaryOp::And | BinaryOp::Or | BinaryOp::Implies,
                ..
            } => {
                let (holds, fails) = self.split(expr, state.clone());
                holds.or(fails)?;
                Range::default()
            }
            ExprKind::Binary {
                op, left, right, ..
            } => self.operate(*op, left, right, state)?,
            ExprKind::Call(call) => self.call(call, state)?,
            ExprKind::Fold(fold) => self.fold(fold, state),
            ExprKind::Index { base, index } => {
                self.evaluate(base, state)?;
                let position = self.evaluate(index, state)?;
                self.check_index(base, index, position);
                Range::default()
            }
            ExprKind::Deref(base)
            | ExprKind::Field {
                base, arrow: true, ..
            } if facts.adjustment != Adjustment::StarMoved => {
                self.evaluate(base, state)?;
                self.check_pointer(base, state);
                Range::default()
            }
            ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Placeholder
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => {
                for child in expr.children() {
                    self.evaluate(child, state)?;
                }
                Range::default()
            }
        };
        if facts.adjustment == Adjustment::Deref {
            self.check_pointer(expr, state);
        }
        if !facts.ty.is_some_and(|ty| self.program.types.is_integer(ty)) {
            return Some(Range::default());
        }
        self.note(expr, range);
        Some(range)
    }

    fn of_name(&self, definition: Option<Definition>, state: &State) -> Range {
        match definition {
            Some(Definition::Variable(variable)) => self.of_variable(variable, state),
            Some(Definition::Constant(id)) if let Some(value) = self.program[id].ordinal => {
                Range::exactly(None, value)
            }
            _ => Range::default(),
        }
    }

    fn operate(&mut self, op: BinaryOp, left: &Expr, right: &Expr, state: &State) -> Option<Range> {
        let first = self.evaluate(left, state)?;
        let second = self.evaluate(right, state)?;
        if matches!(op, BinaryOp::Divide | BinaryOp::Quotient | BinaryOp::Modulo) {
            self.check_divisor(right, second);
        }
        Some(match (op, &right.kind) {
            (BinaryOp::Add, ExprKind::Int(step)) => first.shifted(*step),
            (BinaryOp::Subtract, ExprKind::Int(step)) => first.shifted(-step),
            _ => first.apply(op, second),
        })
    }

    pub fn call(&mut self, call: &Call, state: &State) -> Option<Range> {
        let program = self.program;
        let Some(facts) = program.call(call.callee.id) else {
            return Some(Range::default());
        };
        let mut arguments = Vec::new();
        for (position, argument) in call.arguments.iter().enumerate() {
            let parameter = facts
                .callee
                .routine()
                .and_then(|routine| program[routine].parameters.get(position));
            let range = match parameter {
                Some(&parameter) if !program.mode_of(parameter).writes() => {
                    self.value_for(program[parameter].ty, argument, state)?
                }
                Some(_) if self.variable(argument).is_some() => Range::default(),
                _ => self.evaluate(argument, state)?,
            };
            arguments.push(range);
        }
        let extremum = |op: BinaryOp| {
            arguments
                .iter()
                .copied()
                .reduce(|first, second| first.apply(op, second))
        };
        let result = match facts.callee {
            Callee::Routine(routine) => return self.result_of(routine, facts, &arguments),
            Callee::Builtin(Builtin::Min) => extremum(BinaryOp::Min),
            Callee::Builtin(Builtin::Max) => extremum(BinaryOp::Max),
            Callee::Builtin(Builtin::Abs | Builtin::Length) => Some(Range::between(Some(0), None)),
            Callee::Builtin(Builtin::Swap) => {
                let (array, indices) = call.arguments.split_first()?;
                for (index, &position) in indices.iter().zip(&arguments[1..]) {
                    self.check_index(array, index, position);
                }
                None
            }
            Callee::Builtin(Builtin::Error) => return None,
            Callee::Builtin(_) => None,
        };
        Some(result.unwrap_or_default())
    }

    /// A function's summary, with the caller's values in place of its parameters and bound
    /// variables.
    fn result_of(
        &self,
        callee: RoutineId,
        facts: &CallFacts,
        arguments: &[Range],
    ) -> Option<Range> {
        let routine = &self.program[callee];
        let result = routine
            .result
            .map_or(Ty::ERROR, |result| self.program[result].ty);
        if !self.program.types.is_integer(result) {
            return Some(Range::default());
        }
        let summary = match self.summaries.results.get(&callee) {
            Some(summary) => (*summary)?,
            None => Range::default(),
        };
        let given = |symbol: VarId| {
            if let Some(nth) = routine.bound_variables.iter().position(|&id| id == symbol) {
                return Some(self.of_bound(facts.bounds.get(nth)?.value));
            }
            let nth = routine.parameters.iter().position(|&id| id == symbol)?;
            arguments.get(nth).copied()
        };
        let mut range = Range::between(summary.constant(End::Low), summary.constant(End::High));
        for end in End::BOTH {
            if let Some(limit) = summary[end].symbolic
                && let Some(argument) = limit.symbol.and_then(given)
            {
                for moved in argument.shifted(limit.offset)[end].limits() {
                    range[end].tighten(end, moved);
                }
            }
        }
        Some(range.meet(self.of_type(result)).without_marks())
    }

    pub fn of_bound(&self, bound: Bound) -> Range {
        match self.program.types.bound(bound) {
            BoundKind::Const(value) => Range::exactly(None, value),
            BoundKind::Var(variable) => Range::exactly(Some(variable), 0),
            BoundKind::Binary(op, left, right) => {
                self.of_bound(left).apply(op, self.of_bound(right))
            }
            BoundKind::Unknown | BoundKind::Evaluated(_) | BoundKind::Infer(_) => Range::default(),
        }
    }
}
