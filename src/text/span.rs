//! Places in source files, and replacements of them.

use std::ops::Range;

/// One of the texts that make up a program. The numbers are small and dense, so they index tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    /// The file that the user named or is editing.
    pub const MAIN: FileId = FileId(0);
    /// The call or statements given with `-e`, or typed at the IDE's call prompt.
    pub const ENTRY: FileId = FileId(1);
    /// An expression evaluated in a paused frame.
    pub const PROBE: FileId = FileId(2);
    /// No file: it numbers the nodes that the checker makes, whose spans lie in other files.
    pub const GENERATED: FileId = FileId(3);

    const FIRST_LIBRARY: u32 = 4;
    const FIRST_WITH: u32 = 16;

    pub const fn library(nth: usize) -> FileId {
        FileId(Self::FIRST_LIBRARY + nth as u32)
    }

    /// The `nth` file given with `--with`.
    pub const fn with(nth: usize) -> FileId {
        FileId(Self::FIRST_WITH + nth as u32)
    }

    pub const fn is_library(self) -> bool {
        Self::FIRST_LIBRARY <= self.0 && self.0 < Self::FIRST_WITH
    }

    pub const fn is_with(self) -> bool {
        self.0 >= Self::FIRST_WITH
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A half-open range of UTF-8 bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const fn new(file: FileId, start: u32, end: u32) -> Span {
        Span { file, start, end }
    }

    pub const fn of(file: FileId, bytes: Range<usize>) -> Span {
        Span::new(file, bytes.start as u32, bytes.end as u32)
    }

    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub const fn len(self) -> u32 {
        self.end - self.start
    }

    pub const fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span::new(
            self.file,
            self.start.min(other.start),
            self.end.max(other.end),
        )
    }

    pub const fn at_start(self) -> Span {
        Span::new(self.file, self.start, self.start)
    }

    pub const fn at_end(self) -> Span {
        Span::new(self.file, self.end, self.end)
    }

    /// Whether a cursor at `offset` is inside the span or at either end of it.
    pub const fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// A replacement of some source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit {
            span,
            text: text.into(),
        }
    }
}

/// Applies `edits` in order of position, leaving out any that overlaps an earlier one.
pub fn apply_edits<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in edits {
        let range = edit.span.range();
        let fits_text = text.get(range.clone()).is_some();
        if fits_text && let Some(kept) = text.get(copied..range.start) {
            result.push_str(kept);
            result.push_str(&edit.text);
            copied = range.end;
        }
    }
    result + &text[copied..]
}
