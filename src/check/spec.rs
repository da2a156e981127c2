//! Compares each `implement` block with its `spec`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::collect::aliases;
use super::instance::Instance;
use super::namespace::Home;
use super::{Container, RoutineId, Ty, TypeDefId, TypeKind, Types, VarId, Variable};
use crate::syntax::ast::Section;
use crate::text::FileId;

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
#[derive(Clone, Copy)]
struct Renaming {
    from: TypeDefId,
    to: TypeDefId,
}

/// A `spec` or `implement` block, with its routines.
struct AbstractBlock {
    home: Home,
    section: Section,
    routines: Vec<RoutineId>,
}

impl AbstractBlock {
    /// The spec that this implementation answers to: the closest above it, else the library's.
    fn nearest_spec<'b>(&self, blocks: &'b [AbstractBlock]) -> Option<&'b AbstractBlock> {
        let start = self.section.span.start;
        let specs = blocks.iter().filter(|spec| {
            let is_reachable = if spec.home.file.is_library() {
                spec.home.file == self.home.file
                    || Container::specified_by_course(&spec.section.name.text).is_some()
            } else {
                !self.home.file.is_library()
            };
            spec.home.is_spec()
                && is_reachable
                && spec
                    .section
                    .name
                    .text
                    .eq_ignore_ascii_case(&self.section.name.text)
        });
        specs.min_by_key(|spec| {
            let is_elsewhere = spec.home.file != self.home.file;
            let is_below = spec.section.span.start > start;
            let distance = spec.section.span.start.abs_diff(start);
            (
                is_elsewhere,
                spec.home.file.is_library(),
                is_below,
                distance,
            )
        })
    }
}

impl Checker {
    /// Gives, for each routine that implements an operation, the header that specifies it.
    pub fn check_implementations(&mut self) -> FxHashMap<RoutineId, RoutineId> {
        let blocks = self.abstract_blocks();
        let mut specified = FxHashMap::default();
        for implementation in blocks.iter().filter(|block| !block.home.is_spec()) {
            if let Some(spec) = implementation.nearest_spec(&blocks) {
                self.compare_headers(spec, implementation, &mut specified);
                self.require_every_operation(spec, implementation);
            }
        }
        specified
    }

    fn abstract_blocks(&self) -> Vec<AbstractBlock> {
        let mut members: FxHashMap<(FileId, usize), Vec<RoutineId>> = FxHashMap::default();
        for routine in self.program.routine_ids() {
            if let Some(decl) = self.program.declaration(routine)
                && let Some(section) = decl.section
            {
                members
                    .entry((decl.span.file, section))
                    .or_default()
                    .push(routine);
            }
        }
        let mut blocks = Vec::new();
        for file in &self.program.files {
            for (index, section) in file.sections.iter().enumerate() {
                blocks.push(AbstractBlock {
                    home: self.program.home_of(section.span, Some(index)),
                    section: section.clone(),
                    routines: members.remove(&(file.source.id, index)).unwrap_or_default(),
                });
            }
        }
        blocks
    }

    fn renaming(&self, spec: &AbstractBlock, implementation: &AbstractBlock) -> Option<Renaming> {
        let type_of = |block: &AbstractBlock| {
            self.program
                .type_named(&block.section.name.text, block.home)
        };
        Some(Renaming {
            from: type_of(spec)?,
            to: type_of(implementation)?,
        })
    }

    /// Whether `routine` is named like an operation of `spec`.
    fn implements(&self, routine: RoutineId, operation: RoutineId, spec: &AbstractBlock) -> bool {
        let name = &self.program[routine].name;
        let specified = &self.program[operation].name;
        name == specified
            || (spec.home.file.is_library()
                && aliases(&spec.section.name.text, specified).contains(name))
    }

