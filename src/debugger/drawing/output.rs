//! The output of the run so far and, at its end, its result and its warnings.

use super::Ink;
use super::canvas::Canvas;
use crate::debugger::scene::{Ending, Scene};
use crate::text::Lang;

pub fn draw(scene: &Scene, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    if scene.has_earlier_output {
        let advice = lang.pick(
            "… go back to see earlier output",
            "… retrocedé para ver la salida anterior",
        );
        canvas.put_wrapped(1, width, advice, Ink::Muted);
    }
    for line in &scene.output {
        canvas.put_wrapped(1, width, line, Ink::Text);
    }
    if let Some(Ending::Finished { result, warnings }) = &scene.ending {
        for line in result {
            canvas.put_wrapped(1, width, line, Ink::Success);
        }
        for warning in warnings {
            let message = warning.message.get(lang).replace('`', "");
            canvas.put_wrapped(1, width, &format!("▲ {message}"), Ink::Warning);
        }
    }
    canvas.focus = Some((0, canvas.height().saturating_sub(1)));
    canvas
}
