use std::fs;
use std::path::{Path, PathBuf};

use ddlang::editor::Language;
use ddlang::editor::{DiskState, Document, Overwrite, SaveError};
use ddlang::platform;
use ddlang::text::{Encoding, Lang, MAX_FILE_BYTES};
use tempfile::TempDir;

use super::{document, text};

pub fn file_with(bytes: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dd");
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

pub fn edited(path: &Path, insertion: &str) -> Document {
    let mut document = Document::open(path).unwrap();
    document.paste(insertion);
    document
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn encoding_mark_and_mixed_line_ends_are_kept() {
    let content = "ñ\r\nb\nc\rd";
    for encoding in [
        Encoding::Utf8 { bom: false },
        Encoding::Utf8 { bom: true },
        Encoding::Utf16 {
            big_endian: false,
            bom: true,
        },
        Encoding::Utf16 {
            big_endian: true,
            bom: false,
        },
        Encoding::Windows1252,
    ] {
        let (_folder, path) = file_with(encoding.encode(content).unwrap());
        edited(&path, "á").save(Overwrite::Ask).unwrap();
        assert_eq!(
            fs::read(&path).unwrap(),
            encoding.encode(&format!("á{content}")).unwrap()
        );
    }
}

#[test]
fn a_character_that_the_encoding_lacks_stops_the_save() {
    let (_folder, path) = file_with(b"a\xf1o");
    let mut document = edited(&path, "\n≤");
    let error = document.save(Overwrite::Ask).unwrap_err();
    assert_eq!(
        error.message().get(Lang::En),
        "`≤` (line 2) does not exist in Windows-1252, this file's encoding"
    );
    assert_eq!(fs::read(&path).unwrap(), b"a\xf1o");
    document.set_encoding(Encoding::default());
    document.save(Overwrite::Ask).unwrap();
    assert_eq!(read(&path), "\n≤año");
}

#[test]
fn modified_is_measured_from_the_last_save() {
    let (_folder, path) = file_with("");
    let mut document = Document::open(&path).unwrap();
    document.type_char('a');
    document.save(Overwrite::Ask).unwrap();
    document.type_char('b');
    let states = [(); 3].map(|()| (document.is_modified(), document.undo()).0);
    assert_eq!(states, [true, false, true]);
}

#[test]
fn a_file_changed_outside_is_not_overwritten_unasked() {
    let (_folder, path) = file_with("old");
    let mut document = edited(&path, "mine ");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    fs::write(&path, "new").unwrap();
    fs::File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    assert!(matches!(
        document.save(Overwrite::Ask),
        Err(SaveError::ChangedOutside(_))
    ));
    assert_eq!(
        (read(&path).as_str(), document.is_modified()),
        ("new", true)
    );
    document.save(Overwrite::Confirmed).unwrap();
    assert_eq!(
        (read(&path).as_str(), document.disk_state()),
        ("mine old", DiskState::Unchanged)
    );
}

#[test]
fn reloading_can_be_undone() {
    let (_folder, path) = file_with("old");
    let mut document = edited(&path, "mine ");
    fs::write(&path, "new").unwrap();
    document.reload().unwrap();
    assert_eq!(
        (text(&document).as_str(), document.is_modified()),
        ("new", false)
    );
    document.undo();
    assert_eq!(
        (text(&document).as_str(), document.is_modified()),
        ("mine old", true)
    );
}

#[test]
fn a_missing_file_opens_empty_and_one_that_appears_meanwhile_is_respected() {
    let (folder, path) = file_with("");
    let mut deleted = edited(&path, "a");
    fs::remove_file(&path).unwrap();
    let mut new = edited(&path, "b");
    assert_eq!(deleted.disk_state(), DiskState::Deleted);
    deleted.save(Overwrite::Ask).unwrap();
    assert!(matches!(
        new.save(Overwrite::Ask),
        Err(SaveError::ChangedOutside(_))
    ));
    assert_eq!(
        (read(&path).as_str(), fs::read_dir(&folder).unwrap().count()),
        ("a", 1)
    );
}

#[test]
fn save_as_asks_before_replacing_and_takes_the_name_only_on_success() {
    let (folder, path) = file_with("theirs");
    let mut document = document("");
    document.paste("mine");
    assert!(matches!(
        document.save(Overwrite::Ask),
        Err(SaveError::Unnamed)
    ));
    assert!(matches!(
        document.save_as(&path, Overwrite::Ask),
        Err(SaveError::Exists(_))
    ));
    let error = document
        .save_as(&folder.path().join("no/b.dd"), Overwrite::Ask)
        .unwrap_err();
    assert!(
        error
            .message()
            .get(Lang::Es)
            .ends_with("su carpeta no existe")
    );
    assert!(
        document
            .save_as(folder.path(), Overwrite::Confirmed)
            .is_err()
    );
    assert!(document.is_modified() && document.path().is_none());
    document
        .save_as(&folder.path().join("notes.md"), Overwrite::Ask)
        .unwrap();
    assert_eq!(
        (document.language(), document.is_modified()),
        (Language::Markdown, false)
    );
}

#[test]
fn what_is_not_a_source_file_is_refused_with_the_reason() {
    let reason = |path: &Path| {
        Document::open(path)
            .err()
            .unwrap()
            .reason()
            .get(Lang::En)
            .to_owned()
    };
    let (folder, path) = file_with(b"\x7fELF\0\0\0\x01\x02");
    assert_eq!(reason(&path), "it is a binary file, not text");
    assert_eq!(reason(folder.path()), "it is a folder, not a file");
    fs::File::create(&path)
        .unwrap()
        .set_len(MAX_FILE_BYTES as u64 + 1)
        .unwrap();
    assert_eq!(reason(&path), "it is larger than the limit of 16 MiB");
    assert!(platform::read_stream(std::io::repeat(b'a'), Path::new("-")).is_err());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn links_and_permissions_survive() {
        let (folder, path) = file_with("old");
        let (soft, hard) = (folder.path().join("soft.dd"), folder.path().join("hard.dd"));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o741)).unwrap();
        symlink("a.dd", &soft).unwrap();
        edited(&soft, "1").save(Overwrite::Ask).unwrap();
        fs::hard_link(&path, &hard).unwrap();
        let mut shorter = Document::open(&soft).unwrap();
        assert_eq!(text(&shorter), "1old");
        shorter.set_text("2");
        shorter.save(Overwrite::Ask).unwrap();
        assert!(soft.is_symlink() && shorter.is_at(&path));
        assert_eq!(
            (
                read(&hard).as_str(),
                fs::metadata(&path).unwrap().mode() & 0o777
            ),
            ("2", 0o741)
        );
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    }

    #[test]
    fn a_link_to_a_missing_file_makes_that_file_with_the_usual_permissions() {
        let (folder, usual) = file_with("");
        let (link, target) = (
            folder.path().join("link.dd"),
            folder.path().join("target.dd"),
        );
        symlink(&target, &link).unwrap();
        edited(&link, "new").save(Overwrite::Ask).unwrap();
        assert!(link.is_symlink());
        assert_eq!(read(&target), "new");
        assert_eq!(
            fs::metadata(&target).unwrap().mode(),
            fs::metadata(&usual).unwrap().mode()
        );
    }

    #[test]
    fn a_read_only_file_is_saved_only_by_someone_who_may_write_it() {
        let (_folder, path) = file_with("old");
        fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
        let may_write = fs::File::options().write(true).open(&path).is_ok();
        assert_eq!(
            edited(&path, "new ").save(Overwrite::Ask).is_ok(),
            may_write
        );
        assert_eq!(read(&path), if may_write { "new old" } else { "old" });
    }

    #[test]
    fn a_pipe_is_neither_read_nor_written() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe.dd");
        assert!(
            Command::new("mkfifo")
                .arg(&pipe)
                .status()
                .unwrap()
                .success()
        );
        let reason = Document::open(&pipe).err().unwrap().reason();
        assert_eq!(reason.get(Lang::En), "it is a device or a pipe, not a file");
        assert!(document("a").save_as(&pipe, Overwrite::Confirmed).is_err());
    }

    const CHILD_FILE: &str = "DDLANG_TEST_FILE";

    /// Runs the named test of this module again in a process of its own, where `CHILD_FILE` is set.
    fn child(test: &str, shell_setup: &str, path: &Path) -> Command {
        let mut command = Command::new("sh");
        command.arg("-c").arg(format!(
            "{shell_setup} exec \"$0\" --exact editor::saving::unix::{test}"
        ));
        command
            .arg(std::env::current_exe().unwrap())
            .env(CHILD_FILE, path)
            .stdout(Stdio::piped());
        command
    }

    #[test]
    fn a_full_disk_leaves_the_old_text() {
        if let Some(path) = std::env::var_os(CHILD_FILE) {
            let mut document = edited(Path::new(&path), &"x".repeat(100_000));
            assert!(matches!(
                document.save(Overwrite::Ask),
                Err(SaveError::File(_))
            ));
            return assert!(document.is_modified());
        }
        for links in [1, 2] {
            let (folder, path) = file_with("old");
            if links == 2 {
                fs::hard_link(&path, folder.path().join("hard.dd")).unwrap();
            }
            let output = child("a_full_disk_leaves_the_old_text", "ulimit -f 8;", &path)
                .output()
                .unwrap();
            assert!(
                String::from_utf8_lossy(&output.stdout).contains("1 passed"),
                "{output:?}"
            );
            assert_eq!(
                (read(&path).as_str(), fs::read_dir(&folder).unwrap().count()),
                ("old", links)
            );
        }
    }

    #[test]
    fn a_kill_while_saving_leaves_a_whole_text() {
        let texts = ["a".repeat(300_000), "b".repeat(200_000)];
        if let Some(path) = std::env::var_os(CHILD_FILE) {
            return texts
                .iter()
                .cycle()
                .take(5000)
                .for_each(|it| platform::save_file(path.as_ref(), it.as_bytes()).unwrap());
        }
        let (_folder, path) = file_with(&texts[0]);
        let mut saver = child("a_kill_while_saving_leaves_a_whole_text", "", &path)
            .spawn()
            .unwrap();
        // Each read sees what a kill at that moment would have left.
        let (mut last, mut changes) = (read(&path), 0);
        while changes < 10 && texts.contains(&last) && saver.try_wait().unwrap().is_none() {
            let now = read(&path);
            changes += usize::from(std::mem::replace(&mut last, now) != last);
        }
        saver.kill().unwrap();
        saver.wait().unwrap();
        assert!(changes > 0 && texts.contains(&last) && texts.contains(&read(&path)));
    }
}
