//! Reads the headers of a routine and of the operations of its abstract types.

use super::members::{members, mention};
use super::reader::{Actual, Reader, Scope, lookup};
use super::{AbstractType, Kind, Operation, Parameter, Scalar, Shape, Size, canonical_name};
use crate::check::{RoutineId, Ty, TypeDefId, TypeKind, TypeParamId, VarId};
use crate::inputs::term::Term;
use crate::syntax::ast::{ContractKind, Mode};

impl Reader<'_> {
    /// Adds `routine` as the first operation, with `element` for the type variables of its values.
    pub(super) fn read_routine(&mut self, routine: RoutineId, element: Ty) {
        let program = self.program;
        let mut scope = Vec::new();
        for &parameter in &program[routine].type_params {
            let mut bounds = program[routine].bound_variables.iter();
            let is_index =
                bounds.any(|&id| *program.types.kind(program[id].ty) == TypeKind::Param(parameter));
            let ty = if is_index { Ty::INT } else { element };
            scope.push((parameter, self.actual(ty, &[])));
        }
        let operation = self.operation(routine, &scope, "");
        self.header.operations.push(operation);
        self.header.has_routine = true;
        self.read_members();
    }

    /// Adds `definition` as the first abstract type, with `element` for its type parameters.
    pub(super) fn read_type(&mut self, definition: TypeDefId, element: Ty) {
        let arguments = vec![self.actual(element, &[]); self.program[definition].parameters.len()];
        self.abstract_type(definition, arguments);
        self.read_members();
    }

    /// Finds the operations of each abstract type, whose own headers may bring in more types.
    fn read_members(&mut self) {
        let mut nth = 0;
        while let Some(&AbstractType { definition, .. }) = self.header.types.get(nth) {
            let mut found = Vec::new();
            for routine in members(self.program, definition) {
                let owner = &self.program[definition].name;
                if !self.program.blocking_errors(routine).is_empty() {
                    self.header.types[nth].broken.push(routine);
                } else if let Some(scope) = self.scope_of_member(routine, nth) {
                    found.push(self.operation(routine, &scope, owner));
                }
            }
            found.retain(|member| {
                member
                    .inputs()
                    .all(|input| self.can_pass(&input.shape, nth))
            });
            // Adding at the end comes first, since it leaves elements in the order written.
            found.sort_by_key(|member| (member.kind(nth), member.plain_name != "addr"));
            for member in found {
                let kind: Kind = member.kind(nth);
                let position = self.header.operations.len();
                self.header.types[nth].operations.push((position, kind));
                self.header.operations.push(member);
            }
            nth += 1;
        }
    }

    /// Whether an operation of the `nth` type can be given this. Types that are built of one
    /// another would never end.
    fn can_pass(&self, shape: &Shape, nth: usize) -> bool {
        let is_element = |part: &Shape| {
            let mut arguments = self.arguments[nth].iter();
            arguments.any(|argument| argument.shape.all().contains(&part))
        };
        let is_circular = |part: &&Shape| match part {
            Shape::Abstract(other) => *other <= nth && !is_element(part),
            _ => false,
        };
        *shape == Shape::Abstract(nth)
            || (shape.unsupported().is_none() && !shape.all().iter().any(is_circular))
    }

    /// The type variables of an operation on the `nth` type; none if it is for other elements.
    fn scope_of_member(
        &mut self,
        routine: RoutineId,
        nth: usize,
    ) -> Option<Vec<(TypeParamId, Actual)>> {
        let program = self.program;
        let written = mention(program, routine, self.header.types[nth].definition)?;
        let mut scope = Vec::new();
        for (&ty, actual) in written.iter().zip(self.arguments[nth].clone()) {
            match program.types.kind(ty) {
                TypeKind::Param(parameter) if actual.ty.is_some() => {
                    scope.push((*parameter, actual))
                }
                _ if self.shape(ty, &[]) == actual.shape => {}
                _ => return None,
            }
        }
        Some(scope)
    }

    fn operation(&mut self, routine: RoutineId, scope: &Scope, owner: &str) -> Operation {
        let program = self.program;
        let header = &program[routine];
        let type_of = |parameter: &TypeParamId| lookup(scope, *parameter).ty.unwrap_or(Ty::INT);
        let mut parameters = Vec::new();
        for &variable in &header.parameters {
            parameters.push(Parameter {
                variable,
                name: program[variable].name.clone(),
                mode: program.mode_of(variable),
                shape: self.shape(program[variable].ty, scope),
            });
        }
        let mut contracts = header.contracts.iter();
        let mut operation = Operation {
            routine,
            name: header.name.clone(),
            plain_name: canonical_name(&header.name, owner),
            types: header.type_params.iter().map(type_of).collect(),
            arity: parameters.len(),
            parameters,
            result: header.result.map(|id| self.shape(program[id].ty, scope)),
            bound_variables: header.bound_variables.clone(),
            low_bounds: Vec::new(),
            sizes: Vec::new(),
            has_precondition: contracts.any(|contract| contract.kind == ContractKind::Pre),
        };
        self.find_sizes(&mut operation, scope);
        operation
    }

    fn find_sizes(&mut self, operation: &mut Operation, scope: &Scope) {
        let program = self.program;
        let variables =
            |bound: &Option<Term>| bound.as_ref().map(Term::variables).unwrap_or_default();
        let mut seen: Vec<VarId> = Vec::new();
        for parameter in &operation.parameters {
            if parameter.mode != Mode::Out && parameter.shape.has_own_length() {
                operation.sizes.push(Size {
                    name: parameter.name.clone(),
                    variable: None,
                    parameter: parameter.variable,
                    scalar: Scalar::Nat,
                });
            }
            for array in parameter.shape.arrays() {
                let upper = variables(&array.upper);
                for variable in [variables(&array.lower), upper.clone()].concat() {
                    if seen.contains(&variable) {
                        continue;
                    }
                    seen.push(variable);
                    let scalar = self.shape(program[variable].ty, scope).scalar();
                    let scalar = scalar.unwrap_or(Scalar::Int);
                    if upper.contains(&variable) {
                        operation.sizes.push(Size {
                            name: program[variable].name.clone(),
                            variable: Some(variable),
                            parameter: parameter.variable,
                            scalar,
                        });
                    } else {
                        operation.low_bounds.push((variable, scalar));
                    }
                }
            }
        }
    }
}
