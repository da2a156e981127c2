//! The table of commands. The debugger's own are in `debugging`.

use super::{DebugCommand, Group, Mode, Spec};

const EDITING: &[Mode] = &[Mode::Editing];
const DEBUGGING: &[Mode] = &[Mode::Debugging];
const ALWAYS: &[Mode] = &[Mode::Editing, Mode::Debugging];

/// A row has the variant, the name in the settings, the default keys, the title in English and
/// Spanish and, after a comma, the word for the hint line in both.
macro_rules! commands {
    ($(
        $group:ident $modes:ident {$(
            $variant:ident $name:literal $keys:tt $english:literal $spanish:literal
            $(, $english_hint:literal $spanish_hint:literal)?;
        )*}
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command {
            $($($variant,)*)*
            Step(DebugCommand),
        }

        pub(super) const SECTIONS: &[(Group, &[Mode], &[Spec<Command>])] = &[$(
            (Group::$group, $modes, &[$(
                Spec::new(Command::$variant, $name, &$keys, [$english, $spanish])
                    $(.hint($english_hint, $spanish_hint))?,
            )*]),
        )*];
    };
}

commands! {
    Running EDITING {
        Run "run" ["ctrl+r", "f5"] "Run" "Ejecutar", "run" "ejecutar";
        Debug "debug" ["ctrl+d", "f6"] "Debug" "Depurar", "debug" "depurar";
        Try "try" ["alt+t", "f7"]
            "Try this routine: look for a call that breaks it"
            "Probar esta rutina: buscar una llamada que falle", "try" "probar";
        DebugCounterexample "debug-counterexample" []
            "Debug the counterexample" "Depurar el contraejemplo";
        KeepAsTest "keep-as-test" ["alt+shift+t", "shift+f7"]
            "Keep the counterexample as a test"
            "Guardar el contraejemplo como test", "keep as a test" "guardar como test";
        ClearTrials "clear-try-results" []
            "Hide the results of trying" "Ocultar los resultados de las pruebas";
        RunCall "run-call" ["alt+x"] "Run a call…" "Ejecutar una llamada…";
        DebugCall "debug-call" ["alt+d"] "Debug a call…" "Depurar una llamada…";
        RunTests "run-tests" ["ctrl+u"] "Run the tests" "Ejecutar los tests", "tests" "tests";
        LineCounts "line-counts" ["alt+l"]
            "Show or hide how often each line runs"
            "Mostrar u ocultar cuántas veces corre cada línea";
        Cost "cost" ["alt+c"] "Plot the cost of this routine" "Graficar el costo de esta rutina";
        Trace "trace" []
            "Show the trace: the table of states" "Mostrar la traza: la tabla de estados";
        Table "table" ["alt+3"]
            "Table of this recursion…" "Tabla de esta recursión…";
        Stop "stop" [] "Stop the run" "Detener la ejecución";
        FocusPane "focus-pane" ["alt+m", "f4"]
            "Move between the text and the pane"
            "Pasar del texto al panel y volver", "pane" "panel";
    }
    Running ALWAYS {
        Breakpoint "breakpoint" ["ctrl+b", "f9", "b"]
            "Set or remove a breakpoint" "Poner o quitar un punto de parada", "breakpoint" "parada";
        ConditionalBreakpoint "conditional-breakpoint" ["shift+f9", "B"]
            "Set a breakpoint with a condition…" "Poner un punto de parada con condición…";
        ClearBreakpoints "clear-breakpoints" []
            "Remove all breakpoints" "Quitar todos los puntos de parada";
    }
    Debugging DEBUGGING {
        RunToCursor "run-to-cursor" ["r"]
            "Run to the cursor's line" "Ejecutar hasta la línea del cursor";
        StopDebugging "stop-debugging" ["q", "shift+f5"]
            "Back to editing" "Volver a editar", "edit" "editar";
    }
    Files ALWAYS {
        Save "save" ["ctrl+s"] "Save" "Guardar", "save" "guardar";
        Quit "quit" ["ctrl+q", "alt+q"] "Quit" "Salir", "quit" "salir";
    }
    Files EDITING {
        Open "open" ["ctrl+o"] "Open a file…" "Abrir un archivo…", "open" "abrir";
        New "new" ["ctrl+n"] "New file" "Archivo nuevo", "new" "nuevo";
        Practice "practice" ["alt+0"]
            "Practise: choose an exercise…" "Practicar: elegir un ejercicio…", "exercises" "ejercicios";
        NextHint "next-hint" ["alt+9"]
            "Give a hint for the exercise" "Dar una pista para el ejercicio", "hint" "pista";
        Statement "statement" []
            "Show or hide the exercise's statement" "Mostrar u ocultar el enunciado del ejercicio";
        Examples "examples" [] "Open an example…" "Abrir un ejemplo…";
        SaveAs "save-as" ["alt+s"] "Save as…" "Guardar como…";
        Close "close" ["ctrl+w"] "Close the file" "Cerrar el archivo", "close" "cerrar";
        NextFile "next-file" ["alt+.", "ctrl+pagedown"] "Next file" "Archivo siguiente";
        PreviousFile "previous-file" ["alt+,", "ctrl+pageup"] "Previous file" "Archivo anterior";
        Recover "recover" [] "Recover unsaved work…" "Recuperar trabajo sin guardar…";
    }
    Code ALWAYS {
        TypeDetails "type" ["ctrl+t"]
            "Show the type in detail" "Ver el tipo en detalle", "type" "tipo";
        Explain "explain" ["alt+e"]
            "Explain this problem" "Explicar este problema", "explain" "explicar";
    }
    Code EDITING {
        Fix "fix" ["alt+enter", "ctrl+."] "Quick fix…" "Corrección rápida…", "fix" "corregir";
        Complete "complete" ["ctrl+space"] "Complete" "Completar", "complete" "completar";
        Problems "problems" ["ctrl+e"]
            "List the problems…" "Lista de problemas…", "problems" "problemas";
        NextProblem "next-problem" ["alt+n", "f8"]
            "Next problem" "Problema siguiente", "next problem" "ir al problema";
        PreviousProblem "previous-problem" ["alt+p", "shift+f8"]
            "Previous problem" "Problema anterior";
        Signature "signature" ["alt+a"]
            "Show this call's parameters" "Ver los parámetros de esta llamada";
        Definition "definition" ["f12", "alt+g"] "Go to the definition" "Ir a la definición";
        References "references" ["shift+f12", "alt+u"]
            "List the references…" "Lista de referencias…";
        Outline "outline" ["alt+o"]
            "Outline: go to a routine or a type…" "Esquema: ir a una rutina o un tipo…";
        GoBack "go-back" ["alt+-"]
            "Go back to where you were" "Volver adonde estabas", "back" "volver";
        Rename "rename" ["f2", "alt+r"] "Rename…" "Renombrar…";
        Derivation "derivation" ["alt+w"] "Show the typing derivation" "Ver la derivación de tipos";
        Implement "implement" []
            "Write this spec's implement skeleton" "Escribir el esqueleto del implement de este spec";
        Format "format" ["alt+shift+f"] "Format the file" "Dar formato al archivo";
    }
    Editing EDITING {
        Undo "undo" ["ctrl+z"] "Undo" "Deshacer";
        Redo "redo" ["ctrl+y", "ctrl+shift+z"] "Redo" "Rehacer";
        Cut "cut" ["ctrl+x"] "Cut" "Cortar";
        Paste "paste" ["ctrl+v"] "Paste" "Pegar";
    }
    Editing ALWAYS {
        Copy "copy" ["ctrl+c"] "Copy" "Copiar", "copy" "copiar";
        SelectAll "select-all" ["ctrl+a"] "Select all" "Seleccionar todo";
        GoToLine "go-to-line" ["ctrl+g"] "Go to a line…" "Ir a una línea…";
    }
    Editing EDITING {
        Find "find" ["ctrl+f", "alt+i"] "Find…" "Buscar…", "find" "buscar";
        Replace "replace" ["ctrl+h"] "Replace…" "Reemplazar…";
        FindNext "find-next" ["f3"] "Find the next match" "Buscar la coincidencia siguiente";
        FindPrevious "find-previous" ["shift+f3"]
            "Find the previous match" "Buscar la coincidencia anterior";
        ToggleComment "toggle-comment" ["ctrl+/", "ctrl+k"]
            "Comment or uncomment the lines" "Comentar o descomentar las líneas";
        Indent "indent" [] "Indent the lines (Tab)" "Aumentar la sangría (Tab)";
        Dedent "dedent" ["shift+tab"] "Unindent the lines" "Reducir la sangría";
        MoveLinesUp "move-lines-up" ["alt+up"] "Move the lines up" "Subir las líneas";
        MoveLinesDown "move-lines-down" ["alt+down"] "Move the lines down" "Bajar las líneas";
        DuplicateLines "duplicate-lines" ["alt+shift+down"]
            "Duplicate the lines" "Duplicar las líneas";
        DeleteLines "delete-lines" ["alt+k", "ctrl+shift+k"] "Delete the lines" "Borrar las líneas";
        DeleteWordLeft "delete-word-left" ["alt+backspace", "ctrl+backspace"]
            "Delete the word to the left" "Borrar la palabra de la izquierda";
        DeleteWordRight "delete-word-right" ["ctrl+delete", "alt+delete"]
            "Delete the word to the right" "Borrar la palabra de la derecha";
        SelectLine "select-line" ["ctrl+l"] "Select the line" "Seleccionar la línea";
        ExpandSelection "expand-selection" ["alt+v"] "Expand the selection" "Ampliar la selección";
    }
    View ALWAYS {
        Wrap "toggle-wrap" ["alt+z"]
            "Wrap long lines, or stop" "Ajustar las líneas largas, o dejar de hacerlo";
        Fold "fold" ["alt+y"] "Fold or unfold this block" "Plegar o desplegar este bloque";
        FoldAll "fold-all" ["alt+shift+y"] "Fold or unfold everything" "Plegar o desplegar todo";
    }
    View EDITING {
        SideBySide "side-by-side" ["alt+2", "alt+shift+s"]
            "Split: two files side by side, or one" "Dividir: dos archivos lado a lado, o uno";
        OtherSide "other-side" ["alt+1", "alt+shift+m"]
            "Go to the other side" "Pasar al otro lado", "other side" "otro lado";
    }
    View ALWAYS {
        CopyPane "copy-pane" [] "Copy the pane as text" "Copiar el panel como texto";
        CopyPaneMarkdown "copy-pane-markdown" []
            "Copy the pane as Markdown" "Copiar el panel como Markdown";
        SavePaneSvg "save-pane-svg" [] "Save the pane as SVG…" "Guardar el panel como SVG…";
    }
    General ALWAYS {
        Palette "palette" ["ctrl+p", "ctrl+shift+p"]
            "All commands…" "Todos los comandos…", "commands" "comandos";
        Help "help" ["f1", "alt+h", "?"] "Help: the keys" "Ayuda: las teclas", "help" "ayuda";
        LanguageHelp "language-help" []
            "Help: the language on one page" "Ayuda: el lenguaje en una página";
        Theme "theme" [] "Choose a theme…" "Elegir un tema…";
        SwitchLanguage "switch-language" []
            "Cambiar a español (Spanish)" "Switch to English (inglés)";
    }
    General EDITING {
        Tour "tour" []
            "Take or leave the five-minute tour" "Empezar o dejar el recorrido de cinco minutos";
        Settings "settings" [] "Edit the settings and keys" "Editar la configuración y las teclas";
        ToggleHints "toggle-inlay-hints" []
            "Show or hide inferred types" "Mostrar u ocultar los tipos inferidos";
        ToggleStrict "toggle-strict" []
            "Turn strict checking on or off" "Activar o desactivar el chequeo estricto";
    }
    Moving EDITING {
        WordLeft "word-left" ["ctrl+left", "alt+left", "alt+b"] "Word left" "Palabra anterior";
        WordRight "word-right" ["ctrl+right", "alt+right", "alt+f"]
            "Word right" "Palabra siguiente";
        BlockUp "block-up" ["ctrl+up"] "Block up" "Bloque anterior";
        BlockDown "block-down" ["ctrl+down"] "Block down" "Bloque siguiente";
        Matching "matching" ["alt+j"]
            "Jump to the matching fi, od, end or bracket"
            "Saltar al fi, od, end o paréntesis que corresponde";
        FileStart "file-start" ["ctrl+home"] "Start of the file" "Principio del archivo";
        FileEnd "file-end" ["ctrl+end"] "End of the file" "Final del archivo";
    }
}
