//! Puts the panes on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::{Block, BorderType, Widget};

use super::canvas::{Canvas, grouped};
use super::pane::PaneId;
use super::variables::Fit;
use super::{DebugView, bounds, calls, heap, layout, output, statement, timeline, variables};
use crate::debugger::scene::Scene;
use crate::text::Lang;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

impl DebugView {
    /// Draws the panes and the timeline, and gives the room that is left for the source.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
        let area = area.intersection(buffer.area);
        let Some(report) = self.report.take_if(|_| !area.is_empty()) else {
            return area;
        };
        let (scene, mut body) = (
            &report.scene,
            Rect {
                height: area.height - 1,
                ..area
            },
        );
        self.bar = timeline::draw(
            scene,
            Rect {
                y: body.bottom(),
                height: 1,
                ..area
            },
            buffer,
            look,
        );
        let hides_source = self.is_zoomed && self.focus.is_some();
        self.repeats_statement = body.height > 0 && (area.width < layout::WIDE || hides_source);
        if self.repeats_statement {
            body.height -= 1;
            statement::draw(
                scene,
                Rect {
                    y: body.bottom(),
                    height: 1,
                    ..area
                },
                buffer,
                look,
            );
        }
        let source = self.arrange(scene, body, look.lang);
        let mut shown: Vec<PaneId> = PaneId::ALL
            .into_iter()
            .filter(|&id| !self.pane(id).area.is_empty())
            .collect();
        shown.sort_by_key(|&id| self.focus == Some(id));
        for &id in &shown {
            draw_frame(self.pane(id).area, self.focus == Some(id), buffer, look);
        }
        for id in shown {
            let (is_focused, inner) = (self.focus == Some(id), self.pane(id).inner());
            let title = look.span(format!(" {} ", title(id, scene, look.lang)), Role::Title);
            paint::line(
                &title.into(),
                self.pane(id).area.inner(Margin::new(1, 0)),
                buffer,
            );
            let canvas = self.canvas(
                id,
                scene,
                inner.width.into(),
                Some(inner.height.into()),
                look.lang,
            );
            self.pane_mut(id).draw(canvas, is_focused, buffer, look);
        }
        self.report = Some(report);
        source
    }

    /// Gives each pane its area, and the source its own.
    fn arrange(&mut self, scene: &Scene, area: Rect, lang: Lang) -> Rect {
        if self.is_zoomed {
            for id in PaneId::ALL {
                self.pane_mut(id).area = if self.focus == Some(id) {
                    area
                } else {
                    Rect::default()
                };
            }
            return if self.focus.is_none() {
                area
            } else {
                Rect { height: 0, ..area }
            };
        }
        for (id, width) in PaneId::ALL.into_iter().zip(layout::inner_widths(area)) {
            let rows = self
                .canvas(id, scene, width.into(), None, lang)
                .height()
                .min(area.height.into());
            self.pane_mut(id).wanted_rows = self.pane(id).wanted_rows.max(rows as u16);
        }
        let layout = layout::arrange(area, PaneId::ALL.map(|id| self.pane(id).wanted_rows));
        for (pane, area) in self.panes.iter_mut().zip(layout.panes) {
            pane.area = area;
        }
        layout.source
    }

    /// With no `height`, the drawing takes the rows that it would like.
    fn canvas(
        &mut self,
        id: PaneId,
        scene: &Scene,
        width: usize,
        height: Option<usize>,
        lang: Lang,
    ) -> Canvas {
        match id {
            PaneId::Variables => variables::fitted(
                scene,
                Fit::roomy(width, self.has_bars, lang),
                height.unwrap_or(usize::MAX),
            ),
            PaneId::Bounds => bounds::draw(&scene.bindings, width, lang),
            PaneId::Heap => heap::fitted(&scene.heap, &mut self.slots, width, height, lang),
            PaneId::Calls => match &scene.tree {
                Some(tree) => calls::tree(tree, width, lang),
                None => calls::stack(scene, width, lang),
            },
            PaneId::Output => output::draw(scene, width, lang),
        }
    }
}

fn draw_frame(area: Rect, is_focused: bool, buffer: &mut Buffer, look: Look) {
    let (line, role) = if is_focused {
        (BorderType::Thick, Role::BorderFocused)
    } else {
        (BorderType::Plain, Role::Border)
    };
    let frame = Block::bordered()
        .border_type(line)
        .border_style(look.style(role));
    frame
        .merge_borders(MergeStrategy::Exact)
        .render(area, buffer);
}

fn title(id: PaneId, scene: &Scene, lang: Lang) -> String {
    match id {
        PaneId::Variables => format!("Variables · {}", scene.routine),
        PaneId::Bounds => lang.pick("Bound variables", "Variables de cota").to_owned(),
        PaneId::Heap => heap::title(&scene.heap, lang),
        PaneId::Calls if scene.tree.is_some() => {
            lang.pick("Calls · tree", "Llamadas · árbol").to_owned()
        }
        PaneId::Calls if scene.depth > 3 => {
            let depth = grouped(scene.depth as u64, lang);
            lang.pick(
                format!("Calls · {depth} deep"),
                format!("Llamadas · profundidad {depth}"),
            )
        }
        PaneId::Calls => lang.pick("Calls", "Llamadas").to_owned(),
        PaneId::Output => lang.pick("Output", "Salida").to_owned(),
    }
}
