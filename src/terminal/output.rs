//! The bytes on their way to the terminal.

use std::io::{self, Write};

/// Holds a whole frame, which then reaches the terminal in one write.
#[derive(Default)]
pub struct Output {
    pending: Vec<u8>,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let text = with_basic_colors(&String::from_utf8_lossy(&self.pending));
        self.pending.clear();
        let mut stdout = io::stdout().lock();
        stdout.write_all(text.as_bytes())?;
        stdout.flush()
    }
}

/// Crossterm names even the first 16 colours by codes that a 16-colour terminal does not know.
fn with_basic_colors(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let mut rewritten = String::with_capacity(text.len());
    rewritten.extend(pieces.next());
    for piece in pieces {
        rewritten.push_str("\x1b[");
        let rest = piece.trim_start_matches(|next: char| next.is_ascii_digit() || next == ';');
        let parameters = &piece[..piece.len() - rest.len()];
        if rest.starts_with('m') {
            rewritten.push_str(&basic_parameters(parameters));
        } else {
            rewritten.push_str(parameters);
        }
        rewritten.push_str(rest);
    }
    rewritten
}

fn basic_parameters(parameters: &str) -> String {
    let all: Vec<&str> = parameters.split(';').collect();
    let mut rest = all.as_slice();
    let mut rewritten = Vec::new();
    while !rest.is_empty() {
        let length = match rest {
            ["38" | "48", "2", _, _, _, ..] => 5,
            ["38" | "48", "5", _, ..] => 3,
            _ => 1,
        };
        let (attribute, later) = rest.split_at(length);
        rewritten.push(match basic_code(attribute) {
            Some(code) => code.to_string(),
            None => attribute.join(";"),
        });
        rest = later;
    }
    rewritten.join(";")
}

/// The code of an attribute that sets one of the first 16 colours.
fn basic_code(attribute: &[&str]) -> Option<u8> {
    let (black, bright_black, index) = match attribute {
        ["38", "5", index] => (30, 90, index),
        ["48", "5", index] => (40, 100, index),
        _ => return None,
    };
    match index.parse::<u8>().ok()? {
        index @ 0..8 => Some(black + index),
        index @ 8..16 => Some(bright_black + index - 8),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_sixteen_colours_are_renamed() {
        assert_eq!(
            with_basic_colors("a\x1b[38;5;1;48;5;12mb\x1b[1;38;5;15m\x1b[39;48;5;0m"),
            "a\x1b[31;104mb\x1b[1;97m\x1b[39;40m"
        );
        let others = "\x1b[38;5;16m38;5;1m\x1b[48;2;38;5;1m\x1b[38;5H\x1b[?25l\x1b[m";
        assert_eq!(with_basic_colors(others), others);
    }
}
