//! A typing derivation, to be walked step by step.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::{Content, Effect};
use crate::diagnostic::derivation::Derivation;
use crate::ide::command::Hint;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, ListCursor, Look, Row, area::cells};
use crate::ide::theme::Role;
use crate::text::{Lang, SourceFile, Span, Text};

/// From this width up, the chosen step is drawn beside the tree and not under it.
const SIDE_BY_SIDE_WIDTH: u16 = 110;
/// Deeper branches are drawn no further to the right.
const MAX_DRAWN_DEPTH: usize = 16;

struct Step {
    /// The lines that join the step to its conclusion.
    branches: String,
    conclusion: Option<usize>,
    premises: Vec<usize>,
    rule: Text,
    judgement: String,
    notes: Vec<Text>,
    span: Span,
    failure: Option<Text>,
}

/// A derivation that is waiting to become a [`Step`].
struct Pending {
    derivation: Derivation,
    conclusion: Option<usize>,
    branches: String,
    /// The lines that pass beside the derivation's premises.
    trunk: String,
}

pub struct DerivationTree {
    /// Each conclusion comes before its premises.
    steps: Vec<Step>,
    cursor: ListCursor,
}

/// A derivation can be deeper than the stack, so this walks it without recursion.
fn flatten(root: Derivation) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut pending = vec![Pending {
        derivation: root,
        conclusion: None,
        branches: String::new(),
        trunk: String::new(),
    }];
    while let Some(Pending {
        derivation,
        conclusion,
        branches,
        trunk,
    }) = pending.pop()
    {
        let index = steps.len();
        if let Some(conclusion) = conclusion {
            steps[conclusion].premises.push(index);
        }
        let Derivation {
            rule,
            judgement,
            notes,
            span,
            failure,
            premises,
        } = derivation;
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
        for (from_last, premise) in premises.into_iter().rev().enumerate() {
            let (branch, passing) = if from_last == 0 {
                ("└ ", "  ")
            } else {
                ("├ ", "│ ")
            };
            let passing = if trunk.width() < 2 * MAX_DRAWN_DEPTH {
                passing
            } else {
                ""
            };
            pending.push(Pending {
                derivation: premise,
                conclusion: Some(index),
                branches: format!("{trunk}{branch}"),
                trunk: format!("{trunk}{passing}"),
            });
        }
    }
    steps
}

/// The step that fails on the cursor's line, or else the innermost one at the cursor.
fn starting_step(steps: &[Step], source: &SourceFile, offset: u32) -> usize {
    let holds_cursor = |step: &Step| step.span.range().contains(&(offset as usize));
    let is_on_line =
        |step: &Step| source.lines.line_of(step.span.start) == source.lines.line_of(offset);
    let failing = steps
        .iter()
        .position(|step| step.failure.is_some() && (holds_cursor(step) || is_on_line(step)));
    match failing {
        Some(index) => index,
        // At the very start of a construct, the whole of it is meant.
        None if offset <= steps[0].span.start => 0,
        None => steps.iter().rposition(holds_cursor).unwrap_or(0),
    }
}

impl DerivationTree {
    /// `offset` is the cursor's place in `source`.
    pub fn new(root: Derivation, source: &SourceFile, offset: u32) -> DerivationTree {
        let steps = flatten(root);
        let cursor = ListCursor::at(starting_step(&steps, source, offset));
        DerivationTree { steps, cursor }
    }

    fn chosen(&self) -> &Step {
        &self.steps[self.cursor.index]
    }

    /// The chosen step as the papers draw it: premises, a bar with the rule's name, conclusion.
    fn figure(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        let step = self.chosen();
        let rule = format!(" {}", step.rule.get(look.lang));
        let room = width.saturating_sub(rule.width());
        let mut premises: Vec<String> = step
            .premises
            .iter()
            .map(|&index| self.steps[index].judgement.clone())
            .collect();
        let side_by_side = premises.join("    ");
        if side_by_side.width() <= room {
            premises = vec![side_by_side];
        }
        let widest = premises
            .iter()
            .map(|premise| premise.width())
            .fold(step.judgement.width(), usize::max);
        let bar_width = widest.min(room);
        let centred = |text: &str| {
            let padding = " ".repeat(bar_width.saturating_sub(text.width()) / 2);
            look.line(format!("{padding}{text}"), Role::Text)
        };

        let mut lines: Vec<Line> = premises.iter().map(|premise| centred(premise)).collect();
        lines.push(
            vec![
                look.span("─".repeat(bar_width), Role::Muted),
                look.span(rule, Role::Keyword),
            ]
            .into(),
        );
        if step.judgement.width() > width {
            lines.extend(self.whole_judgement(width, look));
        } else {
            lines.push(centred(&step.judgement));
        }
        lines.push(Line::default());
        lines
    }

