//! The syntax tree. Spellings are gone from it, and a slip that the parser could mend appears
//! mended.

use std::sync::Arc;

use smol_str::SmolStr;

pub use super::operator::{BinaryOp, UnaryOp};
use crate::diagnostic::{Code, Diagnostic};
use crate::text::{FileId, SourceFile, Span};

/// Names a node in the checker's tables. Indices are dense within a file and follow no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub file: FileId,
    pub index: u32,
}

/// A name, in composed Unicode form. Its text is empty where the parser found none.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub id: NodeId,
    pub span: Span,
    pub text: SmolStr,
}

#[derive(Clone, Debug)]
pub struct File {
    pub source: Arc<SourceFile>,
    pub constants: Vec<ConstDecl>,
    pub types: Vec<TypeDecl>,
    pub routines: Vec<RoutineDecl>,
    pub sections: Vec<Section>,
    /// The main body: the statements outside every declaration.
    pub body: Block,
    pub comments: Vec<Span>,
    /// The invariants and variants of loops, each with the id of its loop's statement.
    pub loop_contracts: Vec<(NodeId, ContractComment)>,
    /// The contents of the fences that hold ΔΔLang, if the file is Markdown.
    pub fences: Vec<Span>,
    /// Names in text that the parser had to skip. One may have been declared there, so the checker
    /// does not call it undefined.
    pub skipped_names: Vec<Name>,
    pub lost_names: Vec<LostName>,
    /// Statements and headers that the parser could not make sense of. The checker says nothing
    /// about them.
    pub garbled: Vec<Span>,
    pub node_count: u32,
    pub diagnostics: Vec<Diagnostic>,
}

/// A declaration lacks its name, so within `region` any name may be the one meant, and `code` is
/// not reported.
#[derive(Clone, Copy, Debug)]
pub struct LostName {
    pub code: Code,
    pub region: Span,
}

/// A `spec` or `implement` block. Its members point to it by its index in [`File::sections`].
#[derive(Clone, Debug)]
pub struct Section {
    pub kind: SectionKind,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Spec,
    Implement,
}

#[derive(Clone, Debug)]
pub struct ConstDecl {
    pub name: Name,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TypeDecl {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub kind: TypeDeclKind,
    /// The representation invariants that touch a tuple inside an `implement`.
    pub invariants: Vec<ContractComment>,
    pub section: Option<usize>,
    /// Whether the parser skipped part of the declaration, so that fields or constants may be
    /// missing.
    pub damaged: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeDeclKind {
    Synonym(TypeExpr),
    Enumeration(Vec<Name>),
    Tuple(Vec<Group>),
}

/// Names that share a type: `x, y: int`.
#[derive(Clone, Debug)]
pub struct Group {
    pub names: Vec<Name>,
    /// Absent where the type is left to inference.
    pub ty: Option<TypeExpr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RoutineKind {
    Function,
    Procedure,
}

impl RoutineKind {
    pub fn keyword(self) -> &'static str {
        match self {
            RoutineKind::Function => "fun",
            RoutineKind::Procedure => "proc",
        }
    }
}

/// The way in which a routine is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineForm {
    /// With `fun` or `proc`.
    Code,
    /// `f(i, j) = …`, a function with no written types. Its body is one [`StmtKind::Return`], or a
    /// guarded [`StmtKind::If`] with one in each branch.
    Definition,
    /// A definition among the prose of notes, as in a `$$` block. Its faults are only warnings.
    Formula,
}

impl RoutineForm {
    pub fn is_definition(self) -> bool {
        self != RoutineForm::Code
    }
}

#[derive(Clone, Debug)]
pub struct RoutineDecl {
    pub kind: RoutineKind,
    pub form: RoutineForm,
    pub name: Name,
    pub parameters: Vec<ParameterGroup>,
    /// `ret r: T`, with exactly one name. Every `fun` has one, with an empty name if it is
    /// missing. A definition has none.
    pub result: Option<Group>,
    /// `where (T: Ord)`, as the variable and the class.
    pub constraints: Vec<(Name, Name)>,
    /// Absent in a `spec`.
    pub body: Option<Block>,
    pub contracts: Vec<ContractComment>,
    pub section: Option<usize>,
    /// Whether the parser skipped part of the header, so that parameters may be missing.
    pub damaged_header: bool,
    /// From `fun`, `proc` or a definition's name to the end of the header.
    pub header: Span,
    /// `end fun` or `end proc`; empty, at the routine's end, if there is none.
    pub closer: Span,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ParameterGroup {
    /// The mode and its place, if one is written.
    pub mode: Option<(Mode, Span)>,
    pub group: Group,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    In,
    Out,
    InOut,
}

impl Mode {
    pub fn keyword(self) -> &'static str {
        match self {
            Mode::In => "in",
            Mode::Out => "out",
            Mode::InOut => "in/out",
        }
    }

