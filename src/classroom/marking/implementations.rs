//! Marks an exercise that asks for the implementation of an abstract type.

use super::checks::{Answer, Check, Form};
use super::{Examiner, Task, agreed, matching, quoted};
use crate::check::{Definition, Program, RoutineId};
use crate::classroom::declarations::{self, simplified};
use crate::classroom::work::View;
use crate::classroom::{Cause, Finding, Mark};
use crate::inputs::canonical_name;
use crate::syntax::{self, TokenKind};
use crate::text;
use crate::text::{Edit, FileId, Span};

impl Examiner<'_> {
    pub(super) fn mark_implementation(&self, task: Task, name: &str) -> Option<Mark> {
        let mut marks = Vec::new();
        for file in self.survey.own_files() {
            let Some(written) = written_name(task, &self.survey.program, file) else {
                continue;
            };
            let page = self.view_of(self.survey.page_of(file)?);
            for version in versions(
                &with_block(&with_type_renamed(&page, written, name), name),
                name,
            ) {
                let runs = |view: &View| {
                    let operations = operations(task, &view.program, name);
                    self.first_error(view, &operations).is_none()
                };
                let view = self.choose_containers(task, version, runs);
                let routines = operations(task, &view.program, name);
                let program = &view.program;
                let Some(&first) = routines
                    .iter()
                    .find(|&&id| matching::is_written(program, id))
                else {
                    let renamed = self.other_operations(task, &view);
                    marks.extend(renamed.map(|finding| (None, Mark::undecided(finding))));
                    continue;
                };
                let place = self.place(&view, program[first].span);
                let answer = Answer {
                    view: &view,
                    routines,
                    form: Form::Implementation(name),
                };
                let mut mark = self.judge(task, &answer)?;
                if written != name {
                    let message = text!(
                        "`{written}` was matched to `{name}`",
                        "`{written}` se tomó como `{name}`"
                    );
                    mark.findings
                        .insert(0, Finding::note(Cause::Matched, message));
                }
                marks.push((place, mark));
            }
        }
        Some(if marks.is_empty() {
            self.missing(task)
        } else {
            agreed(name, marks)
        })
    }

    /// The verdict on an implementation that lacks operations. `unspecified` are those of the spec
    /// that it lacks.
    pub(super) fn missing_operations(
        &self,
        task: Task,
        answer: &Answer,
        unspecified: &[String],
    ) -> Option<Check> {
        let Form::Implementation(name) = answer.form else {
            return None;
        };
        let reference = &task.standard.program;
        let mut missing: Vec<&str> = unspecified.iter().map(String::as_str).collect();
        missing.retain(|operation| task.asks_for_operation(operation));
        if declarations::spec_of(reference, name).is_none() {
            let program = &answer.view.program;
            let written = answer
                .routines
                .iter()
                .map(|&routine| canonical_name(&program[routine].name, name));
            let written: Vec<String> = written.collect();
            missing = task
                .standard
                .routines
                .iter()
                .map(|&routine| reference[routine].name.as_str())
                .collect();
            missing.retain(|operation| {
                !written.contains(&canonical_name(operation, name))
                    && !task.may_be_helper(operation)
            });
        }
        if missing.is_empty() {
            return None;
        }
        if let Some(finding) = self.other_operations(task, answer.view) {
            return Some(Check::Undecided(finding));
        }
        let names = quoted(missing);
        let message = text!(
            "operations are missing: {names}",
            "faltan operaciones: {names}"
        );
        Some(Check::Failed(Finding::fault(Cause::Missing, message)))
    }

    /// Points to the routines that may be missing operations, under other names or in other files.
    /// They take or give the type, and nothing else accounts for them.
    fn other_operations(&self, task: Task, view: &View) -> Option<Finding> {
        let program = &view.program;
        let name = task.exercise.subject.name();
        let helpers = matching::helpers(view);
        let is_the_type = |found| matches!(found, Definition::Type(ty) if program[ty].name == name);
        let names_type = |header: Span| {
            let mentions = program.nodes_of(header.file).iter();
            let mut mentions = mentions.filter(|facts| header.contains(facts.span));
            mentions.any(|facts| facts.definition.is_some_and(is_the_type))
        };
        let is_unexplained = |routine: RoutineId| {
            let is_elsewhere = program[routine].span.file != FileId::MAIN;
            if task.has_operation(&program[routine].name) {
                return is_elsewhere;
            }
            !helpers.contains(&routine) && !matching::is_named(self.marker, program, routine)
        };
        let mut others = matching::written_routines(view);
        others.retain(|&routine| {
            let declaration = program.declaration(routine);
            is_unexplained(routine) && declaration.is_some_and(|found| names_type(found.header))
        });
        let place = self.place(view, program[*others.first()?].span);
        let names = quoted(others.iter().map(|&routine| &program[routine].name));
        let message = text!(
            "operations are missing, but these may be meant for them: {names}",
            "faltan operaciones, pero pueden ser estas: {names}"
        );
        Some(Finding::review(Cause::Missing, message).at(place))
    }
}

