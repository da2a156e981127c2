//! The components on screen, in order. The focus is the top of this stack.

use std::any::Any;

use super::component::{Action, Component, Context, Layer, Response};
use super::frame::Frame;
use super::workspace::Workspace;

#[derive(Default)]
pub struct Stack {
    /// The components from the bottom up: by layer, and within a layer by age.
    components: Vec<Box<dyn Component>>,
}

impl Stack {
    pub fn push(&mut self, component: impl Component) {
        self.components.push(Box::new(component));
        self.sort();
    }

    pub fn get<C: Component>(&self) -> Option<&C> {
        self.components
            .iter()
            .find_map(|component| (component.as_ref() as &dyn Any).downcast_ref())
    }

    pub fn get_mut<C: Component>(&mut self) -> Option<&mut C> {
        self.components
            .iter_mut()
            .find_map(|component| (component.as_mut() as &mut dyn Any).downcast_mut())
    }

    /// The layer that typed letters would go to.
    pub fn focus(&self) -> Layer {
        let mut layers = self.components.iter().map(|component| component.layer());
        layers
            .rfind(|layer| layer.takes_focus())
            .unwrap_or(Layer::Text)
    }

    pub fn is_busy(&self) -> bool {
        self.components.iter().any(|component| component.is_busy())
    }

    pub fn close_where(
        &mut self,
        workspace: &mut Workspace,
        should_close: impl Fn(&dyn Component) -> bool,
    ) {
        for mut closed in self
            .components
            .extract_if(.., |component| should_close(component.as_ref()))
        {
            closed.on_close(workspace);
        }
    }

    /// Gives an event to each component, from the top down, until `handle` says it is consumed.
    pub fn offer(
        &mut self,
        workspace: &mut Workspace,
        deferred: &mut Vec<Action>,
        handle: impl Fn(&mut dyn Component, &mut Context) -> Response,
    ) -> Response {
        let mut response = Response::Ignored;
        for index in (0..self.components.len()).rev() {
            let mut context = Context::new(workspace, deferred);
            response = handle(self.components[index].as_mut(), &mut context);
            if context.is_closing() {
                self.components.remove(index).on_close(workspace);
            }
            if response == Response::Consumed {
                break;
            }
        }
        // A pane changes layer when it takes or gives up the focus.
        self.sort();
        response
    }

    pub fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        // Of several popups only the topmost shows. The others wait their turn.
        let popups_start = self
            .components
            .partition_point(|component| component.layer() < Layer::Popup);
        let (others, popups) = self.components.split_at_mut(popups_start);
        let mut visible: Vec<_> = others.iter_mut().chain(popups.last_mut()).collect();
        for component in visible.iter_mut().rev() {
            component.prepare(frame, workspace);
        }
        for component in visible {
            component.draw(frame, workspace);
        }
    }

    fn sort(&mut self) {
        self.components.sort_by_key(|component| component.layer());
    }
}
