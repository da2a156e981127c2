//! Compares each `implement` block with its `spec`.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::collect::aliases;
use super::namespace::{Home, Space};
use super::{Definition, RoutineId, Ty, TypeDefId, TypeKind, Types};
use crate::syntax::ast::{Call, Section, SectionKind};

/// The first way in which a routine departs from its specification.
#[derive(Clone, Copy, Debug)]
pub(super) enum Departure {
    Kind,
    Count,
    Mode(usize),
    Parameter(usize),
    Result,
}

/// The type that the spec's headers mention, and the one that the implementation means by its name.
type Renaming = Option<(TypeDefId, TypeDefId)>;

impl Checker {
    /// Gives, for each routine that implements an operation, the header that specifies it.
    pub(super) fn check_implementations(&mut self) -> FxHashMap<RoutineId, RoutineId> {
        let mut members: FxHashMap<(crate::text::FileId, usize), Vec<RoutineId>> =
            FxHashMap::default();
        for routine in self.program.routine_ids() {
            if let Some(section) = self
                .program
                .declaration(routine)
                .and_then(|decl| decl.section)
            {
                members
                    .entry((self.program[routine].span.file, section))
                    .or_default()
                    .push(routine);
            }
        }
        let members_of = |home: Home| {
            home.section
                .and_then(|(index, _)| members.get(&(home.file, index)))
        };
        let mut sections: Vec<(Home, Section)> = Vec::new();
        for file in &self.program.files {
            let placed = |(index, section): (usize, &Section)| {
                (
                    self.program.home_of(section.span, Some(index)),
                    section.clone(),
                )
            };
            sections.extend(file.sections.iter().enumerate().map(placed));
        }
        let mut specified = FxHashMap::default();
        for (home, section) in sections
            .iter()
            .filter(|(_, section)| section.kind == SectionKind::Implement)
        {
            let specs = sections.iter().filter(|(spec_home, spec)| {
                let is_reachable = spec_home.file == home.file || !home.file.is_library();
                spec.kind == SectionKind::Spec
                    && is_reachable
                    && spec.name.text.eq_ignore_ascii_case(&section.name.text)
            });
            let nearest = specs.min_by_key(|(spec_home, spec)| {
                let is_below = spec.span.start > section.span.start;
                (
                    spec_home.file != home.file,
                    spec_home.file.is_library(),
                    is_below,
                    spec.span.start.abs_diff(section.span.start),
                )
            });
            if let Some((spec_home, spec)) = nearest {
                let renaming = self.renaming((*spec_home, spec), (*home, section));
                let (operations, routines) = (members_of(*spec_home), members_of(*home));
                let pair = Comparison {
                    spec,
                    section,
                    renaming,
                    operations: operations.map_or(&[], Vec::as_slice),
                    routines: routines.map_or(&[], Vec::as_slice),
                };
                self.compare(&pair, &mut specified);
            }
        }
        specified
    }

    fn renaming(&self, spec: (Home, &Section), implementation: (Home, &Section)) -> Renaming {
        let type_of = |(home, section): (Home, &Section)| match self.program.names.nearest(
            Space::Types,
            &section.name.text,
            home,
        )? {
            Definition::Type(def) => Some(def),
            _ => None,
        };
        type_of(spec).zip(type_of(implementation))
    }

    fn compare(&mut self, pair: &Comparison, specified: &mut FxHashMap<RoutineId, RoutineId>) {
        let is_librarys = pair.spec.span.file.is_library();
        let implements = |program: &super::Program, routine: RoutineId, operation: RoutineId| {
            let (name, wanted) = (&program[routine].name, &program[operation].name);
            name == wanted || (is_librarys && aliases(&pair.spec.name.text, wanted).contains(name))
        };
        for &routine in pair
            .routines
            .iter()
            .filter(|&&routine| !self.has_damaged_header(routine))
            .collect::<Vec<_>>()
        {
            let named = pair
                .operations
                .iter()
                .copied()
                .filter(|&operation| implements(&self.program, routine, operation));
            let named: Vec<RoutineId> = named.collect();
            let departures: Vec<(RoutineId, Option<Departure>)> = named
                .into_iter()
                .map(|operation| (operation, self.departure(routine, operation, pair.renaming)))
                .collect();
            match departures
                .iter()
                .find(|(_, departure)| departure.is_none())
                .or(departures.first())
            {
                Some(&(operation, Some(departure))) => {
                    self.report_spec_mismatch(routine, operation, departure)
                }
                // The library's contracts are written for the library's own operations.
                Some(&(operation, None)) if is_librarys == pair.section.span.file.is_library() => {
                    specified.insert(routine, operation);
                }
                _ => {}
            }
        }
        // In notes, an implementation often goes on in the fences that follow.
        let is_loose = |id: &RoutineId| {
            self.headers
                .get(id)
                .is_some_and(|scope| scope.home.fence.is_some() && scope.home.section.is_none())
        };
        let written: Vec<RoutineId> = self
            .program
            .routine_ids()
            .filter(is_loose)
            .chain(pair.routines.iter().copied())
            .collect();
        let mut missing: Vec<RoutineId> = pair.operations.to_vec();
        // A counter answers to the containers' names only so that it can be used like one.
        let is_counter = is_librarys && pair.spec.name.text == "Counter";
        missing.retain(|&operation| {
            let is_optional = is_counter
                && ["empty", "is_empty", "copy"].contains(&&*self.program[operation].name);
            !is_optional
                && !self.skipped_names.contains(&self.program[operation].name)
                && !written
                    .iter()
                    .any(|&routine| implements(&self.program, routine, operation))
        });
        missing.dedup_by_key(|operation| self.program[*operation].name.clone());
        if !missing.is_empty() {
            self.report_missing_operations(pair.section, &missing);
        }
    }

