//! A typing derivation, to be walked step by step.

use crossterm::event::{KeyCode, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::{Pane, Request};
use crate::diagnostic::derivation::Derivation;
use crate::text::{Lang, Span, Text};
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::widget::{Cursor, Hint, cells, row};
use crate::tui::{Look, paint};

/// From this width up, the chosen step is drawn beside the tree and not under it.
const SIDE_BY_SIDE_WIDTH: u16 = 110;
/// Deeper branches are drawn no further to the right.
const MAX_DRAWN_DEPTH: usize = 16;

struct Step {
    /// The lines that join it to its conclusion.
    branches: String,
    conclusion: Option<usize>,
    premises: Vec<usize>,
    rule: Text,
    judgement: String,
    notes: Vec<Text>,
    span: Span,
    failure: Option<Text>,
}

pub struct DerivationPane {
    /// Each conclusion before its premises.
    steps: Vec<Step>,
    cursor: Cursor,
}

impl DerivationPane {
    /// Starts at the step that fails, if one does, and else at the one that `offset` is in.
    pub fn new(root: Derivation, offset: u32) -> DerivationPane {
        let mut steps: Vec<Step> = Vec::new();
        let mut pending = vec![(root, None::<usize>, String::new(), "", "")];
        while let Some((derivation, conclusion, trunk, branch, continuation)) = pending.pop() {
            let (
                Derivation {
                    rule,
                    judgement,
                    notes,
                    span,
                    failure,
                    premises,
                },
                index,
            ) = (derivation, steps.len());
            if let Some(conclusion) = conclusion {
                steps[conclusion].premises.push(index);
            }
            let branches = format!("{trunk}{branch}");
            steps.push(Step {
                branches,
                conclusion,
                premises: Vec::new(),
                rule,
                judgement,
                notes,
                span,
                failure,
            });
            let trunk = if trunk.width() < 2 * MAX_DRAWN_DEPTH {
                trunk + continuation
            } else {
                trunk
            };
            for (from_last, premise) in premises.into_iter().rev().enumerate() {
                let (branch, continuation) = if from_last == 0 {
                    ("└ ", "  ")
                } else {
                    ("├ ", "│ ")
                };
                pending.push((premise, Some(index), trunk.clone(), branch, continuation));
            }
        }
        let mut cursor = Cursor::default();
        let is_inside = |step: &Step| step.span.range().contains(&(offset as usize));
        let innermost = || {
            steps
                .iter()
                .rposition(is_inside)
                .filter(|_| offset > steps[0].span.start)
        };
        cursor.index = steps
            .iter()
            .position(|step| step.failure.is_some())
            .or_else(innermost)
            .unwrap_or(0);
        DerivationPane { steps, cursor }
    }

    fn chosen(&self) -> &Step {
        &self.steps[self.cursor.index]
    }

    /// The chosen step as the papers draw it: its premises, a bar with the rule's name, its conclusion.
    fn figure(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        let step = self.chosen();
        let premises: Vec<_> = step
            .premises
            .iter()
            .map(|&premise| self.steps[premise].judgement.as_str())
            .collect();
        let rule = format!(" {}", step.rule.get(look.lang));
        let (room, abreast) = (width.saturating_sub(rule.width()), premises.join("    "));
        let above = if abreast.width() <= room {
            vec![abreast.as_str()]
        } else {
            premises
        };
        let bar = above
            .iter()
            .map(|premise| premise.width())
            .fold(step.judgement.width(), usize::max)
            .min(room);
        let centred = |text: &str| {
            Line::from(look.span(
                format!("{}{text}", " ".repeat(bar.saturating_sub(text.width()) / 2)),
                Role::Text,
            ))
        };
        let bar = Line::from(vec![
            look.span("─".repeat(bar), Role::Muted),
            look.span(rule, Role::Keyword),
        ]);
        let below = if step.judgement.width() > width {
            self.wrapped(width, look)
        } else {
            vec![centred(&step.judgement)]
        };
        above
            .into_iter()
            .map(centred)
            .chain([bar])
            .chain(below)
            .chain([Line::default()])
            .collect()
    }

    /// The chosen judgement on several lines, since cutting it short would lose its type.
    fn wrapped(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        paint::wrap(
            &paint::prose(&self.chosen().judgement, Role::Text, look),
            width,
        )
    }

    fn remarks(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        let step = self.chosen();
        let failure = step
            .failure
            .iter()
            .map(|why| (format!("✖ {}", why.get(look.lang)), Role::Error));
        let notes = step
            .notes
            .iter()
            .map(|note| (note.get(look.lang).to_owned(), Role::Accent));
        failure
            .chain(notes)
            .flat_map(|(text, role)| paint::wrap(&paint::prose(&text, role, look), width))
            .collect()
    }
}

impl Pane for DerivationPane {
    fn title(&self, lang: Lang) -> String {
        match self.steps.iter().any(|step| step.failure.is_some()) {
            true => lang
                .pick(
                    "Derivation · a premise fails",
                    "Derivación · falla una premisa",
                )
                .to_owned(),
            false => lang.pick("Derivation", "Derivación").to_owned(),
        }
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        let wrapped_rows = self.steps[0].judgement.width() / usize::from(shared.width / 3).max(1);
        cells(self.steps.len().max(4) + 2 + wrapped_rows).min(shared.height / 2)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let (details, [tree, aside]) = if area.width >= SIDE_BY_SIDE_WIDTH {
            let parts: [Rect; 2] = Layout::horizontal([Constraint::Fill(3), Constraint::Fill(2)])
                .spacing(3)
                .areas(area);
            let width = parts[1].width.into();
            (
                [self.figure(width, look), self.remarks(width, look)].concat(),
                parts,
            )
        } else {
            let mut remarks = self.remarks(area.width.into(), look);
            let room = usize::from(area.width);
            if self.chosen().branches.width() + self.chosen().judgement.width() > room {
                remarks.extend(self.wrapped(room, look));
            }
            let rows = cells(remarks.len()).min(area.height / 2);
            (
                remarks,
                Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(area),
            )
        };
        self.cursor
            .draw(self.steps.len(), tree, buffer, look, |index| {
                let step = &self.steps[index];
                let (mark, role) = if step.failure.is_some() {
                    ("✖ ", Role::Error)
                } else {
                    ("", Role::Text)
                };
                let mut label = Line::from(vec![
                    look.span(&step.branches, Role::Muted),
                    look.span(format!("{mark}{}", step.judgement), role),
                    look.span(format!("  ({})", step.rule.get(look.lang)), Role::Keyword),
                ]);
                label.extend(step.notes.iter().map(|note| {
                    look.span(
                        format!("  {}", note.get(look.lang).replace('`', "")),
                        Role::Muted,
                    )
                }));
                (label, Line::default())
            });
        for (nth, line) in details.iter().enumerate() {
            paint::line(line, row(aside, nth), buffer);
        }
    }

    fn key(&mut self, key: Key) -> Request {
        let step = self.chosen();
        match key.code {
            KeyCode::Enter => return Request::GoTo(step.span),
            KeyCode::Left => self.cursor.index = step.conclusion.unwrap_or(0),
            KeyCode::Right => {
                self.cursor.index = step.premises.first().copied().unwrap_or(self.cursor.index)
            }
            _ if self.cursor.key(key, self.steps.len()) => {}
            _ => return Request::Ignored,
        }
        Request::Nothing
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Request {
        self.cursor.mouse(mouse, self.steps.len());
        Request::Nothing
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            ("↑↓", lang.pick("walk", "recorrer")),
            ("←", lang.pick("conclusion", "conclusión")),
            ("→", lang.pick("premise", "premisa")),
            ("Enter", lang.pick("go to the code", "ir al código")),
        ]
    }

    fn subject(&self) -> Option<Span> {
        Some(self.chosen().span)
    }
}
