use ddlang::editor::glyphs;
use unicode_width::UnicodeWidthStr;

use super::document;

const HARD: &str = "a\t漢e\u{301}\u{1b}[2J\u{200b}👩‍💻\u{7}\u{9b}\u{202e}\u{301}\tz";

#[test]
fn every_glyph_is_visible_harmless_and_as_wide_as_it_says() {
    let drawn: String = glyphs(HARD, 4)
        .map(|glyph| glyph.text.to_string())
        .collect();
    assert_eq!(drawn, "a   漢e\u{301}^[[2J·👩‍💻^G<9b><202e>○\u{301}    z");
    assert!(glyphs(HARD, 4).all(|glyph| glyph.width > 0 && glyph.width == glyph.text.width()));
}

#[test]
fn cells_and_offsets_agree_both_ways() {
    let document = document(&format!("first\r\n{HARD}\r\n"));
    let line = document.line_view(1);
    let all: Vec<_> = line.glyphs_from(0).collect();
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
                .all(|cell| line.offset_at(cell) == glyph.bytes.start)
        );
    }
    assert_eq!(line.offset_at(500), document.text().line_range(1).end);
    assert_eq!(document.line_view(99).offset_at(0), document.text().end());
}
