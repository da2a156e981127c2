//! Parsing an item again, in other ways, until its errors are fewest.

use super::Parser;
use super::cursor::Checkpoint;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span};

/// How many tokens any file may parse again; a longer one may parse more.
pub(super) const BASE_EFFORT: usize = 200_000;
/// How many misspelt keywords are looked for in one item.
const MAX_RESPELLINGS: usize = 8;

/// What `else if` on one line is taken to be.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ElseIf {
    /// The next link of a chain that one `fi` closes.
    #[default]
    Chained,
    /// A new `if`, with a `fi` of its own.
    Nested,
    /// A link, which may have a `fi` of its own if the indentation allows.
    AsIndented,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub else_if: ElseIf,
    /// Whether `fi` and `od` close the innermost block even when it needs the other.
    pub swaps_closers: bool,
    /// How many `fi`, `od` and routine closers are known to be missing. While one is, indentation may end a block.
    missing: [u32; 3],
    /// How many of each have been found missing in this parse.
    unclosed: [u32; 3],
}

fn slot(closer: T) -> usize {
    match closer {
        T::Fi => 0,
        T::Od => 1,
        _ => 2,
    }
}

impl Reading {
    pub fn may_leave_unclosed(&self, closer: T) -> bool {
        self.unclosed[slot(closer)] < self.missing[slot(closer)]
    }

    pub fn leave_unclosed(&mut self, closer: T) {
        self.unclosed[slot(closer)] += 1;
    }
}

/// A reading, and how bad the parse under it was.
#[derive(Clone, Copy)]
struct Trial {
    reading: Reading,
    cost: usize,
}

/// The tokens of an item.
struct Item {
    start: Checkpoint,
    end: usize,
}

/// An error weighs a little more than a warning about a closer.
const ERROR_COST: usize = 3;
const WARNING_COST: usize = 2;

impl Parser<'_> {
    pub(super) fn best_reading_of_item(&mut self) {
        let start = self.checkpoint();
        self.reading = Reading::default();
        self.item();
        let has_nested_too_deep = self.out.diagnostics[start.diagnostics..]
            .iter()
            .any(|found| found.code == Code::TooComplex);
        if self.faults == start.faults || has_nested_too_deep {
            return;
        }
        let item = Item {
            start,
            end: self.at,
        };
        let mut best = self.best_structure(&item);
        let mut respellings = self.lower_keywords(&item, &mut best);
        while respellings.len() < MAX_RESPELLINGS && best.cost >= ERROR_COST {
            let Some((trial, diagnostic)) = self.best_respelling(&item, best) else {
                break;
            };
            best = trial;
            respellings.push(diagnostic);
        }
        self.attempt(&item, best.reading);
        self.out.diagnostics.append(&mut respellings);
    }

    fn attempt(&mut self, item: &Item, reading: Reading) -> Trial {
        self.rewind(&item.start);
        self.reading = Reading {
            unclosed: [0; 3],
            ..reading
        };
        while self.at < item.end {
            self.item();
        }
        self.effort = self.effort.saturating_sub(self.at - item.start.at);
        let warnings = self.out.diagnostics[item.start.diagnostics..]
            .iter()
            .filter(|found| found.code == Code::WrongCloser);
        let cost = (self.faults - item.start.faults) as usize * ERROR_COST
            + warnings.count() * WARNING_COST;
        Trial {
            reading: self.reading,
            cost,
        }
    }

    fn best_structure(&mut self, item: &Item) -> Trial {
        let tokens = &self.tokens[item.start.at..item.end];
        let has_else_if = tokens
            .windows(2)
            .any(|pair| (pair[0].kind, pair[1].kind) == (T::Else, T::If));
        let mut best = self.attempt(item, Reading::default());
        // Whether a correct program parses must not depend on the effort left.
        for else_if in [ElseIf::Nested, ElseIf::AsIndented]
            .into_iter()
            .filter(|_| has_else_if)
        {
            let trial = self.attempt(
                item,
                Reading {
                    else_if,
                    ..best.reading
                },
            );
            best = if trial.cost < best.cost { trial } else { best };
        }
        let chains = [best.reading.else_if, ElseIf::Chained, ElseIf::Nested];
        for else_if in chains
            .into_iter()
            .take(if has_else_if { chains.len() } else { 1 })
        {
            if best.cost > 0 && self.effort > 0 {
                let trial = self.attempt(
                    item,
                    Reading {
                        swaps_closers: true,
                        else_if,
                        ..best.reading
                    },
                );
                best = if trial.cost < best.cost { trial } else { best };
            }
        }
        if best.reading.unclosed != [0; 3] && self.effort > 0 {
            let trial = self.attempt(
                item,
                Reading {
                    missing: best.reading.unclosed,
                    ..best.reading
                },
            );
            best = if trial.cost <= best.cost { trial } else { best };
        }
        best
    }

    /// Takes `If … Then … Fi` for keywords all at once, since no one of them alone mends anything.
    fn lower_keywords(&mut self, item: &Item, best: &mut Trial) -> Vec<Diagnostic> {
        let words = self.capitalised_keywords(item.start.at..item.end);
        if words.len() < 2 || best.cost < ERROR_COST || self.effort == 0 {
            return Vec::new();
        }
        words
            .iter()
            .for_each(|&(index, kind)| self.tokens[index].kind = kind);
        let trial = self.best_structure(item);
        if trial.cost >= best.cost {
            words
                .iter()
                .for_each(|&(index, _)| self.tokens[index].kind = T::Name);
            return Vec::new();
        }
        *best = trial;
        let spans: Vec<Span> = words
            .iter()
            .map(|&(index, _)| self.span(self.tokens[index]))
            .collect();
        let lowered = |span: Span| self.source.slice(span).to_lowercase();
        let (wrong, right) = (self.source.slice(spans[0]), lowered(spans[0]));
        let message = text!(
            "keywords are in lower case: write `{right}`, not `{wrong}`",
            "las palabras clave van en minúscula: escribí `{right}`, no `{wrong}`"
        );
        let edits: Vec<Edit> = spans
            .iter()
            .map(|&span| Edit::replace(span, lowered(span)))
            .collect();
        let title = text!("write them in lower case", "escribirlas en minúscula");
        vec![Diagnostic::error(Code::Syntax, spans[0], message).with_fix(title, edits)]
    }

    /// Takes a name near an error for the keyword that it resembles, if that mends at least the error it costs.
    fn best_respelling(&mut self, item: &Item, current: Trial) -> Option<(Trial, Diagnostic)> {
        if self.effort == 0 {
            return None;
        }
        self.attempt(item, current.reading);
        let mut best: Option<(Trial, usize, T, &str)> = None;
        for (index, kind, word) in self.suspects(item.start.at..item.end, item.start.diagnostics) {
            if self.effort == 0 {
                break;
            }
            let written = std::mem::replace(&mut self.tokens[index].kind, kind);
            let trial = self.best_structure(item);
            self.tokens[index].kind = written;
            // What is spelt as a keyword is taken for another only on better evidence.
            let price = ERROR_COST + usize::from(written != T::Name);
            if trial.cost + price <= current.cost
                && best.is_none_or(|(best, ..)| trial.cost < best.cost)
            {
                best = Some((trial, index, kind, word));
            }
        }
        let (trial, index, kind, word) = best?;
        self.tokens[index].kind = kind;
        Some((trial, self.respelling(self.tokens[index], word)))
    }
}
