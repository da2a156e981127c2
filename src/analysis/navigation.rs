//! From a name to its declaration and its other uses.

use super::{Analysis, cursor};
use crate::check::{Definition, Program, RoutineId};
use crate::syntax;
use crate::text;
use crate::text::{Edit, FileId, Span, Text};

const NOTHING_TO_RENAME: Text = Text::fixed(
    "there is no name here to rename",
    "acá no hay ningún nombre para cambiar",
);

impl Analysis {
    /// The name in the declaration of what is under the cursor, which may be in the library.
    pub fn definition(&self, offset: u32) -> Option<Span> {
        let program = self.program()?;
        program.definition_span(definition_at(program, offset)?)
    }

    /// Every mention in the main file of what is under the cursor, its declaration too, in order.
    pub fn references(&self, offset: u32) -> Vec<Span> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        let Some(definition) = definition_at(program, offset) else {
            return Vec::new();
        };
        let wanted = namesakes(program, definition);
        let mut spans: Vec<Span> = mentions(program)
            .filter(|(_, definition)| wanted.contains(definition))
            .map(|(span, _)| span)
            .collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The edits that rename what is under the cursor, or why that cannot be done.
    pub fn rename(&self, offset: u32, new_name: &str) -> Result<Vec<Edit>, Text> {
        let program = self.program().ok_or(NOTHING_TO_RENAME)?;
        let definition = definition_at(program, offset).ok_or(NOTHING_TO_RENAME)?;
        let declared_at = program.definition_span(definition);
        if declared_at.is_none_or(|span| span.file != FileId::MAIN) {
            return Err(text!(
                "this name is declared outside this file",
                "este nombre se declara fuera de este archivo"
            ));
        }
        if !is_name(new_name) {
            return Err(text!(
                "`{new_name}` cannot be a name",
                "`{new_name}` no puede ser un nombre"
            ));
        }
        let spans = self.references(offset).into_iter();
        let edits: Vec<Edit> = spans.map(|span| Edit::replace(span, new_name)).collect();
        let renamed = self.edited(&edits);
        let adds_errors = renamed.errors().count() > self.errors().count();
        if adds_errors || renamed.meanings() != self.meanings() {
            return Err(text!(
                "`{new_name}` already means something else here",
                "acá `{new_name}` ya significa otra cosa"
            ));
        }
        Ok(edits)
    }

    /// The definition of each name, in order. A rename must leave these as they were.
    fn meanings(&self) -> Vec<Definition> {
        match self.program() {
            Some(program) => mentions(program)
                .map(|(_, definition)| definition)
                .collect(),
            None => Vec::new(),
        }
    }
}

/// Every name in the main file, with its definition.
fn mentions(program: &Program) -> impl Iterator<Item = (Span, Definition)> {
    cursor::nodes(program).filter_map(|(_, facts)| Some((facts.span, facts.definition?)))
}

fn definition_at(program: &Program, offset: u32) -> Option<Definition> {
    let (_, facts) = cursor::node_at(program, offset, |facts| facts.definition.is_some())?;
    facts.definition
}

fn is_name(text: &str) -> bool {
    let tokens = syntax::tokenize(text);
    tokens
        .first()
        .is_some_and(|word| word.kind.can_be_name() && word.range() == (0..text.len()))
}

/// An operation's header in a spec and the routines that implement it go by one name.
fn namesakes(program: &Program, definition: Definition) -> Vec<Definition> {
    let Definition::Routine(id) = definition else {
        return vec![definition];
    };
    let Some(section) = section_name(program, id) else {
        return vec![definition];
    };
    let is_namesake = |&other: &RoutineId| {
        program[other].name == program[id].name
            && program[other].span.file == program[id].span.file
            && section_name(program, other) == Some(section)
    };
    program
        .routine_ids()
        .filter(is_namesake)
        .map(Definition::Routine)
        .collect()
}

fn section_name(program: &Program, routine: RoutineId) -> Option<&str> {
    let decl = program.declaration(routine)?;
    let file = program.file(decl.span.file)?;
    Some(&file.sections[decl.section?].name.text)
}
