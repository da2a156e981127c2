//! The choice of the routine that a run starts.

use super::checker::{Checker, Scope};
use super::namespace::Home;
use super::{Callee, Definition, RoutineId, RoutineSyntax};
use crate::syntax::ast::{File, RoutineKind, StmtKind};
use crate::text::{FileId, Span};

fn has_main_body(file: &File) -> bool {
    file.body
        .statements
        .iter()
        .any(|statement| !matches!(statement.kind, StmtKind::Error))
}

impl Checker {
    /// Makes a routine of the main bodies, in which an entry takes the place of the main file's.
    pub fn choose_start(&mut self) {
        let has_entry = self.program.file(FileId::ENTRY).is_some();
        let mut files = Vec::new();
        let mut any_has_body = false;
        let mut user_has_body = has_entry;
        for file in &self.program.files {
            let id = file.source.id;
            if id.is_library() || (has_entry && id == FileId::MAIN) {
                continue;
            }
            files.push(id);
            if has_main_body(file) {
                any_has_body = true;
                user_has_body |= !id.is_with();
            }
        }
        let main_body = self.new_main(files);
        self.program.start = match self.main_procedure() {
            Some(procedure) if !user_has_body => Some(procedure),
            _ if user_has_body || any_has_body => Some(main_body),
            _ => None,
        };
    }

    fn main_procedure(&self) -> Option<RoutineId> {
        let from_outside = Home {
            file: FileId::ENTRY,
            ..Home::default()
        };
        let callees = self.program.callees("main", from_outside);
        callees.into_iter().filter_map(Callee::routine).find(|&id| {
            self.program[id].kind == RoutineKind::Procedure
                && self.program[id].parameters.is_empty()
        })
    }

    pub fn new_main(&mut self, files: Vec<FileId>) -> RoutineId {
        let span = Span::new(files.last().copied().unwrap_or_default(), 0, 0);
        let syntax = RoutineSyntax::Main(files);
        let routine = self.new_routine("main", RoutineKind::Procedure, syntax, span);
        let scope = Scope::new(self.program.home_at(span), Definition::Routine(routine));
        self.headers.insert(routine, scope);
        routine
    }
}
