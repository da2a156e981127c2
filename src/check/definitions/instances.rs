//! The copies of a definition that run: one for each signature that its calls give it.

use std::sync::Arc;

use smol_str::SmolStr;

use super::cases::{Assumptions, ResultIsReal, expressions_mut, visit_statements_mut};
use super::subscripts::as_written;
use crate::check::checker::{Checker, Site};
use crate::check::{RoutineId, RoutineSyntax, Ty, TypeKind, TypeParamId};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expr, Name, RoutineDecl, RoutineKind};
use crate::text::Span;

/// `f(x) = f([x])` would need instances with no end, each inside the last.
const MAX_DEPTH: usize = 64;
/// A few such definitions could need exponentially many instances within that depth.
const MAX_ATTEMPTS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    definition: RoutineId,
    /// The written parameters, then the data.
    pub parameters: Vec<(SmolStr, Ty)>,
}

impl Checker {
    /// The signature of a call with these checked arguments and data; none if one is mistaken.
    pub(super) fn signature_for(
        &mut self,
        definition: RoutineId,
        arguments: Vec<Ty>,
        data: &[(SmolStr, Expr)],
    ) -> Option<Signature> {
        let names = self.program.declaration(definition)?.parameter_names();
        let mut parameters: Vec<_> = names.map(|name| name.text.clone()).zip(arguments).collect();
        for (name, given) in data {
            parameters.push((name.clone(), self.program.type_of(given)));
        }
        for (_, ty) in &mut parameters {
            *ty = self.as_parameter(*ty);
        }
        let is_mistaken = parameters.iter().any(|&(_, ty)| ty == Ty::ERROR);
        (!is_mistaken).then_some(Signature {
            definition,
            parameters,
        })
    }

    /// The type of a parameter that is given a `ty`. It is never `nat`, since nobody declared that
    /// it refuses negative values, and it has no bound that only the caller can work out.
    fn as_parameter(&mut self, ty: Ty) -> Ty {
        if self.is_integer(ty) {
            return Ty::INT;
        }
        let ty = self.resolve(ty);
        self.program.types.transfer_bounds(ty, &[])
    }

    /// The signature for a recursive call. A parameter that is given both integers and reals is
    /// `real` from the first call on, so that one table holds all the values.
    pub(super) fn joined_with_caller(&mut self, signature: Signature) -> Signature {
        let definition = signature.definition;
        let caller = self.scope.routine();
        let Some(caller) = caller.filter(|&id| self.program.as_written(id) == definition) else {
            return signature;
        };
        let current = self.signature_of(caller);
        let mut joined = signature.clone();
        let mut widened = current.clone();
        let pairs = joined.parameters.iter_mut().zip(&mut widened.parameters);
        for ((_, given), (_, own)) in pairs.take(self.program.arity(definition)) {
            if matches!((*given, *own), (Ty::INT, Ty::REAL) | (Ty::REAL, Ty::INT)) {
                *given = Ty::REAL;
                *own = Ty::REAL;
            }
        }
        if joined != widened {
            return signature;
        }
        if widened != current {
            self.definitions.widened.insert(current, widened);
        }
        joined
    }

    /// The instance for `signature`, which is made if it is new, or else its first error.
    pub(super) fn instance_for(
        &mut self,
        signature: &Signature,
        call: Span,
    ) -> Result<RoutineId, Box<Diagnostic>> {
        if let Some(widened) = self.definitions.widened.get(signature).cloned() {
            return self.instance_for(&widened, call);
        }
        if let Some(instance) = self.existing_instance(signature) {
            return Ok(instance);
        }
        if let Some(fault) = self.definitions.refused.get(signature) {
            return Err(Box::new(fault.clone()));
        }
        self.definitions.attempts += 1;
        if self.definitions.depth == MAX_DEPTH || self.definitions.attempts > MAX_ATTEMPTS {
            return Err(Box::new(
                self.too_many_instances(signature.definition, call),
            ));
        }

        let checkpoint = self.checkpoint();
        self.definitions.depth += 1;
        let outcome = self.new_instance(signature);
        self.definitions.depth -= 1;
        if outcome.is_err() {
            self.definitions.real.insert(signature.clone());
        }
        let is_widened = self.definitions.widened.contains_key(signature);
        let (Ok(instance), false) = (outcome, is_widened) else {
            self.roll_back(checkpoint);
            return self.instance_for(signature, call);
        };
        let mut found = self.program.diagnostics[checkpoint.diagnostics..].iter();
        let Some(fault) = found.find(|found| found.is_error()).cloned() else {
            self.commit(checkpoint);
            return Ok(instance);
        };
        self.roll_back(checkpoint);
        let is_open = |&(_, ty): &(SmolStr, Ty)| self.program.types.has_unknowns(ty);
        if !signature.parameters.iter().any(is_open) {
            let refused = &mut self.definitions.refused;
            refused.insert(signature.clone(), fault.clone());
        }
        Err(Box::new(fault))
    }

