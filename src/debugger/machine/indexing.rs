//! Finds the variables and fields that stand for positions in each array, so that they can be
//! marked under it.
//!
//! A variable stands for a position if it is written as an index, if it is given the value of one
//! that does (`low := middle + 1`), if it is a parameter that one starts from (`i := low`), or if
//! it is passed beside the array to a routine where it does. The written index of one
//! array is not guessed to be a position in another, which would crowd the markers.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::check::{Builtin, Callee, Definition, Program, TypeDefId, VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Stmt, StmtKind};

/// How many copies and calls a position is followed through.
const MOST_ROUNDS: usize = 8;

/// A variable or a field that holds an array or an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Holder {
    Variable(VarId),
    /// That field, by position, of any tuple of the type.
    Field(TypeDefId, usize),
}

#[derive(Default)]
pub struct Indexing {
    /// An array, one of its dimensions and an index.
    found: BTreeSet<(Holder, usize, Holder)>,
    /// The holders that are positions wherever the key is one.
    follows: FxHashMap<Holder, Vec<Holder>>,
    /// For each call, its parameters with what is given for them.
    calls: Vec<SmallVec<[(Holder, Holder); 4]>>,
}

impl Indexing {
    pub fn of(program: &Program) -> Indexing {
        let mut indexing = Indexing::default();
        for routine in program.routine_ids() {
            for body in program.bodies(routine) {
                body.walk(&mut |statement| indexing.statement(program, statement));
            }
        }
        let written: FxHashSet<Holder> = indexing.found.iter().map(|&(.., index)| index).collect();
        for others in indexing.follows.values_mut() {
            others.retain(|other| !written.contains(other));
        }
        for _ in 0..MOST_ROUNDS {
            if !indexing.spread() {
                break;
            }
        }
        indexing
    }

    /// Each dimension of an array with one of its indices, variables first and in the order
    /// declared.
    pub fn indices(&self, array: Holder) -> impl Iterator<Item = (usize, Holder)> {
        let first = (array, 0, Holder::Variable(VarId(0)));
        self.found
            .range(first..)
            .take_while(move |(holder, ..)| *holder == array)
            .map(|&(_, dimension, index)| (dimension, index))
    }

    fn statement(&mut self, program: &Program, statement: &Stmt) {
        let declared = |name| program.variable_of(name).map(Holder::Variable);
        match &statement.kind {
            StmtKind::Assign { target, value } => {
                self.copy(program, holder(program, target), value)
            }
            StmtKind::Var {
                group,
                value: Some(value),
            } => {
                for name in &group.names {
                    self.copy(program, declared(name.id), value);
                }
            }
            StmtKind::For {
                variable, from, to, ..
            } => {
                self.copy(program, declared(variable.id), from);
                self.copy(program, declared(variable.id), to);
            }
            StmtKind::Call(call) => self.call(program, call),
            StmtKind::Var { value: None, .. }
            | StmtKind::Skip
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::If { .. }
            | StmtKind::While(_)
            | StmtKind::ForIn { .. }
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(_)
            | StmtKind::Error => {}
        }
        for expression in statement.expressions() {
            expression.walk(&mut |part| {
                if let ExprKind::Index { base, index } = &part.kind {
                    self.index(program, base, index);
                }
                if let ExprKind::Call(call) = &part.kind {
                    self.call(program, call);
                }
            });
        }
    }

    fn copy(&mut self, program: &Program, target: Option<Holder>, value: &Expr) {
        let (Some(target), Some(source)) = (target, position(program, value)) else {
            return;
        };
        self.follows.entry(source).or_default().push(target);
        if let Holder::Variable(id) = source
            && let VarKind::Parameter(_) = program[id].kind
        {
            self.follows.entry(target).or_default().push(source);
        }
    }

    fn index(&mut self, program: &Program, mut array: &Expr, index: &Expr) {
        let mut dimension = 0;
        while let ExprKind::Index { base, .. } = &array.kind {
            array = base;
            dimension += 1;
        }
        if let Some(array) = holder(program, array)
            && let Some(index) = position(program, index)
        {
            self.found.insert((array, dimension, index));
        }
    }

    fn call(&mut self, program: &Program, call: &Call) {
        let callee = program.call(call.callee.id).map(|facts| facts.callee);
        match (callee, call.arguments.as_slice()) {
            (Some(Callee::Builtin(Builtin::Swap)), [array, indices @ ..]) => {
                for index in indices {
                    self.index(program, array, index);
                }
            }
            (Some(Callee::Routine(routine)), arguments) => {
                let pair = |(&id, given)| Some((Holder::Variable(id), position(program, given)?));
                let pairs = program[routine].parameters.iter().zip(arguments);
                self.calls.push(pairs.filter_map(pair).collect());
            }
            _ => {}
        }
    }

    /// Follows every copy and call once. Gives true if that found something.
    fn spread(&mut self) -> bool {
        let mut more = Vec::new();
        for &(array, dimension, index) in &self.found {
            for &other in self.follows.get(&index).into_iter().flatten() {
                more.push((array, dimension, other));
            }
        }
        for pairs in &self.calls {
            for &(parameter, array) in pairs {
                for (dimension, index) in self.indices(parameter) {
                    let given = pairs.iter().filter(|(parameter, _)| *parameter == index);
                    more.extend(given.map(|&(_, given)| (array, dimension, given)));
                }
            }
        }
        let known = self.found.len();
        self.found.extend(more);
        self.found.len() > known
    }
}

fn holder(program: &Program, expression: &Expr) -> Option<Holder> {
    let expression = expression.without_parens();
    let name = if let ExprKind::Field { field, .. } = &expression.kind {
        field.id
    } else {
        expression.id
    };
    match program.node(name).definition? {
        Definition::Variable(id) => Some(Holder::Variable(id)),
        Definition::Field(def, position) => Some(Holder::Field(def, position as usize)),
        _ => None,
    }
}

/// The `i` of `i`, `i + 1` or `i - 1`.
fn position(program: &Program, expression: &Expr) -> Option<Holder> {
    if let ExprKind::Binary {
        op, left, right, ..
    } = &expression.without_parens().kind
        && matches!(op, BinaryOp::Add | BinaryOp::Subtract)
        && matches!(right.kind, ExprKind::Int(_))
    {
        return holder(program, left);
    }
    holder(program, expression)
}
