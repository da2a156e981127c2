//! The help that comes and goes with typing: completions, and the parameters of a call.

mod menu;
mod signature;

use self::menu::CompletionMenu;
use crate::analysis::{CompletionKind, Completions, SignatureHelp};
use crate::editor::{Document, motion};
use crate::ide::App;
use crate::ide::command::Command;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse, MouseAction};
use crate::ide::workspace::Workspace;

/// One letter starts too many names, and is itself the name of too many variables.
const LETTERS_BEFORE_OFFER: usize = 2;

/// This component is open while the user is typing, even when it has nothing to show.
#[derive(Default)]
pub struct Assist {
    /// False if a command opened the component, and nothing has been typed since.
    is_typing: bool,
    menu: Option<CompletionMenu>,
    signature: Option<SignatureHelp>,
}

pub fn after_typing(app: &mut App) {
    if app.stack.get::<Assist>().is_none() {
        app.push(Assist::default());
    }
    if let Some(assist) = app.stack.get_mut::<Assist>()
        && let Some(document) = app.workspace.document()
    {
        assist.follow(document);
    }
}

/// Deleting keeps what is on offer up to date, but offers nothing new.
pub fn after_deleting(app: &mut App) {
    if app.stack.get::<Assist>().is_some_and(Assist::is_showing) {
        after_typing(app);
    } else {
        app.close::<Assist>();
    }
}

impl Assist {
    /// `None` if there is nothing to complete.
    pub fn with_completions(completions: Completions, document: &Document) -> Option<Assist> {
        let menu = CompletionMenu::new(completions, true, document)?;
        Some(Assist {
            menu: Some(menu),
            ..Assist::default()
        })
    }

    pub fn with_signature(signature: SignatureHelp) -> Assist {
        Assist {
            signature: Some(signature),
            ..Assist::default()
        }
    }

    pub fn wants_signature(&self) -> bool {
        self.is_typing
    }

    /// Whether what was just typed is the start of a name, or the sign before a field.
    pub fn wants_completions(&self, workspace: &Workspace) -> bool {
        let Some(document) = workspace.document() else {
            return false;
        };
        if !self.is_typing || self.menu.is_some() || !workspace.preferences.settings.auto_complete {
            return false;
        }
        let cursor = document.cursor();
        match motion::word_at(document.text(), cursor) {
            Some(word) => word.end == cursor && word.len() >= LETTERS_BEFORE_OFFER,
            None => starts_field(document),
        }
    }

    /// Takes what the analyzer found for the text that was just typed.
    pub fn offer(
        &mut self,
        signature: Option<SignatureHelp>,
        completions: Option<Completions>,
        document: &Document,
    ) {
        if !self.is_typing {
            return;
        }
        self.signature = signature;
        let Some(completions) = completions else {
            return;
        };
        // With no letter typed yet, only a list of fields is short enough to be of use.
        let has_only_fields = completions
            .items
            .iter()
            .all(|item| item.kind == CompletionKind::Field);
        if self.menu.is_none() && (has_only_fields || !completions.replace.is_empty()) {
            self.menu = CompletionMenu::new(completions, false, document);
        }
    }

    fn is_showing(&self) -> bool {
        self.menu.is_some() || self.signature.is_some()
    }

    fn follow(&mut self, document: &Document) {
        self.is_typing = true;
        self.menu.take_if(|menu| !menu.follow(document));
        if document.text().char_before(document.cursor()) == Some(')') {
            self.signature = None;
        }
    }

    fn accept(&mut self, workspace: &mut Workspace) {
        if let Some(menu) = self.menu.take() {
            workspace.edit(|document| menu.accept(document));
            self.is_typing = true;
        }
    }
}

/// Whether the cursor follows a `.` or `->` that comes after a variable.
fn starts_field(document: &Document) -> bool {
    let text = document.text();
    let before = text.slice(text.line_start(document.cursor_line())..document.cursor());
    let base = before.strip_suffix("->").or(before.strip_suffix('.'));
    base.is_some_and(|base| {
        base.ends_with(|last: char| last.is_alphabetic() || "])".contains(last))
    })
}

impl Component for Assist {
    fn layer(&self) -> Layer {
        Layer::Assist
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if key.code == KeyCode::Esc && self.is_showing() {
            context.close();
            return Response::Consumed;
        }
        let Some(menu) = &mut self.menu else {
            return Response::Ignored;
        };
        match key.code {
            _ if !key.is_plain() => return Response::Ignored,
            KeyCode::Tab => self.accept(context.workspace),
            KeyCode::Enter if menu.is_wanted() => self.accept(context.workspace),
            KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown => {
                menu.move_choice(key)
            }
            _ => return Response::Ignored,
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if self.menu.as_mut().is_some_and(|menu| menu.mouse(mouse)) {
            self.accept(context.workspace);
            return Response::Consumed;
        }
        if mouse.action != MouseAction::Release && context.workspace.tabs.is_drawn_at(mouse.cell) {
            context.close();
        }
        Response::Ignored
    }

    fn paste(&mut self, _text: &str, context: &mut Context) -> Response {
        context.close();
        Response::Ignored
    }

    fn command(&mut self, _command: Command, context: &mut Context) -> Response {
        context.close();
        Response::Ignored
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        if self.is_typing {
            frame.limit_notes(Notes::Message);
        }
        if let Some(menu) = &self.menu {
            // A word that is still being chosen is no mistake yet.
            frame.limit_notes(Notes::Nothing);
            frame.offer_hints(menu.hints(frame.look.lang));
        }
        if self.is_showing() {
            frame.offer_escape("close", "cerrar");
        }
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        let Some(cursor) = workspace.tabs.shown().and_then(|tab| tab.cursor_cell()) else {
            return;
        };
        if let Some(signature) = &self.signature {
            signature::draw(signature, cursor, frame);
        }
        if let Some(menu) = &mut self.menu {
            menu.draw(cursor, frame);
        }
    }
}
