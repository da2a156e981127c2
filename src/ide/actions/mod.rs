//! The work of each command, as plain functions of the [`App`].

pub mod breakpoints;
pub mod checking;
mod code;
mod editing;
pub mod export;
pub mod files;
pub mod help;
mod navigation;
pub mod practice;
mod preferences;
mod problems;
mod recovery;
pub mod running;
pub mod saving;
mod trying;
mod view;

use self::running::Purpose;
use super::command::Command;
use super::component::Layer;
use super::components::editor;
use super::place::{self, Target};
use super::{App, Options};
use crate::editor::{Direction, Motion, lines, motion};
use crate::text;
use crate::text::Text;

/// Opens what the command line names, and offers back any text of it that was left unsaved.
pub fn start(app: &mut App, options: &Options) -> Result<(), Text> {
    let mut paths = Vec::new();
    for Target { path, place } in place::targets(&options.files, app.workspace.files()) {
        files::open(app, &path).map_err(|error| error.message())?;
        if let Some(place) = place {
            app.workspace.navigate(|document| place.visit(document));
        }
        paths.push(path);
    }
    files::switch_to(app, 0);
    preferences::load(app);
    if let Some(choice) = &options.practice {
        practice::start(app, choice)?;
    }
    recovery::offer_at_start(app, &paths);
    if options.debug && app.stack.focus() != Layer::Popup {
        running::launch(app, Purpose::Debug, options.entry.clone());
    }
    Ok(())
}

/// Carries out a command that no component has consumed.
pub fn run(app: &mut App, command: Command) {
    let workspace = &mut app.workspace;
    match command {
        Command::Run => running::launch(app, Purpose::Run, None),
        Command::Debug => running::launch(app, Purpose::Debug, None),
        Command::Try => trying::try_at_cursor(app),
        Command::DebugCounterexample => trying::debug_counterexample(app),
        Command::KeepAsTest => trying::keep_as_test(app),
        Command::ClearTrials => trying::clear_results(app),
        Command::RunCall => running::ask_for_call(app, Purpose::Run),
        Command::DebugCall => running::ask_for_call(app, Purpose::Debug),
        Command::RunTests => running::run_tests(app),
        Command::Trace => running::launch(app, running::Purpose::Trace, None),
        Command::LineCounts => running::toggle_line_counts(app),
        Command::Cost => running::plot_cost(app),
        Command::Table => running::ask_for_table(app),
        Command::Stop => workspace.say(text!("nothing is running", "no hay nada en ejecución")),
        Command::FocusPane
        | Command::CopyPane
        | Command::CopyPaneMarkdown
        | Command::SavePaneSvg => {
            workspace.say(text!("no pane is open", "no hay un panel abierto"))
        }
        Command::Breakpoint => breakpoints::toggle(app),
        Command::ConditionalBreakpoint => breakpoints::ask_for_condition(app),
        Command::ClearBreakpoints => breakpoints::clear(app),
        // These commands exist only while the debugger is open, and it consumes them.
        Command::Step(_) | Command::RunToCursor | Command::StopDebugging => {}

        Command::Save => saving::save(app),
        Command::SaveAs => saving::save_as(app),
        Command::Quit => saving::quit(app),
        Command::Close => saving::close(app),
        Command::Open => files::pick(app),
        Command::New => files::new(app),
        Command::Examples => files::pick_example(app),
        Command::NextFile => files::cycle(app, Direction::Forward),
        Command::PreviousFile => files::cycle(app, Direction::Backward),
        Command::Recover => recovery::offer_all(app),

        Command::Explain => problems::explain(app),
        Command::Fix => problems::pick_fix(app),
        Command::Problems => problems::list(app),
        Command::NextProblem => problems::go_to_next(app, Direction::Forward),
        Command::PreviousProblem => problems::go_to_next(app, Direction::Backward),
        Command::TypeDetails => code::show_type(app),
        Command::Complete => code::complete(app),
        Command::Signature => code::show_signature(app),
        Command::Rename => code::ask_for_new_name(app),
        Command::Derivation => code::show_derivation(app),
        Command::Implement => code::write_implementation(app),
        Command::Format => code::format(app),
        Command::Definition => navigation::go_to_definition(app),
        Command::References => navigation::list_references(app),
        Command::Outline => navigation::show_outline(app),
        Command::GoBack => navigation::go_back(app),
        Command::GoToLine => navigation::ask_for_line(app),

        Command::Undo => editing::undo(app),
        Command::Redo => editing::redo(app),
        Command::Cut => editing::cut(app),
        Command::Copy => editing::copy(app),
        Command::Paste => editing::paste(app),
        Command::Find => editing::open_find_bar(app, false),
        Command::Replace => editing::open_find_bar(app, true),
        Command::FindNext => editing::find_again(app, Direction::Forward),
        Command::FindPrevious => editing::find_again(app, Direction::Backward),
        Command::DeleteWordLeft => editing::delete(app, Motion::WordLeft),
        Command::DeleteWordRight => editing::delete(app, Motion::WordRight),
        Command::MoveLinesUp => editing::move_lines(app, Direction::Backward),
        Command::MoveLinesDown => editing::move_lines(app, Direction::Forward),
        Command::ToggleComment => workspace.edit(lines::toggle_comment),
        Command::Indent => workspace.edit(lines::indent_lines),
        Command::Dedent => workspace.edit(lines::dedent_lines),
        Command::DuplicateLines => workspace.edit(lines::duplicate_lines),
        Command::DeleteLines => workspace.edit(lines::delete_lines),
        Command::SelectAll => workspace.navigate(motion::select_all),
        Command::SelectLine => editing::select_line(app),
        Command::ExpandSelection => workspace.navigate(motion::expand_selection),

        Command::Wrap => view::toggle_wrap(app),
        Command::Fold => view::toggle_fold(app),
        Command::FoldAll => view::toggle_all_folds(app),
        Command::SideBySide => view::toggle_side_by_side(app),
        Command::OtherSide => view::go_to_other_side(app),

        Command::Palette => help::open_palette(app),
        Command::Help => help::show_keys(app),
        Command::LanguageHelp => help::show_language(app),
        Command::Tour => help::toggle_tour(app),
        Command::Practice => practice::pick(app),
        Command::NextHint | Command::Statement => practice::say_that_none_is_open(workspace),
        Command::Theme => preferences::pick_theme(app),
        Command::SwitchLanguage => preferences::switch_language(app),
        Command::Settings => preferences::edit_settings(app),
        Command::ToggleHints => preferences::toggle_inlay_hints(app),
        Command::ToggleStrict => preferences::toggle_strict(app),

        Command::WordLeft
        | Command::WordRight
        | Command::BlockUp
        | Command::BlockDown
        | Command::Matching
        | Command::FileStart
        | Command::FileEnd => {
            if let Some(motion) = command.motion() {
                editor::move_cursor(app, motion, false);
            }
        }
    }
}
