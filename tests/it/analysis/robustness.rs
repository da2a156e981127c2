use ddlang::analysis::{Analysis, derivation_latex, examples};
use ddlang::text::Lang;

use super::input;

/// Cuts a piece out of each example and puts every question at cursors all over what is left.
#[test]
fn every_question_has_an_answer_inside_a_damaged_file() {
    let mut random = fastrand::Rng::with_seed(7);
    for example in examples() {
        let boundaries: Vec<usize> = example.source.char_indices().map(|(at, _)| at).collect();
        let start = random.usize(..boundaries.len());
        let end = boundaries[(start + random.usize(..30)).min(boundaries.len() - 1)];
        let text = format!(
            "{}{}",
            &example.source[..boundaries[start]],
            &example.source[end..]
        );
        let analysis = Analysis::new(input(example.name, &text));
        let mut spans: Vec<_> = analysis
            .outline()
            .iter()
            .map(|symbol| symbol.span)
            .collect();
        for cursor in (0..12)
            .map(|_| random.u32(..=text.len() as u32 + 1))
            .chain([boundaries[start] as u32])
        {
            analysis.hover(cursor);
            analysis.signature_help(cursor);
            analysis.suggested_call(cursor);
            analysis
                .derivation(cursor)
                .map(|derivation| derivation_latex(&derivation, Lang::Es));
            spans.extend(analysis.references(cursor));
            spans.push(analysis.completions(cursor).replace);
            spans.extend(
                analysis
                    .fixes(cursor)
                    .iter()
                    .flat_map(|fix| &fix.edits)
                    .map(|edit| edit.span),
            );
        }
        assert!(
            spans.iter().all(|span| text.get(span.range()).is_some()),
            "{text}"
        );
    }
}
