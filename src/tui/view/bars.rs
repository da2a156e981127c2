//! The lines at the top and bottom of the screen: open files, status, and the keys that matter now.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::tui::command::{Command, Keymap, Mode};
use crate::tui::theme::Role;
use crate::tui::widget::{self, after, cells};
use crate::tui::{Look, paint};

/// A place on the screen, and what a click there means.
pub type Target<T> = (Rect, T);

/// Draws the name of each file, with a dot after those that are not saved. The active one is always in view.
pub fn files(
    names: &[(String, bool)],
    active: usize,
    area: Rect,
    buffer: &mut Buffer,
    look: Look,
) -> Vec<Target<usize>> {
    widget::clear(area, Role::Bar, buffer, look);
    let label = |(index, (name, is_modified)): (usize, &(String, bool))| {
        let role = if index == active {
            Role::ActiveTab
        } else {
            Role::Bar
        };
        Line::from(look.span(
            format!(" {name}{} ", if *is_modified { " ●" } else { "" }),
            role,
        ))
    };
    let labels: Vec<_> = names.iter().enumerate().map(label).collect();
    let fits = |first: &usize| {
        labels[*first..=active]
            .iter()
            .map(Line::width)
            .sum::<usize>()
            < area.width.into()
    };
    let first = (0..active).find(fits).unwrap_or(active);
    let mut rest = if first > 0 {
        after(area, paint::line(&"…".into(), area, buffer))
    } else {
        area
    };
    let draw = |(index, label)| {
        let place = Rect {
            width: paint::line(label, rest, buffer),
            ..rest
        };
        rest = after(rest, place.width);
        (place, index)
    };
    labels.iter().enumerate().skip(first).map(draw).collect()
}

/// Draws `left` and `right` at the ends of a bar, and gives the place of `right`. `left` has first claim on the room.
pub fn status(left: &Line, right: &[Line], area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
    widget::clear(area, Role::Bar, buffer, look);
    let fits = |right: &&Line| left.width() + right.width() + 2 <= area.width.into();
    let right = right
        .iter()
        .find(fits)
        .or(right.last())
        .cloned()
        .unwrap_or_default();
    let place = after(area, area.width.saturating_sub(cells(right.width())));
    paint::line(
        left,
        after(
            Rect {
                width: (area.width - place.width).saturating_sub(1),
                ..area
            },
            1,
        ),
        buffer,
    );
    paint::line(&right, place, buffer);
    place
}

/// Cuts a header short, if that lets what the call fixes (`T = int, n = 3`) be seen in `room` columns.
pub fn fit_summary(summary: &str, room: usize) -> String {
    const LEAST_KEPT: usize = 12;
    let parts = summary
        .rsplit_once(" · ")
        .filter(|(_, fixed)| fixed.contains(" = ") && summary.width() > room);
    let Some((header, fixed)) = parts else {
        return summary.to_owned();
    };
    let kept = room
        .saturating_sub(fixed.width() + "… · ".width())
        .max(LEAST_KEPT);
    format!(
        "{}… · {fixed}",
        header.chars().take(kept).collect::<String>()
    )
}

/// A key and what it does, as the bottom line shows them.
pub struct Hint {
    pub keys: String,
    pub action: &'static str,
    pub command: Option<Command>,
}

impl From<widget::Hint> for Hint {
    fn from((keys, action): widget::Hint) -> Hint {
        Hint {
            keys: keys.to_owned(),
            action,
            command: None,
        }
    }
}

/// The hints of those `commands` that have a key. Neighbours with the same word share it.
pub fn hints_of(commands: &[Command], keymap: &Keymap, mode: Mode, look: Look) -> Vec<Hint> {
    let mut hints: Vec<Hint> = Vec::new();
    for &command in commands {
        let Some(key) = keymap.best_key(mode, command) else {
            continue;
        };
        let (keys, action) = (
            key.short_label(look.lang),
            command.entry().spec.hint_in(look.lang),
        );
        match hints.last_mut().filter(|last| last.action == action) {
            Some(last) => last.keys = format!("{} {keys}", last.keys),
            None => hints.push(Hint {
                keys,
                action,
                command: Some(command),
            }),
        }
    }
    hints
}

/// Draws as many hints as fit. The last is the way out, so those before it give way.
pub fn hints(hints: &[Hint], area: Rect, buffer: &mut Buffer, look: Look) -> Vec<Target<Command>> {
    let line = |hint: &Hint| {
        let keys = if hint.keys.is_empty() {
            String::new()
        } else {
            format!("{} ", hint.keys)
        };
        Line::from(vec![
            " ".into(),
            look.span(keys, Role::Key),
            look.span(hint.action, Role::Text),
        ])
    };
    let Some((last, others)) = hints.split_last() else {
        return Vec::new();
    };
    let way_out = line(last);
    let mut room = usize::from(area.width).checked_sub(way_out.width());
    let fits = |(line, _): &(Line, Option<Command>)| {
        room = room.and_then(|room| room.checked_sub(line.width() + 1));
        room.is_some()
    };
    let shown = others
        .iter()
        .map(|hint| (line(hint), hint.command))
        .take_while(fits)
        .chain([(way_out, last.command)]);
    let mut rest = area;
    let draw = |(line, command): (Line, Option<Command>)| {
        let place = Rect {
            width: paint::line(&line, rest, buffer),
            ..rest
        };
        rest = after(rest, place.width + 1);
        Some((place, command?))
    };
    shown.filter_map(draw).collect()
}

/// Draws messages that have no room elsewhere, in full, over the bottom of `area` or, if that would hide the row
/// `avoid`, over its top.
pub fn overflow(
    messages: &[Line<'static>],
    avoid: Option<u16>,
    area: Rect,
    buffer: &mut Buffer,
    look: Look,
) {
    let rows: Vec<_> = messages
        .iter()
        .flat_map(|line| paint::wrap(line, area.width.saturating_sub(2).into()))
        .collect();
    let height = cells(rows.len()).min(area.height / 2);
    let bottom = widget::below(area, area.height - height);
    let place = if avoid.is_some_and(|y| y >= bottom.y) {
        Rect { height, ..area }
    } else {
        bottom
    };
    widget::clear(place, Role::Popup, buffer, look);
    for (nth, row) in rows.iter().enumerate() {
        paint::line(row, after(widget::row(place, nth), 1), buffer);
    }
}
