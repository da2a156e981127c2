//! The commands of the debugging mode.

use super::Spec;
use crate::debugger::scene::View;
use crate::debugger::{Direction, Stride};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DebugCommand {
    Step(Stride, Direction),
    Pause,
    First,
    Last,
    GoToStep,
    Play,
    Faster,
    Slower,
    Watch,
    Watchpoint,
    LastWrite,
    Evaluate,
    Remove,
    Library,
    Bars,
    Views,
    SeeAs(View),
    CallTree,
    NextPane,
    PreviousPane,
    Zoom,
    Open,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
}

const fn forward(stride: Stride) -> DebugCommand {
    DebugCommand::Step(stride, Direction::Forward)
}

const fn backward(stride: Stride) -> DebugCommand {
    DebugCommand::Step(stride, Direction::Backward)
}

/// The rows are like those of the main table, but each starts with a value.
macro_rules! commands {
    ($(
        $command:expr, $name:literal $keys:tt $english:literal $spanish:literal
        $(, $english_hint:literal $spanish_hint:literal)?;
    )*) => {
        pub(super) static COMMANDS: &[Spec<DebugCommand>] = {
            use DebugCommand::*;
            &[$(
                Spec::new($command, $name, &$keys, [$english, $spanish])
                    $(.hint($english_hint, $spanish_hint))?,
            )*]
        };
    };
}

commands! {
    forward(Stride::Into), "step-into" ["s", "f11"]
        "Step into" "Paso hacia adentro", "into" "entrar";
    forward(Stride::Over), "step-over" ["n", "f10"] "Step over" "Paso por encima", "over" "seguir";
    forward(Stride::Out), "step-out" ["o", "shift+f11"]
        "Step out" "Salir de la llamada", "out" "salir";
    forward(Stride::Continue), "continue" ["c", "f5"]
        "Continue" "Continuar", "continue" "continuar";
    backward(Stride::Into), "step-into-back" ["S"] "Step back" "Paso atrás", "back" "atrás";
    backward(Stride::Over), "step-over-back" ["N"]
        "Step back over calls" "Paso atrás por encima", "back" "atrás";
    backward(Stride::Out), "step-out-back" ["O"]
        "Go back to the call" "Volver a la llamada", "back" "atrás";
    backward(Stride::Continue), "continue-back" ["C"]
        "Continue backwards" "Continuar hacia atrás", "back" "atrás";
    forward(Stride::Expression), "step-expression" ["e"]
        "Evaluate one part of the expression"
        "Evaluar una parte de la expresión", "expression" "expresión";
    backward(Stride::Expression), "step-expression-back" ["E"]
        "Go back one part of the expression"
        "Retroceder una parte de la expresión", "expression" "expresión";
    Pause, "pause" ["space"] "Pause or resume" "Pausar o reanudar", "pause" "pausar";
    First, "first-step" ["home"] "Go to the first step" "Ir al primer paso", "start" "al principio";
    Last, "last-step" ["end"] "Go to the last step" "Ir al último paso", "end" "final";
    GoToStep, "go-to-step" ["g"] "Go to a step…" "Ir a un paso…";
    Play, "play" ["p"]
        "Play step by step, or stop" "Reproducir paso a paso, o parar", "play" "reproducir";
    Faster, "play-faster" ["+"] "Play faster" "Reproducir más rápido", "speed" "velocidad";
    Slower, "play-slower" ["-"] "Play slower" "Reproducir más lento", "speed" "velocidad";
    Watch, "watch" ["w"] "Watch an expression…" "Observar una expresión…", "watch" "observar";
    Watchpoint, "watchpoint" ["W"]
        "Pause whenever a variable or cell is written"
        "Parar cada vez que se escriba una variable o celda", "pause on write" "parar al escribir";
    LastWrite, "last-write" ["l"]
        "Go back to what last wrote a variable or cell"
        "Volver a lo último que escribió una variable o celda", "last write" "última escritura";
    Evaluate, "evaluate" [":"]
        "Evaluate an expression…" "Evaluar una expresión…", "evaluate" "evaluar";
    Remove, "remove-watch" ["delete", "backspace"]
        "Remove the chosen watch" "Quitar la observación elegida", "remove" "quitar";
    Library, "step-into-library" ["L"]
        "Step into the library's routines, or over them"
        "Entrar a las rutinas de la biblioteca, o pasarlas por encima";
    Bars, "bars" ["v"]
        "Draw numeric arrays as bars or as cells"
        "Dibujar los arreglos numéricos como barras o celdas", "bars" "barras";
    Views, "views" ["V"]
        "Choose how to see a variable…" "Elegir cómo ver una variable…", "view" "vista";
    SeeAs(View::Graph), "see-as-graph" []
        "See a matrix or a set of edges as a graph"
        "Ver una matriz o un conjunto de aristas como grafo";
    SeeAs(View::Heap), "see-as-heap" []
        "See an array as a binary heap" "Ver un arreglo como heap binario";
    SeeAs(View::Forest), "see-as-forest" []
        "See an array as a union-find forest" "Ver un arreglo como bosque de union-find";
    SeeAs(View::Table), "see-as-table" []
        "See a graph, a heap or a forest as a table" "Ver un grafo, un heap o un bosque como tabla";
    CallTree, "call-tree" ["t"]
        "Show the tree of calls or the stack"
        "Mostrar el árbol de llamadas o la pila", "tree" "árbol";
    NextPane, "next-pane" ["tab"] "Next pane" "Panel siguiente", "pane" "panel";
    PreviousPane, "previous-pane" ["shift+tab"] "Previous pane" "Panel anterior";
    Zoom, "zoom-pane" ["z"]
        "Zoom the pane, or restore it" "Ampliar el panel, o restaurarlo", "zoom" "ampliar";
    Open, "expand" ["enter"]
        "Expand, follow or go to what is chosen"
        "Expandir, seguir o ir a lo elegido", "open" "abrir";
    Up, "pane-up" ["up"] "Move up in the pane" "Subir en el panel", "move" "mover";
    Down, "pane-down" ["down"] "Move down in the pane" "Bajar en el panel", "move" "mover";
    Left, "pane-left" ["left"] "Move left in the pane" "Ir a la izquierda en el panel";
    Right, "pane-right" ["right"] "Move right in the pane" "Ir a la derecha en el panel";
    PageUp, "pane-page-up" ["pageup"] "Move a page up in the pane" "Subir una página en el panel";
    PageDown, "pane-page-down" ["pagedown"]
        "Move a page down in the pane" "Bajar una página en el panel";
}
