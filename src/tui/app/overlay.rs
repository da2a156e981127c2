//! Popups, each with what its answer leads to.

use super::App;
use crate::text::Text;
use crate::tui::widget::{Dialog, Item, Modal, Pager, Picker, Prompt, Response};

pub type Action = Box<dyn FnOnce(&mut App)>;
type Listener = Box<dyn FnMut(&mut App, Response)>;

pub struct Overlay {
    pub widget: Box<dyn Modal>,
    /// Told of every response but `Handled` and `Ignored`.
    on_response: Listener,
    /// Whether a key that it ignores closes it, and then does what it usually does.
    pub gives_way: bool,
}

/// An answer of a dialogue: its text, the letter that chooses it, and what it does.
pub struct Answer(pub Text, pub Option<char>, pub Action);

impl Answer {
    pub fn new(
        text: Text,
        letter: impl Into<Option<char>>,
        action: impl FnOnce(&mut App) + 'static,
    ) -> Answer {
        Answer(text, letter.into(), Box::new(action))
    }
}

impl App {
    pub(super) fn open_overlay(
        &mut self,
        widget: impl Modal + 'static,
        on_response: impl FnMut(&mut App, Response) + 'static,
    ) {
        self.completion = None;
        self.overlays.push(Overlay {
            widget: Box::new(widget),
            on_response: Box::new(on_response),
            gives_way: false,
        });
    }

    pub(super) fn show(&mut self, pager: Pager) {
        self.overlays.push(Overlay {
            widget: Box::new(pager),
            on_response: Box::new(|_, _| {}),
            gives_way: true,
        });
    }

    /// Offers `choices`, and hands the chosen one to `then`.
    pub(super) fn pick<T: 'static>(
        &mut self,
        title: &str,
        choices: Vec<(Item, T)>,
        then: impl Fn(&mut App, T) + 'static,
    ) {
        let (items, mut values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
        self.open_overlay(Picker::new(title, items), move |app, response| {
            if let Response::Chose(index) = response {
                then(app, values.swap_remove(index));
            }
        });
    }

    pub(super) fn prompt(&mut self, prompt: Prompt, then: impl FnOnce(&mut App, String) + 'static) {
        let mut then = Some(then);
        self.open_overlay(prompt, move |app, response| {
            if let (Response::Entered(text), Some(then)) = (response, then.take()) {
                then(app, text);
            }
        });
    }

    /// Esc always answers that nothing should be done.
    pub(super) fn question(&mut self, title: &str, question: &Text, answers: Vec<Answer>) {
        let labelled = |Answer(text, letter, action): Answer| {
            ((letter, text.get(self.lang).to_owned()), action)
        };
        let (labels, mut actions): (Vec<_>, Vec<_>) = answers.into_iter().map(labelled).unzip();
        self.open_overlay(
            Dialog::new(title, question.get(self.lang), labels),
            move |app, response| {
                if let Response::Chose(index) = response {
                    actions.swap_remove(index)(app);
                }
            },
        );
    }

    /// Acts on a response of the topmost overlay, which closes unless it has only moved its highlight.
    pub(super) fn respond(&mut self, response: Response) {
        if matches!(response, Response::Handled | Response::Ignored) {
            return;
        }
        let Some(mut overlay) = self.overlays.pop() else {
            return;
        };
        let stays = matches!(response, Response::Highlighted(_));
        (overlay.on_response)(self, response);
        if stays {
            self.overlays.push(overlay);
        }
    }
}
