//! The kinds of key that are timed, and how to tell from a screen that one has taken effect.

use vt100::Screen;

use crate::workload::MARKER;

const BACKSPACE: &str = "\x7f";
const UP: &str = "\x1bOA";
const DOWN: &str = "\x1bOB";
/// The last rows on which every editor shows text. They are drawn after those above them.
const LOW_ROWS: std::ops::Range<usize> = 33..36;

pub struct Stroke {
    pub name: &'static str,
    /// What leads from where the previous kind leaves the cursor to where this one starts.
    pub approach: &'static [&'static str],
    /// They are pressed in turn.
    pub keys: [&'static str; 2],
    /// Takes the screen before the key, and a later one.
    pub is_shown: fn(&Screen, &Screen) -> bool,
}

/// The cursor starts after the marker.
pub const STROKES: [Stroke; 5] = [
    Stroke {
        name: "a digit, Backspace",
        approach: &[],
        keys: ["7", BACKSPACE],
        is_shown: digit_has_changed,
    },
    Stroke {
        name: "Up, Down",
        approach: &[],
        keys: [UP, DOWN],
        is_shown: cursor_has_changed_row,
    },
    Stroke {
        name: "Enter, joining lines",
        approach: &[DOWN, DOWN],
        keys: ["\r", BACKSPACE],
        is_shown: text_has_moved,
    },
    Stroke {
        name: "Page Down, Page Up",
        approach: &[],
        keys: ["\x1b[6~", "\x1b[5~"],
        is_shown: text_has_moved,
    },
    Stroke {
        name: "Down, scrolling",
        approach: &[DOWN; 40],
        keys: [DOWN, DOWN],
        is_shown: text_has_moved,
    },
];

fn digit_has_changed(before: &Screen, now: &Screen) -> bool {
    let (marked, typed, contents) = (
        format!("+ {MARKER}"),
        format!("+ {MARKER}7"),
        now.contents(),
    );
    contents.contains(&marked) && contents.contains(&typed) != before.contents().contains(&typed)
}

fn cursor_has_changed_row(before: &Screen, now: &Screen) -> bool {
    !now.hide_cursor() && now.cursor_position().0.abs_diff(before.cursor_position().0) == 1
}

fn text_has_moved(before: &Screen, now: &Screen) -> bool {
    let low_rows = |screen: &Screen| {
        screen
            .rows(0, u16::MAX)
            .take(LOW_ROWS.end)
            .skip(LOW_ROWS.start)
            .collect::<Vec<_>>()
    };
    !now.hide_cursor() && low_rows(before) != low_rows(now)
}
