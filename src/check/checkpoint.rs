//! Attempts that can be taken back.

use super::checker::Checker;
use super::unknowns::Snapshot;
use crate::text::FileId;

/// A point to which everything that checking adds can be taken back.
pub(super) struct Checkpoint {
    unknowns: Snapshot,
    pub diagnostics: usize,
    obligations: usize,
    unsettled_nodes: usize,
    unsettled_calls: usize,
    variables: usize,
    routines: usize,
    generated_nodes: usize,
}

impl Checker {
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            unknowns: self.unknowns.snapshot(),
            diagnostics: self.program.diagnostics.len(),
            obligations: self.obligations.len(),
            unsettled_nodes: self.unsettled_nodes.len(),
            unsettled_calls: self.unsettled_calls.len(),
            variables: self.program.variables.len(),
            routines: self.program.routines.len(),
            generated_nodes: self.program.nodes_of(FileId::GENERATED).len(),
        }
    }

    pub fn commit(&mut self, checkpoint: Checkpoint) {
        self.unknowns.commit(checkpoint.unknowns);
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.unknowns.roll_back(checkpoint.unknowns);
        self.program.diagnostics.truncate(checkpoint.diagnostics);
        self.obligations.truncate(checkpoint.obligations);
        self.unsettled_nodes.truncate(checkpoint.unsettled_nodes);
        for call in self.unsettled_calls.drain(checkpoint.unsettled_calls..) {
            self.program.calls.remove(&call);
        }
        self.program.variables.truncate(checkpoint.variables);
        self.program.routines.truncate(checkpoint.routines);
        self.program.nodes[FileId::GENERATED.index()].truncate(checkpoint.generated_nodes);
    }

    /// Runs `attempt` for its answer alone, and takes back all that it did.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Checker) -> T) -> T {
        let checkpoint = self.checkpoint();
        let answer = attempt(self);
        self.roll_back(checkpoint);
        answer
    }
}
