//! The end of what a run has printed.

/// Earlier output is seen by going back to the step that printed it.
const KEPT_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, Default)]
pub struct Output {
    tail: String,
    dropped_bytes: u64,
}

impl Output {
    /// Old text is dropped before the new is added, so that [`Output::since`] always has the latest
    /// piece whole.
    pub(super) fn push(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        if self.tail.len() > 2 * KEPT_BYTES {
            let cut = self.tail.floor_char_boundary(self.tail.len() - KEPT_BYTES);
            self.tail.drain(..cut);
            self.dropped_bytes += cut as u64;
        }
        self.tail.push_str(text);
    }

    /// How many bytes have been printed in all.
    pub fn printed(&self) -> u64 {
        self.dropped_bytes + self.tail.len() as u64
    }

    /// The kept part of the text after the first `printed` bytes.
    pub fn since(&self, printed: u64) -> &str {
        self.tail
            .get(printed.saturating_sub(self.dropped_bytes) as usize..)
            .unwrap_or_default()
    }

    /// At most `count` lines from the end, and whether there are earlier ones.
    pub(super) fn last_lines(&self, count: usize) -> (Vec<&str>, bool) {
        let mut earlier = self.tail.lines().rev();
        let mut lines: Vec<&str> = earlier.by_ref().take(count).collect();
        lines.reverse();
        (lines, self.dropped_bytes > 0 || earlier.next().is_some())
    }

    pub(super) fn footprint(&self) -> usize {
        self.tail.len()
    }
}
