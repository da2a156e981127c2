//! What keys and the mouse do.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::canvas::Target;
use super::pane::PaneId;
use super::worker::{Request, Subject};
use super::{DebugCommand, DebugView, timeline};
use crate::debugger::scene::{Body, TreeViewport};
use crate::debugger::{Move, Place};
use crate::text;
use crate::text::Text;

const WHEEL_ROWS: isize = 2;

impl DebugView {
    /// Carries out a command, or gives the question whose answer [`DebugView::answer`] needs for it.
    pub fn command(&mut self, command: DebugCommand) -> Option<Text> {
        match (command, self.chosen_place()) {
            (DebugCommand::GoToStep, _) => return Some(text!("Go to step", "Ir al paso")),
            (DebugCommand::Watch, _) => {
                return Some(text!("Watch the expression", "Observar la expresión"));
            }
            (DebugCommand::Evaluate, _) => return Some(text!("Evaluate", "Evaluar")),
            (DebugCommand::Watchpoint, None) => {
                return Some(text!(
                    "Pause on writes to (x, a[i], p->next, @3)",
                    "Parar al escribir (x, a[i], p->next, @3)"
                ));
            }
            (DebugCommand::LastWrite, None) => {
                return Some(text!(
                    "Last write of (x, a[i], p->next, @3)",
                    "Última escritura de (x, a[i], p->next, @3)"
                ));
            }
            (DebugCommand::Watchpoint, Some(place)) => self
                .worker
                .send(Request::Watchpoint(Subject::Chosen(place))),
            (DebugCommand::LastWrite, Some(place)) => {
                self.worker.send(Request::LastWrite(Subject::Chosen(place)))
            }
            (DebugCommand::Step(stride, direction), _) => self
                .worker
                .send(Request::Move(Move::Step(stride, direction))),
            (DebugCommand::First, _) => self.worker.send(Request::Move(Move::First)),
            (DebugCommand::Last, _) => self.worker.send(Request::Move(Move::Last)),
            (DebugCommand::Pause, _) => self.worker.send(Request::PauseOrResume),
            (DebugCommand::Play, _) => self.worker.send(Request::Play),
            (DebugCommand::Faster, _) => self.worker.send(Request::Speed(1)),
            (DebugCommand::Slower, _) => self.worker.send(Request::Speed(-1)),
            (DebugCommand::Library, _) => self.worker.send(Request::Library),
            (DebugCommand::Remove, _) => self.remove_watch(),
            (DebugCommand::Bars, _) => self.has_bars = !self.has_bars,
            (DebugCommand::CallTree, _) => {
                self.viewport.tree = self.viewport.tree.is_none().then(TreeViewport::default)
            }
            (DebugCommand::NextPane, _) => self.cycle_focus(1),
            (DebugCommand::PreviousPane, _) => self.cycle_focus(PaneId::ALL.len()),
            (DebugCommand::Zoom, _) => self.is_zoomed = !self.is_zoomed,
            (DebugCommand::Open, _) => self.open(),
            (DebugCommand::Up, _) => self.move_vertically(-1),
            (DebugCommand::Down, _) => self.move_vertically(1),
            (DebugCommand::Left, _) => self.move_horizontally(false),
            (DebugCommand::Right, _) => self.move_horizontally(true),
            (DebugCommand::PageUp, _) => self.page(-1),
            (DebugCommand::PageDown, _) => self.page(1),
        }
        self.share_viewport();
        None
    }

    pub fn answer(&mut self, command: DebugCommand, typed: &str) {
        let typed = typed.trim().to_owned();
        let request = match command {
            _ if typed.is_empty() => return,
            DebugCommand::Watch => Request::Watch(typed),
            DebugCommand::Watchpoint => Request::Watchpoint(Subject::Typed(typed)),
            DebugCommand::LastWrite => Request::LastWrite(Subject::Typed(typed)),
            DebugCommand::GoToStep => match typed.replace([',', '.', '_', ' '], "").parse() {
                Ok(step) => Request::Move(Move::ToStep(step)),
                Err(_) => Request::Say(text!(
                    "`{typed}` is not a step's number",
                    "`{typed}` no es un número de paso"
                )),
            },
            _ => Request::Evaluate(typed),
        };
        self.worker.send(request);
    }

