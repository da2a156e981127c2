use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use ddlang::editor::Language;
use ddlang::editor::{Document, Overwrite, Recovery, SaveError};

use super::saving::{edited, file_with};
use super::{shown, text};

fn start(folder: impl AsRef<Path>) -> Recovery {
    Recovery::new(folder.as_ref().join("recovery"))
}

fn files(folder: impl AsRef<Path>, extension: &str) -> usize {
    let entries = fs::read_dir(folder.as_ref().join("recovery"))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().ends_with(extension))
        .count()
}

#[test]
fn named_and_unnamed_texts_come_back_and_the_file_is_untouched() {
    let (folder, path) = file_with("old\r\n");
    let mut unnamed = Document::new("", Language::Markdown);
    unnamed.paste("notes");
    let mut first = start(&folder);
    first.track(&edited(&path, "new "));
    first.track(&unnamed);
    drop(first);

    let mut second = start(&folder);
    let mut restored: Vec<_> = second
        .abandoned()
        .into_iter()
        .map(|it| second.restore(it))
        .collect();
    restored.sort_by_key(text);
    let [named, unnamed] = &mut restored[..] else {
        panic!("two were left")
    };
    assert_eq!(
        (
            shown(named).as_str(),
            named.is_modified(),
            named.is_at(&path)
        ),
        ("new $0old\r\n", true, true)
    );
    assert_eq!(
        (text(unnamed).as_str(), unnamed.language(), unnamed.path()),
        ("notes", Language::Markdown, None)
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old\r\n");

    named.save(Overwrite::Ask).unwrap();
    second.track(named);
    second.forget(unnamed.id());
    second.flush();
    assert_eq!(files(&folder, ""), 0);
}

#[test]
fn steady_typing_does_not_put_off_the_copy() {
    let (folder, path) = file_with("");
    let (mut recovery, mut document) = (start(&folder), edited(&path, ""));
    let started = Instant::now();
    while files(&folder, ".json") == 0 {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "no copy was written"
        );
        document.type_char('a');
        recovery.track(&document);
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_copy_belongs_to_one_running_ide_at_a_time() {
    let (folder, path) = file_with("old");
    let [mut owner, mut second, third] = [(); 3].map(|()| start(&folder));
    owner.track(&edited(&path, "new "));
    owner.flush();
    assert!(second.abandoned().is_empty());
    drop(owner);
    let offered = second.abandoned();
    assert_eq!((offered.len(), third.abandoned().len()), (1, 0));
    drop(offered);
    second.restore(second.abandoned().remove(0));
    assert!(third.abandoned().is_empty());
    drop(second);
    third.abandoned().remove(0).discard();
    assert_eq!(files(&folder, ""), 0);
}

#[test]
fn a_file_changed_since_the_copy_is_not_overwritten_unasked() {
    let (folder, path) = file_with("old");
    start(&folder).track(&edited(&path, "new "));
    fs::write(&path, "newer").unwrap();
    let mut recovery = start(&folder);
    let mut document = recovery.restore(recovery.abandoned().remove(0));
    assert!(matches!(
        document.save(Overwrite::Ask),
        Err(SaveError::ChangedOutside(_))
    ));
    document.undo();
    assert_eq!(text(&document), "newer");
}

#[test]
fn a_copy_equal_to_its_file_is_not_offered() {
    let (folder, path) = file_with("old");
    start(&folder).track(&edited(&path, "new "));
    fs::write(&path, "new old").unwrap();
    assert_eq!(
        (start(&folder).abandoned().len(), files(&folder, "")),
        (0, 0)
    );
}

#[test]
fn version_one_is_read_and_what_cannot_be_is_left_alone() {
    const VERSION_1: &str = r#"{"version":1,"path":"PATH","language":"untitled.dd","on_disk":12638187200555641996,"cursor":4,"text":"skip\n"}"#;
    let (folder, path) = file_with("a");
    let record = VERSION_1.replace("\"PATH\"", &serde_json::to_string(&path).unwrap());
    let later = record.replace("\"version\":1", "\"version\":2");
    fs::create_dir(folder.path().join("recovery")).unwrap();
    for (name, content) in [
        ("one", record.as_str()),
        ("later", &later),
        ("cut", &record[..30]),
    ] {
        fs::write(folder.path().join(format!("recovery/{name}.json")), content).unwrap();
    }
    let mut recovery = start(&folder);
    let mut abandoned = recovery.abandoned();
    assert_eq!((abandoned.len(), files(&folder, ".json")), (1, 3));
    let mut document = recovery.restore(abandoned.remove(0));
    assert_eq!(shown(&document), "skip$0\n");
    document.save(Overwrite::Ask).unwrap();
}

#[test]
fn a_folder_that_cannot_be_written_is_reported_once() {
    let (_folder, path) = file_with("");
    let mut recovery = start(&path);
    for insertion in ["a", "b"] {
        recovery.track(&edited(&path, insertion));
        recovery.flush();
    }
    assert!(recovery.take_error().is_some());
    assert!(recovery.take_error().is_none());
}
