//! Puts a fault into words: what happened, with which values, and through which calls.

use super::arithmetic::{Operation, Problem};
use super::code::Site;
use super::compare::MAX_VALUE_DEPTH;
use super::fault::{Fault, Range};
use super::heap::{Cell, MAX_CELLS, NO_AUTHOR};
use super::instruction::{Instruction, Pc};
use super::machine::{Limits, Machine};
use super::print::{integer_text, real_text};
use super::shape::{Kind, ShapeId};
use super::word::Word;
use crate::check::{RoutineSyntax, Ty};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::BinaryOp;
use crate::text;
use crate::text::{Span, Text, abridge_to};

const LONGEST_QUOTE: usize = 60;
const LONGEST_VALUE: usize = 200;
const LONGEST_ARGUMENT: usize = 24;
/// How many of the innermost and of the outermost lines of a call stack are shown.
const STACK_ENDS: (usize, usize) = (7, 3);

impl Machine {
    pub(super) fn report(&self, fault: Fault) -> Diagnostic {
        let site = self.code.site(self.pc);
        let mut frame = self.depth() - 1;
        frame -= usize::from(site.blames_caller && frame > 0);
        while frame > 0 && self.code.site(self.pc_of(frame)).span.file.is_library() {
            frame -= 1;
        }
        let blamed = self.code.site(self.pc_of(frame));
        let scene = Scene {
            machine: self,
            site,
            blamed,
            in_library: site.span.file.is_library(),
        };
        let mut diagnostic = scene.describe(fault);
        diagnostic.span = if matches!(fault, Fault::StepLimit) {
            blamed.step
        } else {
            blamed.span
        };
        diagnostic
            .related
            .retain(|label| !label.span.file.is_library());
        diagnostic
            .help
            .extend(self.call_stack(frame + usize::from(site.blames_caller && !scene.in_library)));
        diagnostic
    }

    /// The calls up to `innermost`, with those made again and again from one place folded into a line.
    fn call_stack(&self, innermost: usize) -> Option<Text> {
        let frames: Vec<usize> = (0..=innermost.min(self.depth() - 1)).rev().collect();
        let runs: Vec<&[usize]> = frames
            .chunk_by(|&inner, &outer| self.pc_of(inner) == self.pc_of(outer))
            .collect();
        let left_out = STACK_ENDS.0..runs.len().saturating_sub(STACK_ENDS.1);
        let mut lines = vec![text!(
            "call stack, latest first:",
            "pila de llamadas, desde la última:"
        )];
        for (position, run) in runs.iter().enumerate() {
            if !left_out.contains(&position) {
                let shown = if run.len() > 3 { &run[..1] } else { run };
                lines.extend(shown.iter().map(|&frame| self.describe_frame(frame)));
                lines.extend((run.len() > 3).then(|| more_calls(run.len() - 1)));
            } else if position == left_out.start {
                lines.push(more_calls(
                    runs[left_out.clone()].iter().map(|run| run.len()).sum(),
                ));
            }
        }
        let join = |lang| {
            lines
                .iter()
                .map(|line| line.get(lang))
                .collect::<Vec<_>>()
                .join("\n  ")
        };
        (frames.len() > 1).then(|| Text::build(join))
    }

    fn describe_frame(&self, frame: usize) -> Text {
        let (program, span) = (&self.code.program, self.code.site(self.pc_of(frame)).span);
        let place = program
            .sources
            .get(span.file)
            .map_or_else(String::new, |file| {
                format!("{}:{}", file.name, file.lines.line_of(span.start) + 1)
            });
        let routine = &program[self.function_of(frame).instance.routine];
        if let RoutineSyntax::Main(_) = routine.syntax {
            return text!(
                "the main program, at {place}",
                "el programa principal, en {place}"
            );
        }
        let argument = |&id: &crate::check::VarId| {
            Some(format!(
                "{} = {}",
                program[id].name,
                self.show(self.variable(frame, id)?, LONGEST_ARGUMENT)
            ))
        };
        let (name, arguments) = (
            &routine.name,
            routine
                .parameters
                .iter()
                .filter_map(argument)
                .collect::<Vec<_>>()
                .join(", "),
        );
        text!(
            "{name}({arguments}), at {place}",
            "{name}({arguments}), en {place}"
        )
    }
}

fn more_calls(count: usize) -> Text {
    text!("… {count} more", "… {count} más")
}

/// Where a fault happened, and the place in the user's program that answers for it.
struct Scene<'m> {
    machine: &'m Machine,
    site: &'m Site,
    blamed: &'m Site,
    in_library: bool,
}

