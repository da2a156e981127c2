use std::fs;
use std::path::{Path, PathBuf};

use ddlang::editor::{
    DiskState, Document, Language, Overwrite, SaveError, Storage, editing, typing,
};
use ddlang::platform::{self, Disk};
use ddlang::text::{Encoding, Lang, MAX_FILE_BYTES};
use tempfile::TempDir;

use super::text;

pub fn file_with(bytes: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dd");
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

/// A document with its file on the real disk.
pub struct OpenFile {
    pub document: Document,
    pub storage: Storage,
}

impl OpenFile {
    pub fn open(path: &Path) -> OpenFile {
        Storage::open(&Disk, path).unwrap().into()
    }

    pub fn unnamed(language: Language, text: &str) -> OpenFile {
        let mut document = Document::new("", language);
        editing::paste(&mut document, text);
        OpenFile {
            document,
            storage: Storage::default(),
        }
    }

    pub fn save(&mut self, overwrite: Overwrite) -> Result<(), SaveError> {
        self.storage.save(&Disk, &mut self.document, overwrite)
    }

    fn save_as(&mut self, path: &Path, overwrite: Overwrite) -> Result<(), SaveError> {
        self.storage
            .save_as(&Disk, &mut self.document, path, overwrite)
    }

    pub fn is_modified(&self) -> bool {
        self.storage.is_modified(&self.document)
    }
}

impl From<(Document, Storage)> for OpenFile {
    fn from((document, storage): (Document, Storage)) -> OpenFile {
        OpenFile { document, storage }
    }
}

pub fn edited(path: &Path, insertion: &str) -> OpenFile {
    let mut file = OpenFile::open(path);
    editing::paste(&mut file.document, insertion);
    file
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
    let mut file = edited(&path, "\n≤");
    let error = file.save(Overwrite::Ask).unwrap_err();
    assert_eq!(
        error.message().get(Lang::En),
        "`≤` (line 2) does not exist in Windows-1252, this file's encoding"
    );
    assert_eq!(fs::read(&path).unwrap(), b"a\xf1o");
    file.storage.switch_to_utf8();
    file.save(Overwrite::Ask).unwrap();
    assert_eq!(read(&path), "\n≤año");
}

#[test]
fn modified_is_measured_from_the_last_save() {
    let (_folder, path) = file_with("");
    let mut file = OpenFile::open(&path);
    typing::type_char(&mut file.document, 'a');
    file.save(Overwrite::Ask).unwrap();
    typing::type_char(&mut file.document, 'b');
    let states = [(); 3].map(|()| {
        let was_modified = file.is_modified();
        file.document.undo();
        was_modified
    });
    assert_eq!(states, [true, false, true]);
}

#[test]
fn a_file_changed_outside_is_not_overwritten_unasked() {
    let (_folder, path) = file_with("old");
    let mut file = edited(&path, "mine ");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    fs::write(&path, "new").unwrap();
    fs::File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    assert!(matches!(
        file.save(Overwrite::Ask),
        Err(SaveError::ChangedOutside(_))
    ));
    assert_eq!((read(&path).as_str(), file.is_modified()), ("new", true));
    file.save(Overwrite::Confirmed).unwrap();
    assert_eq!(
        (read(&path).as_str(), file.storage.disk_state(&Disk)),
        ("mine old", DiskState::Unchanged)
    );
}

#[test]
fn reloading_can_be_undone() {
    let (_folder, path) = file_with("old");
    let mut file = edited(&path, "mine ");
    fs::write(&path, "new").unwrap();
    file.storage.reload(&Disk, &mut file.document).unwrap();
    assert_eq!(
        (text(&file.document).as_str(), file.is_modified()),
        ("new", false)
    );
    file.document.undo();
    assert_eq!(
        (text(&file.document).as_str(), file.is_modified()),
        ("mine old", true)
    );
}

#[test]
fn a_missing_file_opens_empty_and_one_that_appears_meanwhile_is_respected() {
    let (folder, path) = file_with("");
    let mut deleted = edited(&path, "a");
    fs::remove_file(&path).unwrap();
    let mut new = edited(&path, "b");
    assert_eq!(deleted.storage.disk_state(&Disk), DiskState::Deleted);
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
    let mut file = OpenFile::unnamed(Language::Ddlang, "mine");
    assert!(matches!(file.save(Overwrite::Ask), Err(SaveError::Unnamed)));
    assert!(matches!(
        file.save_as(&path, Overwrite::Ask),
        Err(SaveError::Exists(_))
    ));
    let error = file
        .save_as(&folder.path().join("no/b.dd"), Overwrite::Ask)
        .unwrap_err();
    assert!(
        error
            .message()
            .get(Lang::Es)
            .ends_with("su carpeta no existe")
    );
    assert!(file.save_as(folder.path(), Overwrite::Confirmed).is_err());
    assert!(file.is_modified() && file.storage.path().is_none());
    file.save_as(&folder.path().join("notes.md"), Overwrite::Ask)
        .unwrap();
    assert_eq!(
        (file.document.language(), file.is_modified()),
        (Language::Markdown, false)
    );
}

#[test]
fn what_is_not_a_source_file_is_refused_with_the_reason() {
    let reason = |path: &Path| {
        Storage::open(&Disk, path)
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
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn links_and_permissions_survive() {
        let (folder, path) = file_with("old");
        let soft = folder.path().join("soft.dd");
        let hard = folder.path().join("hard.dd");
        fs::set_permissions(&path, fs::Permissions::from_mode(0o741)).unwrap();
        symlink("a.dd", &soft).unwrap();
        edited(&soft, "1").save(Overwrite::Ask).unwrap();
        fs::hard_link(&path, &hard).unwrap();
        let mut shorter = OpenFile::open(&soft);
        assert_eq!(text(&shorter.document), "1old");
        editing::set_text(&mut shorter.document, "2");
        shorter.save(Overwrite::Ask).unwrap();
        assert!(soft.is_symlink() && shorter.storage.is_at(&Disk, &path));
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
    fn extended_attributes_survive() {
        let (_folder, path) = file_with("old");
        // Some disks have no such attributes, and then there is none before or after.
        let _ = xattr::set(&path, "user.course", b"algo2");
        let before = xattr::get(&path, "user.course").ok();
        platform::save_file(&path, b"new").unwrap();
        assert_eq!(xattr::get(&path, "user.course").ok(), before);
    }

    #[test]
    fn saving_removes_only_what_a_killed_save_left() {
        let (folder, path) = file_with("old");
        let leave = |name: &str, modified: SystemTime| {
            let left = folder.path().join(name);
            fs::File::create(&left)
                .unwrap()
                .set_modified(modified)
                .unwrap();
            left
        };
        let left = [
            leave(".ddlang-old.saving", SystemTime::UNIX_EPOCH),
            leave(".ddlang-now.saving", SystemTime::now()),
            leave(".ddlang-old.backup", SystemTime::UNIX_EPOCH),
            leave("mine.saving", SystemTime::UNIX_EPOCH),
        ];
        platform::save_file(&path, b"new").unwrap();
        assert_eq!(left.map(|left| left.exists()), [false, true, true, true]);
    }

    #[test]
    fn a_link_to_a_missing_file_makes_that_file_with_the_usual_permissions() {
        let (folder, usual) = file_with("");
        let link = folder.path().join("link.dd");
        let target = folder.path().join("target.dd");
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
        let reason = Storage::open(&Disk, &pipe).err().unwrap().reason();
        assert_eq!(reason.get(Lang::En), "it is a device or a pipe, not a file");
        assert!(
            OpenFile::unnamed(Language::Ddlang, "a")
                .save_as(&pipe, Overwrite::Confirmed)
                .is_err()
        );
    }

    const CHILD_FILE: &str = "DDLANG_TEST_FILE";

    /// Runs a test of this module again in a process of its own, where `CHILD_FILE` is set.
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
            let mut file = edited(Path::new(&path), &"x".repeat(100_000));
            assert!(matches!(file.save(Overwrite::Ask), Err(SaveError::File(_))));
            assert!(file.is_modified());
            return;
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
            for text in texts.iter().cycle().take(5000) {
                platform::save_file(path.as_ref(), text.as_bytes()).unwrap();
            }
            return;
        }
        let (_folder, path) = file_with(&texts[0]);
        let mut saver = child("a_kill_while_saving_leaves_a_whole_text", "", &path)
            .spawn()
            .unwrap();
        // Each read sees what a kill at that moment would have left.
        let mut last = read(&path);
        let mut changes = 0;
        while changes < 10 && texts.contains(&last) && saver.try_wait().unwrap().is_none() {
            let now = read(&path);
            changes += usize::from(std::mem::replace(&mut last, now) != last);
        }
        saver.kill().unwrap();
        saver.wait().unwrap();
        assert!(changes > 0 && texts.contains(&last) && texts.contains(&read(&path)));
    }
}
