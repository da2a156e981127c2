//! Breaking a styled line into rows.

use std::mem;

use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// A piece of a line that must stay on one row, with the blank that follows it.
type Word = Vec<Span<'static>>;

/// Breaks `line` at blanks into rows of at most `width` columns. Later rows keep its indentation.
pub fn wrap(line: &Line<'static>, width: usize) -> Vec<Line<'static>> {
    if line.width() <= width {
        return vec![line.clone()];
    }
    let characters = line.spans.iter().flat_map(|span| span.content.chars());
    let indent = characters
        .take_while(|&character| character == ' ')
        .count()
        .min(width / 2);

    let mut rows = Vec::new();
    let mut row = Line::default();
    let mut used = 0;
    for word in words(line, (width - indent).max(1)) {
        let needed: usize = word
            .iter()
            .map(|span| span.content.trim_end().width())
            .sum();
        if used + needed > width && used > indent {
            rows.push(mem::replace(&mut row, Line::from(" ".repeat(indent))));
            used = indent;
        }
        used += word.iter().map(Span::width).sum::<usize>();
        row.spans.extend(word);
    }
    rows.push(row);
    for last in rows.iter_mut().filter_map(|row| row.spans.last_mut()) {
        last.content = last.content.trim_end().to_owned().into();
    }
    rows
}

/// A word that is wider than `limit` is cut into several.
fn words(line: &Line<'static>, limit: usize) -> Vec<Word> {
    let mut words = Vec::new();
    let mut word = Word::new();
    let mut width = 0;
    for span in &line.spans {
        for grapheme in span.content.graphemes(true) {
            if grapheme != " " && width + grapheme.width() > limit {
                words.push(mem::take(&mut word));
                width = 0;
            }
            match word.last_mut() {
                Some(last) if last.style == span.style => last.content.to_mut().push_str(grapheme),
                _ => word.push(Span::styled(grapheme.to_owned(), span.style)),
            }
            width += grapheme.width();
            if grapheme == " " {
                words.push(mem::take(&mut word));
                width = 0;
            }
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}