    /// The chosen judgement on several lines, since cutting it short would lose its type.
    fn whole_judgement(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        paint::wrap(&look.prose(&self.chosen().judgement, Role::Text), width)
    }

    /// The failure and the notes of the chosen step.
    fn remarks(&self, width: usize, look: Look) -> Vec<Line<'static>> {
        let step = self.chosen();
        let mut lines = Vec::new();
        if let Some(failure) = &step.failure {
            let line = look.prose(&format!("× {}", failure.get(look.lang)), Role::Error);
            lines.extend(paint::wrap(&line, width));
        }
        for note in &step.notes {
            lines.extend(paint::wrap(
                &look.prose(note.get(look.lang), Role::Accent),
                width,
            ));
        }
        lines
    }

    fn draw_tree(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        self.cursor
            .draw(self.steps.len(), area, buffer, look, |index| {
                Row::plain(self.steps[index].line(look))
            });
    }
}

impl Step {
    fn line(&self, look: Look) -> Line<'static> {
        let judgement = match self.failure {
            Some(_) => look.span(format!("× {}", self.judgement), Role::Error),
            None => look.span(&self.judgement, Role::Text),
        };
        let mut line = Line::from(vec![
            look.span(&self.branches, Role::Muted),
            judgement,
            look.span(format!("  ({})", self.rule.get(look.lang)), Role::Keyword),
        ]);
        for note in &self.notes {
            line.push_span(look.span(
                format!("  {}", note.get(look.lang).replace('`', "")),
                Role::Muted,
            ));
        }
        line
    }
}

impl Content for DerivationTree {
    fn title(&self, lang: Lang) -> String {
        let title = if self.steps.iter().any(|step| step.failure.is_some()) {
            lang.pick(
                "Derivation · a premise fails",
                "Derivación · falla una premisa",
            )
        } else {
            lang.pick("Derivation", "Derivación")
        };
        title.to_owned()
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        let wrapped_rows = self.steps[0].judgement.width() / usize::from(shared.width / 3).max(1);
        cells(self.steps.len().max(4) + 2 + wrapped_rows).min(shared.height / 2)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        if area.width >= SIDE_BY_SIDE_WIDTH {
            let [tree, aside] = Layout::horizontal([Constraint::Fill(3), Constraint::Fill(2)])
                .spacing(3)
                .areas(area);
            let mut details = self.figure(aside.width.into(), look);
            details.extend(self.remarks(aside.width.into(), look));
            self.draw_tree(tree, buffer, look);
            paint::lines(&details, aside, buffer);
            return;
        }
        let width = usize::from(area.width);
        let mut details = self.remarks(width, look);
        if self.chosen().branches.width() + self.chosen().judgement.width() > width {
            details.extend(self.whole_judgement(width, look));
        }
        let detail_rows = cells(details.len()).min(area.height / 2);
        let [tree, under] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(detail_rows)]).areas(area);
        self.draw_tree(tree, buffer, look);
        paint::lines(&details, under, buffer);
    }

    fn cursor(&self) -> Option<Position> {
        self.cursor.cell()
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        let step = self.chosen();
        match key.code {
            KeyCode::Enter => return Some(Effect::GoTo(step.span)),
            KeyCode::Left => self.cursor.index = step.conclusion.unwrap_or(0),
            KeyCode::Right => {
                self.cursor.index = step.premises.first().copied().unwrap_or(self.cursor.index)
            }
            _ if self.cursor.key(key, self.steps.len()) => {}
            _ => return None,
        }
        Some(Effect::Nothing)
    }

    fn mouse(&mut self, mouse: Mouse) {
        self.cursor.mouse(mouse, self.steps.len());
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            Hint::new("↑↓", lang.pick("walk", "recorrer")),
            Hint::new("←", lang.pick("conclusion", "conclusión")),
            Hint::new("→", lang.pick("premise", "premisa")),
            Hint::new("Enter", lang.pick("go to the code", "ir al código")),
        ]
    }

    fn subject(&self) -> Option<Span> {
        Some(self.chosen().span)
    }
}
