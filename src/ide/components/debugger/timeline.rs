//! The row that shows where in the run we are, and what it has cost so far.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::debugger::drawing::{columns, grouped};
use crate::debugger::scene::{Ending, Scene};
use crate::debugger::{Counter, Extent};
use crate::ide::paint::area::{after, cells};
use crate::ide::paint::{self, Look};
use crate::ide::theme::Role;
use crate::text::Lang;

const SHORTEST_BAR: u16 = 8;
/// These columns are kept for the counters, so that the bar holds still as they grow.
const COUNTER_COLUMNS: u16 = 76;

/// Gives the area of the bar.
pub fn draw(scene: &Scene, area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
    let current_label = label(scene.step, scene.extent, look.lang);
    paint::line(&look.line(current_label, Role::Title), area, buffer);

    // The bar starts after the widest label, so that it holds still as the steps go by.
    let widest_label = label(scene.extent.steps, scene.extent, look.lang);
    let rest = after(area, cells(columns(&widest_label) + 1));
    let counter_columns = if scene.counters.is_empty() {
        1
    } else {
        COUNTER_COLUMNS.min(area.width / 8 * 5 + 2)
    };
    let bar_width = rest
        .width
        .saturating_sub(counter_columns)
        .max(SHORTEST_BAR)
        .min(rest.width);
    let bar_area = Rect {
        width: bar_width,
        ..rest
    };
    paint::line(&bar(scene, bar_width.into(), look), bar_area, buffer);

    let counter_area = after(rest, bar_width);
    let fitting = [Form::Whole, Form::WithoutZeros, Form::Short]
        .into_iter()
        .map(|form| counters(&scene.counters, form, look))
        .find(|line| line.width() <= counter_area.width.into());
    let line = fitting.unwrap_or_else(|| counters(&scene.counters, Form::Tight, look));
    paint::line(&line, counter_area, buffer);
    bar_area
}

/// The step that a column of the bar stands for.
pub fn step_at(column: u16, bar: Rect, extent: Extent) -> u64 {
    let last = bar.width.saturating_sub(1).max(1);
    let along = column.saturating_sub(bar.x).min(last);
    (extent.steps as f64 * f64::from(along) / f64::from(last)).round() as u64
}

fn label(step: u64, extent: Extent, lang: Lang) -> String {
    let step = grouped(step, lang);
    let total = grouped(extent.steps, lang);
    let more = if extent.is_whole { "" } else { "+" };
    format!(
        " {} {step} {} {total}{more}",
        lang.pick("step", "paso"),
        lang.pick("of", "de")
    )
}

fn bar(scene: &Scene, width: usize, look: Look) -> Line<'static> {
    let last = width.saturating_sub(1);
    let position = last as f64 * scene.step as f64 / scene.extent.steps.max(1) as f64;
    let done = (position.round() as usize).min(last);
    let knob = match scene.ending {
        None => look.span("●", Role::Accent),
        Some(Ending::Finished { .. }) => look.span("■", Role::Success),
        Some(Ending::Failed(_)) => look.span("×", Role::Error),
    };
    let ahead = if scene.extent.is_whole { "─" } else { "·" };
    Line::from(vec![
        look.span("═".repeat(done), Role::Accent),
        knob,
        look.span(ahead.repeat(last - done), Role::Muted),
    ])
}

/// The ways to write the counters. Each takes less room than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Whole,
    WithoutZeros,
    Short,
    Tight,
}

fn counters(counters: &[Counter], form: Form, look: Look) -> Line<'static> {
    let mut line = Line::default();
    let shown = counters
        .iter()
        .filter(|counter| counter.count > 0 || form == Form::Whole);
    for (nth, counter) in shown.enumerate() {
        let [english, spanish] = counter.names[usize::from(counter.count != 1)];
        let name = look.lang.pick(english, spanish);
        let (count, name) = match form {
            Form::Short | Form::Tight => (rounded(counter.count), abbreviated(name)),
            Form::Whole | Form::WithoutZeros => {
                (grouped(counter.count, look.lang), name.to_owned())
            }
        };
        let separator = match (form, nth) {
            (Form::Tight, _) => " ",
            (_, 0) => "  ",
            _ => " · ",
        };
        line.push_span(look.span(separator, Role::Muted));
        line.push_span(look.span(count, Role::Text));
        line.push_span(look.span(format!(" {name}"), Role::Muted));
    }
    line
}

/// A long word is cut after a consonant, as in `compar.` and `asign.`.
fn abbreviated(name: &str) -> String {
    let start: String = name.chars().take(6).collect();
    if name.chars().count() <= 7 {
        name.to_owned()
    } else {
        format!("{}.", start.trim_end_matches(['a', 'e', 'i', 'o', 'u']))
    }
}

fn rounded(count: u64) -> String {
    match count {
        0..10_000 => count.to_string(),
        10_000..10_000_000 => format!("{}k", count / 1_000),
        _ => format!("{}M", count / 1_000_000),
    }
}
