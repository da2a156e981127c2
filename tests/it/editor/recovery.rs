use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ddlang::editor::{Language, Overwrite, Recovery, SaveError, typing};
use ddlang::platform::{Disk, Host};

use super::saving::{OpenFile, edited, file_with};
use super::{shown, text};
use crate::host::TestHost;

fn start(folder: impl AsRef<Path>) -> Recovery {
    let (host, _) = TestHost::new(Arc::new(Disk));
    Recovery::new(&(host as Arc<dyn Host>), folder.as_ref().join("recovery"))
}

fn track(recovery: &mut Recovery, file: &OpenFile) {
    recovery.track(&file.document, &file.storage);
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
    let unnamed = OpenFile::unnamed(Language::Markdown, "notes");
    let mut first = start(&folder);
    track(&mut first, &edited(&path, "new "));
    track(&mut first, &unnamed);
    drop(first);

    let mut second = start(&folder);
    let mut restored: Vec<_> = second
        .abandoned()
        .into_iter()
        .map(|abandoned| OpenFile::from(second.restore(abandoned)))
        .collect();
    restored.sort_by_key(|file| text(&file.document));
    let [named, unnamed] = &mut restored[..] else {
        panic!("two were left")
    };
    assert_eq!(
        (
            shown(&named.document).as_str(),
            named.is_modified(),
            named.storage.is_at(&Disk, &path)
        ),
        ("new $0old\r\n", true, true)
    );
    assert_eq!(
        (
            text(&unnamed.document).as_str(),
            unnamed.document.language(),
            unnamed.storage.path()
        ),
        ("notes", Language::Markdown, None)
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old\r\n");

    named.save(Overwrite::Ask).unwrap();
    track(&mut second, named);
    second.forget(unnamed.document.id());
    second.flush();
    assert_eq!(files(&folder, ""), 0);
}

#[test]
fn steady_typing_does_not_put_off_the_copy() {
    let (folder, path) = file_with("");
    let mut recovery = start(&folder);
    let mut file = edited(&path, "");
    let started = Instant::now();
    while files(&folder, ".json") == 0 {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "no copy was written"
        );
        typing::type_char(&mut file.document, 'a');
        track(&mut recovery, &file);
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_copy_belongs_to_one_running_ide_at_a_time() {
    let (folder, path) = file_with("old");
    let [mut owner, mut second, third] = [(); 3].map(|()| start(&folder));
    track(&mut owner, &edited(&path, "new "));
    owner.flush();
    assert!(second.abandoned().is_empty());
    drop(owner);
    let offered = second.abandoned();
    assert_eq!((offered.len(), third.abandoned().len()), (1, 0));
    drop(offered);
    second.restore(second.abandoned().remove(0));
    assert!(third.abandoned().is_empty());
    drop(second);
    third.abandoned().remove(0).discard(&Disk);
    assert_eq!(files(&folder, ""), 0);
}

#[test]
fn a_file_changed_since_the_copy_is_not_overwritten_unasked() {
    let (folder, path) = file_with("old");
    track(&mut start(&folder), &edited(&path, "new "));
    fs::write(&path, "newer").unwrap();
    let mut recovery = start(&folder);
    let mut file = OpenFile::from(recovery.restore(recovery.abandoned().remove(0)));
    assert!(matches!(
        file.save(Overwrite::Ask),
        Err(SaveError::ChangedOutside(_))
    ));
    file.document.undo();
    assert_eq!(text(&file.document), "newer");
}

#[test]
fn a_copy_equal_to_its_file_is_not_offered() {
    let (folder, path) = file_with("old");
    track(&mut start(&folder), &edited(&path, "new "));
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
    let mut file = OpenFile::from(recovery.restore(abandoned.remove(0)));
    assert_eq!(shown(&file.document), "skip$0\n");
    file.save(Overwrite::Ask).unwrap();
}

#[test]
fn a_folder_that_cannot_be_written_is_reported_once() {
    let (_folder, path) = file_with("");
    let mut recovery = start(&path);
    for insertion in ["a", "b"] {
        track(&mut recovery, &edited(&path, insertion));
        recovery.flush();
    }
    assert!(recovery.take_error().is_some());
    assert!(recovery.take_error().is_none());
}
