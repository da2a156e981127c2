//! Named constants.
//!
//! A constant is worked out once and then shared. But a container is a handle, through which a
//! variable could change it, so a mention that may keep the handle gets a container of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::aliasing::may_hold;
use super::builder::Builder;
use crate::check::{Builtin, Callee, ConstantId, Container, Definition, Program, Ty, VarId};
use crate::runtime::code::Slot;
use crate::syntax::ast::{Call, Expr, ExprKind, NodeId, Stmt, StmtKind};

impl Builder<'_> {
    pub fn named_constant(&mut self, mention: &Expr, constant: ConstantId, result: Slot) {
        let value = &self.program[constant].value;
        let shape = self.shape_of(value);
        if self.constant_word(value).is_some() && self.is_real(shape) == self.is_real(result.shape)
        {
            self.value_into(value, result.register);
        } else if self.layout(shape).has_pointers && !self.is_harmless(mention) {
            self.compute_constant(value, result);
        } else {
            self.once(constant.0, result, |this| {
                this.compute_constant(value, result)
            });
        }
    }

    fn compute_constant(&mut self, value: &Expr, result: Slot) {
        // Like a contract, this is no part of the statement that happens to need the constant.
        let in_contract = std::mem::replace(&mut self.in_contract, true);
        let src = self.operand_as(value, result.shape);
        self.copy_registers(result.register, src, result.shape);
        self.in_contract = in_contract;
    }

    fn is_harmless(&self, mention: &Expr) -> bool {
        let harmless = &self.unit.harmless_mentions;
        harmless
            .get_or_init(|| Uses::of(self.program).harmless_mentions())
            .contains(&mention.id)
    }
}

/// The fate of an expression's value.
#[derive(Clone, Copy)]
enum Use {
    /// The value is looked at, and no handle in it is kept.
    Inspected,
    Passed(VarId),
    Kept,
}

/// The uses of every constant and variable in a program.
struct Uses<'p> {
    program: &'p Program,
    constants: Vec<(NodeId, Use)>,
    kept: Vec<VarId>,
    /// For each parameter, the variables that are passed to it.
    sources: FxHashMap<VarId, Vec<VarId>>,
}

impl Uses<'_> {
    fn of(program: &Program) -> Uses<'_> {
        let mut uses = Uses {
            program,
            constants: Vec::new(),
            kept: Vec::new(),
            sources: FxHashMap::default(),
        };
        for routine in program.routine_ids() {
            for body in program.bodies(routine) {
                body.walk(&mut |statement| uses.statement(statement));
            }
            for contract in &program[routine].contracts {
                uses.expression(&contract.condition, Use::Inspected);
            }
        }
        uses
    }

    fn harmless_mentions(mut self) -> FxHashSet<NodeId> {
        let mut kept = FxHashSet::default();
        while let Some(variable) = self.kept.pop() {
            if kept.insert(variable) {
                self.kept
                    .extend(self.sources.remove(&variable).unwrap_or_default());
            }
        }
        self.constants.retain(|(_, usage)| match usage {
            Use::Inspected => true,
            Use::Passed(parameter) => !kept.contains(parameter),
            Use::Kept => false,
        });
        self.constants
            .into_iter()
            .map(|(mention, _)| mention)
            .collect()
    }

    fn statement(&mut self, statement: &Stmt) {
        if let StmtKind::Call(call) = &statement.kind {
            self.call(call);
        } else if let StmtKind::ForIn {
            variable,
            collection,
            ..
        } = &statement.kind
        {
            // The loop's variable gets the elements, as a parameter gets its argument.
            let variable = self.program.variable_of(variable.id);
            self.expression(collection, variable.map_or(Use::Kept, Use::Passed));
        } else {
            for expr in statement.expressions() {
                self.expression(expr, Use::Kept);
            }
        }
    }

    fn expression(&mut self, expr: &Expr, mut usage: Use) {
        if !may_hold_handles(self.program, self.program.type_of(expr)) {
            usage = Use::Inspected;
        }
        match &expr.kind {
            ExprKind::Name(_) => self.name(expr.id, usage),
            ExprKind::Call(call) => self.call(call),
            // The variables of a fold get the elements, and may pass them on.
            ExprKind::Fold(fold) => {
                for part in fold.parts() {
                    self.expression(part, Use::Kept);
                }
            }
            ExprKind::Unary { .. } | ExprKind::Binary { .. } => {
                for operand in expr.children() {
                    self.expression(operand, Use::Inspected);
                }
            }
            ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_) => {
                for part in expr.children() {
                    self.expression(part, usage);
                }
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Placeholder
            | ExprKind::Unfinished
            | ExprKind::Error => {}
        }
    }

    fn name(&mut self, name: NodeId, usage: Use) {
        match (self.program.node(name).definition, usage) {
            (Some(Definition::Constant(_)), _) => self.constants.push((name, usage)),
            (Some(Definition::Variable(variable)), Use::Kept) => self.kept.push(variable),
            (Some(Definition::Variable(variable)), Use::Passed(parameter)) => {
                self.sources.entry(parameter).or_default().push(variable);
            }
            _ => {}
        }
    }

    fn call(&mut self, call: &Call) {
        let callee = self.program.call(call.callee.id).map(|facts| facts.callee);
        for (position, argument) in self.program.arguments(call).enumerate() {
            let usage = callee.map_or(Use::Kept, |callee| self.use_by(callee, position, argument));
            self.expression(argument, usage);
        }
    }

    fn use_by(&self, callee: Callee, position: usize, argument: &Expr) -> Use {
        let program = self.program;
        let routine = match callee {
            _ if program.mode_at(callee, position).writes() => return Use::Kept,
            Callee::Builtin(Builtin::Print) => return Use::Inspected,
            Callee::Builtin(_) => return Use::Kept,
            Callee::Routine(routine) => &program[routine],
        };
        let Some(&parameter) = routine.parameters.get(position) else {
            return Use::Kept;
        };
        if !routine.span.file.is_library() {
            return Use::Passed(parameter);
        }
        // The library keeps the elements that it is given, and shares nothing else but subtrees.
        let is_element = program.container(program[parameter].ty).is_none();
        match program.container(program.type_of(argument)) {
            Some((kind, &[element]))
                if !is_element
                    && kind != Container::Tree
                    && !may_hold_handles(program, element) =>
            {
                Use::Inspected
            }
            _ => Use::Kept,
        }
    }
}

/// Whether a value of type `ty` may hold a container. A pointer in a constant is always `null`.
fn may_hold_handles(program: &Program, ty: Ty) -> bool {
    let is_container = |ty| program.container(ty).is_some();
    may_hold(program, ty, is_container)
}
