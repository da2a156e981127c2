//! Drawing that components share. Nothing here writes outside its area, or lets a control
//! character through.

pub mod area;
mod ink;
mod list;
pub mod report;
mod text_field;
mod wrap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

pub use self::list::{ListCursor, Row, Scroll, WHEEL_ROWS, key_distance};
pub use self::text_field::TextField;
pub use self::wrap::wrap;
use super::theme::{Role, Theme};
use crate::editor::control_name;
use crate::text::Lang;

/// The colours and the language to draw in.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub theme: &'a Theme,
    pub lang: Lang,
}

impl Look<'_> {
    pub fn style(self, role: Role) -> Style {
        self.theme.style(role)
    }

    pub fn span(self, text: impl AsRef<str>, role: Role) -> Span<'static> {
        Span::styled(one_row(text.as_ref()), self.style(role))
    }

    pub fn line(self, text: impl AsRef<str>, role: Role) -> Line<'static> {
        self.span(text, role).into()
    }

    /// A message, with what it puts in backticks styled as code.
    pub fn prose(self, message: &str, role: Role) -> Line<'static> {
        // Plain text keeps the background that it is drawn on.
        let (plain, quoted) = match role {
            Role::Text => (Style::new(), self.style(Role::Code)),
            _ => (self.style(role), self.style(role).bold()),
        };
        let has_stray_backtick = message.matches('`').count() % 2 == 1;
        if has_stray_backtick {
            return Span::styled(one_row(message), plain).into();
        }
        let styles = [plain, quoted].into_iter().cycle();
        message
            .split('`')
            .zip(styles)
            .map(|(part, style)| Span::styled(one_row(part), style))
            .collect()
    }

    /// A message after a short lead, such as `help: `.
    pub fn led_prose(self, lead: Span<'static>, message: &str, role: Role) -> Line<'static> {
        let mut line = self.prose(message, role);
        line.spans.insert(0, lead);
        line
    }
}

/// `text` with a stand-in for each control character, so that it stays on one row.
pub fn one_row(text: &str) -> String {
    let mut row = String::with_capacity(text.len());
    for character in text.chars() {
        match control_name(character) {
            _ if character == '\t' => row.push(' '),
            Some(name) => row.push_str(&name),
            None => row.push(character),
        }
    }
    row
}

/// Draws `line` on the first row of `area`, ending in `…` if it is cut. Gives the columns used.
pub fn line(line: &Line, area: Rect, buffer: &mut Buffer) -> u16 {
    let area = area.intersection(buffer.area);
    if area.is_empty() {
        return 0;
    }
    if line.width() <= usize::from(area.width) {
        let (end, _) = buffer.set_line(area.x, area.y, line, area.width);
        return end - area.x;
    }
    let (end, _) = buffer.set_line(area.x, area.y, line, area.width - 1);
    let style = line.spans.last().map(|span| span.style).unwrap_or_default();
    buffer[(end, area.y)].set_symbol("…").set_style(style);
    end + 1 - area.x
}

/// Draws as many of `lines` as fit, one to a row.
pub fn lines(lines: &[Line], area: Rect, buffer: &mut Buffer) {
    for (row, content) in area.rows().zip(lines) {
        line(content, row, buffer);
    }
}

/// Draws `rows` on a filled box, one column in from its edge.
pub fn banner(rows: &[Line], area: Rect, background: Role, buffer: &mut Buffer, look: Look) {
    clear(area, background, buffer, look);
    lines(rows, area::after(area, 1), buffer);
}

/// Draws messages that have no room elsewhere over the bottom of `area`, or over its top if the
/// bottom has the row `keep_visible`.
pub fn overflow(
    messages: &[Line<'static>],
    keep_visible: Option<u16>,
    area: Rect,
    buffer: &mut Buffer,
    look: Look,
) {
    let width = area.width.saturating_sub(2).into();
    let rows: Vec<_> = messages
        .iter()
        .flat_map(|message| wrap(message, width))
        .collect();
    let height = area::cells(rows.len()).min(area.height / 2);
    let bottom = area::below(area, area.height - height);
    let place = match keep_visible {
        Some(y) if y >= bottom.y => Rect { height, ..area },
        _ => bottom,
    };
    banner(&rows, place, Role::Popup, buffer, look);
}

/// Paints `area` blank, in the style of `role`.
pub fn clear(area: Rect, role: Role, buffer: &mut Buffer, look: Look) {
    let area = area.intersection(buffer.area);
    Clear.render(area, buffer);
    buffer.set_style(area, look.style(Role::Text).patch(look.style(role)));
    if area.x == 0 || area.width == 0 {
        return;
    }
    // A wide character just outside would spill over the edge.
    for y in area.top()..area.bottom() {
        let neighbour = &mut buffer[(area.x - 1, y)];
        if neighbour.symbol().width() > 1 {
            neighbour.set_symbol(" ");
        }
    }
}

/// The frame of a pane. The one with the focus has a double line.
pub fn pane_border(is_focused: bool, look: Look) -> Block<'static> {
    let (line, role) = if is_focused {
        (BorderType::Double, Role::BorderFocused)
    } else {
        (BorderType::Plain, Role::Border)
    };
    Block::bordered()
        .border_type(line)
        .border_style(look.style(role))
}
