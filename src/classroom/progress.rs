//! What a student has solved in practice, as it is stored from one day to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Progress {
    version: u32,
    /// By the key of a lesson, or the absolute path of an `assignment.toml`.
    assignments: BTreeMap<String, Record>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The student's file.
    pub file: Option<PathBuf>,
    /// The names of the exercises that have ever earned full points.
    pub solved: BTreeSet<String>,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress {
            version: FORMAT_VERSION,
            assignments: BTreeMap::new(),
        }
    }
}

impl Progress {
    /// The name of the store, in the state folder.
    pub const FILE: &str = "practice.json";

    /// `None` if a later ddlang wrote the store, which then must not be overwritten. A missing or
    /// damaged store is an empty one.
    pub fn parse(json: &[u8]) -> Option<Progress> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        if serde_json::from_slice(json).is_ok_and(|header: Header| header.version > FORMAT_VERSION)
        {
            return None;
        }
        Some(serde_json::from_slice(json).unwrap_or_default())
    }

    /// Fails for a path that is not Unicode.
    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        serde_json::to_vec_pretty(self)
    }

    pub fn record(&self, key: &str) -> Record {
        self.assignments.get(key).cloned().unwrap_or_default()
    }

    pub fn record_mut(&mut self, key: &str) -> &mut Record {
        self.assignments.entry(key.to_owned()).or_default()
    }
}
