//! A P program as written. Types and expressions share one tree, since `f(x)` may be either.

use smol_str::SmolStr;

use crate::calculi::reading::Name;
use crate::text::Span;

#[derive(Debug, Default)]
pub struct File {
    /// The parameters of the header `module M(…);`.
    pub parameters: Vec<Parameter>,
    pub declarations: Vec<Declaration>,
}

#[derive(Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum DeclarationKind {
    Module(Name, Vec<Parameter>, Vec<Declaration>),
    Import {
        /// A name, or a qualified one such as `Outer.Inner`.
        module: Expr,
        arguments: Vec<Expr>,
        alias: Option<Name>,
    },
    Type(TypeDeclaration),
    Variables(Variables),
    Routine(Name, Box<Routine>),
    Lemma(Expr),
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Option<Expr>,
}

#[derive(Debug)]
pub struct Variables {
    pub is_mutable: bool,
    pub ty: Expr,
    pub names: Vec<(Name, Option<Expr>)>,
}

#[derive(Debug)]
pub struct Parameter {
    /// The type, unless it carries over from the parameter before.
    pub ty: Option<Expr>,
    pub name: Name,
    /// `T* x` also declares the result `x'`.
    pub is_starred: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RoutineKind {
    #[default]
    Predicate,
    Formula,
    Process,
    Message,
}

/// A routine. A predicate type is one with no body, and an anonymous predicate one with no name.
#[derive(Debug, Default)]
pub struct Routine {
    pub kind: RoutineKind,
    pub parameters: Vec<Parameter>,
    pub branches: Vec<Branch<Parameter>>,
    pub clauses: Vec<Clause>,
    pub body: Option<Statement>,
    /// A formula's result type and its definition.
    pub result: Option<Expr>,
    pub definition: Option<Expr>,
}

/// One group of results, in a signature or in a call.
#[derive(Debug)]
pub struct Branch<T> {
    pub results: Vec<T>,
    pub label: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Pre,
    Post,
    Measure,
}

#[derive(Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub label: Option<Name>,
    pub expr: Expr,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Block(Vec<Statement>),
    /// Statements that open no scope: `a || b`, or one followed by a jump.
    Group(Vec<Statement>),
    Declaration(Declaration),
    Labelled(Name, Box<Statement>),
    Jump(Name),
    Break,
    Assign(Vec<Expr>, Vec<Expr>),
    /// A call, and the handler of each of its exits.
    Call(Expr, Vec<(Name, Statement)>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    Loop {
        start: Option<Box<Statement>>,
        condition: Option<Expr>,
        step: Option<Box<Statement>>,
        body: Box<Statement>,
    },
    Switch(Expr, Vec<Case<Statement>>),
}

/// A case of a `switch` or of an array's definition. `default` has no patterns.
#[derive(Debug)]
pub struct Case<T> {
    pub patterns: Vec<Expr>,
    pub body: T,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Integer(i128),
    /// The digits of an integer that no integer type holds.
    Oversized(SmolStr),
    Real(SmolStr),
    Char(u32),
    String,
    Boolean(bool),
    Name(Name),
    /// `_`
    Hole,
    /// `...`
    Rest,
    /// `int x`, as a result of a call or in a pattern.
    Declare(Box<Expr>, Name),
    Unary(Unary, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    Quantified(Quantifier, Vec<Parameter>, Box<Expr>),
    Field(Box<Expr>, Name),
    Index(Box<Expr>, Vec<Expr>),
    Call(Box<Call>),
    /// `c?(u)`
    Recognize(Name, Box<Expr>),
    /// `c!(u)`
    Access(Name, Box<Expr>),
    Aggregate(Aggregate, Vec<Element>),
    /// `T { … }`
    Typed(Box<Expr>, Box<Expr>),
    Comprehension(Vec<Parameter>, Vec<Case<Expr>>),
    With(Box<Expr>, Box<Expr>),
    Lambda(Box<Routine>),
    Type(TypeTerm),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Expr,
    pub arguments: Vec<Expr>,
    pub branches: Vec<Branch<Expr>>,
}

#[derive(Debug)]
pub enum TypeTerm {
    Number(NumberKind, Option<i64>),
    Bool,
    Char,
    Var,
    /// The `type` of a type parameter.
    Type,
    Range(Box<Expr>, Box<Expr>),
    Subtype(Box<Parameter>, Box<Expr>),
    Struct(Vec<Parameter>),
    Union(Vec<(Name, Vec<Parameter>)>),
    Predicate(Box<Routine>),
    Class(Option<Box<Expr>>, Vec<Declaration>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NumberKind {
    Nat,
    Int,
    Real,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Struct,
    Array,
    Set,
    List,
    Map,
}

#[derive(Debug)]
pub struct Element {
    pub label: Option<Expr>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Plus,
    Minus,
    Not,
    Complement,
}

/// How tightly the constructs that are not binary operators bind, on the scale of
/// `Operator::precedence`.
pub const CONDITIONAL: u8 = 2;
pub const RANGE: u8 = 8;
pub const PREFIX: u8 = 11;

macro_rules! operators {
    ($($variant:ident $sign:literal $precedence:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operator {
            $($variant,)*
        }

        impl Operator {
            pub const ALL: &[Operator] = &[$(Operator::$variant,)*];

            pub fn sign(self) -> &'static str {
                match self {
                    $(Operator::$variant => $sign,)*
                }
            }

            pub fn precedence(self) -> u8 {
                match self {
                    $(Operator::$variant => $precedence,)*
                }
            }
        }
    };
}

operators! {
    Implies "=>" 1, Iff "<=>" 1,
    Or "or" 3,
    Xor "xor" 4, And "&" 4,
    Equal "=" 5, NotEqual "!=" 5,
    Less "<" 6, LessEqual "<=" 6, Greater ">" 6, GreaterEqual ">=" 6,
    In "in" 7,
    ShiftLeft "<<" 9, ShiftRight ">>" 9,
    Add "+" 10, Subtract "-" 10,
    Multiply "*" 12, Divide "/" 12, Remainder "%" 12,
    Power "^" 13,
}

impl Expr {
    /// The variable that a place is a part of: `a` in `a[i].x`.
    pub fn root(&self) -> Option<&Name> {
        self.selectors().first().copied()
    }

    /// The names along a place: `a` and `x` in `a[i].x`. An expression that is no place has none.
    pub fn selectors(&self) -> Vec<&Name> {
        let mut names = Vec::new();
        let mut part = self;
        while let Some(whole) = part.whole() {
            if let ExprKind::Field(_, name) = &part.kind {
                names.push(name);
            }
            part = whole;
        }
        let Some(root) = part.as_name() else {
            return Vec::new();
        };
        names.push(root);
        names.reverse();
        names
    }

    /// The value that a field, an element or a constructor is taken from.
    pub fn whole(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) | ExprKind::Access(_, whole) => {
                Some(whole)
            }
            ExprKind::Name(_)
            | ExprKind::Integer(_)
            | ExprKind::Oversized(_)
            | ExprKind::Real(_)
            | ExprKind::Char(_)
            | ExprKind::String
            | ExprKind::Boolean(_)
            | ExprKind::Hole
            | ExprKind::Rest
            | ExprKind::Declare(..)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Conditional(_)
            | ExprKind::Quantified(..)
            | ExprKind::Call(_)
            | ExprKind::Recognize(..)
            | ExprKind::Aggregate(..)
            | ExprKind::Typed(..)
            | ExprKind::Comprehension(..)
            | ExprKind::With(..)
            | ExprKind::Lambda(_)
            | ExprKind::Type(_) => None,
        }
    }

