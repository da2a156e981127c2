//! Runs that pass a limit.

use super::Reporter;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::compare::MAX_VALUE_DEPTH;
use crate::runtime::heap::MAX_CELLS;
use crate::runtime::machine::Limits;
use crate::text;
use crate::text::Span;

impl Reporter<'_> {
    pub(super) fn stack_overflow(&self) -> Diagnostic {
        self.machine
            .limits
            .out_of_frames(self.site.span)
            .with_help(text!(
                "check that the recursion has a base case, and that each call gets closer to it",
                "revisá que la recursión tenga un caso base, y que cada llamada se acerque a él"
            ))
    }

    pub(super) fn step_limit(&self) -> Diagnostic {
        self.machine
            .limits
            .out_of_steps(self.site.span)
            .with_help(text!(
                "look for a loop whose condition never becomes false",
                "buscá un ciclo cuya condición nunca se vuelva falsa"
            ))
    }

    pub(super) fn memory_limit(&self, wanted: u128) -> Diagnostic {
        let memory = &self.machine.memory;
        let limit = bytes_text(memory.limit as u128);
        let size = bytes_text(wanted);
        let cells = self.machine.live_count();
        if wanted > memory.limit as u128 {
            let message = text!(
                "this needs {size} of memory, and the limit is {limit}",
                "esto necesita {size} de memoria, y el máximo es {limit}"
            );
            return self.error(Code::MemoryLimit, message);
        }
        let diagnostic = self.machine.limits.out_of_memory(self.site.span);
        if memory.heap.bytes() < memory.bytes() / 2 {
            return diagnostic;
        }
        diagnostic.with_help(text!(
            "{cells} cells are allocated: look for a loop that never ends, or that never frees \
             them",
            "hay {cells} celdas reservadas: buscá un ciclo que no termina, o que nunca las libera"
        ))
    }

    pub(super) fn too_many_cells(&self) -> Diagnostic {
        let message = text!(
            "one run can allocate at most {MAX_CELLS} cells",
            "una ejecución puede reservar a lo sumo {MAX_CELLS} celdas"
        );
        self.error(Code::MemoryLimit, message)
    }

    pub(super) fn too_deep(&self) -> Diagnostic {
        let message = text!(
            "these values cannot be compared: they nest more than {MAX_VALUE_DEPTH} levels deep, \
             or hold themselves",
            "no se pueden comparar estos valores: anidan más de {MAX_VALUE_DEPTH} niveles, o se \
             contienen a sí mismos"
        );
        self.error(Code::StackOverflow, message)
    }
}

/// The error for passing each limit, which is the same in every language.
impl Limits {
    pub fn out_of_frames(&self, span: Span) -> Diagnostic {
        let frames = self.frames;
        let message = text!(
            "too many calls in progress: the limit is {frames}",
            "demasiadas llamadas en curso: el máximo es {frames}"
        );
        Diagnostic::error(Code::StackOverflow, span, message)
    }

    pub fn out_of_steps(&self, span: Span) -> Diagnostic {
        let steps = self.steps.unwrap_or_default();
        let message = text!(
            "the run has not ended after {steps} steps",
            "la ejecución no terminó después de {steps} pasos"
        );
        Diagnostic::error(Code::StepLimit, span, message)
    }

    pub fn out_of_memory(&self, span: Span) -> Diagnostic {
        let limit = bytes_text(self.memory as u128);
        let message = text!(
            "the program has run out of memory: the limit is {limit}",
            "el programa se quedó sin memoria: el máximo es {limit}"
        );
        Diagnostic::error(Code::MemoryLimit, span, message)
    }
}

fn bytes_text(bytes: u128) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let unit = bytes.max(1).ilog(1024) as usize;
    let Some(name) = UNITS.get(unit) else {
        return "> 1024 EiB".to_owned();
    };
    let amount = format!("{:.1}", bytes as f64 / 1024_f64.powi(unit as i32));
    format!("{} {name}", amount.trim_end_matches(".0"))
}
