//! Parsing an item again, in other ways, until its errors are fewest.

use super::Parser;
use super::cursor::Checkpoint;
use super::spelling::Respelling;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::token::TokenKind as T;

/// How many tokens any file may parse again; a longer one may parse more.
pub(super) const BASE_REPARSE_BUDGET: usize = 200_000;
/// How many misspelt keywords are looked for in one item.
const MAX_RESPELLINGS: usize = 8;

/// The ways to read `else if` on one line.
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
    /// Whether `fi`, `od` and `}` close the innermost block even when it needs another closer.
    pub swaps_closers: bool,
    /// The closers known to be missing. While one is, indentation may end a block.
    missing: CloserCounts,
    /// The closers found missing so far in this parse.
    unclosed: CloserCounts,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct CloserCounts {
    conditionals: u32,
    loops: u32,
    declarations: u32,
}

impl Reading {
    pub fn may_leave_unclosed(&self, closer: T) -> bool {
        match closer {
            T::Fi => self.unclosed.conditionals < self.missing.conditionals,
            T::Od => self.unclosed.loops < self.missing.loops,
            _ => self.unclosed.declarations < self.missing.declarations,
        }
    }

    pub fn leave_unclosed(&mut self, closer: T) {
        match closer {
            T::Fi => self.unclosed.conditionals += 1,
            T::Od => self.unclosed.loops += 1,
            _ => self.unclosed.declarations += 1,
        }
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
        let has_nested_too_deep = self.output.diagnostics[start.diagnostics..]
            .iter()
            .any(|found| found.code == Code::TooComplex);
        // A definition has no blocks and no keywords to read in another way.
        let is_definition = self.token_at(start.position).kind == T::DefinitionStart;
        if self.fault_count == start.fault_count || has_nested_too_deep || is_definition {
            return;
        }
        let item = Item {
            start,
            end: self.position,
        };
        let mut best = self.best_structure(&item);
        let mut respellings = Vec::new();
        while respellings.len() < MAX_RESPELLINGS && best.cost >= ERROR_COST {
            let Some((trial, diagnostic)) = self.best_respelling(&item, best) else {
                break;
            };
            best = trial;
            respellings.push(diagnostic);
        }
        self.attempt(&item, best.reading);
        self.output.diagnostics.append(&mut respellings);
    }

    fn attempt(&mut self, item: &Item, reading: Reading) -> Trial {
        self.rewind(&item.start);
        self.reading = Reading {
            unclosed: CloserCounts::default(),
            ..reading
        };
        while self.position < item.end {
            self.item();
        }
        self.reparse_budget = self
            .reparse_budget
            .saturating_sub(self.position - item.start.position);
        let warnings = self.output.diagnostics[item.start.diagnostics..]
            .iter()
            .filter(|found| found.code == Code::WrongCloser);
        let cost = (self.fault_count - item.start.fault_count) as usize * ERROR_COST
            + warnings.count() * WARNING_COST;
        Trial {
            reading: self.reading,
            cost,
        }
    }

    /// The best way to pair the item's closers with its openers.
    fn best_structure(&mut self, item: &Item) -> Trial {
        let mut pairs = self.tokens[item.start.position..item.end].windows(2);
        let has_else_if = pairs.any(|pair| pair[0].kind == T::Else && pair[1].kind == T::If);
        let mut best = self.attempt(item, Reading::default());
        // These readings ignore the budget, because a correct program may need them.
        if has_else_if {
            for else_if in [ElseIf::Nested, ElseIf::AsIndented] {
                best = self.better_of(
                    item,
                    best,
                    Reading {
                        else_if,
                        ..best.reading
                    },
                );
            }
        }
        let mut styles = vec![best.reading.else_if];
        if has_else_if {
            styles.extend([ElseIf::Chained, ElseIf::Nested]);
        }
        for else_if in styles {
            if best.cost > 0 && self.reparse_budget > 0 {
                let swapped = Reading {
                    swaps_closers: true,
                    else_if,
                    ..best.reading
                };
                best = self.better_of(item, best, swapped);
            }
        }
        if best.reading.unclosed != CloserCounts::default() && self.reparse_budget > 0 {
            let by_indentation = Reading {
                missing: best.reading.unclosed,
                ..best.reading
            };
            let trial = self.attempt(item, by_indentation);
            if trial.cost <= best.cost {
                best = trial;
            }
        }
        best
    }

    fn better_of(&mut self, item: &Item, best: Trial, reading: Reading) -> Trial {
        let trial = self.attempt(item, reading);
        if trial.cost < best.cost { trial } else { best }
    }

    /// Takes a name near an error for the keyword that it resembles, if that mends at least the
    /// error it costs.
    fn best_respelling(&mut self, item: &Item, current: Trial) -> Option<(Trial, Diagnostic)> {
        if self.reparse_budget == 0 {
            return None;
        }
        self.attempt(item, current.reading);
        let mut best: Option<(Trial, Respelling)> = None;
        for respelling in
            self.possible_respellings(item.start.position..item.end, item.start.diagnostics)
        {
            if self.reparse_budget == 0 {
                break;
            }
            let written = self.tokens[respelling.index].kind;
            self.tokens[respelling.index].kind = respelling.kind();
            let trial = self.best_structure(item);
            self.tokens[respelling.index].kind = written;
            // A word that is already a keyword is taken for another only on better evidence.
            let price = ERROR_COST + usize::from(written != T::Name);
            let is_worth_it = trial.cost + price <= current.cost;
            if is_worth_it && best.is_none_or(|(best, _)| trial.cost < best.cost) {
                best = Some((trial, respelling));
            }
        }
        let (trial, respelling) = best?;
        self.tokens[respelling.index].kind = respelling.kind();
        Some((trial, self.misspelt_keyword(respelling)))
    }
}
