//! Encodings and positions.

use ddlang::text::{
    DecodeError, Encoding, FileId, Lang, Position, SourceFile, commonest_line_ending, decode,
    printable, with_line_feeds,
};

#[test]
fn each_encoding_gives_back_its_bytes() {
    let text = "año := 1\r\n“sí”";
    let utf16 = [false, true]
        .into_iter()
        .flat_map(|big_endian| [false, true].map(|bom| Encoding::Utf16 { big_endian, bom }));
    for encoding in utf16.chain([
        Encoding::Utf8 { bom: false },
        Encoding::Utf8 { bom: true },
        Encoding::Windows1252,
    ]) {
        let decoded = decode(&encoding.encode(text).unwrap()).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.encoding), (text, encoding));
    }
}

#[test]
fn what_cannot_be_decoded_or_encoded_is_refused() {
    assert_eq!(decode(b"\x7fELF\0\0\0\0\x01"), Err(DecodeError::Binary));
    assert_eq!(
        decode(b"\xef\xbb\xbfa\xff"),
        Err(DecodeError::Malformed(Encoding::Utf8 { bom: true }))
    );
    assert_eq!(Encoding::Windows1252.encode("ñ ≠ n"), Err('≠'));
}

#[test]
fn columns_count_characters() {
    let file = SourceFile::new(FileId::MAIN, "a.dd", "a\r\nñ≠x\n");
    assert_eq!(file.position(8), Position { line: 1, column: 2 });
    assert_eq!(file.offset(Position { line: 1, column: 2 }), Some(8));
    assert_eq!(file.offset(Position { line: 0, column: 9 }), Some(1));
    assert_eq!(file.offset(Position { line: 3, column: 0 }), None);
}

#[test]
fn control_characters_are_drawn() {
    assert_eq!(printable("\x1b[2J\u{9b}\tok\n"), "␛[2J\u{fffd}\tok\n");
}

#[test]
fn a_locale_chooses_the_language() {
    assert_eq!(
        ["es_AR.UTF-8", "es-419", "est", "C"].map(Lang::of_locale),
        [Lang::Es, Lang::Es, Lang::En, Lang::En]
    );
}

#[test]
fn each_kind_of_line_end_ends_one_line() {
    let text = "a\rb\r\nc\nd\re";
    let file = SourceFile::new(FileId::MAIN, "a.dd", text);
    let lines: Vec<&str> = (0..file.lines.line_count())
        .map(|line| file.line_text(line))
        .collect();
    assert_eq!(lines, ["a", "b", "c", "d", "e"]);
    assert_eq!(with_line_feeds(text), "a\nb\r\nc\nd\ne");
    assert_eq!(commonest_line_ending(text), Some("\r"));
    assert_eq!(commonest_line_ending("a"), None);
}
