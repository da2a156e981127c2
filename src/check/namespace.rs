//! The global names, and the order in which a use looks for its declaration.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Builtin, Callee, Definition, Program, TypeDefId};
use crate::syntax::ast::{Section, SectionKind};
use crate::text::{FileId, Span};

/// The file, block and fence in which a declaration or a use stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Home {
    pub file: FileId,
    pub section: Option<(usize, SectionKind)>,
    /// The index of the Markdown fence, in notes.
    pub fence: Option<usize>,
}

impl Home {
    pub fn is_spec(self) -> bool {
        matches!(self.section, Some((_, SectionKind::Spec)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Types,
    Routines,
    /// Constants, and the constants of enumerations.
    Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Visibility {
    Public,
    /// A second spelling of a library name, which completion does not offer.
    Alias,
    /// A second spelling of one of the user's operations, or an implicit one. It is tried last.
    LastResort,
    /// An operation of a spec that restates the library's. The library's own is tried first, since
    /// that one can run.
    Restated,
    /// A definition by cases, which gives way to a `fun` of its name.
    Definition,
    /// A definition among the prose of notes, which hides nothing that code could mean.
    Formula,
    /// A helper of one library file.
    Private,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub definition: Definition,
    pub home: Home,
    pub visibility: Visibility,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Namespace {
    spaces: [FxHashMap<SmolStr, SmallVec<[Entry; 1]>>; 3],
}

impl Entry {
    pub fn new(definition: Definition, home: Home, visibility: Visibility) -> Entry {
        Entry {
            definition,
            home,
            visibility,
        }
    }

    pub fn is_definition(&self) -> bool {
        matches!(
            self.visibility,
            Visibility::Definition | Visibility::Formula
        )
    }

    fn is_alias(&self) -> bool {
        matches!(self.visibility, Visibility::Alias | Visibility::LastResort)
    }
}

pub(super) type Candidates = SmallVec<[Definition; 4]>;

impl Namespace {
    pub fn add(&mut self, space: Space, name: SmolStr, entry: Entry) {
        self.spaces[space as usize]
            .entry(name)
            .or_default()
            .push(entry);
    }

    pub fn entries(&self, space: Space, name: &str) -> &[Entry] {
        self.spaces[space as usize]
            .get(name)
            .map_or(&[], SmallVec::as_slice)
    }

    /// Everything that `name` may mean at `from`, nearest first.
    pub fn candidates(&self, space: Space, name: &str, from: Home) -> Candidates {
        let mut found: SmallVec<[(Distance, &Entry); 4]> = self
            .entries(space, name)
            .iter()
            .filter_map(|entry| Some((distance(entry, from)?, entry)))
            .collect();
        found.sort_by_key(|&(distance, _)| distance);
        // In notes, a later attempt replaces an earlier one rather than overloading it.
        let mut routines = 0;
        let mut definitions = 0;
        found.retain(|(_, entry)| {
            let is_attempt = entry.home.fence.is_some() && entry.home.section.is_none();
            let attempts = if entry.is_definition() {
                &mut definitions
            } else {
                &mut routines
            };
            *attempts += usize::from(is_attempt);
            !is_attempt || *attempts == 1
        });
        found.sort_by_key(|(distance, entry)| match entry.visibility {
            Visibility::Definition => (distance.tier.max(Tier::Specified), true),
            Visibility::Formula => (Tier::LastResort, true),
            _ => (distance.tier, false),
        });
        found
            .into_iter()
            .map(|(_, entry)| entry.definition)
            .collect()
    }

    pub fn nearest(&self, space: Space, name: &str, from: Home) -> Option<Definition> {
        let reachable = self
            .entries(space, name)
            .iter()
            .filter_map(|entry| Some((distance(entry, from)?, entry)));
        reachable
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, entry)| entry.definition)
    }

    /// The names that can be written at `from`, the user's before the library's.
    pub fn visible(&self, space: Space, from: Home, with_aliases: bool) -> Vec<&SmolStr> {
        let nearest = |entries: &[Entry]| {
            let offered = entries
                .iter()
                .filter(|entry| with_aliases || !entry.is_alias());
            offered.filter_map(|entry| distance(entry, from)).min()
        };
        let names = self.spaces[space as usize].iter();
        let mut names: Vec<(Distance, &SmolStr)> = names
            .filter_map(|(name, entries)| Some((nearest(entries)?, name)))
            .collect();
        names.sort_unstable();
        names.into_iter().map(|(_, name)| name).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    OwnBlock,
    OwnFile,
    /// A teacher's tests get the real `assert` whatever a submission declares.
    Protected,
    MainFile,
    OtherFile,
    Specified,
    Builtin,
    Library,
    LastResort,
}

/// How far a declaration is from a use. In notes, every fence above comes before any below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    tier: Tier,
    is_below: bool,
    fences: usize,
}

fn distance(entry: &Entry, from: Home) -> Option<Distance> {
    let home = entry.home;
    let tier = match entry.definition {
        Definition::Builtin(Builtin::Assert | Builtin::ExpectError) if from.file.is_with() => {
            Tier::Protected
        }
        Definition::Builtin(_) => Tier::Builtin,
        _ if home.file.is_library() && home.file == from.file => Tier::OwnBlock,
        _ if entry.visibility == Visibility::Private => return None,
        _ if from.file.is_library() && !home.file.is_library() => return None,
        _ if matches!(
            entry.visibility,
            Visibility::LastResort | Visibility::Restated
        ) =>
        {
            Tier::LastResort
        }
        _ if home.file.is_library() => Tier::Library,
        _ if home.is_spec() && home != from => Tier::Specified,
        _ if home == from => Tier::OwnBlock,
        _ if home.file == from.file => Tier::OwnFile,
        _ if home.file == FileId::MAIN => Tier::MainFile,
        _ => Tier::OtherFile,
    };
    let from_fence = match from.fence {
        Some(fence) if home.file == from.file => fence,
        _ => usize::MAX,
    };
    Some(Distance {
        tier,
        is_below: home.fence.is_some_and(|fence| fence > from_fence),
        fences: home.fence.map_or(0, |fence| fence.abs_diff(from_fence)),
    })
}

impl Program {
    pub(super) fn home_of(&self, span: Span, section: Option<usize>) -> Home {
        let Some(file) = self.file(span.file) else {
            return Home {
                file: span.file,
                ..Home::default()
            };
        };
        let fences_before = file
            .fences
            .partition_point(|fence| fence.start <= span.start);
        let section = section.and_then(|index| Some((index, file.sections.get(index)?.kind)));
        Home {
            file: span.file,
            section,
            fence: fences_before.checked_sub(1),
        }
    }

    pub(super) fn home_at(&self, at: Span) -> Home {
        let sections = self.file(at.file).map_or(&[][..], |file| &file.sections);
        let section = sections
            .iter()
            .rposition(|section| section.span.touches(at.start));
        self.home_of(at, section)
    }

    /// The `spec` or `implement` block that `home` is in.
    pub(super) fn section(&self, home: Home) -> Option<&Section> {
        let (index, _) = home.section?;
        self.file(home.file)?.sections.get(index)
    }

    /// The global names that can be written at `at`, each with its nearest definition. The
    /// library's affixed spellings are left out.
    pub fn visible_globals(&self, at: Span) -> Vec<(SmolStr, Definition)> {
        let home = self.home_at(at);
        let mut globals = Vec::new();
        for space in [Space::Values, Space::Routines, Space::Types] {
            for name in self.names.visible(space, home, false) {
                if let Some(definition) = self.names.nearest(space, name, home) {
                    globals.push((name.clone(), definition));
                }
            }
        }
        globals
    }

    /// The type that `name` means at `from`.
    pub(super) fn type_named(&self, name: &str, from: Home) -> Option<TypeDefId> {
        match self.names.nearest(Space::Types, name, from)? {
            Definition::Type(def) => Some(def),
            _ => None,
        }
    }

    /// Every routine that a call to `name` written at `at` may mean, nearest first.
    pub fn callees_named(&self, name: &str, at: Span) -> Vec<Callee> {
        self.callees(name, self.home_at(at)).into_vec()
    }

    pub(super) fn callees(&self, name: &str, from: Home) -> SmallVec<[Callee; 4]> {
        let as_callee = |definition: Definition| match definition {
            Definition::Routine(routine) => Some(Callee::Routine(routine)),
            Definition::Builtin(builtin) => Some(Callee::Builtin(builtin)),
            _ => None,
        };
        self.names
            .candidates(Space::Routines, name, from)
            .into_iter()
            .filter_map(as_callee)
            .collect()
    }
}
