//! Makes source text fit to be shown: short, and with no character that could command the terminal.

use std::borrow::Cow;

/// A visible stand-in for a character that would command a terminal or reorder its text.
pub fn printable_char(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// `text` with a stand-in for every control character but tab and line feed.
pub fn printable(text: &str) -> Cow<'_, str> {
    let stand_in = |character: char| match character {
        '\n' | '\t' => character,
        _ => printable_char(character),
    };
    if text
        .chars()
        .all(|character| stand_in(character) == character)
    {
        Cow::Borrowed(text)
    } else {
        text.chars().map(stand_in).collect()
    }
}

/// `text` on one line, and short enough to quote in a message.
pub fn abridge(text: &str) -> String {
    abridge_to(text, 40)
}

/// `text` on one line, cut after `max_chars`.
pub fn abridge_to(text: &str, max_chars: usize) -> String {
    let words: Vec<&str> = text.split_whitespace().take(max_chars).collect();
    let mut line = words.join(" ");
    if let Some((cut, _)) = line.char_indices().nth(max_chars) {
        line.replace_range(cut.., "…");
    }
    line
}
