//! The three ways to end a line: LF, CR LF, and CR alone.

use std::borrow::Cow;

/// The offset after each line end of `text`.
pub(super) fn line_ends(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    (1..=bytes.len()).filter(|&after| match bytes[after - 1] {
        b'\n' => true,
        b'\r' => bytes.get(after) != Some(&b'\n'),
        _ => false,
    })
}

pub fn count_line_ends(text: &str) -> usize {
    line_ends(text).count()
}

/// The line end that `text` uses most, if it has any.
pub fn commonest_line_ending(text: &str) -> Option<&'static str> {
    let both = text.matches("\r\n").count();
    let returns = text.matches('\r').count() - both;
    let feeds = text.matches('\n').count() - both;
    match both.max(returns).max(feeds) {
        0 => None,
        most if most == feeds => Some("\n"),
        most if most == both => Some("\r\n"),
        _ => Some("\r"),
    }
}

/// `text` with LF for each lone CR, for readers that look for LF only. Offsets stay the same.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let mut converted = Cow::Borrowed(text);
    for (offset, _) in text.match_indices('\r') {
        if !text[offset..].starts_with("\r\n") {
            converted.to_mut().replace_range(offset..=offset, "\n");
        }
    }
    converted
}
