//! The values that a finished run shows.

use smol_str::SmolStr;

use super::machine::{Machine, Status};
use super::memory::Value;
use super::print::MAX_PRINTED_CHARS;
use crate::check::{RoutineSyntax, VarId, VarKind};
use crate::syntax::ast::StmtKind;
use crate::text::FileId;

impl Machine {
    /// The lines that end a finished run.
    pub fn results(&self, state: bool) -> Vec<String> {
        self.result_values(state)
            .into_iter()
            .map(|(name, value)| self.result_line(name, value, MAX_PRINTED_CHARS))
            .collect()
    }

    /// The values that end a finished run: the main body's variables, if `state` asks for them or
    /// the program cannot print, and then the values that the entry shows.
    pub fn result_values(&self, state: bool) -> Vec<(Option<&SmolStr>, Value)> {
        if self.status != Status::Finished {
            return Vec::new();
        }
        let mut values = Vec::new();
        for id in self.outermost_variables() {
            if (state || self.is_shown_by_default(id))
                && let Some(value) = self.variable(0, id)
            {
                values.push((Some(&self.code.program[id].name), value));
            }
        }
        for (name, slot) in &self.code.functions[0].shown {
            values.push((name.as_ref(), self.slot_value(0, *slot)));
        }
        values
    }

    pub(super) fn result_line(
        &self,
        name: Option<&SmolStr>,
        value: Value,
        most_chars: usize,
    ) -> String {
        let text = self.show(value, most_chars);
        match name {
            Some(name) => format!("{name} = {text}"),
            None => text,
        }
    }

    /// A program with no `print` shows its variables, or only the entry's if it has an entry.
    fn is_shown_by_default(&self, variable: VarId) -> bool {
        let program = &self.code.program;
        let root = self.code.functions[0].instance.routine;
        let RoutineSyntax::Main(files) = &program[root].syntax else {
            return false;
        };
        let has_entry = files.last() == Some(&FileId::ENTRY);
        self.code.lines.is_empty() && (!has_entry || program[variable].span.file == FileId::ENTRY)
    }

    /// The variables that the root routine declares outside any inner block.
    pub(super) fn outermost_variables(&self) -> Vec<VarId> {
        let program = &self.code.program;
        let mut variables = Vec::new();
        for body in program.bodies(self.code.functions[0].instance.routine) {
            for statement in &body.statements {
                if let StmtKind::Var { group, .. } = &statement.kind {
                    let declared = group
                        .names
                        .iter()
                        .filter_map(|name| program.variable_of(name.id));
                    variables.extend(declared.filter(|&id| program[id].kind == VarKind::Local));
                }
            }
        }
        variables
    }
}
