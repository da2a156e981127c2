//! Questions that later layers ask of a checked program.

use rustc_hash::FxHashSet;

use super::{
    Contract, Definition, Program, RoutineId, RoutineSyntax, Ty, TypeDefId, TypeDefKind, TypeKind,
    Types, VarId,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Call, Expr, File, NodeId, Section, SectionKind};
use crate::text::{FileId, Span};

impl Program {
    /// The types of a tuple's fields, with its arguments put in; none if `tuple` is not one.
    /// `types` is this program's table, or a copy of it that may have grown.
    pub fn field_types(&self, types: &mut Types, tuple: Ty) -> Option<Vec<Ty>> {
        let TypeKind::Named { def, arguments } = types.kind(tuple).clone() else {
            return None;
        };
        let TypeDefKind::Tuple(fields) = &self[def].kind else {
            return None;
        };
        Some(
            fields
                .iter()
                .map(|field| types.substitute(field.ty, &self[def].parameters, &arguments))
                .collect(),
        )
    }

    /// The user's type that `ty` is, or is a synonym of, and that a block of this `kind` is named
    /// after.
    pub(super) fn abstract_type(&self, mut ty: Ty, kind: SectionKind) -> Option<TypeDefId> {
        loop {
            let (def, target) = match *self.types.written_kind(ty) {
                TypeKind::Named { def, .. } => (def, None),
                TypeKind::Synonym { def, target, .. } => (def, Some(target)),
                _ => return None,
            };
            if !self[def].span.file.is_library() && self.has_users_block(kind, &self[def].name) {
                return Some(def);
            }
            ty = target?;
        }
    }

    /// Whether the user wrote a `spec` or `implement` block for the type `name`.
    pub(super) fn has_users_block(&self, kind: SectionKind, name: &str) -> bool {
        let files = self
            .files
            .iter()
            .filter(|file| !file.source.id.is_library());
        files
            .flat_map(|file| &file.sections)
            .any(|section| section.kind == kind && section.name.text.eq_ignore_ascii_case(name))
    }

    /// The routine whose text a cursor touches; outside every routine, the main body if there is
    /// one.
    pub fn routine_at(&self, file: FileId, offset: u32) -> Option<RoutineId> {
        let declared = self.written_routines().filter(|&id| {
            self[id].span.file == file
                && self
                    .declaration(id)
                    .is_some_and(|decl| decl.span.touches(offset))
        });
        let is_main = |&id: &RoutineId| self.main_files(id).contains(&file);
        declared.last().or_else(|| self.routine_ids().find(is_main))
    }

    /// Whether `routine` is a definition, as written or as a call uses it.
    pub fn is_definition(&self, routine: RoutineId) -> bool {
        self.declaration(routine)
            .is_some_and(|decl| decl.form.is_definition())
    }

    /// The definition that `routine` is an instance of; any other routine is itself.
    pub fn as_written(&self, routine: RoutineId) -> RoutineId {
        match self[routine].syntax {
            RoutineSyntax::Instance { of, .. } => of,
            RoutineSyntax::Declared(..) | RoutineSyntax::Main(_) => routine,
        }
    }

    /// Every routine but the instances of definitions.
    pub fn written_routines(&self) -> impl Iterator<Item = RoutineId> + use<> {
        let mut routines: Vec<RoutineId> = self.routine_ids().collect();
        routines.retain(|&routine| self.as_written(routine) == routine);
        routines.into_iter()
    }

    /// The instances of `definition`, in the order in which calls asked for them.
    pub fn instances_of(&self, definition: RoutineId) -> impl Iterator<Item = RoutineId> {
        self.routine_ids()
            .filter(move |&routine| routine != definition && self.as_written(routine) == definition)
    }

    /// How many arguments a call writes.
    pub fn arity(&self, routine: RoutineId) -> usize {
        self.declaration(routine)
            .map_or(0, |decl| decl.parameter_names().count())
    }

    /// The parameters that a call writes arguments for.
    pub fn own_parameters(&self, routine: RoutineId) -> &[VarId] {
        let parameters = &self[routine].parameters;
        &parameters[..self.arity(routine).min(parameters.len())]
    }

    /// The parameters that a definition takes from the names in sight where it is called.
    pub fn data_of(&self, routine: RoutineId) -> &[VarId] {
        &self[routine].parameters[self.own_parameters(routine).len()..]
    }

