//! Names, types, bounds and the use of variables. The result is a [`Program`]: tables that hover,
//! derivations and the compiler read, so that none of them works out a type again.

mod facts;
mod program;
mod types;

pub use facts::{Adjustment, Builtin, CallFacts, Callee, Definition, Fixed, NodeFacts, Rule};
pub use program::{
    Constant, ConstantId, Constraint, Container, Contract, Field, Program, Routine, RoutineId, RoutineSyntax, TypeDef,
    TypeDefId, TypeDefKind, TypeParam, TypeParamId, VarId, VarKind, Variable,
};
pub use types::{ArrayType, Bound, BoundKind, Ty, TypeKind, Types};
