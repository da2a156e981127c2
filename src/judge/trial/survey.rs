//! What the text of the routines under trial says before any of them runs.

use crate::check::{Builtin, Callee, Definition, NodeFacts, Program, RoutineId, Ty};
use crate::inputs::{Header, Scalar, implemented_type, is_recursive, reachable_routines};
use crate::syntax::ast::{ContractKind, Expr, ExprKind, Section, Stmt, StmtKind};
use crate::text;
use crate::text::{FileId, Span, Text};

fn reachable(program: &Program, roots: &[RoutineId]) -> Vec<RoutineId> {
    let mut routines: Vec<RoutineId> = roots
        .iter()
        .flat_map(|&root| reachable_routines(program, root))
        .collect();
    routines.sort_unstable();
    routines.dedup();
    routines
}

fn statements<'p>(program: &'p Program, roots: &[RoutineId]) -> Vec<&'p Stmt> {
    let mut statements = Vec::new();
    for routine in reachable(program, roots) {
        for body in program.bodies(routine) {
            body.walk(&mut |statement| statements.push(statement));
        }
    }
    statements
}

/// The promises in the program that a run of these routines is held to.
pub(super) fn contracts(program: &Program, roots: &[RoutineId]) -> Vec<Text> {
    let has = |kind| {
        let mut contracts = roots.iter().flat_map(|&root| &program[root].contracts);
        contracts.any(|contract| contract.kind == kind)
    };
    let statements = statements(program, roots);
    let in_loop = |kind| {
        let mut contracts = statements
            .iter()
            .flat_map(|statement| program.loop_contracts(statement.id));
        contracts.any(|contract| contract.kind == kind)
    };
    let asserts = |statement: &&Stmt| match &statement.kind {
        StmtKind::Call(call) => program
            .call(call.callee.id)
            .is_some_and(|facts| facts.callee == Callee::Builtin(Builtin::Assert)),
        _ => false,
    };
    let kinds = [
        (has(ContractKind::Post), text!("its Post", "su Post")),
        (
            has(ContractKind::Invariant) || in_loop(ContractKind::Invariant),
            text!("its invariants", "sus invariantes"),
        ),
        (
            in_loop(ContractKind::Variant),
            text!("its variants", "sus cotas"),
        ),
        (
            statements.iter().any(asserts),
            text!("its assertions", "sus aserciones"),
        ),
    ];
    kinds
        .into_iter()
        .filter_map(|(is_there, name)| is_there.then_some(name))
        .collect()
}

/// Whether `at` is a call of `error` in the routine's own text.
pub(super) fn calls_error_at(program: &Program, routine: RoutineId, at: Span) -> bool {
    let is_own = program
        .declaration(routine)
        .is_some_and(|decl| decl.span.contains(at));
    let is_error = |node: &NodeFacts| {
        node.span.start == at.start && node.definition == Some(Definition::Builtin(Builtin::Error))
    };
    is_own && program.nodes_of(at.file).iter().any(is_error)
}

/// The numbers and characters that the routines and their contracts mention.
pub(super) fn constants(program: &Program, roots: &[RoutineId]) -> Vec<(Scalar, i64)> {
    let contracts = roots.iter().flat_map(|&root| &program[root].contracts);
    let mut expressions: Vec<&Expr> = contracts.map(|contract| &contract.condition).collect();
    expressions.extend(
        statements(program, roots)
            .into_iter()
            .flat_map(Stmt::expressions),
    );
    let mut constants = Vec::new();
    for expr in expressions {
        expr.walk(&mut |part| note_constant(program, part, &mut constants));
    }
    constants
}

fn note_constant(program: &Program, expr: &Expr, constants: &mut Vec<(Scalar, i64)>) {
    let mut note = |constant| {
        if !constants.contains(&constant) {
            constants.push(constant);
        }
    };
    match (&expr.kind, program.node(expr.id).definition) {
        (ExprKind::Int(value), _) => note((Scalar::Int, *value)),
        (ExprKind::Unary { operand, .. }, _) if let ExprKind::Int(value) = operand.kind => {
            note((Scalar::Int, -value))
        }
        (ExprKind::Real(value), _) => note((Scalar::Real, (2.0 * value) as i64)),
        (ExprKind::Char(character), _) => note((Scalar::Char, *character as i64)),
        (ExprKind::String(text), _) => {
            for character in text.chars() {
                note((Scalar::Char, character as i64));
            }
        }
        (_, Some(Definition::Constant(constant))) => {
            note_constant(program, &program[constant].value, constants)
        }
        _ => {}
    }
}