impl Task<'_> {
    /// Whether the reference has an operation or, if it implements nothing, whether the spec does.
    fn has_operation(self, operation: &str) -> bool {
        let reference = &self.standard.program;
        let name = self.exercise.subject.name();
        if self.standard.routines.is_empty() {
            let spec = declarations::spec_of(reference, name);
            return spec.is_some_and(|spec| declarations::is_operation(reference, spec, operation));
        }
        let mut own = self
            .standard
            .routines
            .iter()
            .map(|&routine| &reference[routine].name);
        own.any(|own| canonical_name(own, name) == canonical_name(operation, name))
    }

    pub(super) fn asks_for_operation(self, operation: &str) -> bool {
        self.has_operation(operation) && !self.may_be_helper(operation)
    }

    /// With no spec to tell, a routine that the reference's other operations call may be no
    /// operation at all.
    fn may_be_helper(self, operation: &str) -> bool {
        let reference = &self.standard.program;
        let is_it = |&used: &Definition| matches!(used, Definition::Routine(callee) if reference[callee].name == operation);
        let routines = self.standard.routines.iter();
        let mut callers = routines.map(|&routine| &reference[routine]);
        declarations::spec_of(reference, self.exercise.subject.name()).is_none()
            && callers.any(|caller| caller.name != operation && caller.uses.iter().any(is_it))
    }
}

/// The accepted name under which `file` implements or declares the type.
fn written_name<'p>(task: Task, program: &'p Program, file: FileId) -> Option<&'p str> {
    let blocks = declarations::implementations(program, file).map(|block| &block.name);
    let types = program.file(file)?.types.iter().map(|ty| &ty.name);
    let names: Vec<&str> = blocks.chain(types).map(|name| name.text.as_str()).collect();
    let also = task.exercise.also.iter().map(String::as_str);
    let mut accepted = [task.exercise.subject.name()].into_iter().chain(also);
    accepted.find_map(|one| {
        let mut names = names.iter().copied();
        names.find(|name| simplified(name) == simplified(one))
    })
}

/// Renames a type wherever the main file names it, so that the tests and the spec refer to it.
fn with_type_renamed(view: &View, written: &str, name: &str) -> View {
    let Some(source) = view
        .program
        .sources
        .get(FileId::MAIN)
        .filter(|_| written != name)
    else {
        return view.clone();
    };
    let mut edits = Vec::new();
    for token in syntax::tokenize(&source.text) {
        if token.kind == TokenKind::Name && source.text[token.range()] == *written {
            edits.push(Edit::replace(Span::of(FileId::MAIN, token.range()), name));
        }
    }
    view.edited(&edits)
}

/// Adds the `implement` line where a student wrote only the type and its operations.
fn with_block(view: &View, name: &str) -> View {
    let types = view
        .program
        .file(FileId::MAIN)
        .into_iter()
        .flat_map(|file| &file.types);
    let mut declared = types.filter(|ty| ty.name.text == name);
    let has_block = declarations::implementation_of(&view.program, FileId::MAIN, name).is_some();
    let Some(ty) = declared.next().filter(|_| !has_block) else {
        return view.clone();
    };
    let line = format!(
        "implement {} where ",
        declarations::applied(name, &ty.parameters)
    );
    view.edited(&[Edit::replace(ty.span.at_start(), line)])
}

/// A program for each `implement` of the type in the main file, without the others.
fn versions(view: &View, name: &str) -> Vec<View> {
    let blocks = declarations::implementations(&view.program, FileId::MAIN);
    let blocks = blocks.filter(|block| block.name.text == name);
    let blocks: Vec<Span> = blocks.map(|block| block.span).collect();
    if blocks.len() < 2 {
        return vec![view.clone()];
    }
    let without_others = |kept: &Span| {
        let others: Vec<Span> = blocks
            .iter()
            .copied()
            .filter(|block| block != kept)
            .collect();
        view.without(&others)
    };
    blocks.iter().map(without_others).collect()
}

/// The routines of the main file that are operations asked for. In notes they may go on after the
/// block's fence.
fn operations(task: Task, program: &Program, name: &str) -> Vec<RoutineId> {
    let mut others: Vec<_> = declarations::implementations(program, FileId::MAIN).collect();
    others.retain(|block| block.name.text != name);
    let is_operation = |&routine: &RoutineId| {
        let routine = &program[routine];
        task.has_operation(&routine.name)
            && !others.iter().any(|block| block.span.contains(routine.span))
    };
    let routines = declarations::routines_of(program, FileId::MAIN);
    routines.filter(is_operation).collect()
}
