//! The open files, and the places in them that the user has jumped from.

use ratatui::layout::Position;

use super::tab::{Tab, Versioned};
use crate::editor::DocumentId;

const MAX_JUMPS: usize = 100;

#[derive(Default)]
pub struct Tabs {
    list: Vec<Tab>,
    active: usize,
    beside: Option<Beside>,
    /// A text that the debugger has stepped into, which is shown in place of the active file.
    pub visited: Option<Tab>,
    /// The latest jump is last.
    jumps: Vec<Jump>,
}

/// The file that is on screen besides the active one.
#[derive(Clone, Copy)]
pub struct Beside {
    pub index: usize,
    pub side: Side,
}

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

struct Jump {
    document: DocumentId,
    offset: Versioned<usize>,
}

impl Tabs {
    pub fn all(&self) -> &[Tab] {
        &self.list
    }

    pub fn all_mut(&mut self) -> &mut [Tab] {
        &mut self.list
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn position(&self, is_wanted: impl Fn(&Tab) -> bool) -> Option<usize> {
        self.list.iter().position(is_wanted)
    }

    pub fn active_index(&self) -> usize {
        self.active
    }

    pub fn active(&self) -> Option<&Tab> {
        self.list.get(self.active)
    }

    pub fn active_mut(&mut self) -> Option<&mut Tab> {
        self.list.get_mut(self.active)
    }

    /// The tab whose text is on screen.
    pub fn shown(&self) -> Option<&Tab> {
        self.visited.as_ref().or(self.active())
    }

    pub fn shown_mut(&mut self) -> Option<&mut Tab> {
        self.visited.as_mut().or(self.list.get_mut(self.active))
    }

    /// Whether `cell` is on the text or its gutter.
    pub fn is_drawn_at(&self, cell: Position) -> bool {
        self.shown().is_some_and(|tab| tab.viewport.contains(cell))
    }

    /// A file that is not on screen takes the active one's side. An index past the last stands for
    /// the last.
    pub fn set_active(&mut self, index: usize) {
        let index = index.min(self.list.len().saturating_sub(1));
        if let Some(beside) = &mut self.beside
            && beside.index == index
        {
            beside.index = self.active;
            beside.side = beside.side.opposite();
        }
        self.active = index;
    }

    pub fn beside(&self) -> Option<Beside> {
        self.beside
    }

    /// Puts another file beside the active one, in the order of the file bar.
    pub fn show_beside(&mut self, index: usize) {
        let side = if index < self.active {
            Side::Left
        } else {
            Side::Right
        };
        self.beside = Some(Beside { index, side });
    }

    pub fn close_beside(&mut self) {
        self.beside = None;
    }

    /// Gives the index of the new tab.
    pub fn add(&mut self, tab: Tab) -> usize {
        self.list.push(tab);
        self.list.len() - 1
    }

    /// The file beside the removed one, if there is one, takes all the room.
    pub fn remove_active(&mut self) -> Option<Tab> {
        self.active()?;
        let removed = self.list.remove(self.active);
        let next = match self.beside.take() {
            Some(beside) => beside.index - usize::from(beside.index > self.active),
            None => self.active,
        };
        self.set_active(next);
        Some(removed)
    }

    /// Moves each file's diagnostics with the edits that were made since the last call.
    pub fn catch_up(&mut self) {
        for tab in &mut self.list {
            tab.diagnostics.catch_up(tab.document.changes());
        }
    }

    /// Notes where the cursor is, for [`Tabs::pop_jump`].
    pub fn mark_jump(&mut self) {
        let Some(tab) = self.active() else { return };
        self.jumps.push(Jump {
            document: tab.document.id(),
            offset: tab.versioned(tab.document.cursor()),
        });
        if self.jumps.len() > MAX_JUMPS {
            self.jumps.remove(0);
        }
    }

    /// The tab's index and the offset of the latest jump from a file that is still open.
    pub fn pop_jump(&mut self) -> Option<(usize, usize)> {
        while let Some(Jump { document, offset }) = self.jumps.pop() {
            if let Some(index) = self.position(|tab| tab.document.id() == document) {
                let changes = self.list[index].document.changes();
                let moved = changes.map_offset(offset.version, offset.value);
                return Some((index, moved.unwrap_or(offset.value)));
            }
        }
        None
    }
}
