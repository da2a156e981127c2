//! Finds the variables that stand for positions in each array, so that they can be marked under it.
//!
//! One does if it is written as an index, if it is given such a variable's value (`low := middle + 1`), or if it is
//! passed beside the array to a routine where it does.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::check::{Builtin, Callee, Program, VarId};
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Stmt, StmtKind};

/// How many copies and calls a position is followed through.
const MOST_ROUNDS: usize = 8;

#[derive(Default)]
struct Findings {
    /// An array, one of its dimensions and a variable.
    indexings: BTreeSet<(VarId, usize, VarId)>,
    /// For each variable, those that are given its value.
    copies: FxHashMap<VarId, Vec<VarId>>,
    /// For each call, its parameters with the variables given for them.
    calls: Vec<Vec<(VarId, VarId)>>,
}

/// For each dimension of each array, the names of the variables, in the order declared.
pub fn indices(program: &Program) -> FxHashMap<VarId, Vec<Vec<SmolStr>>> {
    let mut findings = Findings::default();
    for body in program.routine_ids().flat_map(|routine| program.bodies(routine)) {
        body.walk(&mut |statement| findings.statement(program, statement));
    }
    for _ in 0..MOST_ROUNDS {
        if !findings.spread() {
            break;
        }
    }
    let mut names: FxHashMap<VarId, Vec<Vec<SmolStr>>> = FxHashMap::default();
    for (array, dimension, index) in findings.indexings {
        let dimensions = names.entry(array).or_default();
        dimensions.resize(dimensions.len().max(dimension + 1), Vec::new());
        if !dimensions[dimension].contains(&program[index].name) {
            dimensions[dimension].push(program[index].name.clone());
        }
    }
    names
}

impl Findings {
    fn statement(&mut self, program: &Program, statement: &Stmt) {
        let copy = match &statement.kind {
            StmtKind::Assign { target, value } => variable(program, target).zip(position(program, value)),
            StmtKind::Var { group, value: Some(value) } => {
                group.names.first().and_then(|name| program.variable_of(name.id)).zip(position(program, value))
            }
            StmtKind::Call(call) => {
                self.call(program, call);
                None
            }
            _ => None,
        };
        if let Some((target, source)) = copy {
            self.copies.entry(source).or_default().push(target);
        }
        for expression in statement.expressions() {
            expression.walk(&mut |part| match &part.kind {
                ExprKind::Index { base, index } => self.index(program, base, index),
                ExprKind::Call(call) => self.call(program, call),
                _ => {}
            });
        }
    }

    fn index(&mut self, program: &Program, mut array: &Expr, index: &Expr) {
        let mut dimension = 0;
        while let ExprKind::Index { base, .. } = &array.kind {
            (array, dimension) = (base, dimension + 1);
        }
        let pair = variable(program, array).zip(position(program, index));
        self.indexings.extend(pair.map(|(array, index)| (array, dimension, index)));
    }

    fn call(&mut self, program: &Program, call: &Call) {
        match (program.call(call.callee.id).map(|facts| facts.callee), call.arguments.as_slice()) {
            (Some(Callee::Builtin(Builtin::Swap)), [array, indices @ ..]) => {
                indices.iter().for_each(|index| self.index(program, array, index));
            }
            (Some(Callee::Routine(routine)), arguments) => {
                let pairs = program[routine].parameters.iter().zip(arguments);
                self.calls.push(pairs.filter_map(|(&id, given)| Some((id, position(program, given)?))).collect());
            }
            _ => {}
        }
    }

    /// Follows every copy and call once. Gives true if that found something.
    fn spread(&mut self) -> bool {
        let mut found = Vec::new();
        for &(array, dimension, index) in &self.indexings {
            found.extend(self.copies.get(&index).into_iter().flatten().map(|&copy| (array, dimension, copy)));
        }
        for pairs in &self.calls {
            for &(parameter, array) in pairs {
                let of_parameter = self.indexings.range((parameter, 0, VarId(0))..).take_while(|it| it.0 == parameter);
                for &(_, dimension, index) in of_parameter {
                    found.extend(pairs.iter().filter(|it| it.0 == index).map(|&(_, given)| (array, dimension, given)));
                }
            }
        }
        let known = self.indexings.len();
        self.indexings.extend(found);
        self.indexings.len() > known
    }
}

fn variable(program: &Program, expression: &Expr) -> Option<VarId> {
    let expression = expression.without_parens();
    matches!(expression.kind, ExprKind::Name(_)).then(|| program.variable_of(expression.id))?
}

/// The `i` of `i`, `i + 1` or `i - 1`.
fn position(program: &Program, expression: &Expr) -> Option<VarId> {
    match &expression.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Subtract, left, right, .. } => {
            matches!(right.kind, ExprKind::Int(_)).then(|| variable(program, left))?
        }
        _ => variable(program, expression),
    }
}
