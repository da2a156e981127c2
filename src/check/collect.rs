//! The first pass: gives every declaration an id and a name, so that order does not matter.

use std::sync::Arc;

use smol_str::{SmolStr, format_smolstr};

use super::checker::{Checker, Progress};
use super::namespace::{Entry, Home, Space, Visibility};
use super::{
    Builtin, Constant, ConstantId, Container, Definition, Routine, RoutineId, RoutineSyntax, Ty,
    TypeDef, TypeDefId, TypeDefKind,
};
use crate::syntax::ast::{File, Name, RoutineKind, SectionKind, TypeDeclKind};
use crate::text::Span;

/// The operations that every container also offers with its name before or after.
const AFFIXED: [&str; 4] = ["empty", "is_empty", "copy", "destroy"];

/// The other names of a library operation.
pub(super) fn aliases(container: &str, operation: &str) -> Vec<SmolStr> {
    let container = container.to_lowercase();
    match operation {
        "inc" | "dec" => vec![format_smolstr!("{operation}r")],
        _ if AFFIXED.contains(&operation) => {
            vec![
                format_smolstr!("{operation}_{container}"),
                format_smolstr!("{container}_{operation}"),
            ]
        }
        _ => Vec::new(),
    }
}

impl Checker {
    pub(super) fn collect(&mut self) {
        for builtin in Builtin::ALL {
            let entry = Entry {
                definition: Definition::Builtin(builtin),
                home: Home::default(),
                visibility: Visibility::Public,
            };
            self.program
                .names
                .add(Space::Routines, builtin.name().into(), entry);
        }
        let files = self.program.files.clone();
        for file in &files {
            self.collect_types(file);
            self.collect_constants(file);
            self.collect_routines(file);
        }
        files
            .iter()
            .for_each(|file| self.collect_abstract_types(file));
    }

    fn collect_types(&mut self, file: &Arc<File>) {
        for (index, decl) in file.types.iter().enumerate() {
            let home = self.program.home_of(decl.span, decl.section);
            let kind = match &decl.kind {
                TypeDeclKind::Enumeration(constants) => TypeDefKind::Enumeration(constants.clone()),
                TypeDeclKind::Tuple(_) => TypeDefKind::Tuple(Vec::new()),
                TypeDeclKind::Synonym(_) => TypeDefKind::Synonym(Ty::ERROR),
            };
            let id = self.new_type(&decl.name, &decl.parameters, kind, decl.span);
            let definition = Definition::Type(id);
            self.syntax.insert(definition, (Arc::clone(file), index));
            let is_specified = file
                .sections
                .iter()
                .any(|section| section.name.text == decl.name.text);
            let visibility = if home.file.is_library() && !is_specified {
                Visibility::Private
            } else {
                Visibility::Public
            };
            self.publish(
                Space::Types,
                &decl.name,
                Entry {
                    definition,
                    home,
                    visibility,
                },
            );
            if home.file.is_library() && is_specified {
                self.program[id].container = Container::ALL
                    .into_iter()
                    .find(|known| known.name() == decl.name.text);
                let entry = Entry {
                    definition,
                    home,
                    visibility: Visibility::Alias,
                };
                self.program
                    .names
                    .add(Space::Types, decl.name.text.to_lowercase().into(), entry);
            }
            if let TypeDeclKind::Enumeration(constants) = &decl.kind {
                for (position, name) in constants.iter().enumerate() {
                    let definition = Definition::Variant(id, position as u32);
                    self.publish(
                        Space::Values,
                        name,
                        Entry {
                            definition,
                            home,
                            visibility,
                        },
                    );
                }
            }
        }
    }

    /// A `spec` stands for the type that implements it, or for an abstract one if there is none.
    fn collect_abstract_types(&mut self, file: &File) {
        for (index, section) in file.sections.iter().enumerate() {
            let home = self.program.home_of(section.span, Some(index));
            let declared = self.program.names.entries(Space::Types, &section.name.text);
            let is_declared = declared
                .iter()
                .any(|entry| entry.home.file.is_library() == home.file.is_library());
            if section.kind == SectionKind::Spec && !is_declared {
                let id = self.new_type(
                    &section.name,
                    &section.parameters,
                    TypeDefKind::Abstract,
                    section.name.span,
                );
                let definition = Definition::Type(id);
                self.progress.insert(definition, Progress::Finished);
                self.publish(
                    Space::Types,
                    &section.name,
                    Entry {
                        definition,
                        home,
                        visibility: Visibility::Public,
                    },
                );
            } else if let Some(definition) =
                self.program
                    .names
                    .nearest(Space::Types, &section.name.text, home)
            {
                self.name(&section.name, definition, None);
            }
        }
    }

