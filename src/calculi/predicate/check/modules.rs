//! Modules and their imports (section 6.11).

use std::rc::Rc;

use super::Checker;
use super::scope::{Binding, Entity, Role, ScopeId, ScopeKind, Space};
use crate::calculi::predicate::ast::{Declaration, Expr, Parameter};
use crate::calculi::predicate::universe::{Formal, Substitution};
use crate::calculi::reading::Name;

/// The number of a module's own imports that it passes on.
const MAX_IMPORTS: usize = 64;

#[derive(Clone)]
pub struct Module {
    pub scope: ScopeId,
    parameters: Vec<Formal>,
}

impl<'a> Checker<'a> {
    pub fn declare_module(
        &mut self,
        name: &Name,
        parameters: &'a [Parameter],
        declarations: &'a [Declaration],
    ) {
        let module = self.scoped(ScopeKind::Block, |checker| {
            let parameters = checker.formals(parameters, Role::Parameter);
            checker.scopes[checker.scope].captured.extend(&parameters);
            checker.declare(declarations);
            Module {
                scope: checker.scope,
                parameters,
            }
        });
        self.modules.push(module);
        self.bind(name, Entity::Module(self.modules.len() - 1), Rc::default());
    }

    pub fn import(&mut self, name: &Name, arguments: &'a [Expr], alias: Option<&Name>) {
        let nearest = self.lookup(&name.text, Space::Module).into_iter().next();
        let Some(Binding {
            entity: entity @ Entity::Module(id),
            with,
            declared,
        }) = nearest
        else {
            self.undefined(name, Space::Module);
            self.scopes[self.scope].is_open = true;
            return;
        };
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
