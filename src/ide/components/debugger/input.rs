//! The debugger's commands, and the mouse on its panes.

use ratatui::layout::Position;

use super::canvas_pane::{PaneId, SIDEWAYS_COLUMNS};
use super::worker::{Request, Subject};
use super::{Debugger, timeline};
use crate::debugger::drawing::{Target, heap};
use crate::debugger::scene::{Body, TreeViewport};
use crate::debugger::{Move, Place};
use crate::editor::Direction;
use crate::ide::command::DebugCommand;
use crate::ide::component::{Action, Response};
use crate::ide::components::popups::Prompt;
use crate::ide::input::{Mouse, MouseAction};
use crate::text;
use crate::text::Text;

const WHEEL_ROWS: isize = 2;
/// Paging goes through a long array or a deep stack in this many pages at most.
const MAX_PAGES: usize = 20;

/// Opens a prompt whose answer becomes a request to the debugger's job.
fn prompt_for(title: Text, request_of: fn(String) -> Request) -> Action {
    let prompt = Prompt::new(title, "", move |app, typed| {
        if let Some(debugger) = app.stack.get_mut::<Debugger>()
            && !typed.is_empty()
        {
            debugger.send(request_of(typed));
        }
    });
    Box::new(|app| app.push(prompt))
}

fn go_to_typed_step(typed: String) -> Request {
    match typed.replace([',', '.', '_', ' '], "").parse() {
        Ok(step) => Request::Move(Move::ToStep(step)),
        Err(_) => Request::Say(text!(
            "`{typed}` is not a step's number",
            "`{typed}` no es un número de paso"
        )),
    }
}

/// An array's element, as paging needs to know it.
struct Element {
    place: Place,
    /// The position of the element's first index in the place's path.
    first_index: usize,
    /// The number of values that this index can take.
    length: usize,
}

impl Debugger {
    /// Carries out a command, or gives the action that asks for what the command needs.
    pub fn perform(&mut self, command: DebugCommand) -> Option<Action> {
        match command {
            DebugCommand::GoToStep => {
                return Some(prompt_for(
                    text!("Go to step", "Ir al paso"),
                    go_to_typed_step,
                ));
            }
            DebugCommand::Watch => {
                return Some(prompt_for(
                    text!("Watch the expression", "Observar la expresión"),
                    Request::Watch,
                ));
            }
            DebugCommand::Evaluate => {
                return Some(prompt_for(text!("Evaluate", "Evaluar"), Request::Evaluate));
            }
            DebugCommand::Views => return self.offer_views(None),
            DebugCommand::SeeAs(view) => return self.offer_views(Some(view)),
            DebugCommand::Watchpoint => return self.toggle_watchpoint(),
            DebugCommand::LastWrite => return self.go_to_last_write(),
            DebugCommand::Step(stride, direction) => {
                self.send(Request::Move(Move::Step(stride, direction)))
            }
            DebugCommand::First => self.send(Request::Move(Move::First)),
            DebugCommand::Last => self.send(Request::Move(Move::Last)),
            DebugCommand::Pause => self.send(Request::PauseOrResume),
            DebugCommand::Play => self.send(Request::TogglePlay),
            DebugCommand::Faster => self.send(Request::ChangeSpeed(1)),
            DebugCommand::Slower => self.send(Request::ChangeSpeed(-1)),
            DebugCommand::Library => self.send(Request::ToggleLibrary),
            DebugCommand::Remove => self.remove_watch(),
            DebugCommand::Bars => self.has_bars = !self.has_bars,
            DebugCommand::CallTree => self.toggle_call_tree(),
            DebugCommand::NextPane => self.cycle_focus(Direction::Forward),
            DebugCommand::PreviousPane => self.cycle_focus(Direction::Backward),
            DebugCommand::Zoom => self.is_zoomed = !self.is_zoomed,
            DebugCommand::Open => self.open_chosen(),
            DebugCommand::Up => self.move_vertically(-1),
            DebugCommand::Down => self.move_vertically(1),
            DebugCommand::Left => self.move_horizontally(Direction::Backward),
            DebugCommand::Right => self.move_horizontally(Direction::Forward),
            DebugCommand::PageUp => self.turn_page(-1),
            DebugCommand::PageDown => self.turn_page(1),
        }
        self.send_viewport();
        None
    }

    fn toggle_watchpoint(&mut self) -> Option<Action> {
        if let Some(place) = self.chosen_place() {
            self.send(Request::Watchpoint(Subject::Chosen(place)));
            return None;
        }
        let title = text!(
            "Pause on writes to (x, a[i], p->next, @3)",
            "Parar al escribir (x, a[i], p->next, @3)"
        );
        Some(prompt_for(title, |typed| {
            Request::Watchpoint(Subject::Typed(typed))
        }))
    }

