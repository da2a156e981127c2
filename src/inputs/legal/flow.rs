//! Follows each number of an input through a routine and its callees, to see what it is used for.
//!
//! The analysis ignores the order of statements, and an array is one node with its elements.

use super::calls::reachable_routines;
use super::graph::{DIRECT, Graph, Holder, Node, Route, UPPER_LIMIT};
use crate::check::{Builtin, Callee, Definition, Program, RoutineId, VarId};
use crate::syntax::ast::{
    BinaryOp, Block, Call, Expr, ExprKind, Name, Source, Stmt, StmtKind, TypeExpr,
};

/// The most dimensions that an argument is followed in.
const MOST_DIMENSIONS: usize = 3;

pub(super) struct Flow<'f> {
    program: &'f Program,
    pub(super) graph: Graph,
    /// The routine that is being read.
    routine: RoutineId,
    /// The variables in the conditions of its `while` loops.
    loop_variables: Vec<VarId>,
    /// The ends of each `for` that runs between two variables.
    pub(super) loop_ends: Vec<(VarId, VarId)>,
    pub(super) mentions_infinity: bool,
}

impl<'f> Flow<'f> {
    pub(super) fn of(program: &'f Program, routine: RoutineId) -> Flow<'f> {
        let mut flow = Flow {
            program,
            graph: Graph::default(),
            routine,
            loop_variables: Vec::new(),
            loop_ends: Vec::new(),
            mentions_infinity: false,
        };
        for routine in reachable_routines(program, routine) {
            flow.routine = routine;
            let result = program
                .declaration(routine)
                .and_then(|decl| decl.result.as_ref());
            flow.extents(result.and_then(|result| result.ty.as_ref()));
            for body in program.bodies(routine) {
                flow.block(body);
            }
        }
        flow
    }

    fn send(&mut self, expr: &Expr, target: Node, route: Route) {
        let mut sources = Vec::new();
        self.sources(expr, route, &mut sources);
        for (source, route) in sources {
            self.graph.connect(Node::Value(source), target, route);
        }
    }

    fn variable(&self, expr: &Expr) -> Option<VarId> {
        self.program.variable_of(expr.without_parens().id)
    }

    /// What holds a place, and how many indices into it the place is.
    fn holder(&self, place: &Expr) -> Option<(Holder, usize)> {
        match &place.kind {
            ExprKind::Index { base, .. } => {
                self.holder(base).map(|(holder, depth)| (holder, depth + 1))
            }
            ExprKind::Field { field, .. } => match self.program.node(field.id).definition? {
                Definition::Field(tuple, position) => {
                    Some((Holder::Field(tuple, position as usize), 0))
                }
                _ => None,
            },
            _ => match place.base() {
                Some(inner) => self.holder(inner),
                None => Some((Holder::Variable(self.variable(place)?), 0)),
            },
        }
    }

    /// The holders whose numbers the value of `expr` is more or less a copy of.
    fn sources(&self, expr: &Expr, route: Route, found: &mut Vec<(Holder, Route)>) {
        if let Some((holder, _)) = self.holder(expr) {
            return found.push((holder, route));
        }
        match &expr.without_parens().kind {
            ExprKind::Binary {
                op, left, right, ..
            } => {
                let subtracted = Route {
                    is_subtracted: true,
                    ..route
                };
                let routes = match op {
                    BinaryOp::Add | BinaryOp::Multiply | BinaryOp::Max => [Some(route); 2],
                    BinaryOp::Subtract => [Some(route), Some(subtracted)],
                    BinaryOp::Divide | BinaryOp::Quotient => [Some(route), None],
                    _ => [None; 2],
                };
                for (operand, route) in [left, right].into_iter().zip(routes) {
                    if let Some(route) = route {
                        self.sources(operand, route, found);
                    }
                }
            }
            ExprKind::Call(call) => self.sources_of_call(call, route, found),
            _ => {}
        }
    }

    fn sources_of_call(&self, call: &Call, route: Route, found: &mut Vec<(Holder, Route)>) {
        let program = self.program;
        let Some(Callee::Routine(callee)) = program.call(call.callee.id).map(|facts| facts.callee)
        else {
            return;
        };
        let callee = &program[callee];
        if !callee.span.file.is_library() {
            found.extend(
                callee
                    .result
                    .map(|result| (Holder::Variable(result), route)),
            );
        } else if let Some(container) = call.arguments.first()
            && callee
                .result
                .is_some_and(|result| !program.types.is_integer(program[result].ty))
        {
            self.sources(container, route, found);
        }
    }

    fn block(&mut self, block: &Block) {
        block.walk(&mut |statement| {
            self.statement(statement);
            for expr in statement.expressions() {
                expr.walk(&mut |part| self.expression(part));
            }
        });
    }

    fn extents(&mut self, ty: Option<&TypeExpr>) {
        for bound in ty.into_iter().flat_map(TypeExpr::bounds) {
            self.send(bound, Node::Extent, DIRECT);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let program = self.program;
        let value_of = |name: &Name| {
            program
                .variable_of(name.id)
                .map(|variable| Node::Value(Holder::Variable(variable)))
        };
        match &statement.kind {
            StmtKind::Var { group, value } => {
                self.extents(group.ty.as_ref());
                for target in group.names.iter().filter_map(value_of) {
                    if let Some(value) = value {
                        self.send(value, target, DIRECT);
                    }
                }
            }
            StmtKind::Assign { target, value } => {
                if let Some((holder, _)) = self.holder(target) {
                    self.send(value, Node::Value(holder), DIRECT);
                }
                let counter = self
                    .variable(target)
                    .filter(|id| self.loop_variables.contains(id));
                self.countdown(counter, value);
            }
            StmtKind::Return(Some(value)) => {
                if let Some(result) = program[self.routine].result {
                    self.send(value, Node::Value(Holder::Variable(result)), DIRECT);
                }
            }
            StmtKind::Call(call) => self.call(call),
            StmtKind::While(branch) => branch.condition.walk(&mut |part| {
                self.loop_variables.extend(program.variable_of(part.id));
            }),
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                ..
            } => {
                let [low, high] = if *downward { [to, from] } else { [from, to] };
                self.range(value_of(variable), low, high);
            }
            StmtKind::ForIn {
                variable,
                collection,
                ..
            } => {
                if let Some(target) = value_of(variable) {
                    self.send(collection, target, DIRECT);
                }
            }
            StmtKind::Skip
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::If { .. }
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(None)
            | StmtKind::Error => {}
        }
    }

    /// A variable runs from `low` to `high`.
    fn range(&mut self, variable: Option<Node>, low: &Expr, high: &Expr) {
        if let Some(variable) = variable {
            self.send(low, variable, DIRECT);
            self.send(high, variable, UPPER_LIMIT);
        }
        self.send(low, Node::Ordered, DIRECT);
        self.send(high, Node::Ordered, DIRECT);
        if matches!(low.kind, ExprKind::Int(_)) {
            self.send(high, Node::Extent, DIRECT);
        }
        if let (Some(low), Some(high)) = (self.variable(low), self.variable(high)) {
            self.loop_ends.push((low, high));
        }
    }

    /// Notes `counter - step`, as the next value of `counter`.
    fn countdown(&mut self, counter: Option<VarId>, next: &Expr) {
        if let ExprKind::Binary {
            op: BinaryOp::Subtract,
            left,
            ..
        } = &next.without_parens().kind
            && counter.is_some()
            && self.variable(left) == counter
        {
            self.send(next, Node::Countdown, DIRECT);
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Infinity => self.mentions_infinity = true,
            ExprKind::Index { base, index } => self.index(base, index),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Binary {
                op, left, right, ..
            } => match op {
                BinaryOp::Divide | BinaryOp::Quotient | BinaryOp::Modulo => {
                    self.send(right, Node::Divisor, DIRECT);
                }
                BinaryOp::Power => self.send(right, Node::Extent, DIRECT),
                _ if op.is_comparison() => self.comparison(*op, left, right),
                _ => {}
            },
            ExprKind::Fold(fold) => {
                for binder in &fold.binders {
                    let variable = self.program.variable_of(binder.variable.id);
                    let target = variable.map(|variable| Node::Value(Holder::Variable(variable)));
                    match (&binder.source, target) {
                        (Source::Range { from, to, .. }, _) => self.range(target, from, to),
                        (Source::Each(collection), Some(target)) => {
                            self.send(collection, target, DIRECT)
                        }
                        (Source::Each(_), None) => {}
                    }
                }
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => {}
        }
    }

    fn index(&mut self, indexed: &Expr, index: &Expr) {
        if let Some((holder, depth)) = self.holder(indexed) {
            self.send(index, Node::Index(holder, depth), DIRECT);
        }
    }

    /// In `i <= k`, `k` is of a kind with `i`: if one is an index, so is the other.
    fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) {
        let is_order = !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        if op == BinaryOp::Equal && matches!(right.kind, ExprKind::Int(0)) {
            self.send(left, Node::TestedForZero, DIRECT);
        }
        let (Some(left), Some(right)) = (self.variable(left), self.variable(right)) else {
            return;
        };
        let [left, right] = [left, right].map(|variable| Node::Value(Holder::Variable(variable)));
        let left_is_less = matches!(op, BinaryOp::Less | BinaryOp::LessEqual);
        for (from, to, is_greater) in [(left, right, !left_is_less), (right, left, left_is_less)] {
            let route = Route {
                is_compared: true,
                is_upper_limit: is_order && is_greater,
                ..DIRECT
            };
            self.graph.connect(from, to, route);
            if is_order {
                self.graph.connect(from, Node::Ordered, DIRECT);
            }
        }
    }

    fn call(&mut self, call: &Call) {
        let program = self.program;
        let Some(facts) = program.call(call.callee.id) else {
            return;
        };
        match (facts.callee, &call.arguments[..]) {
            (Callee::Builtin(Builtin::Swap), [array, one, other]) => {
                self.index(array, one);
                self.index(array, other);
            }
            (Callee::Builtin(Builtin::Sqrt), [number]) => self.send(number, Node::Extent, DIRECT),
            (Callee::Builtin(_), _) => {}
            (Callee::Routine(callee), _) if !program[callee].span.file.is_library() => {
                for (argument, &parameter) in
                    program.arguments(call).zip(&program[callee].parameters)
                {
                    self.pass(argument, parameter);
                }
            }
            (Callee::Routine(callee), [list, position]) if program[callee].name == "index" => {
                self.index(list, position);
            }
            (callee, arguments) => {
                let mut positions = 0..arguments.len();
                let changed =
                    positions.find(|&position| program.mode_at(callee, position).writes());
                if let Some((container, _)) = changed.and_then(|at| self.holder(&arguments[at])) {
                    for argument in arguments {
                        self.send(argument, Node::Value(container), DIRECT);
                    }
                }
            }
        }
    }

    fn pass(&mut self, argument: &Expr, parameter: VarId) {
        let inner = Holder::Variable(parameter);
        self.send(argument, Node::Value(inner), DIRECT);
        self.countdown(Some(parameter), argument);
        let Some((outer, depth)) = self.holder(argument) else {
            return;
        };
        for dimension in 0..MOST_DIMENSIONS {
            let index = Node::Index(outer, depth + dimension);
            self.graph
                .connect(Node::Index(inner, dimension), index, DIRECT);
        }
        if self.program.mode_of(parameter).writes() {
            self.graph
                .connect(Node::Value(inner), Node::Value(outer), DIRECT);
        }
    }
}
