//! Tells the comparisons between elements, which the course counts, from those between indices.
//!
//! An element is whatever is read from an array, a container or a cell. So is a variable that may
//! be given one, such as a pivot, or the parameter of a routine that compares two.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use crate::check::{Adjustment, Builtin, Callee, Definition, Program, Ty, TypeKind, VarId};
use crate::syntax::ast::{self, Call, Expr, ExprKind, Name, Stmt, StmtKind};

/// The place that a value comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Element,
    Variable(VarId),
}

impl Builder<'_> {
    pub fn count_comparison(&mut self, operands: [&Expr; 2]) {
        self.count(|tally| &mut tally.comparisons);
        self.count_element_comparison(operands);
    }

    pub fn count_element_comparison(&mut self, operands: [&Expr; 2]) {
        if self.is_counted() && operands.iter().any(|operand| self.is_element(operand)) {
            self.count(|tally| &mut tally.element_comparisons);
        }
    }

    fn is_element(&self, expr: &Expr) -> bool {
        let program = self.program;
        let holders = self.unit.element_holders.get_or_init(|| holders(program));
        let mut sources = Vec::new();
        add_sources(program, expr, &mut sources);
        let is_element = |source| match source {
            Source::Element => true,
            Source::Variable(variable) => holders.contains(&variable),
        };
        let is_link = program.types.pointee(self.adjusted_type(expr)).is_some();
        !is_link && sources.into_iter().any(is_element)
    }
}

/// The variables that may be given an element.
fn holders(program: &Program) -> FxHashSet<VarId> {
    let mut flows = Flows {
        program,
        targets: FxHashMap::default(),
    };
    for routine in program.routine_ids() {
        if !program[routine].span.file.is_library() {
            for body in program.bodies(routine) {
                body.walk(&mut |statement| flows.statement(statement, program[routine].result));
            }
        }
    }
    let mut holders = FxHashSet::default();
    let mut pending = vec![Source::Element];
    while let Some(source) = pending.pop() {
        for target in flows.targets.remove(&source).unwrap_or_default() {
            holders.insert(target);
            pending.push(Source::Variable(target));
        }
    }
    holders
}

/// The variables that each source gives its value to.
struct Flows<'p> {
    program: &'p Program,
    targets: FxHashMap<Source, Vec<VarId>>,
}

impl Flows<'_> {
    fn statement(&mut self, statement: &Stmt, result: Option<VarId>) {
        let program = self.program;
        for expr in statement.expressions() {
            expr.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind {
                    self.call(call);
                } else if let ExprKind::Fold(fold) = &part.kind {
                    for binder in &fold.binders {
                        if let ast::Source::Each(collection) = &binder.source {
                            self.visit(collection, &binder.variable);
                        }
                    }
                }
            });
        }
        match &statement.kind {
            StmtKind::Var { group, value } => {
                for (name, value) in group.names.iter().zip(value.iter().cycle()) {
                    self.give(value, program.variable_of(name.id));
                }
            }
            StmtKind::Assign { target, value } => self.give(value, program.variable_of(target.id)),
            StmtKind::Call(call) => self.call(call),
            StmtKind::ForIn {
                variable,
                collection,
                ..
            } => self.visit(collection, variable),
            StmtKind::Return(Some(value)) => self.give(value, result),
            StmtKind::Skip
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::If { .. }
            | StmtKind::While(_)
            | StmtKind::For { .. }
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(None)
            | StmtKind::Error => {}
        }
    }

    fn visit(&mut self, collection: &Expr, variable: &Name) {
        let named = self.program.node(collection.without_parens().id).definition;
        if !matches!(named, Some(Definition::Type(_))) {
            self.connect(Source::Element, self.program.variable_of(variable.id));
        }
    }

    fn call(&mut self, call: &Call) {
        let program = self.program;
        let facts = program.call(call.callee.id);
        let Some(routine) = facts.and_then(|facts| facts.callee.routine()) else {
            return;
        };
        for (argument, &parameter) in program.arguments(call).zip(&program[routine].parameters) {
            self.give(argument, Some(parameter));
            if program.mode_of(parameter).writes() {
                let given = program.variable_of(argument.id);
                self.connect(Source::Variable(parameter), given);
            }
        }
    }

    fn give(&mut self, value: &Expr, target: Option<VarId>) {
        let mut sources = Vec::new();
        add_sources(self.program, value, &mut sources);
        for source in sources {
            self.connect(source, target);
        }
    }

    fn connect(&mut self, source: Source, target: Option<VarId>) {
        self.targets.entry(source).or_default().extend(target);
    }
}

fn add_sources(program: &Program, expr: &Expr, sources: &mut Vec<Source>) {
    let follows_pointer = program.node(expr.id).adjustment == Adjustment::Deref;
    if follows_pointer || is_generic(program, program.type_of(expr)) {
        sources.push(Source::Element);
        return;
    }
    match &expr.kind {
        ExprKind::Index { .. } | ExprKind::Deref(_) | ExprKind::Field { arrow: true, .. } => {
            sources.push(Source::Element);
            return;
        }
        ExprKind::Name(_) => sources.extend(program.variable_of(expr.id).map(Source::Variable)),
        ExprKind::Binary { op, .. } if op.is_comparison() => return,
        ExprKind::Call(call) => match program.call(call.callee.id).map(|facts| facts.callee) {
            Some(Callee::Routine(routine)) => {
                sources.extend(program[routine].result.map(|result| {
                    if is_generic(program, program[result].ty) {
                        Source::Element
                    } else {
                        Source::Variable(result)
                    }
                }));
                return;
            }
            Some(Callee::Builtin(Builtin::Length)) | None => return,
            Some(Callee::Builtin(_)) => {}
        },
        ExprKind::Fold(fold) => return add_sources(program, &fold.term, sources),
        // Any other expression is made from its operands.
        _ => {}
    }
    for operand in expr.children() {
        add_sources(program, operand, sources);
    }
}

fn is_generic(program: &Program, ty: Ty) -> bool {
    matches!(program.types.kind(ty), TypeKind::Param(_))
}
