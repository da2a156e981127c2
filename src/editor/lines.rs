//! Commands on the whole lines that the selection touches.

use std::ops::Range;

use super::history::EditKind;
use super::rope::RopeExt;
use super::{Direction, Document, Selection};

impl Document {
    /// Swaps the selected lines with the one above or below.
    pub fn move_lines(&mut self, direction: Direction) {
        let lines = self.selected_lines();
        // The empty line after a final line end is not a line to swap with.
        let count =
            self.line_count() - usize::from(self.line_range(self.line_count() - 1).is_empty());
        let (affected, first) = match direction {
            Direction::Backward if lines.start > 0 && lines.end <= count => {
                (lines.start - 1..lines.end, lines.start - 1)
            }
            Direction::Forward if lines.end < count => {
                (lines.start..lines.end + 1, lines.start + 1)
            }
            _ => return,
        };
        let mut contents: Vec<_> = affected.clone().map(|line| self.line_text(line)).collect();
        match direction {
            Direction::Backward => contents.rotate_left(1),
            Direction::Forward => contents.rotate_right(1),
        }
        // Line ends stay where they are, because the last line may have none.
        let ending =
            |line: usize| self.slice(self.line_range(line).end..self.text.line_start(line + 1));
        let moved: String = affected
            .clone()
            .zip(contents)
            .flat_map(|(line, content)| [content, ending(line)])
            .collect();
        self.edit_and_shift(self.whole_lines(&affected), moved, first);
    }

    /// Repeats the selected lines below them, and moves to the copy.
    pub fn duplicate_lines(&mut self) {
        let lines = self.selected_lines();
        let end = self.line_range(lines.end - 1).end;
        let copy = format!(
            "{}{}",
            self.line_ending,
            self.slice(self.text.line_start(lines.start)..end)
        );
        self.edit_and_shift(end..end, copy, lines.end);
    }

    pub fn delete_lines(&mut self) {
        let lines = self.selected_lines();
        let mut range = self.whole_lines(&lines);
        if lines.end == self.line_count() && lines.start > 0 {
            range.start = self.line_range(lines.start - 1).end;
        }
        self.replace_range(range, "");
    }

    pub fn indent_lines(&mut self) {
        let unit = self.indent_unit();
        self.edit_lines(|document, line| {
            let start = document.text.line_start(line);
            (start..start, unit.clone())
        });
    }

    pub fn dedent_lines(&mut self) {
        self.edit_lines(|document, line| {
            (
                document.last_level(document.text.indentation(line)),
                String::new(),
            )
        });
    }

    /// Comments the selected lines out or, if they all are, back in.
    pub fn toggle_comment(&mut self) {
        let Some(marker) = self.comment_marker(self.selected_lines().start) else {
            return;
        };
        let lines = self.lines_with_text();
        let content = |document: &Document, line: usize| {
            document
                .slice(document.text.indentation(line).end..document.line_range(line).end)
                .into_owned()
        };
        if lines
            .iter()
            .all(|&line| content(self, line).starts_with(marker))
        {
            self.edit_lines(|document, line| {
                let start = document.text.indentation(line).end;
                let space = content(document, line)[marker.len()..].starts_with(' ');
                (
                    start..start + marker.len() + usize::from(space),
                    String::new(),
                )
            });
        } else {
            let margin = lines
                .iter()
                .map(|&line| self.text.indentation(line).len())
                .min()
                .unwrap_or(0);
            self.edit_lines(|document, line| {
                let at = document.text.line_start(line) + margin;
                (at..at, format!("{marker} "))
            });
        }
    }

    /// A selection that ends at the start of a line does not take in that line.
    pub(super) fn selected_lines(&self) -> Range<usize> {
        let Range { start, end } = self.selection.range();
        self.line_of(start)..self.line_of(end.saturating_sub(1).max(start)) + 1
    }

    /// The bytes of `lines`, line ends included.
    pub(super) fn whole_lines(&self, lines: &Range<usize>) -> Range<usize> {
        self.text.line_start(lines.start)..self.text.line_start(lines.end)
    }

    /// The selected lines that are not blank, or all of them if all are.
    fn lines_with_text(&self) -> Vec<usize> {
        let lines: Vec<_> = self
            .selected_lines()
            .filter(|&line| !self.text.is_blank_line(line))
            .collect();
        if lines.is_empty() {
            self.selected_lines().collect()
        } else {
            lines
        }
    }

    fn edit_lines(&mut self, edit: impl Fn(&Document, usize) -> (Range<usize>, String)) {
        self.begin(EditKind::Command);
        let edits: Vec<_> = self
            .lines_with_text()
            .into_iter()
            .map(|line| edit(self, line))
            .collect();
        self.edit(edits);
    }

    /// Makes an edit after which the selected lines start at line `first`, and selects there what was selected.
    fn edit_and_shift(&mut self, range: Range<usize>, text: String, first: usize) {
        if self.read_only {
            return;
        }
        let old_first = self.selected_lines().start;
        let ends = [self.selection.anchor, self.selection.head].map(|offset| {
            let line = self.line_of(offset);
            (
                line - old_first + first,
                offset - self.text.line_start(line),
            )
        });
        self.begin(EditKind::Command);
        self.edit([(range, text)]);
        let [anchor, head] = ends.map(|(line, within)| self.text.line_start(line) + within);
        self.place(Selection { anchor, head });
    }
}