    /// The value of each of the callee's parameters: the written arguments, then the data.
    pub fn arguments<'a>(&'a self, call: &'a Call) -> impl Iterator<Item = &'a Expr> + Clone {
        let data = self.call(call.callee.id).into_iter();
        let data = data.flat_map(|facts| &facts.data);
        call.arguments.iter().chain(data)
    }

    /// Each datum of each call, with the variable or constant that it stands for there. The calls
    /// that the user's own code makes come first.
    pub fn data_bindings(&self) -> Vec<(VarId, Definition)> {
        let mut calls: Vec<_> = self.calls.iter().collect();
        calls.retain(|(_, facts)| !facts.data.is_empty());
        calls.sort_by_key(|&(&id, _)| (id.file == FileId::GENERATED, id));
        let mut bindings = Vec::new();
        for (_, facts) in calls {
            let data = facts
                .callee
                .routine()
                .map_or(&[][..], |id| self.data_of(id));
            for (&datum, name) in data.iter().zip(&facts.data) {
                bindings.extend(self.node(name.id).definition.map(|given| (datum, given)));
            }
        }
        bindings
    }

    /// The operations of its spec that the `implement` block `section` lacks.
    pub fn missing_operations(&self, section: &Section) -> &[RoutineId] {
        self.missing_operations
            .get(&section.span)
            .map_or(&[], Vec::as_slice)
    }

    /// The invariants and variants of the loop whose statement is `statement`.
    pub fn loop_contracts(&self, statement: NodeId) -> &[Contract] {
        self.loop_contracts
            .get(&statement)
            .map_or(&[], Vec::as_slice)
    }

    /// The files whose main bodies `routine` runs; none if it is a declared routine.
    fn main_files(&self, routine: RoutineId) -> &[FileId] {
        match &self[routine].syntax {
            RoutineSyntax::Main(files) => files,
            RoutineSyntax::Declared(..) | RoutineSyntax::Instance { .. } => &[],
        }
    }

    /// Every variable of a routine: parameters, result, bound variables, then locals.
    pub fn variables_of(&self, routine: RoutineId) -> impl Iterator<Item = VarId> {
        let routine = &self[routine];
        routine
            .parameters
            .iter()
            .chain(&routine.result)
            .chain(&routine.bound_variables)
            .chain(&routine.locals)
            .copied()
    }

    /// The variables that can be named at the start of `at`, in the order of
    /// [`Program::variables_of`].
    pub fn visible_variables(&self, routine: RoutineId, at: Span) -> Vec<VarId> {
        let files = self.main_files(routine);
        let earlier_files = files
            .split(|&file| file == at.file)
            .next()
            .unwrap_or_default();
        let in_scope = |scope: Span| match self.file(scope.file) {
            _ if scope.file == at.file => scope.touches(at.start),
            Some(file) => {
                earlier_files.contains(&scope.file) && scope.end as usize >= file.source.text.len()
            }
            None => false,
        };
        let mut visible: Vec<VarId> = self
            .variables_of(routine)
            .filter(|&id| in_scope(self[id].scope))
            .collect();
        let mut names = FxHashSet::default();
        visible.reverse();
        visible.retain(|&id| names.insert(&self[id].name));
        visible.reverse();
        visible
    }

    /// The name in the declaration of `definition`; builtins have none.
    pub fn definition_span(&self, definition: Definition) -> Option<Span> {
        match definition {
            Definition::Variable(id) => Some(self[id].span),
            Definition::Constant(id) => Some(self[id].span),
            Definition::Type(id) => Some(self[id].span),
            Definition::TypeParam(id) => Some(self[id].span),
            Definition::Routine(id) => Some(self[id].span),
            Definition::Field(def, position) => {
                Some(self[def].fields().get(position as usize)?.span)
            }
            Definition::Variant(def, position) => match &self[def].kind {
                TypeDefKind::Enumeration(names) => Some(names.get(position as usize)?.span),
                _ => None,
            },
            Definition::Builtin(_) => None,
        }
    }

    /// Whether `definition` and `at` are both in the library, or both in the user's files.
    pub(super) fn is_declared_beside(&self, definition: Definition, at: Span) -> bool {
        self.definition_span(definition)
            .is_some_and(|declared| declared.file.is_library() == at.file.is_library())
    }

