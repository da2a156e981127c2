//! Stands in for the library in a check that leaves it out, and notes whether it was missed.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Container;
use super::collect::aliases;
use super::namespace::Space;
use crate::library;

#[derive(Debug)]
pub(super) struct AbsentLibrary {
    routines: FxHashSet<SmolStr>,
    is_missed: AtomicBool,
}

impl AbsentLibrary {
    pub fn new() -> AbsentLibrary {
        let mut routines = FxHashSet::default();
        for (container, operation) in library::operations() {
            routines.insert(operation.into());
            routines.extend(aliases(container, operation));
        }
        AbsentLibrary { routines, is_missed: AtomicBool::new(false) }
    }

    pub fn note_lookup(&self, space: Space, name: &str) {
        let is_librarys = match space {
            // An `implement` block finds its `spec` in any case of letters.
            Space::Types => Container::ALL.iter().any(|container| container.name().eq_ignore_ascii_case(name)),
            Space::Routines => self.routines.contains(name),
            Space::Values => false,
        };
        if is_librarys {
            self.is_missed.store(true, Ordering::Relaxed);
        }
    }

    pub fn note_listing(&self, space: Space) {
        if space != Space::Values {
            self.is_missed.store(true, Ordering::Relaxed);
        }
    }

    /// Whether any answer might have been different with the library.
    pub fn is_missed(&self) -> bool {
        self.is_missed.load(Ordering::Relaxed)
    }
}
