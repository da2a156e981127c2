//! Runs a machine in slices, so that it can be stopped and its output cannot pile up.

use std::sync::Arc;

use crate::check::{self, Program, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::runtime::{self, Code, Machine, Status};
use crate::syntax;
use crate::text::{FileId, SourceFile};

/// A few milliseconds of work.
pub(super) const SLICE: u64 = 100_000;

/// The user's files of `program`, checked again with this entry.
pub(super) fn with_entry(program: &Program, entry: String) -> Arc<Program> {
    let mut files = program.files.clone();
    files.retain(|file| file.source.id == FileId::MAIN || file.source.id.is_with());
    let entry = SourceFile::new(FileId::ENTRY, "-e", entry);
    files.push(Arc::new(syntax::parse_entry(entry)));
    Arc::new(check::check(files, check::Options::default()))
}

/// The code that starts at `root`, or the errors that prevent running it.
pub(super) fn compile(
    program: &Arc<Program>,
    root: RoutineId,
) -> Result<Arc<Code>, Vec<Diagnostic>> {
    let errors = program.blocking_errors(root);
    if !errors.is_empty() {
        return Err(errors.into_iter().cloned().collect());
    }
    runtime::compile(program, root).map_err(|error| vec![*error])
}

/// Runs `machine` until it finishes or fails; none if `stop` said to give up first.
pub(super) fn run_to_end(
    machine: &mut Machine,
    stop: &dyn Fn() -> bool,
    mut print: impl FnMut(&str),
) -> Option<()> {
    while !stop() {
        let status = machine.run(SLICE);
        print(&machine.take_output());
        if matches!(status, Status::Finished | Status::Failed) {
            return Some(());
        }
    }
    None
}