    /// The errors that prevent running `root`: those in whatever it can reach or, under strict,
    /// all.
    pub fn blocking_errors(&self, root: RoutineId) -> Vec<&Diagnostic> {
        let errors: Vec<&Diagnostic> = self
            .diagnostics
            .iter()
            .filter(|found| found.is_error())
            .collect();
        if self.strict || errors.is_empty() {
            return errors;
        }
        let reached = SpanSet::new(self.reachable_declarations(root));
        let bodies = self.main_files(root);
        let files = bodies.iter().filter_map(|&id| self.file(id));
        let declarations = SpanSet::new(files.flat_map(declaration_spans));
        let is_reached = |span: Span| {
            reached.holds(span) || (bodies.contains(&span.file) && !declarations.holds(span))
        };
        let needs_skipped_text = self.excused.iter().any(|&span| is_reached(span));
        let repeats = self.repeats.iter().filter(|repeat| is_reached(repeat.at));
        let reached_elsewhere: FxHashSet<Span> = repeats.map(|repeat| repeat.first).collect();
        let blocks = |error: &&Diagnostic| {
            let is_the_parsers = || {
                self.files
                    .iter()
                    .any(|file| file.diagnostics.contains(error))
            };
            is_reached(error.span)
                || reached_elsewhere.contains(&error.span)
                || (needs_skipped_text && (error.code == Code::Syntax || is_the_parsers()))
        };
        errors.into_iter().filter(blocks).collect()
    }

    /// The routines in whose text there is an error.
    pub fn routines_with_errors(&self) -> FxHashSet<RoutineId> {
        self.routines_holding(|found| found.is_error())
    }

    /// The routines in whose text there is a chosen diagnostic, or the repeat of an error.
    pub(super) fn routines_holding(
        &self,
        chosen: impl Fn(&Diagnostic) -> bool,
    ) -> FxHashSet<RoutineId> {
        let mut starts: Vec<Span> = self
            .diagnostics
            .iter()
            .filter(|found| chosen(found))
            .map(|found| found.span.at_start())
            .collect();
        starts.extend(self.repeats.iter().map(|repeat| repeat.at.at_start()));
        starts.sort_unstable();
        let holds_one = |text: Span| {
            let first = starts.get(starts.partition_point(|&start| start < text.at_start()));
            first.is_some_and(|&start| text.contains(start))
        };
        let is_holder = |&routine: &RoutineId| match self.declaration(routine) {
            Some(decl) => holds_one(decl.span),
            None => self
                .bodies(routine)
                .into_iter()
                .flat_map(|body| &body.statements)
                .any(|found| holds_one(found.span)),
        };
        self.routine_ids().filter(is_holder).collect()
    }

    fn reachable_declarations(&self, root: RoutineId) -> Vec<Span> {
        let mut seen = FxHashSet::from_iter([Definition::Routine(root)]);
        let mut pending = vec![Definition::Routine(root)];
        let mut spans = Vec::new();
        while let Some(definition) = pending.pop() {
            let (span, uses) = match definition {
                Definition::Routine(id) => {
                    (self.declaration(id).map(|decl| decl.span), &self[id].uses)
                }
                Definition::Type(id) => (Some(self[id].declaration), &self[id].uses),
                Definition::Constant(id) => (Some(self[id].declaration), &self[id].uses),
                _ => continue,
            };
            spans.extend(span);
            pending.extend(uses.iter().filter(|&&used| seen.insert(used)));
        }
        spans
    }
}

fn declaration_spans(file: &File) -> impl Iterator<Item = Span> {
    let routines = file.routines.iter().map(|decl| decl.span);
    let types = file.types.iter().map(|decl| decl.span);
    let constants = file.constants.iter().map(|decl| decl.span);
    routines.chain(types).chain(constants)
}

/// Spans that do not overlap, searched by position.
struct SpanSet(Vec<Span>);

impl SpanSet {
    fn new(spans: impl IntoIterator<Item = Span>) -> SpanSet {
        let mut spans: Vec<Span> = spans.into_iter().collect();
        spans.sort_unstable();
        SpanSet(spans)
    }

    /// Whether `inner` starts in one of the spans, or at its end.
    fn holds(&self, inner: Span) -> bool {
        let after = self
            .0
            .partition_point(|span| (span.file, span.start) <= (inner.file, inner.start));
        self.0[..after]
            .last()
            .is_some_and(|span| span.file == inner.file && span.touches(inner.start))
    }
}
