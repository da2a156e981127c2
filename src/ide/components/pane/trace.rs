//! The table of a run's states: a row for each step, or for each turn of a loop.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::{Content, Effect};
use crate::debugger::{Execution, Status, shorten};
use crate::ide::command::Hint;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{after, cells};
use crate::ide::paint::{self, ListCursor, Look};
use crate::ide::theme::Role;
use crate::judge::trace::{self, Row, Selection, Table};
use crate::platform::{Host, Job};
use crate::text::{FileId, Lang, Span, Text, abridge, markdown_table};

/// A wider cell is cut on screen, but not in a copy as Markdown.
const WIDEST_COLUMN: usize = 32;
const GAP: usize = 2;
/// The list draws its pointer in these columns.
const MARGIN: u16 = 2;
/// The headings and the outcome.
const OTHER_ROWS: usize = 2;

pub struct TraceTable {
    /// The run before its first step.
    start: Box<dyn Execution>,
    call: Option<String>,
    lang: Lang,
    host: Arc<dyn Host>,
    /// The line of the loop whose turns are the rows.
    loop_line: Option<u32>,
    job: Job<Recording>,
    recording: Recording,
    /// The headings of the columns that have been put away.
    hidden: Vec<String>,
    cursor: ListCursor,
    /// The chosen column, among those that are shown.
    column: usize,
}

#[derive(Default)]
struct Recording {
    rows: Vec<Row>,
    table: Table,
    widths: Vec<usize>,
    /// The result of the run, or whatever went wrong.
    outcome: Option<Result<String, Text>>,
}

impl Recording {
    fn of(
        mut execution: Box<dyn Execution>,
        loop_line: Option<u32>,
        lang: Lang,
        stop: &dyn Fn() -> bool,
    ) -> Recording {
        let selection = Selection {
            loop_line,
            ..Selection::default()
        };
        let recorded = trace::record(&mut *execution, &selection, stop);
        let outcome = match (&recorded, execution.status()) {
            (Err(reason), _) => Err(reason.clone()),
            (_, Status::Failed(error)) => Err(error.message.clone()),
            (_, Status::Finished | Status::Running) => Ok(execution.result().join(", ")),
        };
        let rows = recorded.unwrap_or_default();
        let table = Table::of(&rows, execution.sources(), lang);
        let width = |column: usize| {
            let texts = table.rows.iter().chain([&table.headings]);
            let widest = texts.map(|row| row[column].width()).max();
            widest.unwrap_or(0).min(WIDEST_COLUMN)
        };
        Recording {
            widths: (0..table.headings.len()).map(width).collect(),
            outcome: Some(outcome),
            rows,
            table,
        }
    }

    /// Some columns of a row, with `role_of` giving the role of each.
    fn line(
        &self,
        texts: &[String],
        columns: &[usize],
        look: Look,
        role_of: impl Fn(usize) -> Role,
    ) -> Line<'static> {
        let mut spans = Vec::new();
        for &column in columns {
            let text = shorten(&paint::one_row(&texts[column]), WIDEST_COLUMN);
            let padding = self.widths[column].saturating_sub(text.width()) + GAP;
            spans.push(look.span(text, role_of(column)));
            spans.push(look.span(" ".repeat(padding), Role::Text));
        }
        spans.into()
    }

    /// A value that is as it was in the row above is dimmed, so that the changes stand out.
    fn row(&self, index: usize, columns: &[usize], look: Look) -> Line<'static> {
        let texts = &self.table.rows[index];
        let above = index.checked_sub(1).map(|above| &self.table.rows[above]);
        self.line(texts, columns, look, |column| match above {
            Some(above) if above[column] == texts[column] => Role::Muted,
            _ => Role::Text,
        })
    }
}

impl TraceTable {
    pub fn start(
        start: Box<dyn Execution>,
        call: Option<String>,
        lang: Lang,
        host: &Arc<dyn Host>,
    ) -> TraceTable {
        TraceTable {
            job: record(&*start, None, lang, host),
            start,
            call,
            lang,
            host: Arc::clone(host),
            loop_line: None,
            recording: Recording::default(),
            hidden: Vec::new(),
            cursor: ListCursor::default(),
            column: 0,
        }
    }

    fn shown_columns(&self) -> Vec<usize> {
        let headings = &self.recording.table.headings;
        let is_shown = |&column: &usize| !self.hidden.contains(&headings[column]);
        (0..headings.len()).filter(is_shown).collect()
    }

    /// The first column stays, and those after it give way until the chosen one is in view.
    fn columns_within(&self, width: usize) -> Vec<usize> {
        let mut columns = self.shown_columns();
        let width_of = |&column: &usize| self.recording.widths[column] + GAP;
        let mut chosen = self.column;
        while chosen > 1 && columns.iter().take(chosen + 1).map(width_of).sum::<usize>() > width {
            columns.remove(1);
            chosen -= 1;
        }
        columns
    }

    fn choose_column(&mut self, shift: isize) {
        let last = self.shown_columns().len().saturating_sub(1);
        self.column = self.column.saturating_add_signed(shift).min(last);
    }

    fn hide_column(&mut self) {
        if let shown @ [_, _, ..] = &self.shown_columns()[..] {
            let heading = &self.recording.table.headings[shown[self.column]];
            self.hidden.push(heading.clone());
            self.choose_column(0);
        }
    }

    /// Changes from steps to the turns of the loop around the chosen step, or back.
    fn toggle_turns(&mut self) {
        self.loop_line = match self.loop_line {
            Some(_) => None,
            None => self.chosen_line(),
        };
        self.job = record(&*self.start, self.loop_line, self.lang, &self.host);
    }

