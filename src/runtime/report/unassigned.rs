//! Values that are used before they are assigned.

use super::{LONGEST_QUOTE, Reporter, on_one_line};
use crate::check::{VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::MissedGuards;
use crate::runtime::inspect::View;
use crate::text;
use crate::text::{Span, Text};

impl Reporter<'_> {
    pub(super) fn unassigned(&self) -> Diagnostic {
        let variable = self.unassigned_variable();
        if variable.is_some_and(|id| self.machine.code.program[id].kind == VarKind::Bound) {
            return self.unfixed_bound();
        }
        let (message, help) = if self.site.blames_caller {
            self.unassigned_result()
        } else {
            self.unassigned_place(variable)
        };
        let Some(missed) = variable.and_then(|id| self.missed_guards(id)) else {
            return self
                .declared(self.error(Code::Uninitialized, message))
                .with_help(help);
        };
        let message = text!(
            "{message}, because no guard held",
            "{message}, porque no se cumplió ninguna guarda",
            message
        );
        let label = text!(
            "no guard of this `if` held",
            "no se cumplió ninguna guarda de este `if`"
        );
        self.error(
            Code::Uninitialized,
            self.with_values(message, &missed.values),
        )
        .with_related(missed.first_guard, label)
        .with_help(text!(
            "make the guards cover these values too, or end them with `otherwise ->`",
            "hacé que las guardas cubran también estos valores, o terminalas con `otherwise ->`"
        ))
    }

    /// The variable of the innermost frame that has no value, unless it is a part that has none.
    fn unassigned_variable(&self) -> Option<VarId> {
        let code = &self.machine.code;
        let name = self.site.declaration.unwrap_or(self.site.span);
        let variables = &code.function_at(self.machine.pc).variables;
        let &(id, home) = variables
            .iter()
            .find(|&&(id, _)| code.program[id].span == name)?;
        let value = self
            .machine
            .value_at(self.machine.memory.stack.base, home)?;
        (self.machine.view(value) == View::Unassigned).then_some(id)
    }

    /// The last guarded `if` of this call in which no guard held, if it would have assigned
    /// `variable`.
    fn missed_guards(&self, variable: VarId) -> Option<&MissedGuards> {
        let function = self.machine.code.function_at(self.machine.pc);
        let position = self.machine.memory.register(function.last_miss?);
        let missed = function
            .missed_guards
            .get(usize::try_from(position).ok()?)?;
        missed.unassigned.contains(&variable).then_some(missed)
    }

    fn unfixed_bound(&self) -> Diagnostic {
        let name = self.quote(self.site.span);
        let message = text!(
            "the bound `{name}` has no value: nothing in this call fixes it",
            "el límite `{name}` no tiene valor: nada lo determina en esta llamada"
        );
        self.declared(self.error(Code::Uninitialized, message)).with_help(text!(
            "a bound comes from the arguments, and `null` or an empty container has none: pass a \
             variable whose declared type has that bound",
            "un límite sale de los argumentos, y ni `null` ni un contenedor vacío lo tienen: pasá \
             una variable cuyo tipo declarado tenga ese límite"
        ))
    }

    /// The message and the help for a function that ends with no result.
    fn unassigned_result(&self) -> (Text, Text) {
        let result = self.quote(self.site.span);
        // The call that a harness makes is in no text.
        let call = match self.machine.depth() {
            1 => self.machine.call_text(0),
            _ => self.quote(self.blamed.span),
        };
        let message = text!(
            "`{call}` ended without assigning its result `{result}`",
            "`{call}` terminó sin asignar su resultado `{result}`"
        );
        let help = text!(
            "assign `{result}` on every path through the function",
            "asigná `{result}` en todos los caminos de la función"
        );
        (message, help)
    }

    /// The message and the help for a place that is read.
    fn unassigned_place(&self, variable: Option<VarId>) -> (Text, Text) {
        // A definition's datum has no text of its own at the call.
        let place = match variable {
            Some(id) => self.machine.program()[id].name.to_string(),
            None => self.quote(self.site.span),
        };
        let message = match self.with_indices_evaluated() {
            Some(element) if element != place => text!(
                "`{place}`, which is `{element}`, is used before it has a value",
                "`{place}`, que es `{element}`, se usa antes de tener un valor"
            ),
            _ => text!(
                "`{place}` is used before it has a value",
                "`{place}` se usa antes de tener un valor"
            ),
        };
        let help = text!(
            "variables, elements and new cells start with no value: assign one before reading it",
            "las variables, los elementos y las celdas nuevas empiezan sin valor: asignales uno \
             antes de leerlos"
        );
        (message, help)
    }

    /// The text of the place being read, with each index replaced by its value: `t[1, 0]`.
    fn with_indices_evaluated(&self) -> Option<String> {
        let machine = self.machine;
        let sources = &machine.code.program.sources;
        let place = self.site.span;
        let between = |start, end| sources.slice(Span::new(place.file, start, end));
        let mut text = String::new();
        let mut copied = place.start;
        for &(index, slot) in machine.code.indices.get(&machine.pc)?.iter().rev() {
            if !place.contains(index) || index.start < copied {
                return None;
            }
            text += between(copied, index.start);
            text += &machine.show(
                machine.slot_value(machine.memory.stack.base, slot),
                LONGEST_QUOTE,
            );
            copied = index.end;
        }
        text += between(copied, place.end);
        Some(on_one_line(&text))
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
