//! Drawing that every pane shares. Nothing here writes outside its area, or lets a control character through.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::theme::{Role, Theme};
use crate::text::{Lang, printable_char};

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

    /// One line's worth of text, with a stand-in for each control character.
    pub fn span(self, text: impl AsRef<str>, role: Role) -> Span<'static> {
        let shown = |character| {
            if character == '\t' {
                ' '
            } else {
                printable_char(character)
            }
        };
        Span::styled(
            text.as_ref().chars().map(shown).collect::<String>(),
            self.style(role),
        )
    }
}

/// Draws a titled frame, and gives the area inside it. The focused one has a heavier line.
pub fn pane(title: &str, focused: bool, area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
    let (line, role) = if focused {
        (BorderType::Thick, Role::BorderFocused)
    } else {
        (BorderType::Plain, Role::Border)
    };
    let block = Block::bordered()
        .border_type(line)
        .border_style(look.style(role));
    let inner = block.inner(area);
    block
        .title(look.span(format!(" {title} "), Role::Title))
        .render(area, buffer);
    inner
}

/// A message, with what it puts in backticks styled as code.
pub fn prose(message: &str, role: Role, look: Look) -> Line<'static> {
    // Plain text keeps the background that it is drawn on.
    let plain = if role == Role::Text {
        Style::new()
    } else {
        look.style(role)
    };
    let quoted = if role == Role::Text {
        look.style(Role::Code)
    } else {
        plain.bold()
    };
    if message.matches('`').count() % 2 == 1 {
        return look.span(message, role).style(plain).into();
    }
    let part = |(nth, text)| {
        look.span(text, role)
            .style(if nth % 2 == 0 { plain } else { quoted })
    };
    message.split('`').enumerate().map(part).collect()
}

/// Draws `line` on the first row of `area`, ending in `…` if it does not fit. Gives the columns used.
pub fn line(line: &Line, area: Rect, buffer: &mut Buffer) -> u16 {
    let area = area.intersection(buffer.area);
    if area.is_empty() {
        return 0;
    }
    if let Some(width) = plain_line(line, area, buffer) {
        return width;
    }
    let is_cut = line.width() > usize::from(area.width);
    let (end, _) = buffer.set_line(area.x, area.y, line, area.width - u16::from(is_cut));
    if is_cut {
        let style = line.spans.last().map(|span| span.style).unwrap_or_default();
        buffer[(end, area.y)].set_symbol("…").set_style(style);
    }
    end - area.x + u16::from(is_cut)
}

/// Most lines are printable ASCII and fit, and so need no search for graphemes and their widths.
fn plain_line(line: &Line, area: Rect, buffer: &mut Buffer) -> Option<u16> {
    let is_plain = line
        .iter()
        .all(|span| span.content.bytes().all(|byte| matches!(byte, b' '..=b'~')));
    let width = u16::try_from(line.iter().map(|span| span.content.len()).sum::<usize>()).ok();
    let width = width.filter(|&width| is_plain && width <= area.width)?;
    let start = buffer.index_of(area.x, area.y);
    let mut cells = buffer.content[start..].iter_mut();
    for span in line {
        let style = line.style.patch(span.style);
        for (character, cell) in span.content.chars().zip(&mut cells) {
            cell.set_char(character).set_style(style);
        }
    }
    Some(width)
}

/// `line` broken at blanks into rows of at most `width` columns. Later rows keep its indentation.
pub fn wrap(line: &Line<'static>, width: usize) -> Vec<Line<'static>> {
    if line.width() <= width {
        return vec![line.clone()];
    }
    let blanks = line
        .spans
        .iter()
        .flat_map(|span| span.content.chars())
        .take_while(|&it| it == ' ')
        .count();
    let indent = blanks.min(width / 2);
    let (mut rows, mut row, mut used) = (Vec::new(), Line::default(), 0);
    for word in words(line, width.saturating_sub(indent).max(1)) {
        let needed: usize = word
            .iter()
            .map(|span| span.content.trim_end().width())
            .sum();
        if used + needed > width && used > indent {
            rows.push(std::mem::replace(&mut row, Line::from(" ".repeat(indent))));
            used = indent;
        }
        used += word.iter().map(Span::width).sum::<usize>();
        row.spans.extend(word);
    }
    rows.push(row);
    for span in rows.iter_mut().filter_map(|row| row.spans.last_mut()) {
        span.content = span.content.trim_end().to_owned().into();
    }
    rows
}

/// The pieces that must stay on one row, each with the blank that follows it, and none wider than `limit`.
fn words(line: &Line<'static>, limit: usize) -> Vec<Vec<Span<'static>>> {
    let (mut words, mut word, mut width) = (Vec::new(), Vec::<Span>::new(), 0);
    for (grapheme, style) in line
        .spans
        .iter()
        .flat_map(|span| span.content.graphemes(true).map(|it| (it, span.style)))
    {
        if grapheme != " " && width + grapheme.width() > limit {
            words.push(std::mem::take(&mut word));
            width = 0;
        }
        match word.last_mut() {
            Some(last) if last.style == style => last.content.to_mut().push_str(grapheme),
            _ => word.push(Span::styled(grapheme.to_owned(), style)),
        }
        width += grapheme.width();
        if grapheme == " " {
            words.push(std::mem::take(&mut word));
            width = 0;
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}
