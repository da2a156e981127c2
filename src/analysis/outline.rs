//! The declarations of a file, and the role of each of its names.

use super::{Analysis, cursor, display};
use crate::check::{Definition, Program, TypeDefId, VarKind};
use crate::text::{FileId, Span, TokenClass};

/// A declaration in the outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// The header or definition, on one line.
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

impl Analysis {
    pub fn outline(&self) -> Vec<Symbol> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        let mut symbols = Vec::new();
        for constant in &program.constants {
            symbols.push(Symbol {
                name: constant.name.to_string(),
                kind: SymbolKind::Constant,
                detail: display::quote(program, constant.declaration),
                name_span: constant.span,
                span: constant.declaration,
            });
        }
        for (index, def) in program.type_defs.iter().enumerate() {
            symbols.push(Symbol {
                name: def.name.to_string(),
                kind: SymbolKind::Type,
                detail: display::type_declaration(program, TypeDefId(index as u32)),
                name_span: def.span,
                span: def.declaration,
            });
        }
        for id in program.written_routines() {
            if let Some(decl) = program.declaration(id) {
                symbols.push(Symbol {
                    name: program[id].name.to_string(),
                    kind: SymbolKind::Routine,
                    detail: program.signature(id),
                    name_span: program[id].span,
                    span: decl.span,
                });
            }
        }
        symbols.retain(|symbol| symbol.span.file == FileId::MAIN && !symbol.name.is_empty());
        symbols.sort_by_key(|symbol| symbol.span);
        symbols
    }

    /// The role of each name, in order; for a companion language, of each token.
    pub fn semantic_tokens(&self) -> Vec<(Span, TokenClass)> {
        let Some(program) = self.program() else {
            return super::tokens(self.language(), &self.input.main.text)
                .into_iter()
                .map(|(bytes, class)| (Span::of(FileId::MAIN, bytes), class))
                .collect();
        };
        let mut tokens = Vec::new();
        for (_, facts) in cursor::nodes(program) {
            if let Some(definition) = facts.definition {
                tokens.push((facts.span, class_of(program, definition)));
            }
        }
        tokens.sort_by_key(|(span, _)| *span);
        tokens.dedup_by_key(|(span, _)| *span);
        tokens
    }
}

fn class_of(program: &Program, definition: Definition) -> TokenClass {
    match definition {
        Definition::Variable(id) => match program[id].kind {
            VarKind::Parameter(_) | VarKind::Bound => TokenClass::Parameter,
            VarKind::Result | VarKind::Local | VarKind::Loop => TokenClass::Variable,
        },
        Definition::Constant(_) | Definition::Variant(..) => TokenClass::Constant,
        Definition::Field(..) => TokenClass::Field,
        Definition::Type(_) | Definition::TypeParam(_) => TokenClass::Type,
        Definition::Routine(_) | Definition::Builtin(_) => TokenClass::Function,
    }
}
