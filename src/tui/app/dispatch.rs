//! What each command does.

use super::App;
use super::running::Purpose;
use crate::editor::{Direction, Document, Motion, Search};
use crate::text;
use crate::text::Position;
use crate::tui::command::Command;
use crate::tui::view::find::{self, FindBar};
use crate::tui::widget::Prompt;

pub fn motion_of(command: Command) -> Option<Motion> {
    Some(match command {
        Command::WordLeft => Motion::WordLeft,
        Command::WordRight => Motion::WordRight,
        Command::BlockUp => Motion::BlockUp,
        Command::BlockDown => Motion::BlockDown,
        Command::Matching => Motion::Matching,
        Command::FileStart => Motion::DocumentStart,
        Command::FileEnd => Motion::DocumentEnd,
        _ => return None,
    })
}

impl App {
    /// Whether a command makes sense with no file open.
    pub(super) fn is_available(&self, command: Command) -> bool {
        use Command::*;
        let needs_no_file = matches!(
            command,
            Open | New
                | Examples
                | Tour
                | Recover
                | Paste
                | Palette
                | Help
                | LanguageHelp
                | Theme
                | SwitchLanguage
                | Settings
                | Quit
        );
        command.entry().modes.contains(&self.mode()) && (needs_no_file || !self.tabs.is_empty())
    }

    pub(super) fn execute(&mut self, command: Command) {
        if !self.is_available(command) {
            return self.say(text!("open a file first", "primero abrí un archivo"));
        }
        self.leave_typing();
        if !matches!(
            command,
            Command::Paste
                | Command::FindNext
                | Command::FindPrevious
                | Command::Undo
                | Command::Redo
        ) {
            self.close_find();
        }
        if let Some((_, tour)) = &mut self.tour {
            tour.observe(command);
        }
        self.tour.take_if(|(_, tour)| tour.is_over());
        self.dispatch(command);
    }

    fn dispatch(&mut self, command: Command) {
        match command {
            Command::Run => self.launch(Purpose::Run, None),
            Command::Debug => self.debug(),
            Command::RunCall => self.launch_call(Purpose::Run),
            Command::DebugCall => self.launch_call(Purpose::Debug),
            Command::RunTests => self.run_tests(),
            Command::LineCounts => self.toggle_line_counts(),
            Command::Cost => self.plot_cost(),
            Command::Stop if !self.is_running() => {
                self.say(text!("nothing is running", "no hay nada en ejecución"))
            }
            Command::Stop => self.stop(),
            Command::FocusPane if self.pane.is_none() => {
                self.say(text!("no pane is open", "no hay un panel abierto"))
            }
            Command::FocusPane => self
                .pane
                .iter_mut()
                .for_each(|open| open.is_focused ^= true),
            Command::Breakpoint => self.toggle_breakpoint(None),
            Command::ConditionalBreakpoint => self.ask_condition(),
            Command::ClearBreakpoints => self.clear_breakpoints(),
            Command::Step(command) => self.step(command),
            Command::RunToCursor => self.run_to_cursor(),
            Command::StopDebugging => self.stop_debugging(),

            Command::Save => self.save(|_| {}),
            Command::SaveAs => self.save_as(Box::new(|_| {})),
            Command::Quit => self.quit(Vec::new()),
            Command::Open => self.pick_file(),
            Command::New => self.new_file(),
            Command::Examples => self.pick_example(),
            Command::Close => self.close(),
            Command::NextFile => self.cycle_tabs(true),
            Command::PreviousFile => self.cycle_tabs(false),
            Command::Recover => self.recover(),

            Command::TypeDetails => self.type_details(),
            Command::Explain => self.explain(),
            Command::Fix => self.pick_fix(),
            Command::Complete => self.complete(),
            Command::Problems => self.list_problems(),
            Command::NextProblem => self.next_problem(Direction::Forward),
            Command::PreviousProblem => self.next_problem(Direction::Backward),
            Command::Signature => self.show_signature(),
            Command::Definition => self.go_to_definition(),
            Command::References => self.list_references(),
            Command::Outline => self.outline(),
            Command::GoBack => self.go_back(),
            Command::Rename => self.ask_new_name(),
            Command::Derivation => self.show_derivation(),
            Command::Format => self.format(),

            Command::Undo => self.edit(|document| _ = document.undo()),
            Command::Redo => self.edit(|document| _ = document.redo()),
            Command::Cut => {
                self.copy();
                self.edit(|document| _ = document.cut());
            }
            // In a terminal, Ctrl+C is also how a run is stopped.
            Command::Copy if self.is_running() => self.stop(),
            Command::Copy => self.copy(),
            Command::Paste => {
                let text = self.environment.clipboard.paste();
                self.paste(&text);
            }
            Command::SelectAll => self.navigate(Document::select_all),
            Command::GoToLine => self.ask_line(),
            Command::Find => self.open_find(false),
            Command::Replace => self.open_find(true),
            Command::FindNext => self.find_again(Direction::Forward),
            Command::FindPrevious => self.find_again(Direction::Backward),
            Command::ToggleComment => self.edit(Document::toggle_comment),
            Command::Indent => self.edit(Document::indent_lines),
            Command::Dedent => self.edit(Document::dedent_lines),
            Command::MoveLinesUp => self.edit(|document| document.move_lines(Direction::Backward)),
            Command::MoveLinesDown => self.edit(|document| document.move_lines(Direction::Forward)),
            Command::DuplicateLines => self.edit(Document::duplicate_lines),
            Command::DeleteLines => self.edit(Document::delete_lines),
            Command::DeleteWordLeft => self.edit(|document| document.delete(Motion::WordLeft)),
            Command::DeleteWordRight => self.edit(|document| document.delete(Motion::WordRight)),
            Command::SelectLine => {
                self.navigate(|document| document.select_line(document.cursor_line()))
            }
            Command::ExpandSelection => self.navigate(Document::expand_selection),

            Command::Palette => self.palette(),
            Command::Help => self.help(),
            Command::LanguageHelp => self.language_help(),
            Command::Theme => self.pick_theme(),
            Command::SwitchLanguage => self.switch_language(),
            Command::Tour => self.toggle_tour(),
            Command::Settings => self.edit_settings(),
            Command::ToggleHints => self.toggle_hints(),
            Command::ToggleStrict => self.toggle_strict(),

            Command::WordLeft
            | Command::WordRight
            | Command::BlockUp
            | Command::BlockDown
            | Command::Matching
            | Command::FileStart
            | Command::FileEnd => motion_of(command)
                .into_iter()
                .for_each(|motion| self.move_cursor(motion, false)),
        }
    }

