//! The columns before the text: breakpoint, problem or paused line, number, count and fold.

use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::painter::LineMarks;
use crate::ide::paint::area::cells;
use crate::ide::paint::{Look, report};
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::judge::LineCount;

/// One column is for a breakpoint, and one for the paused line, a problem or a trial.
const MARK_COLUMNS: usize = 2;
const MIN_DIGITS: usize = 3;

pub struct Gutter {
    digits: usize,
    /// The width of the counts, which is zero while none is shown.
    count_width: usize,
}

impl Gutter {
    pub fn of(tab: &Tab) -> Gutter {
        let largest_count = tab.line_counts().iter().map(|line| line.count).max();
        Gutter {
            digits: tab
                .document
                .text()
                .line_count()
                .to_string()
                .len()
                .max(MIN_DIGITS),
            count_width: largest_count.map_or(0, |count| times(count).width()),
        }
    }

    /// The text matters more than its numbers, so a narrow editor has no gutter.
    pub fn width_within(&self, editor_width: u16) -> u16 {
        let width = cells(MARK_COLUMNS + self.digits + self.count_width + 1);
        if editor_width > width * 2 { width } else { 0 }
    }

    pub fn row(&self, marks: &LineMarks, counts: &[LineCount], look: Look) -> Line<'static> {
        let Gutter {
            digits,
            count_width,
        } = *self;
        let breakpoint = match marks.breakpoint {
            Some(breakpoint) if breakpoint.condition.is_some() => "♦",
            Some(_) => "●",
            None => " ",
        };
        let problems = marks.problems.iter().copied();
        let worst = problems
            .chain(marks.folded_problems)
            .min_by_key(|problem| problem.severity);
        let state = match worst {
            _ if marks.pause.is_some() => look.span("►", Role::Accent),
            Some(worst) => look.span(
                report::sign(worst.severity),
                Role::of_severity(worst.severity),
            ),
            None => marks.trial_sign.clone().unwrap_or_else(|| " ".into()),
        };
        let number_role = if marks.has_cursor {
            Role::Title
        } else {
            Role::LineNumber
        };
        let count = match counts.binary_search_by_key(&marks.line, |count| count.line as usize) {
            Ok(index) => times(counts[index].count),
            Err(_) => String::new(),
        };
        Line::from(vec![
            look.span(breakpoint, Role::Breakpoint),
            state,
            look.span(format!("{:>digits$}", marks.line + 1), number_role),
            look.span(format!("{count:>count_width$}"), Role::Accent),
            look.span(if marks.is_folded { "+" } else { " " }, Role::Key),
        ])
    }
}

fn times(count: u64) -> String {
    format!(" {count}×")
}
