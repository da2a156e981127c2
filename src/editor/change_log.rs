//! The latest changes to a text, by which a late result of background work finds its place.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::{Bias, Change};

/// A result that is more changes late than this is dropped.
const MAX_CHANGES: usize = 512;

/// A version grows with every change, an undo included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Version(usize);

#[derive(Default)]
pub struct ChangeLog {
    version: Version,
    recent: VecDeque<Arc<Change>>,
}

impl ChangeLog {
    pub fn version(&self) -> Version {
        self.version
    }

    /// The changes made since `version`, unless that is too old.
    pub fn since(&self, version: Version) -> Option<impl Iterator<Item = &Change>> {
        let missed = self.version.0.checked_sub(version.0)?;
        let first = self.recent.len().checked_sub(missed)?;
        Some(self.recent.range(first..).map(Arc::as_ref))
    }

    /// The present place of an offset of `version`, unless that is too old.
    pub fn map_offset(&self, version: Version, offset: usize) -> Option<usize> {
        let changes = self.since(version)?;
        Some(changes.fold(offset, |offset, change| change.map(offset, Bias::After)))
    }

    pub fn map_range(&self, version: Version, range: Range<usize>) -> Option<Range<usize>> {
        Some(self.map_offset(version, range.start)?..self.map_offset(version, range.end)?)
    }

    pub(super) fn push(&mut self, change: Arc<Change>) {
        if self.recent.len() == MAX_CHANGES {
            self.recent.pop_front();
        }
        self.recent.push_back(change);
        self.version.0 += 1;
    }
}
