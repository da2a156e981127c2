//! The names of the open files, with a dot after those that are not saved.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::clicked;
use crate::ide::actions::files;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::Mouse;
use crate::ide::paint::{self, area::after};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

#[derive(Default)]
pub struct FileBar {
    /// The place of each name, with the index of its tab.
    targets: Vec<(Rect, usize)>,
}

impl Component for FileBar {
    fn layer(&self) -> Layer {
        Layer::Bars
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        let Some(index) = clicked(&self.targets, mouse) else {
            return Response::Ignored;
        };
        context.defer(move |app| files::switch_to(app, index));
        Response::Consumed
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        let area = frame.regions.file_bar;
        let look = frame.look;
        let active = workspace.tabs.active_index();
        let mut labels = Vec::new();
        for (index, tab) in workspace.tabs.all().iter().enumerate() {
            let role = if index == active {
                Role::ActiveTab
            } else {
                Role::Bar
            };
            let dot = if tab.is_modified() { " ●" } else { "" };
            labels.push(look.line(format!(" {}{dot} ", tab.name(look.lang)), role));
        }

        // Earlier names give way, so that the active one is always in view.
        let width_from = |first: usize| {
            labels[first..=active]
                .iter()
                .map(Line::width)
                .sum::<usize>()
        };
        let first = (0..active)
            .find(|&first| width_from(first) < area.width.into())
            .unwrap_or(active);
        paint::clear(area, Role::Bar, frame.buffer, look);
        let mut rest = area;
        if first > 0 {
            rest = after(rest, paint::line(&"…".into(), rest, frame.buffer));
        }
        self.targets.clear();
        for (index, label) in labels.iter().enumerate().skip(first) {
            let width = paint::line(label, rest, frame.buffer);
            self.targets.push((Rect { width, ..rest }, index));
            rest = after(rest, width);
        }
    }
}
