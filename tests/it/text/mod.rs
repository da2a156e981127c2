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
    assert_eq!(decode(b"\xff\xfea"), Err(DecodeError::MalformedUtf16));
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

#[test]
fn a_mixed_file_reads_as_meant_and_keeps_its_bytes() {
    for bom in [&b""[..], b"\xef\xbb\xbf"] {
        let bytes = [bom, b"a\xc3\xb1o \xe2\x89\xa0 ni\xf1o caf\xe9"].concat();
        let decoded = decode(&bytes).unwrap();
        assert_eq!(decoded.text, "año ≠ niño café");
        let saved = |text: &str| decoded.encoding.encode(text).unwrap()[bom.len()..].to_vec();
        assert_eq!(decoded.encoding.encode(&decoded.text).unwrap(), bytes);
        assert_eq!(saved("año\nniño cafés"), b"a\xc3\xb1o\nni\xf1o caf\xe9s");
        assert_eq!(saved("uña niño año"), b"u\xc3\xb1a ni\xf1o a\xc3\xb1o");
    }
}

#[test]
fn accidental_utf_8_does_not_make_a_file_mixed() {
    let text = "“SÍ” aquí…”";
    let bytes = Encoding::Windows1252.encode(text).unwrap();
    assert_eq!(decode(&bytes).unwrap().text, text);
}

#[test]
fn stray_bytes_that_an_edit_joins_keep_their_meaning() {
    let encoding = decode(b"\xe2\x89\xa0 \xc3 \xb1").unwrap().encoding;
    let saved = encoding.encode("≠ Ã±").unwrap();
    assert_eq!(decode(&saved).unwrap().text, "≠ Ã±");
}