    fn new_type(
        &mut self,
        name: &Name,
        parameters: &[Name],
        kind: TypeDefKind,
        declaration: Span,
    ) -> TypeDefId {
        self.report_repeats(parameters.iter());
        let parameters = parameters.iter().map(|name| {
            let param = self.new_type_param(name.text.clone(), name.span);
            self.name(name, Definition::TypeParam(param), None);
            param
        });
        let parameters = parameters.collect();
        let (name, span) = (name.text.clone(), name.span);
        let def = TypeDef {
            name,
            parameters,
            kind,
            container: None,
            span,
            declaration,
            uses: Vec::new(),
        };
        self.program.type_defs.push(def);
        TypeDefId(self.program.type_defs.len() as u32 - 1)
    }

    fn collect_constants(&mut self, file: &Arc<File>) {
        for (index, decl) in file.constants.iter().enumerate() {
            let definition = Definition::Constant(ConstantId(self.program.constants.len() as u32));
            self.program.constants.push(Constant {
                name: decl.name.text.clone(),
                ty: Ty::ERROR,
                value: decl.value.clone(),
                ordinal: None,
                span: decl.name.span,
                declaration: decl.span,
                uses: Vec::new(),
            });
            self.syntax.insert(definition, (Arc::clone(file), index));
            let home = self.program.home_at(decl.span);
            let visibility = if home.file.is_library() {
                Visibility::Private
            } else {
                Visibility::Public
            };
            self.publish(
                Space::Values,
                &decl.name,
                Entry {
                    definition,
                    home,
                    visibility,
                },
            );
        }
    }

    fn collect_routines(&mut self, file: &File) {
        for (index, decl) in file.routines.iter().enumerate() {
            let home = self.program.home_of(decl.span, decl.section);
            let syntax = RoutineSyntax::Declared(home.file, index);
            let definition = Definition::Routine(self.new_routine(
                &decl.name.text,
                decl.kind,
                syntax,
                decl.name.span,
            ));
            if !home.file.is_library() {
                self.publish(
                    Space::Routines,
                    &decl.name,
                    Entry {
                        definition,
                        home,
                        visibility: Visibility::Public,
                    },
                );
            } else if home.is_spec() {
                self.name(&decl.name, definition, None);
            } else {
                let spec = file
                    .routines
                    .iter()
                    .find(|other| other.body.is_none() && other.name.text == decl.name.text);
                let container = spec.and_then(|spec| file.sections.get(spec.section?));
                let visibility = if container.is_some() {
                    Visibility::Public
                } else {
                    Visibility::Private
                };
                self.publish(
                    Space::Routines,
                    &decl.name,
                    Entry {
                        definition,
                        home,
                        visibility,
                    },
                );
                for alias in container
                    .iter()
                    .flat_map(|section| aliases(&section.name.text, &decl.name.text))
                {
                    let entry = Entry {
                        definition,
                        home,
                        visibility: Visibility::Alias,
                    };
                    self.program.names.add(Space::Routines, alias, entry);
                }
            }
        }
    }

    pub(super) fn new_routine(
        &mut self,
        name: &str,
        kind: RoutineKind,
        syntax: RoutineSyntax,
        span: Span,
    ) -> RoutineId {
        self.program.routines.push(Routine {
            name: name.into(),
            kind,
            syntax,
            span,
            parameters: Vec::new(),
            result: None,
            bound_variables: Vec::new(),
            type_params: Vec::new(),
            locals: Vec::new(),
            contracts: Vec::new(),
            uses: Vec::new(),
        });
        RoutineId(self.program.routines.len() as u32 - 1)
    }

    fn publish(&mut self, space: Space, name: &Name, entry: Entry) {
        self.name(name, entry.definition, None);
        if name.text.is_empty() {
            return;
        }
        let (home, strict) = (entry.home, self.program.strict);
        let clashes = |other: &&Entry| {
            let same_text = (other.home.file, other.home.fence) == (home.file, home.fence);
            let same_block = other.home.section == home.section
                || (strict && !other.home.is_spec() && !home.is_spec());
            same_text && same_block && !home.file.is_library()
        };
        let others = self
            .program
            .names
            .entries(space, &name.text)
            .iter()
            .filter(clashes);
        if let Some(earlier) = others
            .filter_map(|other| self.program.definition_span(other.definition))
            .next()
        {
            self.report_duplicate(&name.text, earlier.max(name.span), earlier.min(name.span));
            if space != Space::Routines {
                return;
            }
        }
        self.program.names.add(space, name.text.clone(), entry);
    }

    /// Reports each name that repeats an earlier one of the list.
    pub(super) fn report_repeats<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names.filter(|name| !name.text.is_empty()) {
            let first = *seen.entry(&name.text).or_insert(name.span);
            if first != name.span {
                self.report_duplicate(&name.text, name.span, first);
            }
        }
    }
}
