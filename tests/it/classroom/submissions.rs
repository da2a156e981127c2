//! Whose each file is, and what it says.

use std::io::Cursor;

use ddlang::classroom::Submission;
use ddlang::classroom::submissions::{Archive, Unpacker, common_folder, students};
use ddlang::text::{Lang, MAX_FILE_BYTES};

use super::zipped;

const CODE: &str = "if a < b then\n    x := 'ñ'\nfi\n";

fn unpack(name: &str, bytes: impl AsRef<[u8]>) -> Submission {
    let mut unpacker = Unpacker::default();
    unpacker.add(name, || Ok(bytes.as_ref().to_vec()));
    unpacker.finish()
}

fn owned(paths: &[&str]) -> Vec<String> {
    paths.iter().map(|&path| path.to_owned()).collect()
}

#[test]
fn every_shape_of_download_is_sorted_into_students() {
    let paths = owned(&[
        "student 1_11_assignsubmission_file_/src/ej1.2",
        "student 1_11_assignsubmission_onlinetext_/onlinetext.html",
        "student 1_12_assignsubmission_file/a.dd",
        "student_2_13_assignsubmission_file_my_answer.dd.txt",
        "student_2_13_assignsubmission_file_more.zip",
        "student.3.dd.txt",
        "student-4/",
        "student-5.dd",
        "student-5.zip",
        "../student-6.dd",
        "con.dd",
        "a:b?.dd",
        "__MACOSX/._student-5.dd",
        ".DS_Store",
    ]);
    let mut rows = String::new();
    for student in students(&paths) {
        let files: Vec<&str> = student
            .files
            .iter()
            .map(|(_, name)| name.as_str())
            .collect();
        rows += &format!(
            "{} | {:?} | {} | {files:?}\n",
            student.name, student.id, student.file_stem
        );
    }
    insta::assert_snapshot!(rows);
}

#[test]
fn one_folder_is_the_class_only_if_something_shows_it() {
    let moodle = owned(&["all/student_1_assignsubmission_file_/a.dd", "__MACOSX/all"]);
    assert_eq!(common_folder(&moodle, None).as_deref(), Some("all/"));
    let plain = owned(&["all/a.dd", "all/b.dd"]);
    assert_eq!(common_folder(&plain, Some("all")).as_deref(), Some("all/"));
    assert_eq!(common_folder(&plain, Some("class")), None);
}

#[test]
fn names_are_read_in_utf_8_and_in_the_code_pages_of_dos() {
    let mut bytes = zipped(&[("nin#o", b""), ("@rbol", b""), ("año", b""), (r"a\b", b"")]);
    for (written, meant) in [(b"nin#o", b"nin\xa4o"), (b"@rbol", b"\xb5rbol")] {
        while let Some(at) = bytes.windows(5).position(|window| window == written) {
            bytes[at..at + 5].copy_from_slice(meant);
        }
    }
    let paths = Archive::open(Cursor::new(bytes)).unwrap().paths();
    assert_eq!(paths, ["ninño", "Árbol", "año", "a/b"]);
}

#[test]
fn the_text_of_documents_keeps_its_lines() {
    let word = "<w:document><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>\
        <w:r><w:t>if a &lt;</w:t></w:r>\
        <w:del><w:r><w:t>=</w:t></w:r></w:del><w:r><w:t> b then</w:t><w:br/>\
        <w:t>    x := '&#241;'</w:t></w:r>\
        </w:p>\n<w:p><w:r><w:t>fi</w:t></w:r></w:p></w:document>";
    let writer = "<office:text><text:p>if a &lt; <text:span>b</text:span> then</text:p>\n<text:p>\
        <text:s text:c=\"4\"/>x := 'ñ'<office:annotation><text:p>why?</text:p></office:annotation>\
        <text:line-break/>fi</text:p></office:text>";
    let page = "<!DOCTYPE html><html><head><title>Hi</title><style>p > b {}</style></head><body>\
        <p>if a &lt; b then<br />\n&nbsp; &nbsp; x := '&ntilde;'</p>\n\
        <div><b>fi</b></div></body></html>";
    let utf_16: Vec<u8> = CODE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let docx = zipped(&[("word/document.xml", word.as_bytes())]);
    let files = [
        (
            "a.zip",
            zipped(&[("deep/a.docx", &docx), ("__MACOSX/._a", b"\0")]),
        ),
        ("a.odt", zipped(&[("content.xml", writer.as_bytes())])),
        ("onlinetext.html", page.into()),
        ("ej1.2", utf_16),
        ("a", b"if a < b then\n    x := '\xf1'\nfi\n".to_vec()),
    ];
    for (name, bytes) in files {
        let submission = unpack(name, bytes);
        let texts: Vec<&str> = submission
            .documents
            .iter()
            .map(|found| found.text.as_str())
            .collect();
        assert_eq!(texts, [CODE], "{name}");
        assert!(submission.unread.is_empty(), "{name}");
    }
}

#[test]
fn what_is_not_read_says_why() {
    let good = zipped(&[("a.dd", CODE.as_bytes())]);
    let nested = (0..3).fold(good.clone(), |inner, _| zipped(&[("in.zip", &inner)]));
    let names: Vec<String> = (0..600).map(|number| format!("{number}.dd")).collect();
    let many: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &b""[..])).collect();
    let mut twins = zipped(&[("a.dd", b""), ("b.dd", b"")]);
    while let Some(at) = twins.windows(4).position(|window| window == b"b.dd") {
        twins[at] = b'a';
    }
    let files = [
        ("a.zip", twins, "several files with one name"),
        ("photo.JPG", b"".to_vec(), "it is a picture"),
        (
            "scan",
            b"%PDF-1.4 all in plain letters".to_vec(),
            "it is a PDF",
        ),
        ("a.dd", b"\x7fELF\0\x01".to_vec(), "a binary file"),
        (
            "a.html",
            b"<img src='answer.png'>".to_vec(),
            "it has pictures",
        ),
        ("a.zip", good[..good.len() / 2].to_vec(), "broken"),
        ("a.zip", zipped(&[("../../a.dd", b"")]), "`..`"),
        (
            "a.zip",
            zipped(&[("a.dd", &vec![b' '; MAX_FILE_BYTES + 1])]),
            "16 MiB",
        ),
        ("a.zip", nested, "inside 3 others"),
        ("a.zip", zipped(&many), "500 files"),
        ("a.dd", vec![b' '; 2 << 20], "1 MiB of text"),
    ];
    for (name, bytes, reason) in files {
        let unread = unpack(name, bytes).unread;
        assert!(
            matches!(&unread[..], [only] if only.reason.get(Lang::En).contains(reason)),
            "{reason}: {unread:?}"
        );
    }
}