    fn go_to_last_write(&mut self) -> Option<Action> {
        if let Some(place) = self.chosen_place() {
            self.send(Request::LastWrite(Subject::Chosen(place)));
            return None;
        }
        let title = text!(
            "Last write of (x, a[i], p->next, @3)",
            "Última escritura de (x, a[i], p->next, @3)"
        );
        Some(prompt_for(title, |typed| {
            Request::LastWrite(Subject::Typed(typed))
        }))
    }

    fn toggle_call_tree(&mut self) {
        self.viewport.tree = match self.viewport.tree {
            Some(_) => None,
            None => Some(TreeViewport::default()),
        };
    }

    pub(super) fn mouse_on_panes(&mut self, mouse: Mouse) -> Response {
        // A drag that began in the source goes on selecting there.
        if mouse.action == MouseAction::Drag && !self.owns_drag {
            return Response::Ignored;
        }
        let under = PaneId::ALL
            .into_iter()
            .rfind(|&id| self.pane(id).area.contains(mouse.cell));
        match (mouse.action, under) {
            (MouseAction::Press, Some(id)) => self.click(id, mouse.cell),
            (MouseAction::Press | MouseAction::Drag, None) => self.scrub(mouse.cell),
            (MouseAction::ScrollUp | MouseAction::ScrollDown, Some(id)) if mouse.shift => {
                self.pane_mut(id)
                    .scroll(mouse.wheel() * SIDEWAYS_COLUMNS, 0);
            }
            (MouseAction::ScrollUp | MouseAction::ScrollDown, Some(id)) => {
                self.pane_mut(id).scroll(0, mouse.wheel() * WHEEL_ROWS);
            }
            (MouseAction::ScrollLeft, Some(id)) => self.pane_mut(id).scroll(-SIDEWAYS_COLUMNS, 0),
            (MouseAction::ScrollRight, Some(id)) => self.pane_mut(id).scroll(SIDEWAYS_COLUMNS, 0),
            _ => return Response::Ignored,
        }
        self.send_viewport();
        Response::Consumed
    }

    pub(super) fn focus_source(&mut self) {
        self.set_focus(None);
        self.send_viewport();
    }

    fn scrub(&mut self, cell: Position) {
        let bar = self.rows.timeline_bar;
        let is_on_bar =
            cell.y == bar.y && (bar.x.saturating_sub(1)..=bar.right()).contains(&cell.x);
        if is_on_bar && let Some(scene) = self.scene() {
            let step = timeline::step_at(cell.x, bar, scene.extent);
            self.send(Request::Move(Move::ToStep(step)));
        }
    }

    /// A second click on the same thing opens it.
    fn click(&mut self, id: PaneId, cell: Position) {
        self.set_focus(Some(id));
        match self.pane(id).target_at(cell) {
            Some(Target::Frame(frame)) => self.send(Request::SelectFrame(frame)),
            Some(target) if self.chosen() == Some(&target) => self.open_chosen(),
            target => self.pane_mut(id).choose(target),
        }
    }

    fn set_focus(&mut self, focus: Option<PaneId>) {
        if let Some(left) = self.focus
            && self.focus != focus
        {
            self.pane_mut(left).chosen = None;
        }
        self.focus = focus;
    }

    /// The source comes before the first pane and after the last.
    fn cycle_focus(&mut self, direction: Direction) {
        let position = self.focus.map(|id| id as usize);
        let next = match (direction, position) {
            (Direction::Forward, None) => Some(0),
            (Direction::Forward, Some(position)) => Some(position + 1),
            (Direction::Backward, None) => Some(PaneId::COUNT - 1),
            (Direction::Backward, Some(position)) => position.checked_sub(1),
        };
        self.set_focus(next.and_then(|position| PaneId::ALL.get(position).copied()));
        if let Some(id) = self.focus
            && !self.is_on_stack()
        {
            self.pane_mut(id).choose_first();
        }
    }

    /// On the stack, the arrows select a frame of the run and not a thing in the drawing.
    fn is_on_stack(&self) -> bool {
        self.focus == Some(PaneId::Calls) && self.viewport.tree.is_none()
    }

    fn move_vertically(&mut self, rows: isize) {
        if self.is_on_stack() {
            self.send(Request::ShiftFrame(-rows));
        } else if let Some(id) = self.focus {
            self.pane_mut(id).move_vertically(rows);
        }
    }

    /// In the tree of calls, the arrows collapse and expand.
    fn move_horizontally(&mut self, direction: Direction) {
        if let Some(&Target::Call(call)) = self.chosen()
            && let Some(tree) = &mut self.viewport.tree
        {
            match direction {
                Direction::Forward => tree.collapsed.remove(&call),
                Direction::Backward => tree.collapsed.insert(call),
            };
        } else if let Some(id) = self.focus
            && id != PaneId::Calls
        {
            self.pane_mut(id).move_horizontally(direction);
        }
    }

