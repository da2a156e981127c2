//! Selecting in a pane with the mouse, to copy what it shows.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::ide::command::Command;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, Mouse, MouseAction};
use crate::ide::picture;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text;

#[derive(Default)]
pub struct PaneSelection {
    /// The cells of each area that can be selected in, as they were last drawn.
    panes: Vec<Buffer>,
    drag: Option<Drag>,
}

#[derive(Clone, Copy)]
struct Drag {
    area: Rect,
    anchor: Position,
    /// Nothing is selected until the mouse has moved.
    head: Option<Position>,
}

impl Drag {
    /// The selected part of each row, in reading order. Both ends are included.
    fn rows(self) -> Option<Vec<Rect>> {
        let mut ends = [self.anchor, self.head?];
        ends.sort_by_key(|end| (end.y, end.x));
        let [first, last] = ends;
        let row = |y| {
            let left = if y == first.y { first.x } else { self.area.x };
            let right = if y == last.y {
                last.x + 1
            } else {
                self.area.right()
            };
            Rect::new(left, y, right - left, 1)
        };
        Some((first.y..=last.y).map(row).collect())
    }
}

impl PaneSelection {
    fn selected_text(&self) -> Option<String> {
        let drag = self.drag?;
        let pane = self.panes.iter().find(|pane| pane.area == drag.area)?;
        let text_of = |row| {
            picture::line_of(row, pane)
                .to_string()
                .trim_end()
                .to_owned()
        };
        let rows: Vec<String> = drag.rows()?.into_iter().map(text_of).collect();
        Some(rows.join("\n"))
    }
}

impl Component for PaneSelection {
    fn layer(&self) -> Layer {
        Layer::Bars
    }

    /// The selection lasts through the keys that can lead to copying it.
    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        let command = context.workspace.bound_command(key);
        if !matches!(command, Some(Command::Copy | Command::Palette)) {
            self.drag = None;
        }
        Response::Ignored
    }

    fn mouse(&mut self, mouse: Mouse, _context: &mut Context) -> Response {
        match (mouse.action, &mut self.drag) {
            (MouseAction::Press, drag) => {
                let pane = self
                    .panes
                    .iter()
                    .find(|pane| pane.area.contains(mouse.cell));
                *drag = pane.map(|pane| Drag {
                    area: pane.area,
                    anchor: mouse.cell,
                    head: None,
                });
            }
            (MouseAction::Drag, Some(drag)) => {
                let head = Rect::new(mouse.cell.x, mouse.cell.y, 1, 1).clamp(drag.area);
                drag.head = Some(head.as_position());
                return Response::Consumed;
            }
            _ => {}
        }
        Response::Ignored
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        let Some(text) = self.selected_text().filter(|_| command == Command::Copy) else {
            return Response::Ignored;
        };
        let workspace = &mut context.workspace;
        workspace.environment.host.copy(&text);
        workspace.say(text!("copied the selection", "se copió la selección"));
        // A second Ctrl+C must reach a run, to stop it.
        self.drag = None;
        Response::Consumed
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let selected_before = self.selected_text();
        let areas = frame.selectable.iter();
        self.panes = areas.map(|&area| cells_in(area, frame.buffer)).collect();
        // A selection is of cells, so it ends when other text comes to be in them.
        if self.selected_text() != selected_before {
            self.drag = None;
        }
        for row in self.drag.and_then(Drag::rows).unwrap_or_default() {
            frame
                .buffer
                .set_style(row, frame.look.style(Role::Selection));
        }
    }
}

fn cells_in(area: Rect, buffer: &Buffer) -> Buffer {
    let area = area.intersection(buffer.area);
    Buffer {
        area,
        content: area.positions().map(|cell| buffer[cell].clone()).collect(),
    }
}