    pub fn as_name(&self) -> Option<&Name> {
        let ExprKind::Name(name) = &self.kind else {
            return None;
        };
        Some(name)
    }

    pub fn as_call(&self) -> Option<&Call> {
        let ExprKind::Call(call) = &self.kind else {
            return None;
        };
        Some(call)
    }

    /// Whether this is `var`, which stands for a type that is to be found.
    pub fn is_var(&self) -> bool {
        matches!(self.kind, ExprKind::Type(TypeTerm::Var))
    }
}

impl Call {
    /// The results of all the exits.
    pub fn results(&self) -> impl Iterator<Item = &Expr> {
        self.branches.iter().flat_map(|branch| &branch.results)
    }
}

impl Statement {
    /// Calls `visit` on this statement and on every one inside it.
    pub fn walk<'s>(&'s self, visit: &mut impl FnMut(&'s Statement)) {
        visit(self);
        for statement in self.children() {
            statement.walk(visit);
        }
    }

    fn children(&self) -> Vec<&Statement> {
        match &self.kind {
            StatementKind::Block(all) | StatementKind::Group(all) => all.iter().collect(),
            StatementKind::Labelled(_, inner) => vec![inner],
            StatementKind::Call(_, handlers) => {
                handlers.iter().map(|(_, handler)| handler).collect()
            }
            StatementKind::If(_, first, None) => vec![first],
            StatementKind::If(_, first, Some(second)) => vec![first, second],
            StatementKind::Loop {
                start, step, body, ..
            } => {
                let parts = [start.as_deref(), step.as_deref(), Some(body)];
                parts.into_iter().flatten().collect()
            }
            StatementKind::Switch(_, cases) => cases.iter().map(|case| &case.body).collect(),
            StatementKind::Declaration(_)
            | StatementKind::Jump(_)
            | StatementKind::Break
            | StatementKind::Assign(..) => Vec::new(),
        }
    }

    /// The places that this statement may assign to.
    pub fn assigned(&self) -> Vec<&Expr> {
        let mut all = Vec::new();
        self.walk(&mut |statement| match &statement.kind {
            StatementKind::Assign(places, _) => all.extend(places),
            StatementKind::Call(expr, _) => {
                if let Some(call) = expr.as_call() {
                    all.extend(call.results());
                }
            }
            StatementKind::Block(_)
            | StatementKind::Group(_)
            | StatementKind::Declaration(_)
            | StatementKind::Labelled(..)
            | StatementKind::Jump(_)
            | StatementKind::Break
            | StatementKind::If(..)
            | StatementKind::Loop { .. }
            | StatementKind::Switch(..) => {}
        });
        all
    }

    /// Whether control never goes on from this statement to the next.
    pub fn leaves(&self) -> bool {
        match &self.kind {
            StatementKind::Jump(_) | StatementKind::Break => true,
            StatementKind::Block(all) | StatementKind::Group(all) => {
                all.last().is_some_and(Statement::leaves)
            }
            StatementKind::Declaration(_)
            | StatementKind::Labelled(..)
            | StatementKind::Assign(..)
            | StatementKind::Call(..)
            | StatementKind::If(..)
            | StatementKind::Loop { .. }
            | StatementKind::Switch(..) => false,
        }
    }
}