    fn turn_page(&mut self, sign: isize) {
        let Some(id) = self.focus else { return };
        let rows = usize::from(self.pane(id).inner().height).max(1);
        let distance = |length: usize| sign * rows.max(length / MAX_PAGES) as isize;
        if let Some(Element {
            mut place,
            first_index,
            length,
        }) = self.chosen_element()
        {
            let index = &mut place.path[first_index];
            *index = index
                .saturating_add_signed(distance(length))
                .min(length - 1);
            self.pane_mut(id).choose(Some(Target::Place(place)));
        } else if self.is_on_stack() {
            self.move_vertically(distance(self.scene().map_or(0, |scene| scene.depth)));
        } else {
            self.move_vertically(distance(0));
        }
    }

    fn chosen_element(&self) -> Option<Element> {
        if self.focus != Some(PaneId::Variables) {
            return None;
        }
        let place = self.chosen_place()?;
        let holds_place =
            |outer: &Place| outer.path_to(&place).is_some_and(|path| !path.is_empty());
        let array = self
            .scene()?
            .variables
            .iter()
            .rfind(|entry| holds_place(&entry.item.place))?;
        let axis = match &array.body {
            Body::Row(axis, _) => axis,
            Body::Grid(grid) => &grid.rows,
            Body::Table(table) => &table.rows,
            Body::Closed | Body::Text | Body::Fields | Body::Slices(_) => return None,
        };
        Some(Element {
            place,
            first_index: array.item.place.path.len(),
            length: axis.len,
        })
    }

    /// Follows a pointer, expands or collapses a value, evaluates a watch, or goes to a call.
    fn open_chosen(&mut self) {
        let Some(spot) = self
            .focus
            .and_then(|id| self.pane(id).chosen_spot())
            .cloned()
        else {
            return;
        };
        if let Some(cell) = spot.leads_to {
            self.set_focus(Some(PaneId::Heap));
            self.pane_mut(PaneId::Heap)
                .choose(Some(Target::Place(cell)));
            return;
        }
        match spot.target {
            Target::Place(place) => self.open_place(place),
            Target::Watch(expression) => self.send(Request::Evaluate(expression)),
            Target::Call(call) => {
                if let Some(tick) = self.start_of_call(call) {
                    self.send(Request::Move(Move::ToTick(tick)));
                }
            }
            Target::Frame(_) | Target::Watchpoint(_) => {}
        }
    }

    fn open_place(&mut self, place: Place) {
        if self.viewport.toggled.contains(&place) {
            self.viewport.toggled.remove(&place);
        } else if self.focus != Some(PaneId::Heap) {
            self.viewport.toggled.insert(place);
        } else if let Some(name) = self
            .scene()
            .and_then(|scene| heap::name_of(&scene.heap, &place))
        {
            self.send(Request::Evaluate(name));
        }
    }

    fn start_of_call(&self, call: u64) -> Option<u64> {
        let tree = self.scene()?.tree.as_ref()?;
        tree.rows.iter().find(|row| row.call.id == call)?.call.start
    }

    fn remove_watch(&mut self) {
        match self.visible_choice().cloned() {
            Some(Target::Watch(expression)) => self.send(Request::Watch(expression)),
            Some(Target::Watchpoint(watchpoint)) => {
                self.send(Request::RemoveWatchpoint(watchpoint))
            }
            _ => return,
        }
        self.pane_mut(PaneId::Variables).choose(None);
    }

    pub(super) fn chosen(&self) -> Option<&Target> {
        self.pane(self.focus?).chosen.as_ref()
    }

    /// A choice that a step has taken off the screen is not what the user means.
    fn visible_choice(&self) -> Option<&Target> {
        Some(&self.pane(self.focus?).chosen_spot()?.target)
    }

    pub(super) fn chosen_place(&self) -> Option<Place> {
        match self.visible_choice()? {
            Target::Place(place) => Some(place.clone()),
            _ => None,
        }
    }

    /// Tells the job what is chosen and expanded, if that has changed.
    pub(super) fn send_viewport(&mut self) {
        let chosen = self.chosen().cloned();
        if let Some(tree) = &mut self.viewport.tree {
            tree.selected = match chosen {
                Some(Target::Call(call)) => Some(call),
                _ => None,
            };
        }
        self.viewport.shows_every_frame = self.is_zoomed && self.is_on_stack();
        self.viewport.selected = match chosen {
            Some(Target::Place(place)) => Some(place),
            _ => None,
        };
        if self.viewport != self.sent_viewport {
            self.sent_viewport = self.viewport.clone();
            self.send(Request::SetViewport(self.viewport.clone()));
        }
    }
}
