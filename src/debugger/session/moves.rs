//! The moves that a user can ask for, and the reasons for which one ends.

use crate::debugger::Place;
use crate::text;
use crate::text::{FileId, Text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    Step(Stride, Direction),
    /// Forward to the closer of the selected frame or, from there, out of it.
    Leave,
    First,
    Last,
    ToStep(u64),
    ToTick(u64),
    /// Forward to a line, counted from 0.
    ToLine(FileId, u32),
    /// Back to the statement that last wrote a place.
    LastWrite(Place),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stride {
    Into,
    Over,
    /// Out of the selected frame.
    Out,
    Continue,
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

/// The reason that the last move ended. Places are given by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pause {
    Start,
    Step,
    Requested,
    Breakpoint,
    FaultyCondition(Text),
    /// An invariant or a variant has just been broken.
    Warning(Text),
    Watchpoint(String),
    /// The run is at the closer of this routine.
    Leaving {
        routine: String,
        result: Option<String>,
    },
    LastWrite(String),
    Freed(String),
    NeverWritten(String),
    NoSuchLine,
}

impl Pause {
    /// The reason in words, unless it is plain to see.
    pub fn explanation(&self) -> Option<Text> {
        Some(match self {
            Pause::Start | Pause::Step => return None,
            Pause::Requested => text!("paused", "en pausa"),
            Pause::Breakpoint => text!("paused at a breakpoint", "en pausa en un punto de parada"),
            Pause::FaultyCondition(fault) => text!(
                "the breakpoint's condition failed: {fault}",
                "falló la condición del punto de parada: {fault}",
                fault
            ),
            Pause::Warning(message) => message.clone(),
            Pause::Watchpoint(name) => text!(
                "`{name}` has just been written",
                "se acaba de escribir `{name}`"
            ),
            Pause::Leaving { routine, result } => match result {
                Some(result) => text!(
                    "`{routine}` returns {result}",
                    "`{routine}` devuelve {result}"
                ),
                None => text!("`{routine}` ends here", "`{routine}` termina acá"),
            },
            Pause::LastWrite(name) => {
                text!(
                    "this statement gave `{name}` its value",
                    "esta sentencia le dio su valor a `{name}`"
                )
            }
            Pause::Freed(name) => text!(
                "this statement freed `{name}`",
                "esta sentencia liberó `{name}`"
            ),
            Pause::NeverWritten(name) => text!(
                "nothing has written `{name}` yet",
                "todavía nada escribió `{name}`"
            ),
            Pause::NoSuchLine => {
                text!(
                    "there is no statement on that line or after it",
                    "no hay sentencias en esa línea ni después"
                )
            }
        })
    }
}
