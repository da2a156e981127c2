//! A checked program: its declarations, and the facts about each node.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::namespace::Namespace;
use super::repeats::Repeat;
use super::{
    Adjustment, Builtin, CallFacts, Callee, Container, Definition, NodeFacts, Ty, TypeKind, Types,
};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Block, ContractKind, Expr, ExprKind, Mode, NodeId, RoutineKind};
use crate::text::{FileId, Sources, Span};

macro_rules! ids {
    ($($id:ident => $field:ident: $item:ty,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

ids! {
    VarId => variables: Variable,
    RoutineId => routines: Routine,
    ConstantId => constants: Constant,
    TypeDefId => type_defs: TypeDef,
    TypeParamId => type_params: TypeParam,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Sources,
    /// The library, the `--with` files, the main file and the entry, in that order.
    pub files: Vec<Arc<ast::File>>,
    pub types: Types,
    pub variables: Vec<Variable>,
    pub routines: Vec<Routine>,
    pub constants: Vec<Constant>,
    pub type_defs: Vec<TypeDef>,
    pub type_params: Vec<TypeParam>,
    /// The routine that a run starts: the main body or the entry, else `proc main()`.
    pub start: Option<RoutineId>,
    /// The findings of the parser and the checker, in order of position.
    pub diagnostics: Vec<Diagnostic>,
    pub strict: bool,
    /// Unknown names left unreported because text that the parser skipped may declare them.
    pub(super) excused: Vec<Span>,
    pub(super) repeats: Vec<Repeat>,
    pub(super) names: Namespace,
    pub(super) nodes: Vec<Vec<NodeFacts>>,
    pub(super) calls: FxHashMap<NodeId, CallFacts>,
    /// By the span of each `implement` block.
    pub(super) missing_operations: FxHashMap<Span, Vec<RoutineId>>,
    pub(super) loop_contracts: FxHashMap<NodeId, Vec<Contract>>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: SmolStr,
    pub kind: VarKind,
    pub ty: Ty,
    /// Whether the type, or part of it, was left to inference.
    pub inferred: bool,
    pub routine: RoutineId,
    /// The name in the declaration.
    pub span: Span,
    /// The text in which the variable can be named. A main-body variable also reaches the files
    /// that follow.
    pub scope: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarKind {
    /// A function's parameters have mode `in`.
    Parameter(Mode),
    Result,
    Local,
    /// The variable of a `for` or of a fold.
    Loop,
    /// An implicit parameter, bound at each call from the bounds of an argument.
    Bound,
}

impl VarKind {
    pub fn is_read_only(self) -> bool {
        matches!(
            self,
            VarKind::Parameter(Mode::In) | VarKind::Bound | VarKind::Loop
        )
    }
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub name: SmolStr,
    pub kind: RoutineKind,
    pub syntax: RoutineSyntax,
    /// The name in the header.
    pub span: Span,
    /// The parameters as written, followed in a definition by its data.
    pub parameters: Vec<VarId>,
    pub result: Option<VarId>,
    pub bound_variables: Vec<VarId>,
    /// The type variables written in the header, then those that inference added.
    pub type_params: Vec<TypeParamId>,
    /// The local and loop variables, in the order declared.
    pub locals: Vec<VarId>,
    /// The contracts of the routine and of its spec, checked against the routine's variables. An
    /// invariant here is that of a representation, which holds when the routine ends.
    pub contracts: Vec<Contract>,
    /// The values that the contracts ask for with `old`.
    pub snapshots: Vec<Snapshot>,
    /// The routines, types and constants that the routine mentions, each once.
    pub uses: Vec<Definition>,
}

#[derive(Clone, Debug)]
pub enum RoutineSyntax {
    /// The index is into the file's routines.
    Declared(FileId, usize),
    /// The main bodies of these files, run in order in one scope.
    Main(Vec<FileId>),
    /// A copy of a definition, checked for the types that some calls give its parameters and data.
    /// The copy's nodes have ids of their own, and the spans of the original.
    Instance {
        of: RoutineId,
        declaration: Arc<ast::RoutineDecl>,
    },
}

/// A local variable that keeps the value that an expression has on entry to the routine.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub variable: VarId,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub kind: ContractKind,
    pub condition: Expr,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: SmolStr,
    pub ty: Ty,
    /// Mentions no variable, and no constant that leads back here.
    pub value: Expr,
    /// The value, if it is an integer, a character or an enumeration's constant.
    pub ordinal: Option<i64>,
    pub span: Span,
    pub declaration: Span,
    pub uses: Vec<Definition>,
}

#[derive(Clone, Debug)]
pub struct TypeDef {
    pub name: SmolStr,
    pub parameters: Vec<TypeParamId>,
    pub kind: TypeDefKind,
    /// Set for the library's containers, whose fields only the library sees.
    pub container: Option<Container>,
    pub span: Span,
    pub declaration: Span,
    pub uses: Vec<Definition>,
}

#[derive(Clone, Debug)]
pub enum TypeDefKind {
    Enumeration(Vec<ast::Name>),
    Tuple(Vec<Field>),
    Synonym(Ty),
    /// Specified, and not implemented.
    Abstract,
}

impl TypeDef {
    pub fn is_enumeration(&self) -> bool {
        matches!(self.kind, TypeDefKind::Enumeration(_))
    }

    /// The fields of a tuple; any other type has none.
    pub fn fields(&self) -> &[Field] {
        match &self.kind {
            TypeDefKind::Tuple(fields) => fields,
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: SmolStr,
    /// In terms of the tuple's parameters.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TypeParam {
    pub name: SmolStr,
    /// The first mention; for an inferred type variable, the variable whose type holds it.
    pub span: Span,
    /// Each need that the routine has of this type, with the place that shows it.
    pub constraints: Vec<(Constraint, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// Can be compared with `<`.
    Ord,
    /// Is `int` or `real`.
    Num,
    /// Can index an array and drive a `for`.
    Enum,
}

impl Constraint {
    pub const ALL: [Constraint; 3] = [Constraint::Ord, Constraint::Num, Constraint::Enum];

    pub fn name(self) -> &'static str {
        match self {
            Constraint::Ord => "Ord",
            Constraint::Num => "Num",
            Constraint::Enum => "Enum",
        }
    }
}

impl Program {
    pub fn file(&self, id: FileId) -> Option<&ast::File> {
        self.files
            .iter()
            .map(Arc::as_ref)
            .find(|file| file.source.id == id)
    }

    /// The row of a node; an empty one if the checker did not reach it.
    pub fn node(&self, id: NodeId) -> NodeFacts {
        self.nodes_of(id.file)
            .get(id.index as usize)
            .copied()
            .unwrap_or_default()
    }

    /// Every row of a file, by node index. Rows that the checker did not reach have an empty span.
    pub fn nodes_of(&self, file: FileId) -> &[NodeFacts] {
        self.nodes.get(file.index()).map_or(&[], Vec::as_slice)
    }

    /// An expression's own type, before its adjustment.
    pub fn type_of(&self, expr: &Expr) -> Ty {
        self.node(expr.id).ty.unwrap_or(Ty::ERROR)
    }

    /// Whether `expr` is `...`, or prose that stands for it.
    pub fn is_unfinished(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Unfinished)
            || self.node(expr.id).adjustment == Adjustment::Unfinished
    }

    /// The variable that a name declares or refers to.
    pub fn variable_of(&self, name: NodeId) -> Option<VarId> {
        match self.node(name).definition? {
            Definition::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The mode of a parameter; any other variable counts as `in`.
    pub fn mode_of(&self, variable: VarId) -> Mode {
        match self[variable].kind {
            VarKind::Parameter(mode) => mode,
            _ => Mode::In,
        }
    }

    /// The mode in which `callee` takes its argument at `position`.
    pub fn mode_at(&self, callee: Callee, position: usize) -> Mode {
        match callee {
            Callee::Routine(routine) => match self[routine].parameters.get(position) {
                Some(&parameter) => self.mode_of(parameter),
                None => Mode::In,
            },
            Callee::Builtin(Builtin::Swap) if position == 0 => Mode::InOut,
            Callee::Builtin(_) => Mode::In,
        }
    }

    pub fn kind_of(&self, callee: Callee) -> RoutineKind {
        match callee {
            Callee::Routine(routine) => self[routine].kind,
            Callee::Builtin(builtin) => builtin.kind(),
        }
    }

    /// The call made by the callee name `name`.
    pub fn call(&self, name: NodeId) -> Option<&CallFacts> {
        self.calls.get(&name)
    }

    pub fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len() as u32).map(RoutineId)
    }

    pub(super) fn type_def_ids(&self) -> impl Iterator<Item = TypeDefId> + use<> {
        (0..self.type_defs.len() as u32).map(TypeDefId)
    }

    pub(super) fn constant_ids(&self) -> impl Iterator<Item = ConstantId> + use<> {
        (0..self.constants.len() as u32).map(ConstantId)
    }

    /// A routine's syntax; none for the main body.
    pub fn declaration(&self, routine: RoutineId) -> Option<&ast::RoutineDecl> {
        match &self[routine].syntax {
            RoutineSyntax::Declared(file, index) => self.file(*file)?.routines.get(*index),
            RoutineSyntax::Instance { declaration, .. } => Some(declaration),
            RoutineSyntax::Main(_) => None,
        }
    }

    /// The blocks that a routine runs, in order; none if it is only specified.
    pub fn bodies(&self, routine: RoutineId) -> SmallVec<[&Block; 1]> {
        match &self[routine].syntax {
            RoutineSyntax::Declared(..) | RoutineSyntax::Instance { .. } => self
                .declaration(routine)
                .and_then(|decl| decl.body.as_ref())
                .into_iter()
                .collect(),
            RoutineSyntax::Main(files) => files
                .iter()
                .filter_map(|&id| Some(&self.file(id)?.body))
                .collect(),
        }
    }

    /// The library container that `ty` is, with its type arguments.
    pub fn container(&self, ty: Ty) -> Option<(Container, &[Ty])> {
        match self.types.kind(ty) {
            TypeKind::Named { def, arguments } => Some((self[*def].container?, arguments)),
            _ => None,
        }
    }
}
