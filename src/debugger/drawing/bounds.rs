//! The values of the selected call's bound variables and type variables.

use super::Ink;
use super::canvas::{Canvas, Flow};
use crate::debugger::Binding;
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
            (binding.name.to_string(), Ink::Parameter),
            (" = ".to_owned(), Ink::Muted),
            (binding.value.clone(), Ink::Constant),
            (from.unwrap_or_default(), Ink::Muted),
        ];
        flow.put(&mut canvas, 1, &run);
    }
    if bindings.is_empty() {
        canvas.put(
            1,
            0,
            lang.pick("none in this call", "ninguno acá"),
            Ink::Muted,
        );
    }
    canvas
}
