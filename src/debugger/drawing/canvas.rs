//! A drawing with no edges, which remembers what its parts stand for. A pane shows part of one.

use smol_str::SmolStr;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Ink;
use crate::debugger::scene::{Content, Item, Mark};
use crate::debugger::{Place, Watchpoint};
use crate::text::{Lang, printable_char};

/// Something that can be chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Place(Place),
    Watch(String),
    Watchpoint(Watchpoint),
    Frame(usize),
    Call(u64),
}

/// The place of a [`Target`] on a canvas.
#[derive(Clone, Debug)]
pub struct Spot {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub target: Target,
    /// The cell that the spot points to, if it is a pointer.
    pub leads_to: Option<Place>,
}

impl Spot {
    pub fn covers(&self, x: usize, y: usize) -> bool {
        self.y == y && (self.x..self.x + self.width).contains(&x)
    }
}

/// Pieces of text for one row.
pub type Run = Vec<(String, Ink)>;

#[derive(Clone, Default)]
pub struct Canvas {
    /// A wide character is followed by an empty symbol.
    rows: Vec<Vec<Option<(SmolStr, Ink)>>>,
    pub spots: Vec<Spot>,
    /// The point to keep in view while nothing is chosen.
    pub focus: Option<(usize, usize)>,
    /// The rows under the focus that belong with it.
    pub rows_under_focus: usize,
}

impl Canvas {
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn glyph(&self, x: usize, y: usize) -> Option<&(SmolStr, Ink)> {
        self.rows.get(y)?.get(x)?.as_ref()
    }

    /// Each row as pieces of one ink.
    pub fn lines(&self) -> impl Iterator<Item = Run> {
        self.rows.iter().map(|row| {
            let mut run = Run::new();
            for glyph in row {
                let (symbol, ink) = match glyph {
                    Some((symbol, ink)) => (symbol.as_str(), *ink),
                    None => (" ", Ink::Text),
                };
                match run.last_mut() {
                    Some((text, last)) if *last == ink => text.push_str(symbol),
                    _ => run.push((symbol.to_owned(), ink)),
                }
            }
            run
        })
    }

    /// Makes sure that there are this many rows.
    pub fn reserve(&mut self, height: usize) {
        self.rows.resize_with(height.max(self.rows.len()), Vec::new);
    }

    /// Gives the column after the text.
    pub fn put(&mut self, mut x: usize, y: usize, text: &str, ink: Ink) -> usize {
        self.reserve(y + 1);
        let row = &mut self.rows[y];
        let mut put_symbol = |symbol: &str, width: usize| {
            let end = x + width;
            row.resize(end.max(row.len()), None);
            row[x + 1..end].fill(Some((SmolStr::default(), ink)));
            row[x] = Some((SmolStr::new(symbol), ink));
            x = end;
        };
        if is_plain(text) {
            for at in 0..text.len() {
                put_symbol(&text[at..=at], 1);
            }
        } else {
            let text = one_row(text);
            for grapheme in text.graphemes(true).filter(|symbol| symbol.width() > 0) {
                put_symbol(grapheme, grapheme.width());
            }
        }
        x
    }

    /// Puts another canvas with its top left corner at `left` and `top`.
    pub fn paste(&mut self, left: usize, top: usize, other: Canvas) {
        self.reserve(top + other.height());
        for (row, glyphs) in self.rows[top..].iter_mut().zip(other.rows) {
            if !glyphs.is_empty() {
                row.resize(row.len().max(left + glyphs.len()), None);
            }
            for (glyph, x) in glyphs.into_iter().zip(left..) {
                if glyph.is_some() {
                    row[x] = glyph;
                }
            }
        }
        for mut spot in other.spots {
            spot.x += left;
            spot.y += top;
            self.spots.push(spot);
        }
        if let Some((x, y)) = other.focus {
            self.focus = Some((left + x, top + y));
        }
    }

    pub fn put_run(&mut self, mut x: usize, y: usize, run: &[(String, Ink)]) -> usize {
        for (text, ink) in run {
            x = self.put(x, y, text, *ink);
        }
        x
    }

    /// Puts text on new rows, breaking it at blanks where it can.
    pub fn put_wrapped(&mut self, x: usize, limit: usize, text: &str, ink: Ink) {
        let width = limit.saturating_sub(x).max(4);
        let options =
            textwrap::Options::new(width).wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
        for line in textwrap::wrap(&one_row(text), options) {
            self.put(x, self.height(), &line, ink);
        }
    }