    /// The line of the chosen step or, if that is in no loop, of the next step that is.
    fn chosen_line(&self) -> Option<u32> {
        let file = self.start.sources().get(FileId::MAIN)?;
        let rows = self.recording.rows.iter().skip(self.cursor.index);
        let spans = rows.map(|row| row.span).filter(|span| span.file == file.id);
        let mut lines = spans.map(|span| file.lines.line_of(span.start)).peekable();
        let first = lines.peek().copied();
        lines
            .find(|&line| self.start.loop_at(line).is_some())
            .or(first)
    }

    fn outcome(&self, look: Look) -> Line<'static> {
        match &self.recording.outcome {
            None => look.line(look.lang.pick("running…", "ejecutando…"), Role::Muted),
            Some(Ok(result)) => look.line(result, Role::Success),
            Some(Err(problem)) => look.prose(problem.get(look.lang), Role::Error),
        }
    }
}

fn record(
    start: &dyn Execution,
    loop_line: Option<u32>,
    lang: Lang,
    host: &Arc<dyn Host>,
) -> Job<Recording> {
    let execution = start.fork();
    Job::spawn("trace", host, move |worker| {
        let stop = || worker.is_cancelled();
        worker.report(Recording::of(execution, loop_line, lang, &stop));
    })
}

impl Content for TraceTable {
    fn title(&self, lang: Lang) -> String {
        let mut parts = vec![lang.pick("Trace", "Traza").to_owned()];
        parts.extend(self.call.clone());
        if let Some(first) = self.recording.rows.first().filter(|row| row.turn.is_some()) {
            parts.push(abridge(self.start.sources().slice(first.span)));
        }
        parts.join(" · ")
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        cells(self.recording.rows.len() + OTHER_ROWS).min(shared.height / 2)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let [top, list, bottom] = {
            use Constraint::{Fill, Length};
            Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area)
        };
        let top = after(top, MARGIN);
        let columns = self.columns_within(top.width.into());
        let chosen = self.shown_columns().get(self.column).copied();
        let recording = &self.recording;
        let headings = recording.line(&recording.table.headings, &columns, look, |column| {
            if Some(column) == chosen {
                Role::Selected
            } else {
                Role::Title
            }
        });
        paint::line(&headings, top, buffer);
        let row_at = |index| paint::Row::plain(recording.row(index, &columns, look));
        self.cursor
            .draw(recording.rows.len(), list, buffer, look, row_at);
        paint::line(&self.outcome(look), bottom, buffer);
    }

    fn lines(&mut self, _width: u16, look: Look) -> Vec<Line<'static>> {
        let recording = &self.recording;
        let columns = self.shown_columns();
        let headings = recording.line(&recording.table.headings, &columns, look, |_| Role::Title);
        let mut lines = vec![headings];
        lines.extend((0..recording.rows.len()).map(|index| recording.row(index, &columns, look)));
        lines.push(self.outcome(look));
        lines
    }

    fn markdown(&self, _lang: Lang) -> Option<String> {
        let Table { headings, rows } = &self.recording.table;
        let columns = self.shown_columns();
        let headings: Vec<String> = columns.iter().map(|&at| headings[at].clone()).collect();
        let rows = rows
            .iter()
            .map(|row| columns.iter().map(|&at| row[at].as_str()));
        Some(markdown_table(&headings, rows))
    }

    fn cursor(&self) -> Option<Position> {
        self.cursor.cell()
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        match (key.code, key.character()) {
            (KeyCode::Enter, _) => {
                return Some(self.subject().map_or(Effect::Nothing, Effect::GoTo));
            }
            (KeyCode::Left, _) => self.choose_column(-1),
            (KeyCode::Right, _) => self.choose_column(1),
            (KeyCode::Delete, _) | (_, Some('x')) => self.hide_column(),
            (_, Some('a')) => self.hidden.clear(),
            (_, Some('l')) => self.toggle_turns(),
            _ if self.cursor.key(key, self.recording.rows.len()) => {}
            _ => return None,
        }
        Some(Effect::Nothing)
    }

    fn mouse(&mut self, mouse: Mouse) {
        self.cursor.mouse(mouse, self.recording.rows.len());
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let rows = match self.loop_line {
            Some(_) => lang.pick("by steps", "por pasos"),
            None => lang.pick("by turns of the loop", "por vueltas del ciclo"),
        };
        let mut hints = vec![
            Hint::new("l", rows),
            Hint::new("←→", lang.pick("column", "columna")),
            Hint::new("x", lang.pick("hide it", "ocultarla")),
        ];
        if !self.hidden.is_empty() {
            hints.push(Hint::new("a", lang.pick("show all", "mostrar todas")));
        }
        hints
    }

    fn poll(&mut self) -> Effect {
        match self.job.poll().pop() {
            Some(Ok(recording)) => self.recording = recording,
            Some(Err(failure)) => return Effect::ReportFailure(failure),
            None => return Effect::Nothing,
        }
        self.cursor = ListCursor::default();
        self.choose_column(0);
        Effect::Nothing
    }

    fn is_running(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.cancel();
    }

    fn subject(&self) -> Option<Span> {
        let span = self.recording.rows.get(self.cursor.index)?.span;
        (span.file == FileId::MAIN).then_some(span)
    }

    fn call_to_debug(&self) -> Option<String> {
        self.call.clone()
    }
}
