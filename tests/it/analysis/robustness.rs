//! Questions about broken files.

use ddlang::analysis::{Analysis, derivation_latex, examples};
use ddlang::text::{Lang, Span};

use super::input;

/// Cuts a piece out of each example and puts every question at cursors all over what is left.
#[test]
fn every_question_has_an_answer_inside_a_damaged_file() {
    let mut random = fastrand::Rng::with_seed(7);
    for example in examples() {
        let mut text = example.source.to_owned();
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let end = text.floor_char_boundary(start + random.usize(..30));
        text.replace_range(start..end, "");
        let analysis = Analysis::new(input(example.name, &text));

        let mut spans: Vec<Span> = analysis
            .outline()
            .iter()
            .map(|symbol| symbol.span)
            .collect();
        spans.extend(analysis.whole_derivation().map(|whole| whole.span));
        spans.extend(spans_in_answers(&analysis, start as u32));
        for _ in 0..12 {
            spans.extend(spans_in_answers(
                &analysis,
                random.u32(..=text.len() as u32 + 1),
            ));
        }
        assert!(
            spans.iter().all(|span| text.get(span.range()).is_some()),
            "{text}"
        );
    }
}

/// Puts every question at a cursor. The answers with no span need only come without a panic.
pub(super) fn spans_in_answers(analysis: &Analysis, cursor: u32) -> Vec<Span> {
    analysis.hover(cursor);
    analysis.signature_help(cursor);
    analysis.suggested_call(cursor);
    if let Some(derivation) = analysis.derivation(cursor) {
        derivation_latex(&derivation, Lang::Es);
    }
    let mut spans = analysis.references(cursor);
    spans.push(analysis.completions(cursor).replace);
    for fix in analysis.fixes(cursor) {
        spans.extend(fix.edits.iter().map(|edit| edit.span));
    }
    spans
}