    fn compare_headers(
        &mut self,
        spec: &AbstractBlock,
        implementation: &AbstractBlock,
        specified: &mut FxHashMap<RoutineId, RoutineId>,
    ) {
        let renaming = self.renaming(spec, implementation);
        // The library's contracts are written for the library's own operations.
        let inherits_contracts =
            spec.home.file.is_library() == implementation.home.file.is_library();
        for &routine in &implementation.routines {
            if self.has_damaged_header(routine) {
                continue;
            }
            let mut departures = Vec::new();
            for &operation in &spec.routines {
                if self.implements(routine, operation, spec) {
                    departures.push((operation, self.departure(routine, operation, renaming)));
                }
            }
            let matching = departures.iter().find(|(_, departure)| departure.is_none());
            match matching.or(departures.first()) {
                Some(&(operation, Some(departure))) => {
                    self.report_spec_mismatch(routine, operation, departure)
                }
                Some(&(operation, None)) if inherits_contracts => {
                    specified.insert(routine, operation);
                }
                _ => {}
            }
        }
    }

    fn require_every_operation(&mut self, spec: &AbstractBlock, implementation: &AbstractBlock) {
        // In notes, an implementation often goes on in the fences that follow.
        let is_loose = |id: &RoutineId| {
            self.headers
                .get(id)
                .is_some_and(|scope| scope.home.fence.is_some() && scope.home.section.is_none())
        };
        let mut written: Vec<RoutineId> = self.program.routine_ids().filter(is_loose).collect();
        written.extend(&implementation.routines);
        // A counter answers to the containers' names only so that it can be used like one.
        let is_counter = spec.home.file.is_library() && spec.section.name.text == "Counter";
        let mut missing = spec.routines.clone();
        missing.retain(|&operation| {
            let name = &self.program[operation].name;
            let is_optional = is_counter && ["empty", "is_empty", "copy"].contains(&name.as_str());
            let is_written = written
                .iter()
                .any(|&routine| self.implements(routine, operation, spec));
            !is_optional && !is_written && !self.skipped_names.contains(name)
        });
        let mut names = FxHashSet::default();
        missing.retain(|&operation| names.insert(&self.program[operation].name));
        if !missing.is_empty() {
            self.report_missing_operations(&implementation.section, &missing);
            let block = implementation.section.span;
            self.program.missing_operations.insert(block, missing);
        }
    }

    fn departure(
        &mut self,
        routine: RoutineId,
        operation: RoutineId,
        renaming: Option<Renaming>,
    ) -> Option<Departure> {
        if self.has_damaged_header(operation) {
            return None;
        }
        let written = self.program[routine].clone();
        let specified = self.program[operation].clone();
        if written.kind != specified.kind {
            return Some(Departure::Kind);
        }
        if written.parameters.len() != specified.parameters.len() {
            return Some(Departure::Count);
        }
        let name = self.program.declaration(routine)?.name.id;
        self.tentatively(|checker| {
            let instance = checker.instantiate(operation, name, &[]);
            for (nth, &parameter) in written.parameters.iter().enumerate() {
                if !checker.conforms(parameter, instance.parameters[nth], &instance, renaming) {
                    return Some(Departure::Parameter(nth));
                }
                if checker.program.mode_of(parameter)
                    != checker.program.mode_of(specified.parameters[nth])
                {
                    return Some(Departure::Mode(nth));
                }
            }
            if checker.conforms(written.result?, instance.result?, &instance, renaming) {
                None
            } else {
                Some(Departure::Result)
            }
        })
    }

    /// Whether a variable of an implementation's header has the type that its spec gives it.
    fn conforms(
        &mut self,
        variable: VarId,
        specified: Ty,
        instance: &Instance,
        renaming: Option<Renaming>,
    ) -> bool {
        let must_be_generic =
            renaming.is_some_and(|renaming| !self.program[renaming.to].parameters.is_empty());
        let specified = renaming.map_or(specified, |renaming| self.rename(specified, renaming));
        let Variable { ty, span, .. } = self.program[variable];
        self.unify(specified, ty, span).is_ok()
            && !(must_be_generic && self.is_specialised(&instance.types))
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

    fn rename(&mut self, ty: Ty, Renaming { from, to }: Renaming) -> Ty {
        if from == to {
            return ty;
        }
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
        let mut renamed = FxHashMap::default();
        for (part, arguments) in found {
            // A spec of `List of T` may be implemented for one element type only.
            let replacement = match arguments.get(..parameters) {
                Some(kept) => self.apply(to, kept),
                None => Ty::ERROR,
            };
            renamed.insert(part, replacement);
        }
        self.program.types.rewrite(
            ty,
            &mut |_, part| renamed.get(&part).copied(),
            &mut |_, bound| bound,
        )
    }
}
