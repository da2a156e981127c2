//! Files as people save them give the same results as clean ones, and are written back as they
//! were saved.

use super::sandbox::Sandbox;

const PROGRAM: &str = "\
fun año(x: int) ret r: int
    r = x + 1
end fun

print(año(1), \"señal\")
";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn windows(text: &str) -> String {
    text.replace('\n', "\r\n")
}

type Save = fn(&str) -> Vec<u8>;

const ENCODINGS: [(&str, Save); 6] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 from Notepad", |text| {
        utf16(&format!("\u{feff}{}", windows(text)), u16::to_le_bytes)
    }),
    ("UTF-16, big-endian", |text| {
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)
    }),
    ("UTF-16, unmarked", |text| utf16(text, u16::to_le_bytes)),
    ("Windows-1252", |text| {
        windows(text)
            .chars()
            .map(|character| character as u8)
            .collect()
    }),
    ("CRLF", |text| windows(text).into()),
];

const SPELLINGS: [(&str, Save); 4] = [
    ("tabs", |text| text.replace("    ", "\t").into()),
    ("no-break spaces", |text| {
        text.replace("    ", "\u{a0}\u{a0}\u{a0}\u{a0}").into()
    }),
    ("one name decomposed", |text| {
        text.replacen('ñ', "n\u{303}", 1).into()
    }),
    ("no final line end", |text| text.trim_end().into()),
];

#[test]
fn every_variant_runs_alike() {
    let sandbox = Sandbox::with(&[]);
    for (variant, save) in ENCODINGS.into_iter().chain(SPELLINGS) {
        sandbox.write("a.dd", save(PROGRAM));
        let done = sandbox.run(&["run", "a.dd", "--format=short"]).exits(0);
        assert_eq!(done.out, "2 señal\n", "{variant}");
        assert!(
            done.err.starts_with("a.dd:2:") && done.err.lines().count() == 1,
            "{variant}: {done}"
        );
    }
}

#[test]
fn fix_and_fmt_keep_the_encoding_and_the_line_ends() {
    let sandbox = Sandbox::with(&[]);
    let mended = PROGRAM.replace("r = ", "r := ");
    for (variant, save) in ENCODINGS {
        for (command, before) in [
            ("fix", PROGRAM),
            ("fmt", &mended.replace("    r := x + 1", "r:=x+1")),
        ] {
            sandbox.write("a.dd", save(before));
            sandbox.run(&[command, "a.dd"]).exits(0);
            assert_eq!(sandbox.read("a.dd"), save(&mended), "{command}, {variant}");
        }
    }
}
