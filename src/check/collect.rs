//! The first pass: gives every declaration an id and a name, so that order does not matter.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::checker::{Checker, Progress};
use super::implicit::is_implicit;
use super::namespace::{Entry, Home, Space, Visibility};
use super::{
    Builtin, Callee, Constant, ConstantId, Container, Definition, Routine, RoutineId,
    RoutineSyntax, Ty, TypeDef, TypeDefId, TypeDefKind,
};
use crate::syntax::ast::{
    File, Name, RoutineDecl, RoutineForm, RoutineKind, Section, SectionKind, TypeDeclKind,
};
use crate::text::Span;

/// The other names of an operation of the type `owner`: `add_set` and `set_add` for `add`.
pub(super) fn aliases(owner: &str, operation: &str) -> Vec<SmolStr> {
    let owner = snake_case(owner);
    let mut aliases = vec![
        format_smolstr!("{operation}_{owner}"),
        format_smolstr!("{owner}_{operation}"),
    ];
    if matches!(operation, "inc" | "dec") {
        aliases.push(format_smolstr!("{operation}r"));
    }
    aliases
}

/// `priority_queue` for `PriorityQueue`.
fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut follows_lower_case = false;
    for letter in name.chars() {
        if follows_lower_case && letter.is_uppercase() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
        follows_lower_case = letter.is_lowercase();
    }
    snake
}

/// The library keeps to itself whatever it implements and does not specify.
fn visibility(home: Home, is_specified: bool) -> Visibility {
    if home.file.is_library() && home.section.is_some() && !is_specified {
        Visibility::Private
    } else {
        Visibility::Public
    }
}

impl Checker {
    pub fn collect(&mut self) {
        for builtin in Builtin::ALL {
            let entry = Entry::new(
                Definition::Builtin(builtin),
                Home::default(),
                Visibility::Public,
            );
            self.program
                .names
                .add(Space::Routines, builtin.name().into(), entry);
        }
        let files = self.program.files.clone();
        for file in &files {
            self.collect_types(file);
            self.collect_constants(file);
        }
        for file in &files {
            self.collect_abstract_types(file);
            self.collect_routines(file);
        }
        for routine in self.program.routine_ids() {
            self.add_last_resorts(routine);
        }
    }

    /// Offers the operations of the user's abstract types with the type's name before or after, and
    /// the implicit operations for each spec.
    fn add_last_resorts(&mut self, routine: RoutineId) {
        let name = self.program[routine].name.clone();
        let home = self.program.home_at(self.program[routine].span);
        let mut names = Vec::new();
        if is_implicit(&self.program, Callee::Routine(routine)) {
            let files = self
                .program
                .files
                .iter()
                .filter(|file| !file.source.id.is_library());
            let specs = files
                .flat_map(|file| &file.sections)
                .filter(|section| section.kind == SectionKind::Spec);
            for spec in specs {
                names.push(name.clone());
                names.extend(aliases(&spec.name.text, &name));
            }
        } else if !home.file.is_library()
            && let Some(section) = self.program.section(home)
        {
            names = aliases(&section.name.text, &name);
        }
        names.sort_unstable();
        names.dedup();
        let entry = Entry::new(Definition::Routine(routine), home, Visibility::LastResort);
        for name in names {
            self.program.names.add(Space::Routines, name, entry);
        }
    }

    /// Whether `section` is the user's spec of one of the library's containers, which the user does
    /// not implement.
    fn restates_library(&self, section: &Section) -> bool {
        let name = &section.name.text;
        let namesakes = self.program.names.entries(Space::Types, name);
        let is_same_container = |entry: &Entry| match entry.definition {
            Definition::Type(def) => {
                self.program[def].container.is_some()
                    && self.program[def].parameters.len() == section.parameters.len()
            }
            _ => false,
        };
        section.kind == SectionKind::Spec
            && !section.span.file.is_library()
            && Container::specified_by_course(name).is_some()
            && !namesakes.is_empty()
            && namesakes.iter().all(is_same_container)
            && !self.program.has_users_block(SectionKind::Implement, name)
    }

