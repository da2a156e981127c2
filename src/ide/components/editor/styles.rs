//! The style of each character in view: its colour, and what is laid over that.

use std::ops::Range;

use ratatui::style::Style;

use crate::editor::{Document, Row};
use crate::ide::frame::Decorations;
use crate::ide::paint::Look;
use crate::ide::theme::Role;

pub struct TextStyles {
    /// Each layer has its ranges in order. A later layer is laid over an earlier one.
    layers: Vec<Vec<(Range<usize>, Style)>>,
}

impl TextStyles {
    pub fn of(
        document: &Document,
        rows: &[Row],
        decorations: &Decorations,
        look: Look,
    ) -> TextStyles {
        let stretches = stretches_of(rows);
        let colours = stretches
            .iter()
            .flat_map(|bytes| document.syntax().highlights_in(bytes.clone()))
            .map(|highlight| (highlight.range, look.style(Role::of_token(highlight.class))));
        let mut styles = TextStyles {
            layers: vec![colours.collect()],
        };

        let mut matches = Vec::new();
        if let Some(search) = &decorations.search {
            for bytes in stretches {
                matches.extend(search.matches_around(document.text(), bytes));
            }
        }
        let selected = document.selection().range();
        let selected_role = if matches.contains(&selected) {
            Role::SearchMatch
        } else {
            Role::Selection
        };
        styles.add(
            document.syntax().matching(document.cursor()),
            look.style(Role::MatchingCloser),
        );
        styles.add(matches, look.style(Role::Selection));
        styles.add(decorations.subject.clone(), look.style(Role::Focus));
        styles.add([selected], look.style(selected_role));
        styles
    }

    fn add(&mut self, ranges: impl IntoIterator<Item = Range<usize>>, style: Style) {
        self.layers
            .push(ranges.into_iter().map(|range| (range, style)).collect());
    }

    pub fn at(&self, offset: usize) -> Style {
        let mut combined = Style::new();
        for layer in &self.layers {
            let index = layer.partition_point(|(range, _)| range.end <= offset);
            if let Some((range, style)) = layer.get(index)
                && range.contains(&offset)
            {
                combined = combined.patch(*style);
            }
        }
        combined
    }
}

/// The bytes in view. A fold parts them, so that what it hides is neither coloured nor searched.
fn stretches_of(rows: &[Row]) -> Vec<Range<usize>> {
    rows.chunk_by(|row, next| next.line <= row.line + 1)
        .map(|run| run[0].bytes.start..run[run.len() - 1].bytes.end)
        .collect()
}