    fn departure(
        &mut self,
        routine: RoutineId,
        operation: RoutineId,
        renaming: Renaming,
    ) -> Option<Departure> {
        let (own, wanted) = (
            self.program[routine].clone(),
            self.program[operation].clone(),
        );
        if self.has_damaged_header(operation) {
            return None;
        } else if own.kind != wanted.kind {
            return Some(Departure::Kind);
        } else if own.parameters.len() != wanted.parameters.len() {
            return Some(Departure::Count);
        }
        let callee = self.program.declaration(routine)?.name.clone();
        let checkpoint = self.checkpoint();
        let instance = self.instantiate(
            operation,
            &Call {
                callee,
                arguments: Vec::new(),
            },
            &[],
        );
        let must_be_generic =
            renaming.is_some_and(|(_, to)| !self.program[to].parameters.is_empty());
        let differs = |checker: &mut Checker, specified: Ty, variable: super::VarId| {
            let specified = checker.rename(specified, renaming);
            checker
                .unify(specified, checker.program[variable].ty, own.span)
                .is_err()
                || (must_be_generic && checker.is_specialised(&instance.types))
        };
        let in_parameters = (0..own.parameters.len()).find_map(|nth| {
            if differs(self, instance.parameters[nth], own.parameters[nth]) {
                return Some(Departure::Parameter(nth));
            }
            (self.mode_of(own.parameters[nth]) != self.mode_of(wanted.parameters[nth]))
                .then_some(Departure::Mode(nth))
        });
        let departure = in_parameters
            .or_else(|| differs(self, instance.result?, own.result?).then_some(Departure::Result));
        self.roll_back(checkpoint);
        departure
    }

    /// Whether one of a header's type variables has been taken for a particular type.
    fn is_specialised(&mut self, variables: &[Ty]) -> bool {
        variables.iter().any(|&ty| {
            !matches!(
                self.kind(ty),
                TypeKind::Param(_) | TypeKind::Infer(_) | TypeKind::Error
            )
        })
    }

    fn rename(&mut self, ty: Ty, renaming: Renaming) -> Ty {
        let Some((from, to)) = renaming.filter(|(from, to)| from != to) else {
            return ty;
        };
        let parameters = self.program[to].parameters.len();
        let mut found = Vec::new();
        let mut find = |types: &mut Types, part: Ty| match types.written_kind(part) {
            TypeKind::Named { def, arguments } | TypeKind::Synonym { def, arguments, .. }
                if *def == from =>
            {
                found.push((part, arguments.clone()));
                Some(part)
            }
            _ => None,
        };
        self.program
            .types
            .rewrite(ty, &mut find, &mut |_, bound| bound);
        let renamed = |(part, arguments): (Ty, Box<[Ty]>)| {
            // A spec of `List of T` may be implemented for one element type only.
            (
                part,
                if parameters <= arguments.len() {
                    self.apply(to, &arguments[..parameters])
                } else {
                    Ty::ERROR
                },
            )
        };
        let renamed: FxHashMap<Ty, Ty> = found.into_iter().map(renamed).collect();
        self.program.types.rewrite(
            ty,
            &mut |_, part| renamed.get(&part).copied(),
            &mut |_, bound| bound,
        )
    }
}

struct Comparison<'c> {
    spec: &'c Section,
    section: &'c Section,
    renaming: Renaming,
    operations: &'c [RoutineId],
    routines: &'c [RoutineId],
}
