//! The keys that every text box has, which are not commands.

use crate::editor::{Motion, editing, motion, typing};
use crate::ide::App;
use crate::ide::actions::files;
use crate::ide::command::Mode;
use crate::ide::components::assist::{self, Assist};
use crate::ide::input::{Burst, Key, KeyCode};
use crate::ide::workspace::Workspace;

pub fn text_key(app: &mut App, key: Key) {
    match key.code {
        KeyCode::Left => move_cursor(app, Motion::Left, key.shift),
        KeyCode::Right => move_cursor(app, Motion::Right, key.shift),
        KeyCode::Up => move_cursor(app, Motion::Up, key.shift),
        KeyCode::Down => move_cursor(app, Motion::Down, key.shift),
        KeyCode::Home => move_cursor(app, Motion::LineStart, key.shift),
        KeyCode::End => move_cursor(app, Motion::LineEnd, key.shift),
        KeyCode::PageUp | KeyCode::PageDown => turn_page(app, key),
        KeyCode::Backspace => {
            app.workspace
                .edit(|document| editing::delete(document, Motion::Left));
            assist::after_deleting(app);
        }
        KeyCode::Delete => {
            app.workspace
                .edit(|document| editing::delete(document, Motion::Right));
            app.close::<Assist>();
        }
        _ => {
            let unshifted = Key {
                shift: false,
                ..key
            };
            if let Some(typed) = unshifted.text() {
                files::new_if_none(app);
                app.workspace
                    .edit(|document| typing::type_char(document, typed));
                follow_typing(app, typed == '\n');
            }
        }
    }
}

pub fn type_burst(app: &mut App, burst: &Burst) {
    files::new_if_none(app);
    app.workspace
        .edit(|document| typing::type_burst(document, &burst.text, burst.continues));
    follow_typing(app, burst.text.contains('\n'));
}

pub fn move_cursor(app: &mut App, motion: Motion, extend: bool) {
    app.close::<Assist>();
    app.workspace
        .navigate(|document| motion::move_cursor(document, motion, extend));
}

/// With Shift, the key of a command that moves the cursor selects.
pub(super) fn selecting_motion(key: Key, workspace: &Workspace) -> Option<Motion> {
    if !key.shift {
        return None;
    }
    let keymap = &workspace.preferences.settings.keymap;
    keymap
        .command(
            Mode::Editing,
            Key {
                shift: false,
                ..key
            },
        )?
        .motion()
}

fn follow_typing(app: &mut App, has_left_line: bool) {
    if has_left_line {
        app.close::<Assist>();
    } else {
        assist::after_typing(app);
    }
}

/// The text scrolls with the cursor, which so stays on its row of the screen.
fn turn_page(app: &mut App, key: Key) {
    let Some(tab) = app.workspace.tabs.shown_mut() else {
        return;
    };
    let page = tab.viewport.page();
    let (motion, rows) = match key.code {
        KeyCode::PageUp => (Motion::PageUp(page), -(page as isize)),
        _ => (Motion::PageDown(page), page as isize),
    };
    tab.viewport.scroll(&tab.document, rows);
    move_cursor(app, motion, key.shift);
}