/// Whether the routines have a `while` or a recursion. With neither, every call ends.
pub(super) fn can_be_endless(program: &Program, roots: &[RoutineId]) -> bool {
    let is_while = |statement: &&Stmt| matches!(statement.kind, StmtKind::While(_));
    statements(program, roots).iter().any(is_while)
        || reachable(program, roots)
            .iter()
            .any(|&routine| is_recursive(program, routine))
}

/// Whether a routine passes its own result to itself, as Ackermann's function does. The work may
/// then leap from a few steps to more than any limit.
pub(super) fn has_nested_recursion(program: &Program, routine: RoutineId) -> bool {
    let calls_it = |expr: &Expr| match &expr.kind {
        ExprKind::Call(call) => {
            let callee = program
                .call(call.callee.id)
                .and_then(|facts| facts.callee.routine());
            callee.is_some_and(|callee| program[callee].span == program[routine].span)
        }
        _ => false,
    };
    let mut is_nested = false;
    for expr in statements(program, &[routine])
        .into_iter()
        .flat_map(Stmt::expressions)
    {
        expr.walk(&mut |part| is_nested |= calls_it(part) && part.children().any(calls_it));
    }
    is_nested
}

/// The lines of the main file, in these routines and their helpers, on which no step ran.
pub(super) fn unreached_lines(
    program: &Program,
    roots: &[RoutineId],
    coverage: &[(Span, bool)],
) -> Vec<u32> {
    let Some(file) = program.sources.get(FileId::MAIN) else {
        return Vec::new();
    };
    let section_of =
        |routine: RoutineId| program.declaration(routine).and_then(|decl| decl.section);
    // The operations of an abstract type are no helpers of the routines that use it.
    let is_own = |&routine: &RoutineId| {
        let section = section_of(routine);
        section.is_none() || roots.iter().any(|&root| section_of(root) == section)
    };
    let own = reachable(program, roots).into_iter().filter(is_own);
    let texts: Vec<Span> = own
        .filter_map(|routine| Some(program.declaration(routine)?.span))
        .collect();
    let is_counted =
        |step: Span| step.file == FileId::MAIN && texts.iter().any(|text| text.contains(step));
    let lines = |wanted: bool| {
        let steps = coverage
            .iter()
            .filter(move |&&(step, is_reached)| is_reached == wanted && is_counted(step));
        steps.map(|(step, _)| file.lines.line_of(step.start) + 1)
    };
    let reached: Vec<u32> = lines(true).collect();
    let mut unreached: Vec<u32> = lines(false)
        .filter(|line| !reached.contains(line))
        .collect();
    unreached.dedup();
    unreached
}

/// An implemented type that keeps its elements in an array.
pub(super) struct BoundedType {
    pub(super) name: String,
    pub(super) capacity: usize,
    /// The `implement` block.
    pub(super) block: Span,
}

/// The bounded types whose operations the routines call from outside.
pub(super) fn bounded_types(program: &Program, roots: &[RoutineId]) -> Vec<BoundedType> {
    let called = reachable(program, roots);
    let is_used = |block: &&Section| {
        let is_inside = |&routine: &RoutineId| block.span.contains(program[routine].span);
        called.iter().any(is_inside) && !roots.iter().any(is_inside)
    };
    let bounded = |block: &Section| {
        let definition = implemented_type(program, block.name.span)?;
        Some(BoundedType {
            name: block.name.text.to_string(),
            capacity: Header::of_type(program, definition, Ty::INT).types[0].capacity?,
            block: block.span,
        })
    };
    let blocks = program.files.iter().flat_map(|file| &file.sections);
    blocks.filter(is_used).filter_map(bounded).collect()
}