impl Scene<'_> {
    fn describe(&self, fault: Fault) -> Diagnostic {
        match fault {
            Fault::Unassigned | Fault::Null if self.in_library => self.unassigned_part(),
            Fault::Unassigned => self.unassigned(),
            Fault::UnassignedPart => self.unassigned_part(),
            Fault::Index { index, range, array } => self.index(index, range, array),
            Fault::Null => self.null(),
            Fault::UseAfterFree(cell) => self.with_fate(self.use_after_free(cell), cell),
            Fault::DoubleFree(cell) => self.with_fate(self.double_free(cell), cell),
            Fault::Arithmetic { problem, operation, left, right } => self.arithmetic(problem, operation, left, right),
            Fault::NegativeNat(value) => self.negative_nat(value),
            Fault::Mismatch { expected, found, array } => self.mismatch(expected, found, array),
            Fault::Failure(failure) => self.failure(failure),
            Fault::StackOverflow => self.stack_overflow(),
            Fault::StepLimit => self.step_limit(),
            Fault::MemoryLimit(wanted) => self.memory_limit(wanted),
            Fault::TooManyCells => self.error(
                Code::MemoryLimit,
                text!("one run can allocate at most {MAX_CELLS} cells", "una ejecución puede reservar a lo sumo {MAX_CELLS} celdas"),
            ),
            Fault::TooDeep => self.error(
                Code::StackOverflow,
                text!(
                    "these values cannot be compared: they nest more than {MAX_VALUE_DEPTH} levels deep, or hold themselves",
                    "no se pueden comparar estos valores: anidan más de {MAX_VALUE_DEPTH} niveles, o se contienen a sí mismos"
                ),
            ),
        }
    }

    fn error(&self, code: Code, message: Text) -> Diagnostic {
        Diagnostic::error(code, self.site.span, message)
    }

    /// Source text on one short line.
    fn quote(&self, span: Span) -> String {
        let mut text = abridge_to(self.machine.code.program.sources.slice(span), LONGEST_QUOTE);
        // The row in `m[i, j]` spans `m[i`.
        if text.matches('[').count() > text.matches(']').count() {
            text.push(']');
        }
        text
    }

    fn declared(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Some(span) = self.site.declaration else {
            return diagnostic;
        };
        let name = self.quote(span);
        diagnostic.with_related(
            span,
            text!("`{name}` is declared here", "`{name}` se declara acá"),
        )
    }

    fn unassigned(&self) -> Diagnostic {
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
            "las variables, los elementos y las celdas nuevas empiezan sin valor: asignales uno antes de leerlos"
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

    fn unassigned_part(&self) -> Diagnostic {
        let subject = self.quote(self.blamed.span);
        let message = text!(
            "`{subject}` uses an element or field that has no value yet",
            "`{subject}` usa un elemento o campo que todavía no tiene valor"
        );
        self.error(Code::Uninitialized, message)
    }

    fn ordinal(&self, ordinal: Word, array: ShapeId) -> String {
        let code = &self.machine.code;
        code.ordinal_text(
            ordinal,
            if let Kind::Array { index, .. } = code.shapes[array].kind {
                index
            } else {
                Ty::INT
            },
        )
    }

    fn range(&self, (lower, upper): Range, array: ShapeId) -> String {
        format!(
            "{}..{}",
            self.ordinal(lower, array),
            self.ordinal(upper, array)
        )
    }

    fn index(&self, index: Word, range: Range, array: ShapeId) -> Diagnostic {
        let (subject, bounds, shown) = (
            self.quote(self.site.subject),
            self.range(range, array),
            self.ordinal(index, array),
        );
        let message = if range.0 > range.1 {
            text!(
                "index {shown} is outside `{subject}`, which is empty",
                "el índice {shown} queda fuera de `{subject}`, que está vacío"
            )
        } else {
            text!(
                "index {shown} is outside `{subject}`, whose indices are {bounds}",
                "el índice {shown} queda fuera de `{subject}`, cuyos índices son {bounds}"
            )
        };
        let diagnostic = self.declared(self.error(Code::IndexOutOfRange, message));
        if range.0 > range.1 || (index.abs_diff(range.0) > 1 && index.abs_diff(range.1) > 1) {
            return diagnostic;
        }
        diagnostic.with_help(text!(
            "it is off by one: check where the loop starts and ends",
            "se pasa por uno: revisá dónde empieza y dónde termina el ciclo"
        ))
    }

    fn null(&self) -> Diagnostic {
        let (pointer, access) = (self.quote(self.site.subject), self.quote(self.site.span));
        let message = text!(
            "`{pointer}` is `null`, so there is no `{access}`",
            "`{pointer}` es `null`, así que `{access}` no existe"
        );
        self.error(Code::NullPointer, message).with_help(text!(
            "test `{pointer} != null` first, or give it a cell with `alloc`",
            "comprobá antes que `{pointer} != null`, o dale una celda con `alloc`"
        ))
    }

    fn use_after_free(&self, cell: Cell) -> Diagnostic {
        let (access, number) = (self.quote(self.blamed.span), cell.number());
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
            "leé lo que necesites de una celda antes del `free`: después, todo puntero a ella queda colgando"
        ))
    }

    fn was_container(&self, cell: Cell) -> bool {
        let is_call = |pc: Pc| {
            matches!(
                self.machine.code.instructions.get(pc as usize),
                Some(Instruction::Call { .. })
            )
        };
        matches!(self.machine.memory.heap.fates(cell)[..], [fate] if is_call(fate.freed))
    }

    fn double_free(&self, cell: Cell) -> Diagnostic {
        let (pointer, number) = (self.quote(self.site.subject), cell.number());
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

    fn with_fate(&self, mut diagnostic: Diagnostic, cell: Cell) -> Diagnostic {
        let fates = self.machine.memory.heap.fates(cell);
        let allocated = [
            text!("allocated here", "se reservó acá"),
            text!("perhaps allocated here", "quizá se reservó acá"),
        ];
        let freed = [
            text!("freed here", "se liberó acá"),
            text!("perhaps freed here", "quizá se liberó acá"),
        ];
        let places: [Vec<Pc>; 2] = [
            fates.iter().map(|fate| fate.allocated).collect(),
            fates.iter().map(|fate| fate.freed).collect(),
        ];
        for (pcs, labels) in places.into_iter().zip([allocated, freed]) {
            let mut spans: Vec<Span> = pcs
                .into_iter()
                .filter(|&pc| pc != NO_AUTHOR)
                .map(|pc| self.machine.code.site(pc).span)
                .collect();
            spans.sort_unstable();
            spans.dedup();
            for &span in spans.iter().take(3) {
                diagnostic =
                    diagnostic.with_related(span, labels[usize::from(spans.len() > 1)].clone());
            }
        }
        diagnostic
    }

    fn arithmetic(
        &self,
        problem: Problem,
        operation: Operation,
        left: Word,
        right: Word,
    ) -> Diagnostic {
        let infix = |text: fn(Word) -> String, op: BinaryOp| {
            format!("{} {} {}", text(left), op.symbol(), text(right))
        };
        let sum = match operation {
            Operation::Integer(op) => infix(integer_text, op),
            Operation::Real(op) => infix(real_text, op),
            Operation::Sqrt => format!("sqrt({})", real_text(left)),
            Operation::Floor => format!("floor({})", real_text(left)),
            Operation::Chr => format!("chr({})", integer_text(left)),
            Operation::AbsInteger | Operation::AbsReal => self.quote(self.site.span),
        };
        let source = self.quote(self.blamed.span);
        match (problem, operation) {
            (Problem::DivisionByZero, _) => self.error(
                Code::DivisionByZero,
                text!(
                    "`{source}` divides by zero: it is {sum}",
                    "`{source}` divide por cero: es {sum}"
                ),
            ),
            (Problem::Overflow, Operation::Real(_)) => self.error(
                Code::Overflow,
                text!(
                    "{sum} is too large for a real",
                    "{sum} es demasiado grande para un real"
                ),
            ),
            (Problem::Overflow, _) => self
                .error(
                    Code::Overflow,
                    text!(
                        "{sum} is too large for an integer",
                        "{sum} es demasiado grande para un entero"
                    ),
                )
                .with_help(text!(
                    "integers reach about ±9.2·10^18",
                    "los enteros llegan hasta cerca de ±9,2·10^18"
                )),
            (Problem::Undefined, Operation::Integer(BinaryOp::Power)) => self
                .error(
                    Code::UndefinedArithmetic,
                    text!("{sum} is not an integer", "{sum} no es un entero"),
                )
                .with_help(text!(
                    "make the base a real, as in `2.0 ^ n`",
                    "usá una base real, como en `2.0 ^ n`"
                )),
            (Problem::Undefined, _) => self.error(
                Code::UndefinedArithmetic,
                text!(
                    "{sum} has no defined value",
                    "{sum} no tiene un valor definido"
                ),
            ),
        }
    }

    fn negative_nat(&self, value: Word) -> Diagnostic {
        let (subject, value) = (self.quote(self.site.subject), integer_text(value));
        let message = text!(
            "`{subject}` takes only `nat` values, but gets {value}",
            "`{subject}` sólo admite valores `nat`, pero recibe {value}"
        );
        self.declared(self.error(Code::NegativeNat, message))
            .with_help(text!(
                "a `nat` is never negative: if this value may be, declare it `int`",
                "un `nat` nunca es negativo: si este valor puede serlo, declaralo `int`"
            ))
    }

    fn mismatch(&self, expected: Range, found: Range, array: ShapeId) -> Diagnostic {
        let (subject, expected, found) = (
            self.quote(self.site.subject),
            self.range(expected, array),
            self.range(found, array),
        );
        let message = if self.site.blames_caller {
            text!(
                "the array given for `{subject}` has indices {found}, but this call needs {expected}",
                "el arreglo que se pasa como `{subject}` tiene índices {found}, pero esta llamada necesita {expected}"
            )
        } else {
            text!(
                "`{subject}` needs an array with indices {expected}, but this one has {found}",
                "`{subject}` necesita un arreglo con índices {expected}, pero este tiene {found}"
            )
        };
        self.declared(self.error(Code::BoundMismatch, message))
    }

    fn failure(&self, failure: u32) -> Diagnostic {
        let machine = self.machine;
        let failure = &machine.code.failures[failure as usize];
        let describe = |&(span, home)| {
            let value = machine.show(
                machine.value_at(machine.memory.stack.base, home)?,
                LONGEST_VALUE,
            );
            let source = self.quote(span);
            (source != value).then(|| text!("`{source}` is {value}", "`{source}` es {value}"))
        };
        let values: Vec<Text> = failure.values.iter().filter_map(describe).collect();
        let mut diagnostic = failure.diagnostic.clone();
        if !values.is_empty() {
            let list = |lang| {
                values
                    .iter()
                    .map(|value| value.get(lang))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            diagnostic.message = Text::build(|lang| {
                format!("{}: {}", failure.diagnostic.message.get(lang), list(lang))
            });
        }
        diagnostic
    }

    fn stack_overflow(&self) -> Diagnostic {
        self.machine
            .limits
            .out_of_frames(self.site.span)
            .with_help(text!(
                "check that the recursion has a base case, and that each call gets closer to it",
                "revisá que la recursión tenga un caso base, y que cada llamada se acerque a él"
            ))
    }

    fn step_limit(&self) -> Diagnostic {
        self.machine
            .limits
            .out_of_steps(self.site.span)
            .with_help(text!(
                "look for a loop whose condition never becomes false",
                "buscá un ciclo cuya condición nunca se vuelva falsa"
            ))
    }

    fn memory_limit(&self, wanted: u128) -> Diagnostic {
        let memory = &self.machine.memory;
        let (limit, size, cells) = (
            bytes_text(memory.limit as u128),
            bytes_text(wanted),
            self.machine.live_count(),
        );
        if wanted > memory.limit as u128 {
            let message = text!(
                "this needs {size} of memory, and the limit is {limit}",
                "esto necesita {size} de memoria, y el límite es {limit}"
            );
            return self.error(Code::MemoryLimit, message);
        }
        let diagnostic = self.machine.limits.out_of_memory(self.site.span);
        if memory.heap.bytes() < memory.bytes() / 2 {
            return diagnostic;
        }
        diagnostic.with_help(text!(
            "{cells} cells are allocated: look for a loop that never ends, or that never frees them",
            "hay {cells} celdas reservadas: buscá un ciclo que no termina, o que nunca las libera"
        ))
    }
}

/// The error for passing each limit, which is the same in every language.
impl Limits {
    pub fn out_of_frames(&self, span: Span) -> Diagnostic {
        let frames = self.frames;
        let message = text!(
            "too many calls in progress: the limit is {frames}",
            "demasiadas llamadas en curso: el límite es {frames}"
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
            "el programa se quedó sin memoria: el límite es {limit}"
        );
        Diagnostic::error(Code::MemoryLimit, span, message)
    }
}

fn sharing_help() -> Text {
    text!(
        "`:=` shares a container, so destroying it affects both names; `copy` makes a separate one",
        "`:=` comparte el contenedor, así que destruirlo afecta a los dos nombres; `copy` crea uno aparte"
    )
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
