//! The one kind of thing that the screen is made of.

use std::any::Any;

use super::App;
use super::command::Command;
use super::frame::Frame;
use super::input::{Key, Mouse};
use super::workspace::Workspace;

/// Work that needs the whole application, and so must wait until no component is borrowed.
pub type Action = Box<dyn FnOnce(&mut App)>;

/// A part of the screen with its own state, events and drawing.
///
/// Events go from the top of the stack down, and stop at the first component that consumes them.
pub trait Component: Any {
    fn layer(&self) -> Layer;

    fn key(&mut self, _key: Key, _context: &mut Context) -> Response {
        Response::Ignored
    }

    fn mouse(&mut self, _mouse: Mouse, _context: &mut Context) -> Response {
        Response::Ignored
    }

    fn paste(&mut self, _text: &str, _context: &mut Context) -> Response {
        Response::Ignored
    }

    /// Sees a command before its action runs. Consuming the command replaces that action.
    fn command(&mut self, _command: Command, _context: &mut Context) -> Response {
        Response::Ignored
    }

    /// Takes the reports of the component's background job.
    fn poll(&mut self, _context: &mut Context) {}

    /// Whether a background job is still to be heard from.
    fn is_busy(&self) -> bool {
        false
    }

    /// Claims room, and tells the frame what other components should show on this one's behalf.
    /// Components prepare from the top down, so the one with the focus has the first word.
    fn prepare(&mut self, _frame: &mut Frame, _workspace: &Workspace) {}

    /// Components draw from the bottom up, after all have prepared.
    fn draw(&mut self, _frame: &mut Frame, _workspace: &mut Workspace) {}

    /// Undoes what the component has done to the workspace for as long as it was open.
    fn on_close(&mut self, _workspace: &mut Workspace) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    Consumed,
    /// The event goes on to the component below.
    Ignored,
}

impl Response {
    pub fn consumed_if(is_used: bool) -> Response {
        if is_used {
            Response::Consumed
        } else {
            Response::Ignored
        }
    }
}

/// The places in the stack, from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    /// A pane that has given the keys back to the text.
    Background,
    /// The editor, or the welcome screen.
    Text,
    /// The debugger, or a pane with the focus.
    Panel,
    /// Work that has no pane, and that Esc stops.
    Task,
    FindBar,
    /// Completions and a call's parameters.
    Assist,
    Tour,
    /// The file bar, the status line and the hint line.
    Bars,
    Popup,
}

impl Layer {
    /// Whether a component here keeps typed letters from those below it.
    pub fn takes_focus(self) -> bool {
        match self {
            Layer::Text | Layer::Panel | Layer::FindBar | Layer::Popup => true,
            Layer::Background | Layer::Task | Layer::Assist | Layer::Tour | Layer::Bars => false,
        }
    }

    /// Whether a component here is about the active file, and so closes when another is shown.
    pub fn belongs_to_file(self) -> bool {
        match self {
            Layer::Background | Layer::Panel | Layer::Task | Layer::FindBar | Layer::Assist => true,
            Layer::Text | Layer::Tour | Layer::Bars | Layer::Popup => false,
        }
    }
}

/// The access that a component has while it handles an event.
pub struct Context<'a> {
    pub workspace: &'a mut Workspace,
    deferred: &'a mut Vec<Action>,
    is_closing: bool,
}

impl<'a> Context<'a> {
    pub fn new(workspace: &'a mut Workspace, deferred: &'a mut Vec<Action>) -> Context<'a> {
        Context {
            workspace,
            deferred,
            is_closing: false,
        }
    }

    /// Runs `action` as soon as the event has gone through the stack.
    pub fn defer(&mut self, action: impl FnOnce(&mut App) + 'static) {
        self.deferred.push(Box::new(action));
    }

    /// Takes the component off the stack when its handler returns.
    pub fn close(&mut self) {
        self.is_closing = true;
    }

    pub fn is_closing(&self) -> bool {
        self.is_closing
    }
}
