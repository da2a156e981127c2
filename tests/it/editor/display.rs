use ddlang::editor::{LineView, glyphs};
use unicode_width::UnicodeWidthStr;

use super::document;

const HARD: &str = "a\t漢e\u{301}\u{1b}[2J\u{200b}👩‍💻\r\u{9b}\u{202e}\u{301}\tz";

#[test]
fn every_glyph_is_visible_harmless_and_as_wide_as_it_says() {
    let drawn: String = glyphs(HARD, 4)
        .map(|glyph| glyph.text.to_string())
        .collect();
    assert_eq!(drawn, "a   漢e\u{301}␛[2J·👩‍💻␍��◌\u{301}  z");
    assert!(glyphs(HARD, 4).all(|glyph| glyph.width > 0 && glyph.width == glyph.text.width()));
}

#[test]
fn cells_and_offsets_agree_both_ways() {
    let document = document(&format!("first\r\n{HARD}\r\n"));
    let all = document.glyphs(1, 0..usize::MAX);
    assert_eq!(
        all.iter()
            .map(|glyph| glyph.column)
            .take(5)
            .collect::<Vec<_>>(),
        [0, 1, 4, 6, 7]
    );
    for glyph in all {
        assert_eq!(document.column_of(glyph.bytes.start), glyph.column);
        assert!(
            (glyph.column..glyph.end_column())
                .all(|cell| document.offset_at(1, cell) == glyph.bytes.start)
        );
    }
    assert_eq!(document.offset_at(1, 500), document.line_range(1).end);
    assert_eq!(document.offset_at(99, 0), document.text().len_bytes());
}

#[test]
fn a_glyph_cut_by_the_edge_of_the_view_is_given() {
    let cut: Vec<_> = document("漢字漢字")
        .glyphs(0, 3..5)
        .into_iter()
        .map(|glyph| glyph.column)
        .collect();
    assert_eq!(cut, [2, 4]);
}

#[test]
fn a_run_of_lines_is_viewed_as_each_line_is() {
    let text = format!("a\r\n\n\tb\rc\r\n{}\r\nlast\r", "ñ".repeat(2000));
    let document = document(&text);
    let parts = |view: LineView| (view.bytes.clone(), view.glyphs().collect::<Vec<_>>());
    for first in 0..document.line_count() {
        let lines = first..document.line_count();
        let singly: Vec<_> = lines
            .clone()
            .map(|line| parts(document.line_view(line)))
            .collect();
        assert_eq!(
            document.line_views(lines).map(parts).collect::<Vec<_>>(),
            singly
        );
    }
}
