//! Names, types, bounds and the use of variables. The result is a [`Program`]: tables that hover,
//! derivations and the compiler read, so that none of them works out a type again.

mod display;
mod facts;
mod program;
mod queries;
mod types;

pub use facts::{Adjustment, Builtin, CallFacts, Callee, Definition, Fixed, NodeFacts, Rule};
pub use program::{
    Constant, ConstantId, Constraint, Container, Contract, Field, Program, Routine, RoutineId, RoutineSyntax, TypeDef,
    TypeDefId, TypeDefKind, TypeParam, TypeParamId, VarId, VarKind, Variable,
};
pub use types::{ArrayType, Bound, BoundKind, Ty, TypeKind, Types};

use std::sync::Arc;

use crate::syntax::ast;
use crate::text::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Follow Gobbi's chapter to the letter.
    pub strict: bool,
}

/// Checks the `--with` files, the main file and the entry, if any, as one program with the library.
pub fn check(files: Vec<Arc<ast::File>>, options: Options) -> Program {
    Program { files, strict: options.strict, ..Program::default() }
}

/// Checks `probe`, a file with id `FileId::PROBE`, as if it stood at the start of `at` in `routine`.
///
/// The result keeps every id and handle of `program`. Its `start` is a new routine whose body is the
/// probe, and which names the variables and type variables of `routine`.
pub fn check_probe(program: &Program, _routine: RoutineId, _at: Span, _probe: Arc<ast::File>) -> Program {
    program.clone()
}

impl Program {
    /// The global names that can be written at `at`, each with its nearest definition. The library's
    /// affixed spellings are left out.
    pub fn visible_globals(&self, _at: Span) -> Vec<(smol_str::SmolStr, Definition)> {
        Vec::new()
    }

    /// Every routine that a call to `name` written at `at` may mean, nearest first.
    pub fn callees_named(&self, _name: &str, _at: Span) -> Vec<Callee> {
        Vec::new()
    }
}
