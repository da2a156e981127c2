//! The line with the latest message or the type under the cursor, the problems and the position.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::diagnostic::Severity;
use crate::ide::command::{Command, Mode};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::Mouse;
use crate::ide::paint::area::{after, cells};
use crate::ide::paint::{self, Look, report};
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

/// A header that is cut keeps at least this many characters.
const MIN_HEADER_LENGTH: usize = 12;

#[derive(Default)]
pub struct StatusLine {
    /// A message too long for the line is drawn over the bottom of this area.
    body: Rect,
    /// A click on the counts lists the problems.
    counts_area: Rect,
}

impl Component for StatusLine {
    fn layer(&self) -> Layer {
        Layer::Bars
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        let is_on_counts = mouse.is_click() && self.counts_area.contains(mouse.cell);
        if !is_on_counts || context.workspace.mode != Mode::Editing {
            return Response::Ignored;
        }
        context.defer(|app| app.execute(Command::Problems));
        Response::Consumed
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        self.body = frame.free;
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        let area = frame.regions.status_line;
        let look = frame.look;
        let tab = workspace.tabs.shown();
        let is_strict = workspace.preferences.settings.strict;
        let counts = tab
            .map(|tab| Counts::of(tab, is_strict, look))
            .unwrap_or_default();
        let room = usize::from(area.width).saturating_sub(counts.short.width() + 2);

        let mut left = Line::default();
        if let Some(message) = workspace.message.as_ref().or(frame.activity.as_ref()) {
            let line = look.prose(message.text.get(look.lang), message.role);
            if line.width() <= room {
                left = line;
            } else {
                paint::overflow(&[line], None, self.body, frame.buffer, look);
            }
        } else if let Some(summary) = tab.and_then(|tab| tab.summary.as_ref()) {
            left = look.prose(&fit_summary(summary.get(look.lang), room), Role::Text);
        }

        let long_fits = left.width() + counts.long.width() + 2 <= area.width.into();
        let right = if long_fits { counts.long } else { counts.short };
        self.counts_area = after(area, area.width.saturating_sub(cells(right.width())));
        let left_width = (area.width - self.counts_area.width).saturating_sub(1);
        paint::clear(area, Role::Bar, frame.buffer, look);
        paint::line(
            &left,
            after(
                Rect {
                    width: left_width,
                    ..area
                },
                1,
            ),
            frame.buffer,
        );
        paint::line(&right, self.counts_area, frame.buffer);
    }
}

/// The right end of the line, in a long form and a short one.
#[derive(Default)]
struct Counts {
    long: Line<'static>,
    short: Line<'static>,
}

impl Counts {
    fn of(tab: &Tab, is_strict: bool, look: Look) -> Counts {
        let lang = look.lang;
        let mut counts = Counts::default();
        if is_strict {
            counts
                .long
                .push_span(look.span(lang.pick("strict  ", "estricto  "), Role::Accent));
        }
        let kinds = [
            (
                Severity::Error,
                lang.pick(["error", "errors"], ["error", "errores"]),
            ),
            (
                Severity::Warning,
                lang.pick(["warning", "warnings"], ["advertencia", "advertencias"]),
            ),
        ];
        for (severity, nouns) in kinds {
            let count = tab
                .diagnostics
                .all()
                .iter()
                .filter(|problem| problem.severity == severity)
                .count();
            if count > 0 {
                let role = Role::of_severity(severity);
                counts
                    .long
                    .push_span(look.span(format!("{}  ", report::count(count, nouns)), role));
                counts
                    .short
                    .push_span(look.span(format!("{} {count} ", report::sign(severity)), role));
            }
        }
        let position = tab.document.text().position(tab.document.cursor());
        let position = format!("{}:{} ", position.line + 1, position.column + 1);
        counts.long.push_span(position.clone());
        counts.short.push_span(position);
        counts
    }
}

/// Cuts a header short, if that lets what the call fixes (`T = int, n = 3`) be seen in `room`.
fn fit_summary(summary: &str, room: usize) -> String {
    match summary.rsplit_once(" · ") {
        Some((header, fixed)) if fixed.contains(" = ") && summary.width() > room => {
            let kept = room
                .saturating_sub(fixed.width() + "… · ".width())
                .max(MIN_HEADER_LENGTH);
            let header: String = header.chars().take(kept).collect();
            format!("{header}… · {fixed}")
        }
        _ => summary.to_owned(),
    }
}