    fn collect_types(&mut self, file: &Arc<File>) {
        for (index, decl) in file.types.iter().enumerate() {
            let name = &decl.name.text;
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
                .any(|section| section.name.text == *name);
            let visibility = visibility(home, is_specified);
            self.publish(
                Space::Types,
                &decl.name,
                Entry::new(definition, home, visibility),
            );
            if home.file.is_library() && visibility == Visibility::Public {
                self.program[id].container = Container::ALL
                    .into_iter()
                    .find(|known| known.name() == name);
                let alias = Entry::new(definition, home, Visibility::Alias);
                self.program
                    .names
                    .add(Space::Types, snake_case(name).into(), alias);
            }
            if let TypeDeclKind::Enumeration(constants) = &decl.kind {
                for (position, name) in (0..).zip(constants) {
                    let entry = Entry::new(Definition::Variant(id, position), home, visibility);
                    self.publish(Space::Values, name, entry);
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
            if section.kind == SectionKind::Spec && !is_declared && !self.restates_library(section)
            {
                let id = self.new_type(
                    &section.name,
                    &section.parameters,
                    TypeDefKind::Abstract,
                    section.name.span,
                );
                let definition = Definition::Type(id);
                self.progress.insert(definition, Progress::Finished);
                let entry = Entry::new(definition, home, visibility(home, false));
                self.publish(Space::Types, &section.name, entry);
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
        let mut params = Vec::new();
        for name in parameters {
            let param = self.new_type_param(name.text.clone(), name.span);
            self.name(name, Definition::TypeParam(param), None);
            params.push(param);
        }
        let def = TypeDef {
            name: name.text.clone(),
            parameters: params,
            kind,
            container: None,
            span: name.span,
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
            let entry = Entry::new(definition, home, visibility(home, false));
            self.publish(Space::Values, &decl.name, entry);
        }
    }

    fn collect_routines(&mut self, file: &File) {
        for (index, decl) in file.routines.iter().enumerate() {
            let name = &decl.name.text;
            let home = self.program.home_of(decl.span, decl.section);
            let syntax = RoutineSyntax::Declared(home.file, index);
            let routine = self.new_routine(name, decl.kind, syntax, decl.name.span);
            let definition = Definition::Routine(routine);
            let in_library = home.file.is_library();
            if in_library && home.is_spec() {
                self.name(&decl.name, definition, None);
                continue;
            }
            let specifies_it =
                |other: &RoutineDecl| other.body.is_none() && other.name.text == *name;
            let visibility = match self.program.section(home) {
                _ if decl.form == RoutineForm::Definition => Visibility::Definition,
                _ if decl.form == RoutineForm::Formula => Visibility::Formula,
                Some(section) if self.restates_library(section) => Visibility::Restated,
                _ => visibility(home, in_library && file.routines.iter().any(specifies_it)),
            };
            self.publish(
                Space::Routines,
                &decl.name,
                Entry::new(definition, home, visibility),
            );
            if in_library
                && visibility == Visibility::Public
                && let Some(container) = file.sections.first()
            {
                for alias in aliases(&container.name.text, name) {
                    let entry = Entry::new(definition, home, Visibility::Alias);
                    self.program.names.add(Space::Routines, alias, entry);
                }
            }
        }
    }

    pub fn new_routine(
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
            snapshots: Vec::new(),
            uses: Vec::new(),
        });
        RoutineId(self.program.routines.len() as u32 - 1)
    }

    fn publish(&mut self, space: Space, name: &Name, entry: Entry) {
        self.name(name, entry.definition, None);
        if name.text.is_empty() {
            return;
        }
        let namesakes = self.program.names.entries(space, &name.text).iter();
        let earlier = namesakes
            .filter(|other| self.may_not_share_a_name(entry, **other))
            .find_map(|other| self.program.definition_span(other.definition));
        if let Some(earlier) = earlier {
            self.report_duplicate(&name.text, earlier.max(name.span), earlier.min(name.span));
            if space != Space::Routines {
                return;
            }
        }
        self.program.names.add(space, name.text.clone(), entry);
    }

    /// A function may take the name of the definition that it computes, and notes may state a
    /// formula many times.
    fn may_not_share_a_name(&self, one: Entry, other: Entry) -> bool {
        one.is_definition() == other.is_definition()
            && ![one.visibility, other.visibility].contains(&Visibility::Formula)
            && self.share_a_block(one.home, other.home)
    }

    /// Whether a name may be declared in only one of two places. The library may overload.
    fn share_a_block(&self, one: Home, other: Home) -> bool {
        let same_text = one.file == other.file && one.fence == other.fence;
        let file_is_one_block = self.program.strict && !one.is_spec() && !other.is_spec();
        same_text && !one.file.is_library() && (one.section == other.section || file_is_one_block)
    }

    /// Reports each name that repeats an earlier one of the list.
    pub(super) fn report_repeats<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        let mut seen = FxHashMap::default();
        for name in names.filter(|name| !name.text.is_empty()) {
            let first = *seen.entry(&name.text).or_insert(name.span);
            if first != name.span {
                self.report_duplicate(&name.text, name.span, first);
            }
        }
    }
}
