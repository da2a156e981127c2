//! The range of an expression. Evaluation gives none where it is not known ever to return.

use super::range::{End, Limit, Range};
use super::state::{State, join};
use super::statements::Analyzer;
use crate::check::{
    Adjustment, Bound, BoundKind, Builtin, CallFacts, Callee, Definition, RoutineId, Ty, VarId,
    VarKind,
};
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Mode, UnaryOp};

impl Analyzer<'_> {
    /// The variable that `expr` is, whole.
    pub fn variable(&self, expr: &Expr) -> Option<VarId> {
        self.program.variable_of(expr.without_parens().id)
    }

    pub fn is_mutable(&self, variable: VarId) -> bool {
        !matches!(
            self.program[variable].kind,
            VarKind::Bound | VarKind::Loop | VarKind::Parameter(Mode::In)
        )
    }

    /// Whether `variable` keeps one value throughout the routine, so that limits can mention it.
    pub fn is_symbol(&self, variable: VarId) -> bool {
        matches!(
            self.program[variable].kind,
            VarKind::Bound | VarKind::Parameter(Mode::In)
        )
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
            self.outcome.nodes.push((expr.id, range));
        }
    }

    fn of_type(&self, ty: Ty) -> Range {
        Range::between(
            (self.program.types.expand(ty) == Ty::NAT).then_some(0),
            None,
        )
    }

    /// Tightens in place, at half the cost of meeting whole ranges.
    pub fn of_variable(&self, variable: VarId, state: &State) -> Range {
        let mut range = state.range(variable);
        if self.program.types.expand(self.program[variable].ty) == Ty::NAT {
            range[End::Low].tighten(End::Low, Limit::number(0));
        }
        if self.is_symbol(variable) {
            let itself = Limit {
                symbol: Some(variable),
                offset: 0,
                reached: true,
            };
            End::BOTH
                .into_iter()
                .for_each(|end| range[end].tighten(end, itself));
        }
        range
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
        let range = match (&expr.kind, facts.definition) {
            (ExprKind::Int(value), _) => return Some(Range::exactly(None, *value)),
            (_, Some(Definition::Variable(variable)))
                if self.program.types.is_integer(self.program[variable].ty) =>
            {
                self.of_variable(variable, state)
            }
            (_, Some(Definition::Constant(id))) => self.program[id]
                .ordinal
                .map(|value| Range::exactly(None, value))
                .unwrap_or_default(),
            (ExprKind::Paren(inner), _) => self.evaluate(inner, state)?,
            (
                ExprKind::Unary {
                    op: UnaryOp::Negate,
                    operand,
                },
                _,
            ) => Range::exactly(None, 0).apply(BinaryOp::Subtract, self.evaluate(operand, state)?),
            (
                ExprKind::Binary {
                    op: BinaryOp::And | BinaryOp::Or,
                    ..
                },
                _,
            ) => {
                let (holds, fails) = self.split(expr, state.clone());
                join(holds, fails).map(|_| Range::default())?
            }
            (
                ExprKind::Binary {
                    op: op @ (BinaryOp::Add | BinaryOp::Subtract),
                    left,
                    right,
                    ..
                },
                _,
            ) if let ExprKind::Int(step) = right.kind => self
                .evaluate(left, state)?
                .shifted(if *op == BinaryOp::Add { step } else { -step }),
            (
                ExprKind::Binary {
                    op, left, right, ..
                },
                _,
            ) => {
                let (first, second) = (self.evaluate(left, state)?, self.evaluate(right, state)?);
                if matches!(op, BinaryOp::Divide | BinaryOp::Quotient | BinaryOp::Modulo) {
                    self.check_divisor(right, second);
                }
                first.apply(*op, second)
            }
            (ExprKind::Call(call), _) => self.call(call, state)?,
            (ExprKind::Index { base, index }, _) => {
                self.evaluate(base, state)?;
                let position = self.evaluate(index, state)?;
                self.check_index(base, index, position);
                Range::default()
            }
            (
                ExprKind::Deref(base)
                | ExprKind::Field {
                    base, arrow: true, ..
                },
                _,
            ) if facts.adjustment != Adjustment::StarMoved => {
                self.evaluate(base, state)?;
                self.check_pointer(base, state);
                Range::default()
            }
            _ => expr
                .children()
                .try_for_each(|child| self.evaluate(child, state).map(drop))
                .map(|()| Range::default())?,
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

    pub fn call(&mut self, call: &Call, state: &State) -> Option<Range> {
        let program = self.program;
        let Some(facts) = program.call(call.callee.id) else {
            return Some(Range::default());
        };
        let mut arguments = Vec::new();
        for (position, argument) in call.arguments.iter().enumerate() {
            let parameter = match facts.callee {
                Callee::Routine(routine) => program[routine]
                    .parameters
                    .get(position)
                    .map(|&id| &program[id]),
                Callee::Builtin(_) => None,
            };
            arguments.push(
                match parameter.map(|parameter| (parameter.kind, parameter.ty)) {
                    Some((VarKind::Parameter(Mode::In), ty)) => {
                        self.value_for(ty, argument, state)?
                    }
                    Some(_) if self.variable(argument).is_some() => Range::default(),
                    _ => self.evaluate(argument, state)?,
                },
            );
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
                indices
                    .iter()
                    .zip(&arguments[1..])
                    .for_each(|(index, &position)| self.check_index(array, index, position));
                None
            }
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
        let Some(result) = routine
            .result
            .map(|id| self.program[id].ty)
            .filter(|&ty| self.program.types.is_integer(ty))
        else {
            return Some(Range::default());
        };
        let summary = self
            .summaries
            .results
            .get(&callee)
            .copied()
            .unwrap_or(Some(Range::default()))?;
        let given = |symbol: VarId| {
            let mut bounds = routine
                .bound_variables
                .iter()
                .zip(&facts.bounds)
                .map(|(id, fixed)| (id, self.of_bound(fixed.value)));
            let mut parameters = routine.parameters.iter().zip(arguments.iter().copied());
            bounds
                .find(|(id, _)| **id == symbol)
                .or_else(|| parameters.find(|(id, _)| **id == symbol))
                .map(|found| found.1)
        };
        let mut range = Range::between(summary.constant(End::Low), summary.constant(End::High));
        for end in End::BOTH {
            let moved = summary[end]
                .symbolic
                .and_then(|limit| Some(given(limit.symbol?)?.shifted(limit.offset)));
            moved
                .into_iter()
                .flat_map(|moved| moved[end].limits())
                .for_each(|limit| range[end].tighten(end, limit));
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
