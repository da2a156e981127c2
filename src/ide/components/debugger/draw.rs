//! Puts the debugger's panes and rows on the screen.

use ratatui::layout::{Margin, Rect};
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::Widget;

use super::canvas_pane::PaneId;
use super::layout::Needs;
use super::{Debugger, Rows, layout, statement, timeline};
use crate::debugger::drawing::variables::{self, Fit};
use crate::debugger::drawing::{Canvas, bounds, call_tree, grouped, heap, output, stack};
use crate::debugger::scene::Scene;
use crate::ide::frame::Frame;
use crate::ide::paint::{self, Look, area};
use crate::ide::picture::Picture;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text::Lang;

/// A stack deeper than this has its depth in the pane's title.
const SHALLOW_DEPTH: usize = 3;

/// A pane that is copied is drawn at least this wide, so that less of it is cut.
const EXPORTED_COLUMNS: usize = 78;
/// With this many rows, the variables ask for one each.
const TALL: u16 = 30;

impl Debugger {
    /// Gives each pane and row its area, and leaves the source's as the frame's free room.
    pub(super) fn lay_out(&mut self, frame: &mut Frame, is_visiting: bool) {
        self.rows = Rows::default();
        if self.report.is_none() {
            return;
        }
        self.rows.timeline = area::take_bottom(&mut frame.free, 1, 0);
        frame.free = match self.focus {
            Some(_) if self.is_zoomed => {
                self.rows.statement = area::take_bottom(&mut frame.free, 1, 0);
                self.zoom(frame.free)
            }
            None if self.is_zoomed => self.zoom(frame.free),
            _ => self.tile(frame.free, frame.look.lang),
        };
        if self.rows.statement.is_empty()
            && let Some(scene) = self.paused_scene()
            && !statement::fits_in_source(scene, frame.free.width)
        {
            self.rows.statement = area::take_bottom(&mut frame.free, 1, 1);
        }
        if is_visiting {
            self.rows.visited_title = area::row(frame.free, 0);
            frame.free = area::below(frame.free, 1);
        }
    }

    /// Gives all of `room` to what has the focus, and returns the source's area.
    fn zoom(&mut self, room: Rect) -> Rect {
        for pane in &mut self.panes {
            pane.area = Rect::ZERO;
        }
        let Some(id) = self.focus else { return room };
        self.pane_mut(id).area = room;
        Rect { height: 0, ..room }
    }

    /// Shares `room` among the panes, and returns the source's area.
    fn tile(&mut self, room: Rect, lang: Lang) -> Rect {
        if self.tiled_room != room {
            self.tiled_room = room;
            self.needs.rows = Default::default();
        }
        self.needs.uses_heap |= self.scene().is_some_and(|scene| scene.heap.is_used);
        let needs = if self.has_finished() {
            // No step follows the last, so the final state can have the room that it is due.
            let rows = Default::default();
            self.grown(
                Needs {
                    rows,
                    bound_width: 0,
                    ..self.needs
                },
                lang,
            )
        } else {
            self.needs = self.grown(self.needs, lang);
            self.needs
        };
        let layout = layout::arrange(room, needs);
        for (pane, area) in self.panes.iter_mut().zip(layout.panes) {
            pane.area = area;
        }
        layout.source
    }

    /// `needs`, with room for what there is to show now.
    fn grown(&mut self, mut needs: Needs, lang: Lang) -> Needs {
        let room = self.tiled_room;
        let one_to_a_row = self.canvas(PaneId::Bounds, 0, None, lang);
        needs.bound_width = area::cells(one_to_a_row.width()).max(needs.bound_width);
        for id in PaneId::ALL {
            if needs.rows[id as usize] == room.height {
                continue;
            }
            // A pane is measured at the width that it gets when it has something to show.
            let mut in_use = needs;
            in_use.rows[id as usize] = needs.rows[id as usize].max(1);
            let area = layout::arrange(room, in_use).panes[id as usize];
            let wanted = self.wanted_rows(id, area.width.saturating_sub(2).into(), lang);
            let rows = &mut needs.rows[id as usize];
            *rows = area::cells(wanted).min(room.height).max(*rows);
        }
        needs
    }