    /// Whether `width` columns are blank, and so is one on each side.
    pub fn is_free(&self, x: usize, y: usize, width: usize) -> bool {
        (x.saturating_sub(1)..=x + width).all(|x| self.glyph(x, y).is_none())
    }

    pub fn spot(&mut self, x: usize, y: usize, width: usize, target: Target) {
        self.spots.push(Spot {
            x,
            y,
            width,
            target,
            leads_to: None,
        });
    }

    /// Makes an item choosable, and brings it into view if the last step wrote it.
    pub fn spot_item(&mut self, x: usize, y: usize, width: usize, item: &Item) {
        let leads_to = item.content.target().map(Place::cell);
        self.spots.push(Spot {
            x,
            y,
            width,
            target: Target::Place(item.place.clone()),
            leads_to,
        });
        if item.mark == Mark::Written {
            self.focus = Some((x, y));
        }
    }

    /// Puts an item in `width` columns, with one more on each side for its mark.
    pub fn put_cell(&mut self, x: usize, y: usize, width: usize, item: &Item) -> usize {
        let [open, close] = mark_signs(item.mark);
        let text = cell_text(item);
        let padding = " ".repeat(width.saturating_sub(columns(&text)));
        self.spot_item(x, y, width + 2, item);
        let cell = format!("{padding}{open}{text}{close}");
        self.put(x, y, &cell, ink_of(item))
    }
}

/// Lays runs side by side, starting a new row when one does not fit.
pub struct Flow {
    limit: usize,
    /// The column where the last run ended, while its row may take more.
    end: Option<usize>,
}

impl Flow {
    const GAP: usize = 3;

    pub fn new(limit: usize) -> Flow {
        Flow { limit, end: None }
    }

    pub fn end_row(&mut self) {
        self.end = None;
    }

    /// Gives the point where the run starts.
    pub fn put(
        &mut self,
        canvas: &mut Canvas,
        indent: usize,
        run: &[(String, Ink)],
    ) -> (usize, usize) {
        let (x, y) = match self.end {
            Some(end) if end + Flow::GAP + run_columns(run) <= self.limit => {
                (end + Flow::GAP, canvas.height() - 1)
            }
            _ => (indent, canvas.height()),
        };
        self.end = Some(canvas.put_run(x, y, run));
        (x, y)
    }
}

/// `text` with a stand-in for each control character.
fn one_row(text: &str) -> String {
    text.replace('\t', " ")
        .chars()
        .map(printable_char)
        .collect()
}

pub fn columns(text: &str) -> usize {
    if is_plain(text) {
        text.len()
    } else {
        one_row(text).width()
    }
}

/// Whether each byte of `text` takes one column, as in most of what is drawn.
fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// The characters before and after a value, which tell its mark where there is no colour.
pub fn mark_signs(mark: Mark) -> [char; 2] {
    match mark {
        Mark::None => [' ', ' '],
        Mark::Read => ['‹', '›'],
        Mark::Written => [' ', '*'],
    }
}

pub fn run_columns(run: &[(String, Ink)]) -> usize {
    run.iter().map(|(text, _)| columns(text)).sum()
}

/// An item as it is written inside a box.
pub fn cell_text(item: &Item) -> String {
    match item.content {
        Content::Null => "/".to_owned(),
        Content::Dangling(_) => format!("×{}", item.text),
        Content::Number(number) if number.is_infinite() => item.text.replace("inf", "∞"),
        _ => item.text.clone(),
    }
}

pub fn ink_of(item: &Item) -> Ink {
    match (item.mark, item.content) {
        (_, Content::Dangling(_)) => Ink::Error,
        (Mark::Written, _) => Ink::Changed,
        (Mark::Read, _) => Ink::Accent,
        (_, Content::Unassigned | Content::Null) => Ink::Muted,
        (_, Content::Pointer(_)) => Ink::Pointer,
        _ => Ink::Text,
    }
}

/// `1,234,567` in English and `1.234.567` in Spanish. Up to four digits are left whole.
pub fn grouped(number: u64, lang: Lang) -> String {
    let mut digits = number.to_string();
    if digits.len() > 4 {
        for at in (1..digits.len() - 2).rev().step_by(3) {
            digits.insert(at, lang.pick(',', '.'));
        }
    }
    digits
}