    pub fn mouse(&mut self, mouse: MouseEvent) {
        let cell = Position::new(mouse.column, mouse.row);
        let under = PaneId::ALL
            .into_iter()
            .rfind(|&id| self.pane(id).area.contains(cell));
        let is_sideways = mouse.modifiers.contains(KeyModifiers::SHIFT);
        match (mouse.kind, under) {
            (MouseEventKind::Down(MouseButton::Left), Some(id)) => self.click(id, cell),
            (
                MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left),
                None,
            ) => self.scrub(cell),
            (MouseEventKind::ScrollUp, Some(id)) if !is_sideways => {
                self.pane_mut(id).scroll(0, -WHEEL_ROWS)
            }
            (MouseEventKind::ScrollDown, Some(id)) if !is_sideways => {
                self.pane_mut(id).scroll(0, WHEEL_ROWS)
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollLeft, Some(id)) => {
                self.pane_mut(id).scroll(-4, 0)
            }
            (MouseEventKind::ScrollDown | MouseEventKind::ScrollRight, Some(id)) => {
                self.pane_mut(id).scroll(4, 0)
            }
            _ => {}
        }
        self.share_viewport();
    }

    /// Undoes a zoom. Gives false if there was none.
    pub fn escape(&mut self) -> bool {
        std::mem::take(&mut self.is_zoomed)
    }

    pub fn focus_source(&mut self) {
        self.set_focus(None);
        self.share_viewport();
    }

    fn scrub(&mut self, cell: Position) {
        let is_on_bar = cell.y == self.bar.y
            && (self.bar.x.saturating_sub(1)..=self.bar.right()).contains(&cell.x);
        if let Some(extent) = self.scene().map(|scene| scene.extent).filter(|_| is_on_bar) {
            self.worker
                .send(Request::Move(Move::ToStep(timeline::step_at(
                    cell.x, self.bar, extent,
                ))));
        }
    }

    /// A second click on the same thing opens it.
    fn click(&mut self, id: PaneId, cell: Position) {
        self.set_focus(Some(id));
        match self.pane(id).target_at(cell) {
            Some(Target::Frame(frame)) => self.worker.send(Request::SelectFrame(frame)),
            Some(target) if self.pane(id).chosen.as_ref() == Some(&target) => self.open(),
            target => self.pane_mut(id).choose(target),
        }
    }

    fn set_focus(&mut self, focus: Option<PaneId>) {
        if let Some(left) =
            std::mem::replace(&mut self.focus, focus).filter(|&left| Some(left) != focus)
        {
            self.pane_mut(left).chosen = None;
        }
    }

    fn cycle_focus(&mut self, by: usize) {
        let stops = PaneId::ALL.len() + 1;
        let next = (self.focus.map_or(0, |id| id as usize + 1) + by) % stops;
        self.set_focus(next.checked_sub(1).map(|nth| PaneId::ALL[nth]));
        if let Some(id) = self.focus.filter(|_| !self.is_on_stack()) {
            self.pane_mut(id).choose_first();
        }
    }

    fn is_on_stack(&self) -> bool {
        self.focus == Some(PaneId::Calls) && self.viewport.tree.is_none()
    }

    fn move_vertically(&mut self, rows: isize) {
        match self.focus {
            Some(_) if self.is_on_stack() => self.worker.send(Request::ShiftFrame(-rows)),
            Some(id) => self.pane_mut(id).move_vertically(rows),
            None => {}
        }
    }

    fn move_horizontally(&mut self, is_forward: bool) {
        match (self.focus, self.chosen().cloned(), &mut self.viewport.tree) {
            (_, Some(Target::Call(id)), Some(tree)) if is_forward => _ = tree.collapsed.remove(&id),
            (_, Some(Target::Call(id)), Some(tree)) => _ = tree.collapsed.insert(id),
            (Some(PaneId::Calls) | None, ..) => {}
            (Some(id), ..) => self.pane_mut(id).move_horizontally(is_forward),
        }
    }

    /// In a long array or a deep stack, a page is a twentieth of it.
    fn page(&mut self, sign: isize) {
        let Some(id) = self.focus else { return };
        let rows = usize::from(self.pane(id).inner().height);
        let page = |length: usize| sign * rows.max(length / 20).max(1) as isize;
        if let Some((mut element, dimension, length)) = self.chosen_element() {
            element.path[dimension] = element.path[dimension]
                .saturating_add_signed(page(length))
                .min(length - 1);
            return self.pane_mut(id).choose(Some(Target::Place(element)));
        }
        let depth = self
            .scene()
            .filter(|_| self.is_on_stack())
            .map_or(0, |scene| scene.depth);
        self.move_vertically(page(depth));
    }

    /// The chosen element of an array, where in its path the first index is, and how many values that can take.
    fn chosen_element(&self) -> Option<(Place, usize, usize)> {
        let place = self
            .chosen_place()
            .filter(|_| self.focus == Some(PaneId::Variables))?;
        let entry = self.scene()?.variables.iter().rfind(|it| {
            it.item
                .place
                .path_to(&place)
                .is_some_and(|way| !way.is_empty())
        })?;
        let (Body::Row(axis, _) | Body::Grid { rows: axis, .. }) = &entry.body else {
            return None;
        };
        Some((place, entry.item.place.path.len(), axis.len))
    }

    fn open(&mut self) {
        let Some(spot) = self
            .focus
            .and_then(|id| self.pane(id).chosen_spot())
            .cloned()
        else {
            return;
        };
        match (spot.leads_to, spot.target) {
            (Some(cell), _) => {
                self.set_focus(Some(PaneId::Heap));
                self.pane_mut(PaneId::Heap)
                    .choose(Some(Target::Place(cell)));
            }
            (_, Target::Place(place)) if self.viewport.toggled.contains(&place) => {
                _ = self.viewport.toggled.remove(&place)
            }
            (_, Target::Place(place)) if self.focus == Some(PaneId::Heap) => {
                let name = self
                    .scene()
                    .and_then(|scene| super::heap::name_of(&scene.heap, &place));
                name.into_iter()
                    .for_each(|name| self.worker.send(Request::Evaluate(name)));
            }
            (_, Target::Place(place)) => _ = self.viewport.toggled.insert(place),
            (_, Target::Watch(expression)) => self.worker.send(Request::Evaluate(expression)),
            (_, Target::Call(id)) => {
                let rows = self
                    .scene()
                    .and_then(|scene| scene.tree.as_ref())
                    .map_or(&[][..], |tree| &tree.rows);
                if let Some(start) = rows
                    .iter()
                    .find(|row| row.call.id == id)
                    .and_then(|row| row.call.start)
                {
                    self.worker.send(Request::Move(Move::ToTick(start)));
                }
            }
            (_, Target::Frame(_) | Target::Watchpoint(_)) => {}
        }
    }

    fn remove_watch(&mut self) {
        match self
            .focus
            .and_then(|id| self.pane(id).chosen_spot())
            .map(|spot| spot.target.clone())
        {
            Some(Target::Watch(expression)) => self.worker.send(Request::Watch(expression)),
            Some(Target::Watchpoint(watchpoint)) => {
                self.worker.send(Request::RemoveWatchpoint(watchpoint))
            }
            _ => return,
        }
        self.pane_mut(PaneId::Variables).choose(None);
    }

    pub(super) fn chosen(&self) -> Option<&Target> {
        self.pane(self.focus?).chosen.as_ref()
    }

    /// The chosen place, if it is on screen: one that a step has taken away is not what the user means.
    pub(super) fn chosen_place(&self) -> Option<Place> {
        match &self.pane(self.focus?).chosen_spot()?.target {
            Target::Place(place) => Some(place.clone()),
            _ => None,
        }
    }

    /// Tells the worker where we are looking, if that has changed.
    fn share_viewport(&mut self) {
        let (place, call) = match self.chosen() {
            Some(Target::Place(place)) => (Some(place.clone()), None),
            Some(Target::Call(id)) => (None, Some(*id)),
            _ => (None, None),
        };
        self.viewport.selected = place;
        self.viewport
            .tree
            .iter_mut()
            .for_each(|tree| tree.selected = call);
        if self.viewport != self.shared_viewport {
            self.shared_viewport = self.viewport.clone();
            self.worker.send(Request::Look(self.viewport.clone()));
        }
    }
}