    pub fn writes(self) -> bool {
        self != Mode::In
    }
}

/// A labelled comment, such as `{PRE: …}`, that touches a routine, a loop or a tuple. One between
/// two headers is listed in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContractComment {
    pub kind: ContractKind,
    /// The text after the colon, which may or may not be an expression.
    pub condition: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ContractKind {
    Pre,
    Post,
    /// `Inv:`, of a loop or of a representation.
    Invariant,
    /// `Variant:` or `Cota:`, the integer that falls with each turn of a loop.
    Variant,
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub id: NodeId,
    pub span: Span,
    pub kind: TypeExprKind,
}

#[derive(Clone, Debug)]
pub enum TypeExprKind {
    /// A basic type, a type variable or a declared type, with the arguments after `of`.
    Named {
        name: Name,
        arguments: Vec<TypeExpr>,
    },
    Pointer(Box<TypeExpr>),
    Array {
        ranges: Vec<RangeExpr>,
        element: Box<TypeExpr>,
    },
    /// `_`
    Hole,
    Error,
}

/// `lower..upper`. With no lower bound it is `array[k]`, and `upper` is the size.
#[derive(Clone, Debug)]
pub struct RangeExpr {
    pub lower: Option<Expr>,
    pub upper: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// The text in which the block's variables can be in scope, up to the word that ends it.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub id: NodeId,
    pub span: Span,
    pub kind: StmtKind,
}

/// Large parts are boxed here and in [`ExprKind`]: on a long file, every pass is as slow as the
/// tree is big.
#[derive(Clone, Debug)]
pub enum StmtKind {
    /// One group of a `var`; each further group is a statement of its own.
    Var {
        group: Box<Group>,
        value: Option<Expr>,
    },
    Skip,
    Assign {
        target: Expr,
        value: Expr,
    },
    Call(Box<Call>),
    Alloc(Expr),
    Free(Expr),
    /// A chain of conditions or guards, tried in order.
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
        guarded: bool,
    },
    While(Branch),
    For {
        variable: Name,
        from: Box<Expr>,
        to: Box<Expr>,
        downward: bool,
        body: Block,
    },
    ForIn {
        variable: Name,
        collection: Box<Expr>,
        body: Block,
    },
    /// `...`
    Unfinished,
    /// An entry or probe that is one expression, perhaps a procedure call; its outcome is shown.
    Show(Expr),
    /// The value of a definition's case, or else a `return`, which the parser has reported. It
    /// counts as an assignment to the result.
    Return(Option<Expr>),
    /// Text that the parser skipped. Like `...`, it counts as assigning and using everything.
    Error,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expr,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub id: NodeId,
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Int(i64),
    Real(f64),
    Bool(bool),
    Char(char),
    String(Arc<str>),
    Infinity,
    Null,
    /// A variable, a constant or an enumeration's constant.
    Name(SmolStr),
    /// `_`, given for an `out` parameter.
    Placeholder,
    Paren(Box<Expr>),
    Array(Vec<Expr>),
    Tuple(Vec<Expr>),
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    /// The chain `a < b < c` is `a < b && b < c`, whose second `b` is a renumbered copy.
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Call(Box<Call>),
    /// One index: `m[i, j]` is parsed as `m[i][j]`, its inner node spanning `m[i`.
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    /// `base.field`, or `base->field` when `arrow` is set; `op_span` is the dot or the arrow.
    Field {
        base: Box<Expr>,
        field: Box<Name>,
        arrow: bool,
        op_span: Span,
    },
    /// A star before a whole place: `*p.f` is `Deref(Field(p, f))`. Types decide where it applies.
    Deref(Box<Expr>),
    Fold(Box<Fold>),
    /// `...` in place of a value.
    Unfinished,
    Error,
}

/// `sum i in 1..n, a[i] > 0 : a[i]`, in any of its notations.
#[derive(Clone, Debug)]
pub struct Fold {
    pub op: FoldOp,
    pub op_span: Span,
    /// Outermost first. A source may mention the variables before it.
    pub binders: Vec<Binder>,
    /// Tested in order, once every variable has its value.
    pub filters: Vec<Expr>,
    pub term: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldOp {
    Forall,
    Exists,
    Sum,
    Product,
    Min,
    Max,
    Count,
}

/// `i in 1..n`
#[derive(Clone, Debug)]
pub struct Binder {
    pub variable: Name,
    /// The variable as written again in the bounds of its range: `0 ≤ i < n`.
    pub mentions: Vec<Name>,
    pub source: Source,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// `from..to`, or `from < i ≤ to` and its like, where `<` excludes that end.
    Range {
        from: Expr,
        to: Expr,
        excludes_from: bool,
        excludes_to: bool,
    },
    /// Whatever `for … in` takes: a collection, or an enumeration's name.
    Each(Expr),
}
