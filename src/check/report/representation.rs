//! A type that is only specified, or is the library's, used as if the program had declared its
//! representation.

use crate::check::checker::Checker;
use crate::check::repeats::Cause;
use crate::check::{Field, Ty, TypeDef, TypeDefId, TypeDefKind, TypeKind};
use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::ast::SectionKind;
use crate::text;
use crate::text::Edit;

/// The representation that a mistaken use takes for granted.
#[derive(Clone, Copy)]
pub(super) enum Assumed<'n> {
    Pointer,
    /// A pointer to a tuple with this field.
    PointerTo(&'n str),
    /// A tuple with this field.
    Tuple(&'n str),
    Other,
}

impl Checker {
    /// The declaration of `ty`, if its representation is hidden or missing.
    pub(super) fn opaque_type(&mut self, ty: Ty) -> Option<TypeDefId> {
        let TypeKind::Named { def, .. } = self.kind(ty) else {
            return None;
        };
        let is_opaque = self.program[def].container.is_some()
            || matches!(self.program[def].kind, TypeDefKind::Abstract);
        if is_opaque { Some(def) } else { None }
    }

    /// Reports a misuse of a value of type `ty`. All those that take an opaque type for its
    /// representation are one mistake.
    pub(super) fn report_misuse(&mut self, ty: Ty, assumed: Assumed, diagnostic: Diagnostic) {
        match self.opaque_type(ty) {
            Some(def) if !matches!(assumed, Assumed::Other) || self.is_being_implemented(def) => {
                let diagnostic = self.with_missing_declaration(diagnostic, def, assumed);
                self.report_caused_by(Cause::Representation(def), diagnostic);
            }
            _ => self.report(diagnostic),
        }
    }

    /// Whether the code being checked is in an `implement` block for `def`.
    pub(super) fn is_being_implemented(&self, def: TypeDefId) -> bool {
        self.program
            .section(self.scope.home)
            .is_some_and(|section| {
                section.kind == SectionKind::Implement
                    && section
                        .name
                        .text
                        .eq_ignore_ascii_case(&self.program[def].name)
            })
    }

    fn with_missing_declaration(
        &self,
        mut diagnostic: Diagnostic,
        def: TypeDefId,
        assumed: Assumed,
    ) -> Diagnostic {
        let name = &self.program[def].name;
        let head = self.head_of_declaration(&self.program[def], name);
        let fix = self.declaration_over_tuple(def, assumed);
        if fix.is_none() && !self.is_being_implemented(def) {
            return diagnostic.with_help(text!(
"`{name}` is an abstract type: use its operations, or implement it starting with `type {head} = …`",
"`{name}` es un TAD: usá sus operaciones, o implementalo empezando por `type {head} = …`"));
        }
        diagnostic.message = match self.program[def].container {
            Some(_) => text!(
                "the type `{name}` is never declared, so this is the library's, whose \
                 representation is hidden",
                "el tipo `{name}` nunca se declara, así que este es el de la biblioteca, que no \
                 muestra su representación"
            ),
            None => text!(
                "the type `{name}` is specified, but its representation is never declared",
                "el tipo `{name}` está especificado, pero su representación nunca se declara"
            ),
        };
        diagnostic.related.clear();
        diagnostic.help = vec![text!(
            "an implementation starts by declaring its type: `type {head} = …`",
            "una implementación empieza declarando su tipo: `type {head} = …`"
        )];
        diagnostic.fixes = Vec::from_iter(fix);
        diagnostic
    }

    /// `name` with the parameters of `def`: `List of T`.
    pub(super) fn head_of_declaration(&self, def: &TypeDef, name: &str) -> String {
        let parameters: Vec<&str> = def
            .parameters
            .iter()
            .map(|&id| self.program[id].name.as_str())
            .collect();
        match parameters[..] {
            [] => name.to_owned(),
            [only] => format!("{name} of {only}"),
            _ => format!("{name} of ({})", parameters.join(", ")),
        }
    }

    /// The fix that declares `def` in terms of the user's tuple that the use suggests.
    fn declaration_over_tuple(&self, def: TypeDefId, assumed: Assumed) -> Option<Fix> {
        let program = &self.program;
        // A node leads to the next one, by a pointer or by the type that is not declared.
        let is_link = |field: &Field, node: TypeDefId| {
            let target = program.types.pointee(field.ty).unwrap_or(field.ty);
            match *program.types.kind(target) {
                TypeKind::Named { def: next, .. } => next == node || next == def,
                _ => false,
            }
        };
        let is_suggested = |id: TypeDefId| {
            let mut fields = program[id].fields().iter();
            match assumed {
                Assumed::PointerTo(name) | Assumed::Tuple(name) => {
                    fields.any(|field| field.name == name)
                }
                Assumed::Pointer => fields.any(|field| is_link(field, id)),
                Assumed::Other => false,
            }
        };
        let is_candidate = |id: TypeDefId| {
            program[id].span.file == self.scope.home.file
                && program[id].parameters.len() == program[def].parameters.len()
        };
        let tuple = &program[program
            .type_def_ids()
            .find(|&id| is_candidate(id) && is_suggested(id))?];
        let head = self.head_of_declaration(tuple, &program[def].name);
        let target = self.head_of_declaration(tuple, &tuple.name);
        let line = match assumed {
            Assumed::Tuple(_) => format!("type {head} = {target}"),
            _ if tuple.parameters.is_empty() => format!("type {head} = pointer to {target}"),
            _ => format!("type {head} = pointer to ({target})"),
        };
        let source = program.sources.get(tuple.span.file)?;
        let newline = source.line_ending();
        let indentation = source.indentation_at(tuple.declaration.start);
        let edit = Edit::replace(
            tuple.declaration.at_end(),
            format!("{newline}{newline}{indentation}{line}"),
        );
        Some(Fix {
            title: text!("declare it with `{line}`", "declararlo con `{line}`"),
            edits: vec![edit],
            safe: false,
        })
    }
}
