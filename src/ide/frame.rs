//! One picture of the screen, and what the components tell each other while making it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::command::Hint;
use super::paint::{Look, area};
use super::workspace::Message;
use crate::diagnostic::Diagnostic;
use crate::editor::Search;
use crate::text::Text;

pub struct Frame<'a> {
    pub buffer: &'a mut Buffer,
    pub look: Look<'a>,
    pub regions: Regions,
    /// The room that no component has claimed. The text gets what is left at the end.
    pub free: Rect,
    /// The place of the terminal's cursor. The last component to draw has the last word.
    pub cursor: Option<Position>,
    pub decorations: Decorations,
    /// The keys that matter now, the most useful first. `None` stands for those of editing.
    pub hints: Option<Vec<Hint>>,
    /// The hint for leaving what has the focus, which is shown however little room there is.
    pub way_out: Option<Hint>,
    /// A note on work in progress, for the status line.
    pub activity: Option<Message>,
    pub has_pane: bool,
    /// The insides of the panes whose text the mouse can select.
    pub selectable: Vec<Rect>,
}

/// The fixed parts of the screen. Those that do not fit are empty.
#[derive(Clone, Copy)]
pub struct Regions {
    pub file_bar: Rect,
    pub status_line: Rect,
    pub hint_line: Rect,
    /// Popups may cover everything above the status line.
    pub popups: Rect,
}

/// The marks that other components ask the editor to draw on the text.
#[derive(Default)]
pub struct Decorations {
    pub search: Option<Search>,
    /// The bytes that a pane or the debugger is speaking of.
    pub subject: Option<Range<usize>>,
    pub pause: Option<Pause>,
    pub notes: Notes,
}

/// The step that the debugger has stopped before.
pub struct Pause {
    pub offset: usize,
    /// A note to draw beside the line.
    pub note: Option<Text>,
    /// The error that stopped the run there.
    pub error: Option<Diagnostic>,
}

/// How much may be written over the text about the problem at the cursor, from most to least.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notes {
    #[default]
    MessageAndHelp,
    /// Only a message that did not fit beside its line.
    Message,
    Nothing,
}

impl<'a> Frame<'a> {
    pub fn new(buffer: &'a mut Buffer, look: Look<'a>, has_files: bool) -> Frame<'a> {
        let mut free = buffer.area;
        let hint_line = area::take_bottom(&mut free, 1, 2);
        let status_line = area::take_bottom(&mut free, 1, 1);
        let popups = free;
        let file_bar_rows = u16::from(has_files && free.height > 3);
        let file_bar = Rect {
            height: file_bar_rows,
            ..free
        };
        Frame {
            buffer,
            look,
            regions: Regions {
                file_bar,
                status_line,
                hint_line,
                popups,
            },
            free: area::below(free, file_bar_rows),
            cursor: None,
            decorations: Decorations::default(),
            hints: None,
            way_out: None,
            activity: None,
            has_pane: false,
            selectable: Vec::new(),
        }
    }

    /// Claims `rows` at the bottom of the free room, but leaves the text at least one.
    pub fn claim_bottom(&mut self, rows: u16) -> Rect {
        area::take_bottom(&mut self.free, rows, 1)
    }

    /// Sets the hint line, unless a component nearer the top already has.
    pub fn offer_hints(&mut self, hints: Vec<Hint>) {
        self.hints.get_or_insert(hints);
    }

    /// Says what Esc does, unless a component nearer the top would take that key first.
    pub fn offer_escape(&mut self, english: &'static str, spanish: &'static str) {
        self.offer_way_out(Hint::new("Esc", self.look.lang.pick(english, spanish)));
    }

    pub fn offer_way_out(&mut self, hint: Hint) {
        self.way_out.get_or_insert(hint);
    }

    pub fn limit_notes(&mut self, limit: Notes) {
        self.decorations.notes = self.decorations.notes.max(limit);
    }
}
