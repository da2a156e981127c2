//! From a name to its declaration and its other uses.

use super::{Analysis, Input, cursor, hover};
use crate::check::{Definition, Program, RoutineId, TypeDefId, VarKind};
use crate::syntax::{self, TokenKind};
use crate::text;
use crate::text::{Edit, FileId, SourceFile, Span, Text, TokenClass, apply_edits};

/// A declaration in the outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Its header or definition, on one line.
    pub detail: String,
    pub name_span: Span,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Constant,
    Type,
    Routine,
}

fn definition_at(program: &Program, offset: u32) -> Option<Definition> {
    cursor::node_at(program, offset, |facts| facts.definition.is_some())?
        .1
        .definition
}

/// An operation's header in a spec and the routines that implement it go by one name.
fn namesakes(program: &Program, definition: Definition) -> Vec<Definition> {
    let Definition::Routine(id) = definition else {
        return vec![definition];
    };
    let section_of = |id: RoutineId| {
        Some(
            &program.file(program[id].span.file)?.sections[program.declaration(id)?.section?]
                .name
                .text,
        )
    };
    let is_namesake = |other: &RoutineId| {
        let is_alike = program[*other].name == program[id].name
            && program[*other].span.file == program[id].span.file;
        *other == id
            || (is_alike && section_of(id).is_some() && section_of(id) == section_of(*other))
    };
    program
        .routine_ids()
        .filter(is_namesake)
        .map(Definition::Routine)
        .collect()
}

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
        let wanted = definition_at(program, offset)
            .map(|found| namesakes(program, found))
            .unwrap_or_default();
        let mentions = cursor::nodes(program).filter(|(_, facts)| {
            facts
                .definition
                .is_some_and(|found| wanted.contains(&found))
        });
        let mut spans: Vec<Span> = mentions.map(|(_, facts)| facts.span).collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The edits that rename what is under the cursor, or why that cannot be done.
    pub fn rename(&self, offset: u32, new_name: &str) -> Result<Vec<Edit>, Text> {
        let nothing = || {
            text!(
                "there is no name here to rename",
                "acá no hay ningún nombre para cambiar"
            )
        };
        let program = self.program().ok_or_else(nothing)?;
        let declared = program.definition_span(definition_at(program, offset).ok_or_else(nothing)?);
        if declared.is_none_or(|span| span.file != FileId::MAIN) {
            return Err(text!(
                "this name is declared outside this file",
                "este nombre se declara fuera de este archivo"
            ));
        }
        let mut words = syntax::tokenize(new_name)
            .into_iter()
            .filter(|token| token.kind != TokenKind::EndOfText);
        if !words
            .next()
            .is_some_and(|word| word.kind.can_be_name() && word.range() == (0..new_name.len()))
        {
            return Err(text!(
                "`{new_name}` cannot be a name",
                "`{new_name}` no puede ser un nombre"
            ));
        }
        let edits: Vec<Edit> = self
            .references(offset)
            .into_iter()
            .map(|span| Edit::replace(span, new_name))
            .collect();
        let main = SourceFile::new(
            FileId::MAIN,
            &self.input.main.name,
            apply_edits(&self.input.main.text, &edits),
        );
        let renamed = Analysis::new(Input {
            main,
            ..self.input.clone()
        });
        let errors = |analysis: &Analysis| {
            analysis
                .diagnostics
                .iter()
                .filter(|found| found.is_error())
                .count()
        };
        if errors(&renamed) > errors(self) || renamed.meanings() != self.meanings() {
            return Err(text!(
                "`{new_name}` already means something else here",
                "acá `{new_name}` ya significa otra cosa"
            ));
        }
        Ok(edits)
    }

    /// What each name refers to, in order: a rename must leave this as it was.
    fn meanings(&self) -> Vec<Definition> {
        self.program()
            .into_iter()
            .flat_map(|program| cursor::nodes(program))
            .filter_map(|(_, facts)| facts.definition)
            .collect()
    }

    pub fn outline(&self) -> Vec<Symbol> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        let symbol = |name: &str, kind, detail, name_span, span| Symbol {
            name: name.to_owned(),
            kind,
            detail,
            name_span,
            span,
        };
        let constants = program.constants.iter().map(|found| {
            symbol(
                &found.name,
                SymbolKind::Constant,
                hover::quote(program, found.declaration),
                found.span,
                found.declaration,
            )
        });
        let types = program.type_defs.iter().zip(0..).map(|(def, id)| {
            symbol(
                &def.name,
                SymbolKind::Type,
                hover::declaration(program, TypeDefId(id)),
                def.span,
                def.declaration,
            )
        });
        let routines = program.routine_ids().filter_map(|id| {
            Some(symbol(
                &program[id].name,
                SymbolKind::Routine,
                program.signature(id),
                program[id].span,
                program.declaration(id)?.span,
            ))
        });
        let mut symbols: Vec<Symbol> = constants
            .chain(types)
            .chain(routines)
            .filter(|found| found.span.file == FileId::MAIN && !found.name.is_empty())
            .collect();
        symbols.sort_by_key(|found| found.span);
        symbols
    }

    /// The role of each name, in order; for a companion language, of each token.
    pub fn semantic_tokens(&self) -> Vec<(Span, TokenClass)> {
        let Some(program) = self.program() else {
            let tokens = super::tokens(self.language(), &self.input.main.text);
            return tokens
                .into_iter()
                .map(|(bytes, class)| (Span::of(FileId::MAIN, bytes), class))
                .collect();
        };
        let class_of = |definition: Definition| match definition {
            Definition::Variable(id)
                if matches!(program[id].kind, VarKind::Parameter(_) | VarKind::Bound) =>
            {
                TokenClass::Parameter
            }
            Definition::Variable(_) => TokenClass::Variable,
            Definition::Constant(_) | Definition::Variant(..) => TokenClass::Constant,
            Definition::Field(..) => TokenClass::Field,
            Definition::Type(_) | Definition::TypeParam(_) => TokenClass::Type,
            Definition::Routine(_) | Definition::Builtin(_) => TokenClass::Function,
        };
        let mut tokens: Vec<(Span, TokenClass)> = cursor::nodes(program)
            .filter_map(|(_, facts)| Some((facts.span, class_of(facts.definition?))))
            .collect();
        tokens.sort_by_key(|(span, _)| *span);
        tokens.dedup_by_key(|(span, _)| *span);
        tokens
    }
}
