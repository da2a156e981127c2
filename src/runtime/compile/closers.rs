//! The words that end a routine, a turn of a loop or an `if`, as places where the debugger can
//! pause. Each takes a tick, as a step of the library does, and so is no step of the program.

use super::builder::Builder;
use crate::runtime::code::Loop;
use crate::runtime::instruction::Instruction;
use crate::syntax::ast::Stmt;
use crate::text::Span;

impl Builder<'_> {
    pub fn pass_closer(&mut self, closer: Span) {
        if !self.unit.code.options.pauses_at_closers || !self.is_counted() {
            return;
        }
        let step = self.pending.step;
        self.start_step(closer);
        self.emit(Instruction::Nop);
        let pc = self.here() - 1;
        self.unit.code.sites[pc as usize].is_closer = true;
        self.unit.code.closers.push(pc);
        self.enter(step);
    }

    /// Ends a turn of a loop whose test is the step `test`.
    pub fn pass_end_of_turn(&mut self, statement: &Stmt, test: Span) {
        let closer = self.closer_of(statement);
        self.pass_closer(closer);
        self.unit.code.loops.push(Loop {
            span: statement.span,
            test,
            closer,
        });
    }

    /// The `od` or `fi` of a statement; an empty span at its end if it has none.
    pub fn closer_of(&self, statement: &Stmt) -> Span {
        let Span { file, end, .. } = statement.span;
        let last = statement.blocks().last();
        let start = last.map_or(end, |block| block.span.end.min(end));
        let text = self.program.sources.slice(Span::new(file, start, end));
        Span::new(file, end - text.trim_start().len() as u32, end)
    }
}
