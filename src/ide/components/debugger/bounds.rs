//! The values of the selected call's bound variables and type variables.

use super::canvas::{Canvas, Flow};
use crate::debugger::Binding;
use crate::ide::theme::Role;
use crate::text::Lang;

pub fn draw(bindings: &[Binding], width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    let mut flow = Flow::new(width);
    for binding in bindings {
        let from = binding
            .from
            .as_ref()
            .map(|from| format!("  {} {from}", lang.pick("from", "según")));
        let run = [
            (binding.name.to_string(), Role::Parameter),
            (" = ".to_owned(), Role::Muted),
            (binding.value.clone(), Role::Constant),
            (from.unwrap_or_default(), Role::Muted),
        ];
        flow.put(&mut canvas, 1, &run);
    }
    if bindings.is_empty() {
        canvas.put(
            1,
            0,
            lang.pick("none in this call", "ninguno en esta llamada"),
            Role::Muted,
        );
    }
    canvas
}
