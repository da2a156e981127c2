//! What single keys do to the text.

use super::history::EditKind;
use super::indent::AutoIndent;
use super::rope::RopeExt;
use super::{Document, Motion};

/// The keys that now just put a character in at the cursor, or take out the one before it.
#[derive(Clone, Copy, Debug)]
pub struct PlainKeys {
    /// Whether Backspace is one, and its character is one column wide.
    pub erases: bool,
    /// A bracket that would be stepped over.
    bracket_ahead: Option<char>,
    /// Whether a space would replace the indentation.
    is_fresh_line: bool,
}

impl PlainKeys {
    /// For a visible character or a space.
    pub fn inserts(self, typed: char) -> bool {
        Some(typed) != self.bracket_ahead && !(typed == ' ' && self.is_fresh_line)
    }
}

impl Document {
    /// None where a key would replace a selection, or change the width of a tab.
    pub fn plain_keys(&self) -> Option<PlainKeys> {
        let (cursor, line) = (self.cursor(), self.cursor_line());
        if self.read_only
            || !self.selection.is_empty()
            || self.slice(cursor..self.line_range(line).end).contains('\t')
        {
            return None;
        }
        let takes_one_column =
            || self.column_of(self.target(Motion::Left)) + 1 == self.column_of(cursor);
        Some(PlainKeys {
            erases: cursor > self.text.indentation(line).end
                && !self.is_in_empty_pair()
                && takes_one_column(),
            bracket_ahead: self.bracket_ahead(),
            is_fresh_line: self.is_on_fresh_line(),
        })
    }

    /// Types one character in place of the selection, with the help that the options allow.
    pub fn type_char(&mut self, typed: char) {
        match typed {
            '\n' | '\r' => self.newline(),
            '\t' => self.tab(),
            _ if self.read_only || typed == '\0' => {}
            _ => self.type_visible(typed),
        }
    }

    /// Keys that arrived at once, from an unbracketed paste or a script, as one undo step; `continues` joins it to
    /// the last burst's. Nothing is added to them, but our own indentation and closers give way as they do to typing.
    pub fn type_burst(&mut self, keys: &str, continues: bool) {
        if self.read_only {
            return;
        } else if !continues {
            self.end_step();
        }
        self.begin(EditKind::Burst);
        self.replace(self.selection.range(), "");
        let keys = self.conform(keys);
        if self.is_on_fresh_line() && keys.starts_with(char::is_whitespace) {
            self.drop_auto_indent();
        }
        let (first_line, rest) = keys.split_at(keys.find(['\r', '\n']).unwrap_or(keys.len()));
        self.replace(self.selection.range(), first_line);
        self.finish_key();
        if !rest.is_empty() {
            self.stop_typing();
            self.replace(self.selection.range(), rest);
        }
        self.withdraw_closed_brackets();
        self.finish_key();
    }

    /// Enter: starts an indented line, and closes the blocks that the line above left open.
    pub fn newline(&mut self) {
        if self.read_only || self.enter_template_body() {
            return;
        }
        self.end_step();
        self.start_key();
        self.closers.confirm_withdrawn();
        self.withdraw_brackets();
        let closers = self.missing_closers();
        let (cursor, line) = (self.cursor(), self.cursor_line());
        if self.options.auto_indent && self.text.is_blank_line(line) {
            self.replace(self.line_range(line), self.line_ending);
        } else if self.options.auto_indent && cursor <= self.text.indentation(line).end {
            // The line moves down as it is.
            let start = self.text.line_start(line);
            self.edit([(start..start, self.line_ending.to_owned())]);
            return;
        } else {
            self.replace(cursor..cursor, self.line_ending);
        }
        self.write_closers(closers);
        self.auto_indent = self.options.auto_indent.then(AutoIndent::default);
        self.finish_key();
    }

    /// Tab: indents a selection of lines, or else goes to the next level.
    pub fn tab(&mut self) {
        if self.read_only {
            return;
        } else if self.line_of(self.selection.anchor) != self.cursor_line() {
            return self.indent_lines();
        }
        self.start_key();
        let (unit, column) = (self.indent_unit(), self.column_of(self.cursor()));
        let width = if unit == "\t" {
            self.options.tab_width.max(1)
        } else {
            unit.len()
        };
        let is_fresh = self.is_on_fresh_line();
        match &mut self.auto_indent {
            // Someone who indents by habit means the level that is already there.
            Some(AutoIndent { tabs_absorbed }) if is_fresh && *tabs_absorbed < column / width => {
                *tabs_absorbed += 1
            }
            _ => {
                self.auto_indent.take_if(|_| is_fresh);
                self.replace(
                    self.selection.range(),
                    if unit == "\t" {
                        &unit
                    } else {
                        &unit[column % width..]
                    },
                );
            }
        }
    }

    pub(super) fn backspace(&mut self) {
        if self.read_only {
            return;
        }
        self.begin(EditKind::Deleting);
        let (cursor, indentation) = (self.cursor(), self.text.indentation(self.cursor_line()));
        if cursor <= indentation.end {
            self.stop_typing();
        }
        let range = if self.is_in_empty_pair() {
            cursor - 1..cursor + 1
        } else if indentation.start < cursor && cursor <= indentation.end {
            self.last_level(indentation.start..cursor)
        } else {
            self.target(Motion::Left)..cursor
        };
        self.replace(range, "");
        self.finish_key();
    }

    /// The user has turned to something else, so what was provisional on the cursor's line stands.
    pub(super) fn stop_typing(&mut self) {
        self.auto_indent = None;
        self.closers.confirm_withdrawn();
    }

    fn type_visible(&mut self, typed: char) {
        if typed == ' '
            && self
                .text
                .char_before(self.cursor())
                .is_some_and(|before| !before.is_whitespace())
        {
            self.end_step();
        }
        self.start_key();
        if typed == ' ' && self.is_on_fresh_line() {
            self.drop_auto_indent();
        }
        if !self.type_over_bracket(typed) {
            let closer = self.bracket_for(typed);
            self.replace(self.selection.range(), typed.encode_utf8(&mut [0; 4]));
            if let Some(closer) = closer {
                self.write_bracket(closer);
            }
        }
        self.finish_key();
    }

    /// Whether nothing has been typed since Enter indented this line.
    fn is_on_fresh_line(&self) -> bool {
        self.auto_indent.is_some() && self.cursor() == self.text.indentation(self.cursor_line()).end
    }

    /// The user is typing their own indentation, which replaces ours.
    fn drop_auto_indent(&mut self) {
        self.auto_indent = None;
        self.replace(self.text.indentation(self.cursor_line()), "");
    }

    fn start_key(&mut self) {
        self.begin(EditKind::Typing);
        if !self.selection.is_empty() {
            self.replace(self.selection.range(), "");
        }
    }

    fn finish_key(&mut self) {
        self.reconcile_closers();
        if self.auto_indent.is_some() {
            self.reindent();
        }
    }
}
