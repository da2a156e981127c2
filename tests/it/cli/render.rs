//! The renderers, on diagnostics that the tests build.

use ddlang::diagnostic::render::{self, Style};
use ddlang::diagnostic::{Code, Diagnostic};
use ddlang::text::{Edit, FileId, Lang, SourceFile, Sources, Span, Text};
use proptest::prelude::*;

use super::has_controls;

fn sources(name: &str, text: &str) -> Sources {
    Sources::from_iter([SourceFile::new(FileId::MAIN, name, text)])
}

fn span_of(text: &str, part: &str) -> Span {
    let start = text.find(part).expect("the part is in the text");
    Span::of(FileId::MAIN, start..start + part.len())
}

#[test]
fn labels_help_and_fixes_are_shown_in_each_language() {
    let text = "proc p(in x: int)\r\n\tskip\r\n\tskip\r\n\tskip\r\n\tx := 1\r\nend proc";
    let diagnostic = Diagnostic::warning(
        Code::ReadOnly,
        span_of(text, "x := 1"),
        Text::fixed("no", "que no"),
    )
    .with_related(
        span_of(text, "in x"),
        Text::fixed("declared here", "declarada acá"),
    )
    .with_help(Text::fixed("copy it", "copiala"))
    .with_fix(
        Text::fixed("change the mode", "cambiá el modo"),
        [Edit::replace(span_of(text, "in"), "in/out")],
    );
    let both = [Lang::En, Lang::Es]
        .map(|lang| render::human(&diagnostic, &sources("p.dd", text), Style::plain(lang)));
    insta::assert_snapshot!(both.join("\n\n"));
}

#[test]
fn a_long_line_is_trimmed_and_keeps_its_column() {
    let text = format!(
        "x := {}oops{}",
        "ñ + ".repeat(100_000),
        " + 1".repeat(100_000)
    );
    let diagnostic = Diagnostic::error(
        Code::UndefinedName,
        span_of(&text, "oops"),
        Text::verbatim("unknown"),
    );
    let shown = render::human(
        &diagnostic,
        &sources("long.dd", &text),
        Style {
            width: 60,
            ..Style::plain(Lang::En)
        },
    );
    insta::assert_snapshot!(shown);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_spans_of_any_text_render_without_controls(
        text in "([a ñ漢\u{301}\t\r\n\u{1b}\u{9b}\u{202e}]|x{90}){0,40}",
        ends in prop::array::uniform6(0.0..=1.0f64),
        width in 0..200usize,
    ) {
        let offset = |share: f64| {
            text.floor_char_boundary((share * 1.1 * text.len() as f64) as usize)
        };
        let span = |index: usize| {
            let one = offset(ends[index]);
            let other = offset(ends[index + 1]);
            Span::of(FileId::MAIN, one.min(other)..one.max(other))
        };
        let words = || Text::verbatim(text.clone());
        let diagnostic = Diagnostic::error(Code::Syntax, span(0), words())
            .with_related(span(2), words())
            .with_help(words())
            .with_fix(words(), [Edit::replace(span(4), text.clone())]);
        let sources = sources("a\u{1b}[2J\n.dd", &text);
        let style = Style { width, ..Style::plain(Lang::En) };
        let human = render::human(&diagnostic, &sources, style);
        prop_assert!(!has_controls(&human), "{human:?}");
        let short = render::short(&diagnostic, &sources, Lang::En);
        prop_assert!(!has_controls(&short) && !short.contains('\n'), "{short:?}");
    }
}