    fn wanted_rows(&mut self, id: PaneId, width: usize, lang: Lang) -> usize {
        let Some(scene) = self.scene() else { return 0 };
        match id {
            PaneId::Variables => {
                let most = layout::most_variable_rows(self.tiled_room, self.needs);
                let mut fit = Fit::roomy(width, self.has_bars, lang);
                if self.tiled_room.height < TALL {
                    // One array leaves rows for its heading, the small variables and the source.
                    fit = fit.packed(most.saturating_sub(3).into());
                }
                variables::draw(scene, fit).height()
            }
            PaneId::Calls if scene.tree.is_none() => scene.stack.len(),
            _ => self.canvas(id, width, None, lang).height(),
        }
    }

    pub(super) fn draw_panes(&mut self, frame: &mut Frame) {
        let look = frame.look;
        let mut shown: Vec<PaneId> = PaneId::ALL
            .into_iter()
            .filter(|&id| !self.pane(id).area.is_empty())
            .collect();
        // The focused pane comes last, so that its heavier line wins where neighbours share one.
        shown.sort_by_key(|&id| self.focus == Some(id));
        for &id in &shown {
            let border = paint::pane_border(self.focus == Some(id), look);
            border
                .merge_borders(MergeStrategy::Exact)
                .render(self.pane(id).area, frame.buffer);
        }
        for id in shown {
            let Some(scene) = self.scene() else { return };
            let title = look.line(format!(" {} ", title(id, scene, look.lang)), Role::Title);
            paint::line(
                &title,
                self.pane(id).area.inner(Margin::new(1, 0)),
                frame.buffer,
            );
            let inner = self.pane(id).inner();
            let canvas = self.canvas(id, inner.width.into(), Some(inner.height.into()), look.lang);
            let is_focused = self.focus == Some(id);
            self.pane_mut(id)
                .draw(canvas, is_focused, frame.buffer, look);
        }
    }

    pub(super) fn draw_rows(&mut self, frame: &mut Frame, workspace: &Workspace) {
        let look = frame.look;
        let Some(report) = &self.report else { return };
        self.rows.timeline_bar =
            timeline::draw(&report.scene, self.rows.timeline, frame.buffer, look);
        statement::draw(&report.scene, self.rows.statement, frame.buffer, look);
        if let Some(tab) = &workspace.tabs.visited {
            let title = look.line(format!(" → {}", tab.name(look.lang)), Role::Accent);
            paint::line(&title, self.rows.visited_title, frame.buffer);
        }
    }

    /// The whole of the focused pane, or of the variables while the source has the focus.
    pub(super) fn picture(&mut self, look: Look) -> Option<Picture> {
        let id = self.focus.unwrap_or(PaneId::Variables);
        let title = title(id, self.scene()?, look.lang);
        let width = usize::from(self.pane(id).inner().width).max(EXPORTED_COLUMNS);
        let canvas = self.canvas(id, width, None, look.lang);
        Some(Picture {
            title,
            lines: canvas.lines().map(|run| look.inked(run)).collect(),
            markdown: None,
        })
    }

    /// With no `height`, the drawing takes the rows that it would like.
    fn canvas(&mut self, id: PaneId, width: usize, height: Option<usize>, lang: Lang) -> Canvas {
        let Some(report) = &self.report else {
            return Canvas::default();
        };
        let scene = &report.scene;
        match id {
            PaneId::Variables => {
                let roomy = Fit::roomy(width, self.has_bars, lang);
                variables::fitted(scene, roomy, height.unwrap_or(usize::MAX))
            }
            PaneId::Bounds => bounds::draw(&scene.bindings, width, lang),
            PaneId::Heap => heap::fitted(&scene.heap, &mut self.slots, width, height, lang),
            PaneId::Calls => match &scene.tree {
                Some(tree) => call_tree::draw(tree, width, lang),
                None => stack::draw(scene, width, lang),
            },
            PaneId::Output => output::draw(scene, width, lang),
        }
    }
}

fn title(id: PaneId, scene: &Scene, lang: Lang) -> String {
    match id {
        PaneId::Variables => format!("Variables · {}", scene.routine),
        PaneId::Bounds => lang.pick("Bound variables", "Límites variables").to_owned(),
        PaneId::Heap => heap::title(&scene.heap, lang),
        PaneId::Calls if let Some(tree) = &scene.tree => call_tree::title(tree, lang),
        PaneId::Calls if scene.depth > SHALLOW_DEPTH => {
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
