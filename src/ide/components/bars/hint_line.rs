//! The bottom line, with the keys that matter now.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::clicked;
use crate::ide::command::{Command, Hint};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::Mouse;
use crate::ide::paint::{self, Look, area::after};
use crate::ide::tabs::Tabs;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

#[derive(Default)]
pub struct HintLine {
    targets: Vec<(Rect, Command)>,
}

impl Component for HintLine {
    fn layer(&self) -> Layer {
        Layer::Bars
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        let Some(command) = clicked(&self.targets, mouse) else {
            return Response::Ignored;
        };
        context.defer(move |app| app.execute(command));
        Response::Consumed
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        let look = frame.look;
        let hints = frame.hints.take().unwrap_or_else(|| {
            let commands = editing_commands(&workspace.tabs, frame.has_pane);
            Hint::of_commands(
                &commands,
                &workspace.preferences.settings.keymap,
                workspace.mode,
                look.lang,
            )
        });
        let way_out = frame.way_out.take().unwrap_or_else(|| Hint {
            command: Some(Command::Palette),
            ..Hint::new("Esc", Command::Palette.entry().spec.hint_in(look.lang))
        });

        let mut rest = frame.regions.hint_line;
        self.targets.clear();
        for hint in fitting(hints, way_out, rest.width.into(), look) {
            let width = paint::line(&line_of(&hint, look), rest, frame.buffer);
            if let Some(command) = hint.command {
                self.targets.push((Rect { width, ..rest }, command));
            }
            rest = after(rest, width + 1);
        }
    }
}

/// As many of `hints` as leave room for the way out, and then that.
fn fitting(hints: Vec<Hint>, way_out: Hint, width: usize, look: Look) -> Vec<Hint> {
    let mut used = line_of(&way_out, look).width();
    let mut shown = Vec::new();
    for hint in hints {
        used += line_of(&hint, look).width() + 1;
        if used > width {
            break;
        }
        shown.push(hint);
    }
    shown.push(way_out);
    shown
}

fn line_of(hint: &Hint, look: Look) -> Line<'static> {
    let mut line = Line::from(" ");
    if !hint.keys.is_empty() {
        line.push_span(look.span(format!("{} ", hint.keys), Role::Key));
    }
    line.push_span(look.span(hint.action, Role::Text));
    line
}

/// The commands that are of use while the text has the focus, the most useful first.
fn editing_commands(tabs: &Tabs, has_pane: bool) -> Vec<Command> {
    let Some(tab) = tabs.active() else {
        return vec![Command::New, Command::Open, Command::Help, Command::Quit];
    };
    let problem = tab.problem_at_cursor();
    let has_problem_elsewhere = problem.is_none() && !tab.diagnostics.all().is_empty();
    let is_library = tab.document.read_only;
    let can_run = tab.is_program() && !is_library;
    let candidates = [
        (Command::GoBack, is_library),
        (Command::Close, is_library),
        (Command::Save, !is_library),
        (Command::Run, can_run),
        (Command::Debug, can_run),
        (
            Command::Fix,
            problem.is_some_and(|problem| !problem.fixes.is_empty()),
        ),
        (Command::Explain, problem.is_some()),
        (Command::NextProblem, has_problem_elsewhere),
        (Command::FocusPane, has_pane),
        (Command::OtherSide, tabs.beside().is_some()),
        (Command::RunTests, tab.has_tests),
        (Command::Try, can_run),
        (Command::Quit, true),
        (Command::Breakpoint, can_run),
        (Command::TypeDetails, tab.summary.is_some()),
        (Command::Find, true),
        (Command::Open, true),
        (Command::Help, true),
    ];
    candidates
        .into_iter()
        .filter(|&(_, is_of_use)| is_of_use)
        .map(|(command, _)| command)
        .collect()
}
