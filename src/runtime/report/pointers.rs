//! Null and dangling pointers, and destroyed containers.

use std::collections::BTreeSet;

use super::Reporter;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::heap::{Cell, NO_AUTHOR};
use crate::runtime::instruction::{Instruction, Pc};
use crate::text;
use crate::text::{Span, Text};

/// The most places that are named as having perhaps allocated, or perhaps freed, a cell.
const MOST_AUTHORS: usize = 3;

impl Reporter<'_> {
    pub(super) fn null(&self) -> Diagnostic {
        let pointer = self.quote(self.site.subject);
        let access = self.quote(self.site.span);
        let message = text!(
            "`{pointer}` is `null`, so there is no `{access}`",
            "`{pointer}` es `null`, así que `{access}` no existe"
        );
        self.error(Code::NullPointer, message).with_help(text!(
            "test `{pointer} != null` first, or give it a cell with `alloc`",
            "comprobá antes que `{pointer} != null`, o dale una celda con `alloc`"
        ))
    }

    pub(super) fn use_after_free(&self, cell: Cell) -> Diagnostic {
        let access = self.quote(self.blamed.span);
        let number = cell.number();
        if self.in_library || self.was_container(cell) {
            let message = text!(
                "`{access}` uses a container that has been destroyed",
                "`{access}` usa un contenedor que ya fue destruido"
            );
            return self
                .error(Code::UseAfterFree, message)
                .with_help(sharing_help());
        }
        let message = text!(
            "`{access}` is in cell @{number}, which has been freed",
            "`{access}` está en la celda @{number}, que ya fue liberada"
        );
        self.error(Code::UseAfterFree, message).with_help(text!(
            "read what you need from a cell before `free`: afterwards, every pointer to it dangles",
            "leé lo que necesites de una celda antes del `free`: después, todo puntero a ella \
             queda colgando"
        ))
    }

    /// Whether a call into the library freed the cell.
    fn was_container(&self, cell: Cell) -> bool {
        let [history] = self.machine.memory.heap.histories(cell)[..] else {
            return false;
        };
        let author = self.machine.code.instructions.get(history.freed as usize);
        matches!(author, Some(Instruction::Call { .. }))
    }

    pub(super) fn double_free(&self, cell: Cell) -> Diagnostic {
        let pointer = self.quote(self.site.subject);
        let number = cell.number();
        if self.in_library {
            let message = text!(
                "this container has already been destroyed",
                "este contenedor ya fue destruido"
            );
            return self
                .error(Code::DoubleFree, message)
                .with_help(sharing_help());
        }
        let message = text!(
            "`{pointer}` points to cell @{number}, which has already been freed",
            "`{pointer}` apunta a la celda @{number}, que ya fue liberada"
        );
        self.error(Code::DoubleFree, message).with_help(text!(
            "free each cell once, however many pointers lead to it",
            "liberá cada celda una sola vez, aunque varios punteros apunten a ella"
        ))
    }

    /// Labels the places where a freed cell was allocated and freed.
    pub(super) fn with_history(&self, mut diagnostic: Diagnostic, cell: Cell) -> Diagnostic {
        let histories = self.machine.memory.heap.histories(cell);
        let allocated = self.spans_of(histories.iter().map(|history| history.allocated));
        for &span in allocated.iter().take(MOST_AUTHORS) {
            let label = match allocated.len() {
                1 => text!("allocated here", "se reservó acá"),
                _ => text!("perhaps allocated here", "quizá se reservó acá"),
            };
            diagnostic = diagnostic.with_related(span, label);
        }
        let freed = self.spans_of(histories.iter().map(|history| history.freed));
        for &span in freed.iter().take(MOST_AUTHORS) {
            let label = match freed.len() {
                1 => text!("freed here", "se liberó acá"),
                _ => text!("perhaps freed here", "quizá se liberó acá"),
            };
            diagnostic = diagnostic.with_related(span, label);
        }
        diagnostic
    }

    fn spans_of(&self, authors: impl Iterator<Item = Pc>) -> BTreeSet<Span> {
        authors
            .filter(|&author| author != NO_AUTHOR)
            .map(|author| self.machine.code.site(author).span)
            .collect()
    }
}

fn sharing_help() -> Text {
    text!(
        "`:=` shares a container, so destroying it affects both names; `copy` makes a separate one",
        "`:=` comparte el contenedor, así que destruirlo afecta a los dos nombres; `copy` crea \
         uno aparte"
    )
}
