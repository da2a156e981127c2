//! The style of each character in view: its colour, and what is laid over that.

use std::ops::Range;

use ratatui::style::Style;

use crate::editor::Document;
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
        lines: Range<usize>,
        decorations: &Decorations,
        look: Look,
    ) -> TextStyles {
        let highlights = document.syntax().highlights(lines.clone());
        let colours = highlights
            .into_iter()
            .map(|highlight| (highlight.range, look.style(Role::of_token(highlight.class))));
        let mut styles = TextStyles {
            layers: vec![colours.collect()],
        };

        let matches = match &decorations.search {
            Some(search) => search.matches(document.text(), lines),
            None => Vec::new(),
        };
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
