//! From a name to its declaration and its other uses.

use unicode_normalization::UnicodeNormalization;

use super::data::declared;
use super::mentions::{definition_at, mentions, namesakes};
use super::{Analysis, cursor};
use crate::check::Definition;
use crate::diagnostic::Code;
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
        program.definition_span(declared(program, definition_at(program, offset)?))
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
            .into_iter()
            .filter(|mention| wanted.contains(&mention.definition))
            .map(|mention| mention.span)
            .collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The edits that rename what is under the cursor, or why that cannot be done.
    pub fn rename(&self, offset: u32, new_name: &str) -> Result<Vec<Edit>, Text> {
        let program = self.program().ok_or(NOTHING_TO_RENAME)?;
        let definition = definition_at(program, offset).ok_or(NOTHING_TO_RENAME)?;
        let declared_at = program.definition_span(declared(program, definition));
        let Some(declared_at) = declared_at.filter(|span| span.file == FileId::MAIN) else {
            return Err(text!(
                "this name is declared outside this file",
                "este nombre se declara fuera de este archivo"
            ));
        };
        if !is_name(new_name) {
            return Err(text!(
                "`{new_name}` cannot be a name",
                "`{new_name}` no puede ser un nombre"
            ));
        }
        let source = &self.input.main;
        let mut edits = Vec::new();
        for span in self.references(offset) {
            // `∈` calls `member`, and `2ⁿ` mentions `n`, with no word to replace.
            let written = source.slice(span);
            if !written.nfc().eq(source.slice(declared_at).nfc()) {
                let line = source.lines.line_of(span.start) + 1;
                return Err(text!(
                    "line {line} writes this name as `{written}`; spell it out there first",
                    "la línea {line} escribe este nombre como `{written}`; \
                     primero escribilo ahí con letras"
                ));
            }
            edits.push(Edit::replace(span, new_name));
        }
        let renamed = self.edited(&edits);
        if matches!(definition, Definition::TypeParam(_))
            && renamed.undefined_types() > self.undefined_types()
        {
            return Err(text!(
                "a type variable is named by a capital letter, such as `T` or `T2`",
                "una variable de tipo se nombra con una mayúscula, como `T` o `T2`"
            ));
        }
        let adds_errors = renamed.errors().count() > self.errors().count();
        if adds_errors || renamed.meanings() != self.meanings() {
            return Err(text!(
                "`{new_name}` already means something else here",
                "acá `{new_name}` ya significa otra cosa"
            ));
        }
        Ok(edits)
    }

    fn undefined_types(&self) -> usize {
        self.errors()
            .filter(|error| error.code == Code::UndefinedType)
            .count()
    }

    /// The definition of each name, in order. A rename must leave these as they were.
    fn meanings(&self) -> Vec<Definition> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        cursor::nodes(program)
            .filter_map(|(_, facts)| facts.definition)
            .collect()
    }
}

fn is_name(text: &str) -> bool {
    let tokens = syntax::tokenize(text);
    tokens
        .first()
        .is_some_and(|word| word.kind.can_be_name() && word.range() == (0..text.len()))
}
