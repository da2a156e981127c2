//! The invariant of a tuple inside an `implement`, which becomes a contract of each operation that
//! makes or changes such a tuple.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{Purpose, Refusal};
use crate::check::checker::{Checker, Scope};
use crate::check::rewrite::rewrite;
use crate::check::{Definition, RoutineId, Ty, TypeDefId, TypeKind, VarId};
use crate::syntax::ast::{BinaryOp, ContractComment, Expr, ExprKind, Name, StmtKind, TypeDecl};

/// The name of the tuple while its invariant is checked. No written name has a space.
const HOLDER: SmolStr = SmolStr::new_inline("the tuple");

/// The result, or an `out` or `in/out` parameter, that is the tuple or points to it.
#[derive(Clone, Copy)]
struct Holder {
    variable: VarId,
    is_pointer: bool,
}

impl Checker {
    pub(super) fn check_representation_invariants(
        &mut self,
        specified: &FxHashMap<RoutineId, RoutineId>,
    ) {
        for def in self.program.type_def_ids() {
            let Some((file, index)) = self.syntax.get(&Definition::Type(def)).cloned() else {
                continue;
            };
            let decl = &file.types[index];
            for &comment in &decl.invariants {
                let mut holders = self.holders(def, decl, specified).into_iter();
                let checked = holders.try_for_each(|holder| self.check_for(holder, def, comment));
                if let Err(refusal) = checked {
                    self.warn_if_ill_typed(comment, refusal);
                }
            }
        }
    }

    fn holders(
        &self,
        def: TypeDefId,
        decl: &TypeDecl,
        specified: &FxHashMap<RoutineId, RoutineId>,
    ) -> Vec<Holder> {
        let is_beside = |&routine: &RoutineId| {
            self.program.declaration(routine).is_some_and(|member| {
                member.span.file == decl.span.file && member.section == decl.section
            })
        };
        let mut operations: Vec<RoutineId> =
            self.program.written_routines().filter(is_beside).collect();
        // A helper that the spec does not list may leave the work half done.
        if operations.iter().any(|id| specified.contains_key(id)) {
            operations.retain(|id| specified.contains_key(id));
        }
        operations.retain(|&id| !self.program[id].name.contains("destroy"));

        let mut holders = Vec::new();
        for operation in operations {
            let operation = &self.program[operation];
            let parameters = operation.parameters.iter();
            let written = parameters.filter(|&&id| self.program.mode_of(id).writes());
            let variables = written.chain(&operation.result);
            holders.extend(variables.filter_map(|&id| self.as_holder(id, def)));
        }
        holders
    }

    fn as_holder(&self, variable: VarId, tuple: TypeDefId) -> Option<Holder> {
        let types = &self.program.types;
        let is_tuple =
            |ty: Ty| matches!(types.kind(ty), TypeKind::Named { def, .. } if *def == tuple);
        let ty = self.program[variable].ty;
        let is_pointer = types.pointee(ty).is_some_and(is_tuple) && !self.is_freed(variable);
        (is_pointer || is_tuple(ty)).then_some(Holder {
            variable,
            is_pointer,
        })
    }

    /// Whether the routine of `pointer` frees it, and so may leave nothing to check.
    fn is_freed(&self, pointer: VarId) -> bool {
        let mut is_freed = false;
        for body in self.program.bodies(self.program[pointer].routine) {
            body.walk(&mut |statement| {
                if let StmtKind::Free(freed) = &statement.kind {
                    is_freed |= self.program.variable_of(freed.id) == Some(pointer);
                }
            });
        }
        is_freed
    }

    fn check_for(
        &mut self,
        holder: Holder,
        def: TypeDefId,
        comment: ContractComment,
    ) -> Result<(), Refusal> {
        let routine = self.program[holder.variable].routine;
        let home = self.program.home_at(comment.condition);
        let mut scope = Scope::new(home, Definition::Routine(routine));
        scope.variables.insert(HOLDER, holder.variable);
        let contract =
            self.check_contract(comment, scope, Purpose::Keep, |checker, condition| {
                checker.qualify_fields(condition, holder, def);
                if holder.is_pointer {
                    *condition = checker.unless_null(condition.clone());
                }
            })?;
        self.program[routine].contracts.push(contract);
        Ok(())
    }

    /// Turns each field, `size`, into the holder's: `s.size` or `s->size`.
    fn qualify_fields(&mut self, condition: &mut Expr, holder: Holder, def: TypeDefId) {
        rewrite(condition, &mut Vec::new(), &mut |part, bound| {
            let ExprKind::Name(text) = part.kind.clone() else {
                return true;
            };
            let mut fields = self.program[def].fields().iter();
            if fields.any(|field| field.name == text) && !bound.contains(&text) {
                let Expr { id, span, .. } = *part;
                let access = ExprKind::Field {
                    base: Box::new(self.new_expr(span, ExprKind::Name(HOLDER))),
                    field: Box::new(Name { id, span, text }),
                    arrow: holder.is_pointer,
                    op_span: span.at_start(),
                };
                *part = self.new_expr(span, access);
            }
            false
        });
    }

    /// `s != null => condition`
    fn unless_null(&mut self, condition: Expr) -> Expr {
        let span = condition.span;
        let nowhere = span.at_start();
        let binary = |op: BinaryOp, left: Expr, right: Expr| ExprKind::Binary {
            op,
            op_span: nowhere,
            left: Box::new(left),
            right: Box::new(right),
        };
        let pointer = self.new_expr(nowhere, ExprKind::Name(HOLDER));
        let null = self.new_expr(nowhere, ExprKind::Null);
        let exists = self.new_expr(nowhere, binary(BinaryOp::NotEqual, pointer, null));
        self.new_expr(span, binary(BinaryOp::Implies, exists, condition))
    }
}
