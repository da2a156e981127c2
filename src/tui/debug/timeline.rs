//! The row that shows where in the run we are, and what it has cost so far.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::{columns, grouped};
use crate::debugger::scene::{Ending, Scene};
use crate::debugger::{Counter, Extent};
use crate::text::Lang;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

const SHORTEST_BAR: u16 = 8;
/// Kept for the counters, so that the bar holds still as they grow.
const COUNTER_COLUMNS: u16 = 76;

/// Gives the area of the bar.
pub fn draw(scene: &Scene, area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
    let label = |step| label(step, scene.extent, look.lang);
    paint::line(
        &look.span(label(scene.step), Role::Title).into(),
        area,
        buffer,
    );
    let start = (columns(&label(scene.extent.steps)) as u16 + 1).min(area.width);
    let kept = if scene.counters.is_empty() {
        1
    } else {
        COUNTER_COLUMNS.min(area.width / 8 * 5 + 2)
    };
    let width = (area.width - start)
        .saturating_sub(kept)
        .max(SHORTEST_BAR)
        .min(area.width - start);
    let bar = Rect {
        x: area.x + start,
        width,
        ..area
    };
    paint::line(&self::bar(scene, width.into(), look), bar, buffer);

    let rest = Rect {
        x: bar.right(),
        width: area.right() - bar.right(),
        ..area
    };
    let forms = [Form::Whole, Form::WithoutZeros, Form::Short, Form::Tight]
        .map(|form| counters(&scene.counters, form, look));
    let fitting = forms.iter().find(|line| line.width() <= rest.width.into());
    paint::line(fitting.unwrap_or(&forms[3]), rest, buffer);
    bar
}

/// The step that a column of the bar stands for.
pub fn step_at(column: u16, bar: Rect, extent: Extent) -> u64 {
    let last = bar.width.saturating_sub(1).max(1);
    let along = column.saturating_sub(bar.x).min(last);
    (extent.steps as f64 * f64::from(along) / f64::from(last)).round() as u64
}

fn label(step: u64, extent: Extent, lang: Lang) -> String {
    let (step, total, more) = (
        grouped(step, lang),
        grouped(extent.steps, lang),
        if extent.is_whole { "" } else { "+" },
    );
    format!(
        " {} {step} {} {total}{more}",
        lang.pick("step", "paso"),
        lang.pick("of", "de")
    )
}

fn bar(scene: &Scene, width: usize, look: Look) -> Line<'static> {
    let last = width.saturating_sub(1);
    let done = ((last as f64 * scene.step as f64 / scene.extent.steps.max(1) as f64).round()
        as usize)
        .min(last);
    let knob = match scene.ending {
        None => look.span("●", Role::Accent),
        Some(Ending::Finished { .. }) => look.span("■", Role::Success),
        Some(Ending::Failed(_)) => look.span("✖", Role::Error),
    };
    let ahead = if scene.extent.is_whole { "─" } else { "┄" };
    Line::from(vec![
        look.span("━".repeat(done), Role::Accent),
        knob,
        look.span(ahead.repeat(last - done), Role::Muted),
    ])
}

/// Each takes less room than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Whole,
    WithoutZeros,
    Short,
    Tight,
}

fn counters(counters: &[Counter], form: Form, look: Look) -> Line<'static> {
    let counter = |(nth, counter): (usize, &Counter)| {
        let [english, spanish] = counter.names[usize::from(counter.count != 1)];
        let name = look.lang.pick(english, spanish);
        let (count, name) = match form {
            Form::Short | Form::Tight => (rounded(counter.count), abbreviated(name)),
            _ => (grouped(counter.count, look.lang), name.to_owned()),
        };
        let separator = match (form, nth) {
            (Form::Tight, _) => " ",
            (_, 0) => "  ",
            _ => " · ",
        };
        [
            look.span(separator, Role::Muted),
            look.span(count, Role::Text),
            look.span(format!(" {name}"), Role::Muted),
        ]
    };
    counters
        .iter()
        .filter(|it| it.count > 0 || form == Form::Whole)
        .enumerate()
        .flat_map(counter)
        .collect()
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
