//! Finds code that reaches into an abstract type's representation from outside its `implement`
//! block.

use rustc_hash::FxHashSet;

use crate::check::checker::Checker;
use crate::check::namespace::Space;
use crate::check::walk::visit_expressions;
use crate::check::{Program, RoutineId, Rule, Ty, TypeDefId};
use crate::syntax::ast::{Block, Expr, ExprKind, SectionKind, StmtKind};
use crate::text::{FileId, Span};

impl Checker {
    /// Warns once for each type that `routine` reaches into. A test may look inside what it tests.
    pub fn warn_of_broken_abstraction(&mut self, routine: RoutineId) {
        let program = &self.program;
        if program[routine].name.starts_with("test_") {
            return;
        }
        let mut found: Vec<(Span, TypeDefId)> = Vec::new();
        for body in program.bodies(routine) {
            for value in opened_values(program, body) {
                if value.span.file == FileId::MAIN
                    && let Some(def) =
                        program.abstract_type(program.type_of(value), SectionKind::Implement)
                    && !may_open(program, routine, value.span, def)
                {
                    found.push((value.span, def));
                }
            }
        }
        found.sort_unstable();
        let mut reported = FxHashSet::default();
        for (at, def) in found {
            if reported.insert(def) {
                self.report_broken_abstraction(at, def);
            }
        }
    }
}

/// The expressions of `body` that are used in a way that only their representation allows.
fn opened_values<'b>(program: &Program, body: &'b Block) -> Vec<&'b Expr> {
    let mut values = Vec::new();
    let is_null = |expr: &Expr| matches!(expr.kind, ExprKind::Null);
    body.walk(&mut |statement| match &statement.kind {
        StmtKind::Alloc(value) | StmtKind::Free(value) => values.push(value),
        StmtKind::Assign { target, value } if is_null(value) => values.push(target),
        StmtKind::ForIn { collection, .. } => values.push(collection),
        StmtKind::Var { .. }
        | StmtKind::Skip
        | StmtKind::Assign { .. }
        | StmtKind::Call(_)
        | StmtKind::If { .. }
        | StmtKind::While(_)
        | StmtKind::For { .. }
        | StmtKind::Unfinished
        | StmtKind::Show(_)
        | StmtKind::Return(_)
        | StmtKind::Error => {}
    });
    visit_expressions(body, &mut |expr| {
        let facts = program.node(expr.id);
        match facts.rule {
            _ if facts.ty == Some(Ty::ERROR) => {}
            Some(Rule::TupleAccess | Rule::ArrayAccess | Rule::PointerAccess) => {
                values.extend(expr.base())
            }
            Some(Rule::NumericBinary | Rule::NumericUnary) => values.extend(expr.children()),
            Some(Rule::Equality) if expr.children().any(is_null) => values.extend(expr.children()),
            _ => {}
        }
    });
    values
}

/// Whether code of `routine` written at `at` is part of the implementation of `def`.
fn may_open(program: &Program, routine: RoutineId, at: Span, def: TypeDefId) -> bool {
    let name = &program[def].name;
    let home = program.home_at(at);
    if let Some(section) = program.section(home) {
        return section.name.text.eq_ignore_ascii_case(name);
    }
    // In notes, an implementation often goes on in the fences that follow. Only a spec can tell
    // that a routine there is not one of its operations.
    let namesakes = program
        .names
        .entries(Space::Routines, &program[routine].name);
    let is_specified = namesakes.iter().any(|entry| entry.home.is_spec());
    home.fence.is_some() && (is_specified || !program.has_users_block(SectionKind::Spec, name))
}
