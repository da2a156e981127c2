//! Values that are used before they are assigned.

use super::Reporter;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::instruction::Instruction;
use crate::text;

impl Reporter<'_> {
    pub(super) fn unassigned(&self) -> Diagnostic {
        let subject = self.quote(self.site.span);
        if self.site.blames_caller {
            let call = self.quote(self.blamed.span);
            let message = text!(
                "`{call}` ended without assigning its result `{subject}`",
                "`{call}` terminó sin asignar su resultado `{subject}`"
            );
            let help = text!(
                "assign `{subject}` on every path through the function",
                "asigná `{subject}` en todos los caminos de la función"
            );
            return self
                .declared(self.error(Code::Uninitialized, message))
                .with_help(help);
        }
        let message = match self.element_indices() {
            Some(indices) => text!(
                "`{subject}` is used before it has a value (the index is {indices})",
                "`{subject}` se usa antes de tener un valor (el índice es {indices})"
            ),
            None => text!(
                "`{subject}` is used before it has a value",
                "`{subject}` se usa antes de tener un valor"
            ),
        };
        self.declared(self.error(Code::Uninitialized, message)).with_help(text!(
            "variables, elements and new cells start with no value: assign one before reading it",
            "las variables, los elementos y las celdas nuevas empiezan sin valor: asignales uno \
             antes de leerlos"
        ))
    }

    /// The index of the element being read, if it is one.
    fn element_indices(&self) -> Option<String> {
        let (code, memory) = (&self.machine.code, &self.machine.memory);
        let Instruction::GetElement { array, index, .. } =
            code.instructions[self.machine.pc as usize]
        else {
            return None;
        };
        Some(self.ordinal(
            memory.register(index),
            memory.arrays.get(memory.register(array))?.shape,
        ))
    }

    pub(super) fn unassigned_part(&self) -> Diagnostic {
        let subject = self.quote(self.blamed.span);
        let message = text!(
            "`{subject}` uses an element or field that has no value yet",
            "`{subject}` usa un elemento o campo que todavía no tiene valor"
        );
        self.error(Code::Uninitialized, message)
    }
}
