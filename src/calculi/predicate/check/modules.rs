//! Modules, their qualified names and their imports (section 6.11).

use std::rc::Rc;

use super::Checker;
use super::scope::{Binding, Entity, Role, ScopeId, ScopeKind, Space};
use super::subtype_concepts::Owner;
use crate::calculi::predicate::ast::{Declaration, DeclarationKind, Expr, ExprKind, Parameter};
use crate::calculi::predicate::universe::{Formal, Substitution};
use crate::calculi::reading::{Name, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;

/// The number of a module's own imports that it passes on.
const MAX_IMPORTS: usize = 64;

#[derive(Clone)]
pub struct Module {
    scope: ScopeId,
    parameters: Vec<Formal>,
}

impl<'a> Checker<'a> {
    /// Notes the names of the modules and aliases among some declarations, at any depth.
    pub fn note_module_names(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            if let DeclarationKind::Module(name, _, inner) = &declaration.kind {
                self.module_names.insert(name.text.clone());
                self.note_module_names(inner);
            } else if let DeclarationKind::Import {
                alias: Some(alias), ..
            } = &declaration.kind
            {
                self.module_names.insert(alias.text.clone());
            }
        }
    }

    /// The meanings of `name` in the module that `qualifier` names; nothing if it names none.
    pub fn member(&mut self, qualifier: &Expr, name: &Name, space: Space) -> Option<Vec<Binding>> {
        let (id, module) = self.module(qualifier)?;
        Some(self.declared_in(self.modules[id].scope, &module.with, &name.text, space))
    }

    /// The module that `M` or `Outer.Inner` names, with the arguments that it is reached with.
    fn module(&mut self, path: &Expr) -> Option<(usize, Binding)> {
        let meanings = if let ExprKind::Field(outer, name) = &path.kind {
            self.member(outer, name, Space::Module)?
        } else {
            self.lookup(&path.as_name()?.text, Space::Module)
        };
        let nearest = meanings.into_iter().next()?;
        let Entity::Module(id) = nearest.entity else {
            return None;
        };
        Some((id, nearest))
    }

    /// Reports the first name of a qualified one that is not a module.
    pub fn undefined_module(&mut self, path: &Expr) {
        let ExprKind::Field(outer, name) = &path.kind else {
            if let Some(name) = path.root() {
                self.undefined(name, Space::Module);
            }
            return;
        };
        let Some((id, _)) = self.module(outer) else {
            self.undefined_module(outer);
            return;
        };
        let word = &name.text;
        if self.findings.should_report(word) {
            let outer = self.code(outer.span);
            let message = text!(
                "the module `{outer}` has no module `{word}`",
                "el módulo `{outer}` no tiene un módulo `{word}`"
            );
            let error = Diagnostic::error(Code::UndefinedName, name.span, message);
            let inner = self.scopes[self.modules[id].scope].names_in(Space::Module);
            self.report(suggest(error, name, inner));
        }
    }

    pub fn declare_module(
        &mut self,
        name: &Name,
        parameters: &'a [Parameter],
        declarations: &'a [Declaration],
    ) {
        let module = self.scoped(ScopeKind::Block, |checker| {
            let parameters = checker.formals(parameters, Role::Parameter);
            checker.scopes[checker.scope].captured.extend(&parameters);
            for formal in parameters.iter().filter(|formal| formal.ty.is_some()) {
                checker
                    .value_parameters
                    .insert(formal.symbol, Owner::Module);
            }
            checker.declare(declarations);
            Module {
                scope: checker.scope,
                parameters,
            }
        });
        self.modules.push(module);
        self.bind(name, Entity::Module(self.modules.len() - 1), Rc::default());
    }

    pub fn import(&mut self, path: &Expr, arguments: &'a [Expr], alias: Option<&Name>) {
        let (Some((id, found)), Some(name)) = (self.module(path), path.selectors().pop()) else {
            self.undefined_module(path);
            self.scopes[self.scope].is_open = true;
            return;
        };
        let Binding {
            entity,
            declared,
            with,
        } = found;
        let module = self.modules[id].clone();
        let outer = Substitution::clone(&with);
        let with = self.instantiate(name, Some(declared), &module.parameters, arguments, outer);
        let with = Rc::new(with);
        let mut imports = vec![(module.scope, Rc::clone(&with))];
        for (inner, theirs) in self.scopes[module.scope].imports.iter().take(MAX_IMPORTS) {
            imports.push((*inner, Rc::new(self.universe.compose(theirs, &with))));
        }
        self.scopes[self.scope].imports.extend(imports);
        match alias {
            Some(alias) => self.bind(alias, entity, with),
            // From here on, the module's own name means this instance.
            None => {
                let instance = Binding {
                    entity,
                    declared,
                    with,
                };
                self.meanings_here(&name.text).insert(0, instance);
            }
        }
    }
}
