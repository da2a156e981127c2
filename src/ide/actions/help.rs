//! The palette, the pages of help, and the tour.

use ratatui::text::Line;

use super::files;
use crate::editor::Language;
use crate::ide::App;
use crate::ide::command::{self, Command, Entry, Group, Keymap, Mode};
use crate::ide::components::popups::{Item, Pager, Picker};
use crate::ide::components::tour::{self, Tour};
use crate::ide::paint::{Look, report};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text::Lang;

const KEY_COLUMNS: usize = 25;
const KEYS_PER_COMMAND: usize = 2;

/// A command's row in a list. Its name in the settings and in the other language also find it.
pub fn command_item(command: Command, workspace: &Workspace) -> Item {
    let lang = workspace.preferences.lang;
    let spec = &command.entry().spec;
    let key = workspace
        .preferences
        .settings
        .keymap
        .best_key(workspace.mode, command);
    let key_label = key.map(|key| key.label(lang)).unwrap_or_default();
    let other_title = spec.title_in(lang.pick(Lang::Es, Lang::En));
    Item::new(spec.title_in(lang), key_label).with_synonyms(format!("{} {other_title}", spec.name))
}

pub fn open_palette(app: &mut App) {
    let mut commands: Vec<Command> = command::all()
        .iter()
        .map(|entry| entry.spec.command)
        .filter(|&command| command != Command::Palette && app.workspace.allows(command))
        .collect();
    // The commands that have a word for the hint line are the everyday ones, and come first.
    commands.sort_by_key(|command| !command.entry().spec.has_hint());
    let choices = commands
        .into_iter()
        .map(|command| (command_item(command, &app.workspace), command));
    let picker = Picker::new(
        app.lang().pick("Commands", "Comandos"),
        choices.collect(),
        App::execute,
    );
    app.push(picker);
}

/// Lists every command that has a key, as the keys are bound now.
pub fn show_keys(app: &mut App) {
    let look = app.workspace.look();
    let introduction = look.lang.pick(
        "`Esc` closes what is open or, if nothing is, lists every command. \
         The mouse selects, scrolls, and sets a breakpoint on a line's number.",
        "`Esc` cierra lo que esté abierto o, si no hay nada, muestra todos los comandos. \
         Con el mouse podés seleccionar, desplazarte \
         y poner un punto de parada en el número de una línea.",
    );
    let mut groups: Vec<&[Entry]> = command::all()
        .chunk_by(|one, next| one.group == next.group)
        .collect();
    if app.workspace.mode == Mode::Debugging {
        groups.sort_by_key(|entries| entries[0].group != Group::Debugging);
    }
    let keymap = &app.workspace.preferences.settings.keymap;
    let mut lines = vec![look.prose(introduction, Role::Text)];
    for entries in groups {
        lines.push(Line::default());
        lines.push(look.line(entries[0].group.title(look.lang), Role::Heading));
        lines.extend(
            entries
                .iter()
                .filter_map(|entry| key_line(entry, keymap, look)),
        );
    }
    app.push(Pager::new(app.lang().pick("Help", "Ayuda"), lines));
}

fn key_line(entry: &Entry, keymap: &Keymap, look: Look) -> Option<Line<'static>> {
    let keys = keymap.keys(entry.spec.command).take(KEYS_PER_COMMAND);
    let labels: Vec<String> = keys.map(|key| key.label(look.lang)).collect();
    if labels.is_empty() {
        return None;
    }
    let keys = look.span(format!("  {:<KEY_COLUMNS$} ", labels.join(", ")), Role::Key);
    Some(vec![keys, entry.spec.title_in(look.lang).into()].into())
}

/// Shows a program that uses every construct of the course.
pub fn show_language(app: &mut App) {
    let lang = app.lang();
    let source = lang.pick(include_str!("summary.en.dd"), include_str!("summary.es.dd"));
    let lines = report::code(source, Language::default(), "", app.workspace.look());
    app.push(Pager::new(
        lang.pick("ΔΔLang on one page", "ΔΔLang en una página"),
        lines,
    ));
}

pub fn toggle_tour(app: &mut App) {
    if app.stack.get::<Tour>().is_some() {
        app.close::<Tour>();
        return;
    }
    let lang = app.lang();
    files::open_built_in(app, tour::file_name(lang), tour::program(lang));
    if let Some(document) = app.document() {
        let tour = Tour::new(document.id());
        app.push(tour);
    }
}