    fn copy(&mut self) {
        if let Some(text) = self.shown_tab().map(|tab| tab.document.copy()) {
            self.environment
                .clipboard
                .copy(&text, &mut self.terminal_requests);
        }
    }

    fn ask_line(&mut self) {
        let Some(count) = self.shown_tab().map(|tab| tab.document.line_count()) else {
            return;
        };
        let note = text!(
            "from 1 to {count}, or `line:column`",
            "de 1 a {count}, o `línea:columna`"
        );
        let prompt = Prompt::new(self.lang.pick("Go to line", "Ir a la línea"), "")
            .with_note(note.get(self.lang));
        self.prompt(prompt, |app, typed| {
            let number = |text: &str| {
                text.trim()
                    .parse::<u32>()
                    .ok()
                    .map(|number| number.saturating_sub(1))
            };
            let place = match typed.split_once(':') {
                Some((line, column)) => number(line).zip(number(column).map(Some)),
                None => number(&typed).zip(Some(None)),
            };
            let Some((line, column)) = place else {
                return app.complain(text!(
                    "`{typed}` is not a line number",
                    "`{typed}` no es un número de línea"
                ));
            };
            app.mark_jump();
            app.navigate(|document| match column {
                Some(column) => {
                    document.move_to(document.offset_of(Position { line, column }), false)
                }
                None => document.go_to_line(line as usize),
            });
        });
    }

    fn open_find(&mut self, replaces: bool) {
        let Some(tab) = self.tabs.get_mut(self.active) else {
            return;
        };
        let selected = tab
            .document
            .slice(tab.document.selection().range())
            .into_owned();
        let mut search = self.last_search.clone();
        if !selected.is_empty() && !selected.contains('\n') {
            search.pattern = selected;
        }
        self.find = Some(FindBar::new(search, replaces, &mut tab.document));
        self.pane
            .iter_mut()
            .for_each(|open| open.is_focused = false);
    }

    pub(super) fn close_find(&mut self) {
        if let Some(find) = self.find.take() {
            self.last_search = find.search;
        }
    }

    fn find_again(&mut self, direction: Direction) {
        let Some(tab) = self.tabs.get_mut(self.active) else {
            return;
        };
        match (&mut self.find, &self.last_search) {
            (Some(find), _) => find.step(direction, &mut tab.document),
            (None, Search { pattern, .. }) if pattern.is_empty() => self.open_find(false),
            (None, search @ Search { pattern, .. }) => {
                let outcome = match find::find_from_selection(search, direction, &mut tab.document)
                {
                    Some((index, count)) => {
                        let nth = index + 1;
                        text!(
                            "`{pattern}`: {nth} of {count}",
                            "`{pattern}`: {nth} de {count}"
                        )
                    }
                    None => text!(
                        "`{pattern}` is not in this file",
                        "`{pattern}` no está en este archivo"
                    ),
                };
                self.say(outcome);
            }
        }
    }
}
