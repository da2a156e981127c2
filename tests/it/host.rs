//! A host for the IDE and for recovery, with a clock that tests can move and files in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use ddlang::platform::{FileError, FileInfo, FileProblem, Files, FolderEntry, Host, Lock};

pub struct TestHost {
    files: Arc<dyn Files>,
    skipped: Mutex<Duration>,
    clipboard: Mutex<String>,
    wakes: Sender<()>,
}

impl TestHost {
    /// The receiver hears of each call to [`Host::wake`].
    pub fn new(files: Arc<dyn Files>) -> (Arc<TestHost>, Receiver<()>) {
        let (wakes, receiver) = mpsc::channel();
        let host = TestHost {
            files,
            skipped: Mutex::default(),
            clipboard: Mutex::default(),
            wakes,
        };
        (Arc::new(host), receiver)
    }

    /// Moves the clock ahead without waiting.
    pub fn skip(&self, time: Duration) {
        *self.skipped.lock().unwrap() += time;
    }
}

impl Host for TestHost {
    fn files(&self) -> &dyn Files {
        self.files.as_ref()
    }

    fn now(&self) -> Instant {
        Instant::now() + *self.skipped.lock().unwrap()
    }

    fn copy(&self, text: &str) {
        text.clone_into(&mut self.clipboard.lock().unwrap());
    }

    fn paste(&self) -> String {
        self.clipboard.lock().unwrap().clone()
    }

    fn wake(&self) {
        // A job may outlive its test.
        let _ = self.wakes.send(());
    }
}

#[derive(Clone)]
enum Node {
    File(Vec<u8>),
    Folder,
}

/// Files that exist nowhere else, so an IDE that went round its host would not find them.
#[derive(Default)]
pub struct MemoryFiles {
    nodes: Mutex<BTreeMap<PathBuf, Node>>,
    locked: Arc<Mutex<BTreeSet<PathBuf>>>,
}

impl MemoryFiles {
    fn node(&self, path: &Path) -> Option<Node> {
        self.nodes.lock().unwrap().get(path).cloned()
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> Result<Vec<u8>, FileError> {
        self.read_state(path)
            .map_err(|error| FileError::reading(path, error))
    }

    fn read_state(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.node(path) {
            Some(Node::File(bytes)) => Ok(bytes),
            Some(Node::Folder) => Err(ErrorKind::IsADirectory.into()),
            None => Err(ErrorKind::NotFound.into()),
        }
    }

    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        if matches!(self.node(path), Some(Node::Folder)) {
            return Err(FileError::writing(path, FileProblem::Folder));
        }
        if !matches!(
            path.parent().and_then(|folder| self.node(folder)),
            Some(Node::Folder)
        ) {
            return Err(FileError::writing(
                path,
                io::Error::from(ErrorKind::NotFound),
            ));
        }
        self.nodes
            .lock()
            .unwrap()
            .insert(path.to_owned(), Node::File(bytes.to_vec()));
        Ok(())
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        let mut nodes = self.nodes.lock().unwrap();
        for folder in path.ancestors() {
            nodes.entry(folder.to_owned()).or_insert(Node::Folder);
        }
        Ok(())
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.nodes
            .lock()
            .unwrap()
            .retain(|other, _| !other.starts_with(path));
        Ok(())
    }

    fn list(&self, folder: &Path) -> Vec<FolderEntry> {
        let nodes = self.nodes.lock().unwrap();
        nodes
            .iter()
            .filter(|(path, _)| path.parent() == Some(folder))
            .map(|(path, node)| FolderEntry {
                path: path.clone(),
                is_folder: matches!(node, Node::Folder),
            })
            .collect()
    }

    fn info(&self, path: &Path) -> Option<FileInfo> {
        Some(FileInfo {
            is_regular: matches!(self.node(path)?, Node::File(_)),
            modified: None,
        })
    }

    fn resolve(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn lock(&self, path: &Path) -> io::Result<Lock> {
        if !self.locked.lock().unwrap().insert(path.to_owned()) {
            return Err(ErrorKind::WouldBlock.into());
        }
        Ok(Box::new(MemoryLock {
            locked: Arc::clone(&self.locked),
            path: path.to_owned(),
        }))
    }
}

struct MemoryLock {
    locked: Arc<Mutex<BTreeSet<PathBuf>>>,
    path: PathBuf,
}

impl Drop for MemoryLock {
    fn drop(&mut self) {
        self.locked.lock().unwrap().remove(&self.path);
    }
}