    fn existing_instance(&mut self, signature: &Signature) -> Option<RoutineId> {
        let instances: Vec<RoutineId> = self.program.instances_of(signature.definition).collect();
        instances
            .into_iter()
            .find(|&instance| self.signature_of(instance) == *signature)
    }

    fn signature_of(&mut self, instance: RoutineId) -> Signature {
        let mut parameters = Vec::new();
        for id in self.program[instance].parameters.clone() {
            let ty = self.as_parameter(self.program[id].ty);
            parameters.push((self.program[id].name.clone(), ty));
        }
        Signature {
            definition: self.program.as_written(instance),
            parameters,
        }
    }

    fn new_instance(&mut self, signature: &Signature) -> Result<RoutineId, ResultIsReal> {
        let definition = signature.definition;
        let names = signature.parameters.iter().map(|(name, _)| name.clone());
        let names: Vec<SmolStr> = names.collect();
        let (declared, data) = names.split_at(self.program.arity(definition));
        let mut decl = self.copy_of(definition);
        for expr in expressions_mut(&mut decl) {
            self.spell_out_subscripts(expr, declared, data);
        }

        let mut names: Vec<Name> = decl.parameter_names().cloned().collect();
        for name in data {
            names.push(self.name_datum(definition, name));
        }
        let types = signature.parameters.iter().map(|&(_, ty)| ty);
        let result = if self.definitions.real.contains(signature) {
            Ty::REAL
        } else {
            self.fresh_type((decl.name.id, 0))
        };
        let assumed = Assumptions {
            site: Site::Instance,
            parameters: names.into_iter().zip(types).collect(),
            result,
            loose: Vec::new(),
        };
        let decl = Arc::new(decl);
        let instance = self.add_instance(definition, &decl);
        self.check_definition(instance, &decl, assumed)?;
        Ok(instance)
    }

    /// A name to declare a datum with. It stands at the datum's first mention.
    pub(super) fn name_datum(&mut self, definition: RoutineId, name: &SmolStr) -> Name {
        let data = self.data_needed_by(definition);
        let exact = data.iter().find(|datum| datum.name == *name);
        let subscripted = || {
            data.iter()
                .find(|datum| datum.name.starts_with(as_written(name)))
        };
        let first = exact.or_else(subscripted);
        Name {
            id: self.new_node(),
            span: first.map_or(self.program[definition].span, |datum| datum.at),
            text: name.clone(),
        }
    }

    pub(super) fn declaration_of(&self, definition: RoutineId) -> RoutineDecl {
        let decl = self.program.declaration(definition);
        decl.expect("a definition is declared").clone()
    }

    /// The syntax of `definition`, with a new id for every node.
    pub(super) fn copy_of(&mut self, definition: RoutineId) -> RoutineDecl {
        let mut decl = self.declaration_of(definition);
        // The original stays the one member of its `implement` block.
        decl.section = None;
        decl.name.id = self.new_node();
        for parameters in &mut decl.parameters {
            for name in &mut parameters.group.names {
                name.id = self.new_node();
            }
        }
        if let Some(body) = &mut decl.body {
            visit_statements_mut(body, &mut |statement| statement.id = self.new_node());
        }
        for expr in expressions_mut(&mut decl) {
            expr.renumber(&mut || self.new_node());
        }
        decl
    }

    pub(super) fn add_instance(&mut self, of: RoutineId, copy: &Arc<RoutineDecl>) -> RoutineId {
        let declaration = Arc::clone(copy);
        let syntax = RoutineSyntax::Instance { of, declaration };
        let name = &copy.name;
        self.new_routine(&name.text, RoutineKind::Function, syntax, name.span)
    }

    /// Makes each instance generic in the type variables that its callers' types brought to it.
    pub fn give_instances_type_variables(&mut self) {
        for routine in self.program.routine_ids() {
            if self.program.as_written(routine) == routine {
                continue;
            }
            let mut params: Vec<TypeParamId> = Vec::new();
            let variables = self.header_variables(routine).into_iter();
            let mut pending: Vec<Ty> = variables.map(|id| self.program[id].ty).collect();
            while let Some(ty) = pending.pop() {
                let types = &self.program.types;
                match types.kind(ty) {
                    TypeKind::Param(param) if !params.contains(param) => params.push(*param),
                    _ => pending.extend(types.parts(types.expand(ty))),
                }
            }
            self.program[routine].type_params = params;
        }
    }
}
