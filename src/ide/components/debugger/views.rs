//! Lets the user choose how a variable is seen: as a table, a graph, a heap or a forest.

use super::Debugger;
use super::worker::Request;
use crate::debugger::Place;
use crate::debugger::scene::{Entry, View};
use crate::ide::App;
use crate::ide::component::Action;
use crate::ide::components::popups::{Item, Picker};
use crate::text;

/// A view that a variable, or a field of one, could take.
struct Offer {
    name: String,
    place: Place,
    view: View,
}

impl Debugger {
    pub(super) fn has_other_views(&self) -> bool {
        let mut entries = self.scene().into_iter().flat_map(|scene| &scene.variables);
        entries.any(|entry| !entry.other_views.is_empty())
    }

    /// Lists the views of the chosen variable or else of all, or only the `wanted` one. That is
    /// taken at once if a single variable can have it.
    pub(super) fn offer_views(&mut self, wanted: Option<View>) -> Option<Action> {
        let mut offers = offers(&self.scene()?.variables);
        offers.retain(|offer| wanted.is_none_or(|view| view == offer.view));
        if let Some(chosen) = self.chosen_place()
            && offers.iter().any(|offer| offer.place.overlaps(&chosen))
        {
            offers.retain(|offer| offer.place.overlaps(&chosen));
        }
        match (offers.len(), wanted.map(View::name)) {
            (0, None) => self.send(Request::Say(text!(
                "only arrays and graphs have other views, and this call has none",
                "solo los arreglos y los grafos tienen otras vistas, y esta llamada no tiene"
            ))),
            (0, Some(view)) => self.send(Request::Say(text!(
                "no other variable of this call can be seen as {view}",
                "ninguna otra variable de esta llamada se puede ver como {view}",
                view
            ))),
            (1, Some(_)) => self.take_offer(offers.remove(0)),
            _ => return Some(Box::new(|app| pick(app, offers))),
        }
        None
    }

    fn take_offer(&mut self, offer: Offer) {
        self.viewport.views.insert(offer.place, offer.view);
        self.send_viewport();
    }
}

fn offers(entries: &[Entry]) -> Vec<Offer> {
    let mut path: Vec<&str> = Vec::new();
    let mut offers = Vec::new();
    for entry in entries {
        path.truncate(entry.level);
        path.push(&entry.name);
        offers.extend(entry.other_views.iter().map(|&view| Offer {
            name: path.join("."),
            place: entry.item.place.clone(),
            view,
        }));
    }
    offers
}

fn pick(app: &mut App, offers: Vec<Offer>) {
    let lang = app.workspace.preferences.lang;
    let choice = |offer: Offer| {
        let name = &offer.name;
        let view = offer.view.name();
        let label = text!("`{name}` as {view}", "`{name}` como {view}", view);
        (Item::new(label.get(lang), ""), offer)
    };
    let choices = offers.into_iter().map(choice).collect();
    app.push(Picker::new(
        lang.pick("See", "Ver"),
        choices,
        |app, offer| {
            if let Some(debugger) = app.stack.get_mut::<Debugger>() {
                debugger.take_offer(offer);
            }
        },
    ));
}
