//! Names, types, bounds and the use of variables. The result is a [`Program`]: tables that hover,
//! derivations and the compiler read, so that none of them works out a type again.

// The result.
mod container;
mod display;
mod facts;
mod namespace;
mod program;
mod queries;
mod types;

// The machinery.
mod bounds;
mod checker;
mod checkpoint;
mod constraints;
mod repeats;
mod report;
mod rewrite;
mod unify;
mod unknowns;
mod walk;

// Declarations, in the order that they are checked.
mod collect;
mod declarations;
mod header;
mod infer;
mod lower;
mod recursive_types;
mod start;

// Bodies.
mod builtin;
mod call;
mod coerce;
mod definitions;
mod expr;
mod folds;
mod implicit;
mod instance;
mod linked;
mod literal;
mod operators;
mod overload;
mod place;
mod reread;
mod stmt;

// The checks that need every type to be known.
mod contracts;
mod spec;
mod strict;
mod usage;

use std::sync::Arc;

pub use bounds::fold;
pub use container::Container;
pub use facts::{Adjustment, Builtin, CallFacts, Callee, Definition, Fixed, NodeFacts, Rule};
pub use program::{
    Constant, ConstantId, Constraint, Contract, Field, Program, Routine, RoutineId, RoutineSyntax,
    Snapshot, TypeDef, TypeDefId, TypeDefKind, TypeParam, TypeParamId, VarId, VarKind, Variable,
};
pub use types::{ArrayType, Bound, BoundKind, MAX_TYPE_SIZE, Ty, TypeKind, Types};
pub use usage::VariableUse;

use self::checker::{Checker, Progress, Scope};
use crate::diagnostic::{Code, Severity};
use crate::library;
use crate::syntax::ast::File;
use crate::text::{FileId, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Follow Gobbi's chapter to the letter.
    pub strict: bool,
}

/// Checks the `--with` files, the main file and the entry, if any, as one program with the library.
pub fn check(files: Vec<Arc<File>>, options: Options) -> Program {
    let mut program = Program {
        strict: options.strict,
        ..Program::default()
    };
    let provided = library::files().iter().chain([implicit::file()]);
    for file in provided.cloned().chain(files) {
        program.add_file(file);
    }
    let from_parser = program.diagnostics.len();
    let mut checker = Checker::new(program);
    checker.collect();
    checker.check_declarations();
    checker.choose_start();
    checker.check_bodies();
    let specified = checker.check_implementations();
    checker.check_contracts(&specified);
    checker.check_definitions_as_written();
    checker.settle_tables();
    checker.discharge_obligations(|_| true);
    checker.check_usage();
    checker.require_a_routine();
    checker.offer_declarations();
    checker.program.forget_findings_in_garbled_text(from_parser);
    checker.merge_repeats(from_parser);
    let mut program = checker.program;
    program
        .diagnostics
        .sort_by_key(|found| (found.span.file, found.span.start));
    program
}

/// Checks `probe`, a file with id `FileId::PROBE`, as if it stood at the start of `at` in
/// `routine`.
///
/// The result keeps every id and handle of `program`. Its `start` is a new routine whose body is
/// the probe, and which names the variables and type variables of `routine`.
pub fn check_probe(program: &Program, routine: RoutineId, at: Span, probe: Arc<File>) -> Program {
    let mut checker = Checker::new(program.clone());
    checker.program.add_file(Arc::clone(&probe));
    let types = program.type_def_ids().map(Definition::Type);
    let constants = program.constant_ids().map(Definition::Constant);
    let routines = program.routine_ids().map(Definition::Routine);
    for definition in types.chain(constants).chain(routines) {
        checker.progress.insert(definition, Progress::Finished);
    }

    let start = checker.new_main(vec![FileId::PROBE]);
    let mut scope = Scope::new(program.home_at(at), Definition::Routine(start));
    scope.type_params.clone_from(&program[routine].type_params);
    scope.variables = program
        .visible_variables(routine, at)
        .into_iter()
        .map(|id| (program[id].name.clone(), id))
        .collect();
    checker.program.strict = false;
    checker.within(scope, |checker| checker.check_block(start, &probe.body));
    checker.program.start = Some(start);
    checker.settle_tables();
    checker.discharge_obligations(|call| call.file == FileId::PROBE);
    checker.program
}

impl Program {
    fn add_file(&mut self, file: Arc<File>) {
        self.sources.insert(Arc::clone(&file.source));
        for mut found in file.diagnostics.iter().cloned() {
            if self.strict && matches!(found.code, Code::AssignWithEquals | Code::WrongCloser) {
                found.severity = Severity::Error;
            }
            self.diagnostics.push(found);
        }
        let index = file.source.id.index();
        self.nodes
            .resize(self.nodes.len().max(index + 1), Vec::new());
        self.nodes[index] = vec![NodeFacts::default(); file.node_count as usize];
        self.files.push(file);
    }

    /// A finding in a statement with a syntax error is most often that error again, so it is
    /// dropped.
    fn forget_findings_in_garbled_text(&mut self, from_parser: usize) {
        let mut garbled: Vec<Span> = self
            .files
            .iter()
            .flat_map(|file| &file.garbled)
            .copied()
            .collect();
        garbled.sort_unstable();
        garbled.dedup_by(|later, earlier| earlier.contains(*later));
        let mut findings = self.diagnostics.split_off(from_parser);
        findings.retain(|found| {
            let before = garbled.partition_point(|span| span.at_start() <= found.span.at_start());
            !garbled[..before]
                .last()
                .is_some_and(|span| span.contains(found.span))
        });
        self.diagnostics.append(&mut findings);
    }
}
