//! The facts that the checker records about each node of the syntax tree.

use super::{Bound, ConstantId, RoutineId, Ty, TypeDefId, TypeParamId, VarId};
use crate::syntax::ast::{Expr, RoutineKind};
use crate::text;
use crate::text::{Span, Text};

/// There is a row for every expression, statement, type and name that the checker reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeFacts {
    pub span: Span,
    /// The node's own type, before its adjustment.
    pub ty: Option<Ty>,
    /// The thing that a name declares or refers to.
    pub definition: Option<Definition>,
    pub adjustment: Adjustment,
    /// The rule by which the node was checked.
    pub rule: Option<Rule>,
    /// The type that the node's place wanted, where the node does not have it.
    pub expected: Option<Ty>,
    /// The type that the node's place wanted, where the node fits it.
    pub required: Option<Ty>,
}

/// An operation on an expression's value that the syntax does not show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Adjustment {
    #[default]
    None,
    /// An integer used as a real.
    ToReal,
    /// The pointer that an enclosing star applies to, as `p` in `*p.f`.
    Deref,
    /// A star that applies further in, and so does nothing here, as the whole of `*p.f`.
    StarMoved,
    /// A value or `_` given to an entry's procedure for an `out` or `in/out` parameter. It lives in
    /// a variable of its own, which is shown afterwards under the parameter's name.
    Temporary,
    /// Prose in quotes where no string fits: a step still to be written, like `...`.
    Unfinished,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Variable(VarId),
    Constant(ConstantId),
    /// An enumeration's constant, by position.
    Variant(TypeDefId, u32),
    /// A tuple's field, by position.
    Field(TypeDefId, u32),
    Type(TypeDefId),
    TypeParam(TypeParamId),
    Routine(RoutineId),
    Builtin(Builtin),
}

/// A resolved call, filed under the id of the callee's name.
#[derive(Clone, Debug)]
pub struct CallFacts {
    pub callee: Callee,
    /// The value of each of the callee's type variables, in the order of `Routine::type_params`.
    pub types: Vec<Fixed<Ty>>,
    /// The value of each of the callee's bound variables, in the order of
    /// `Routine::bound_variables`.
    pub bounds: Vec<Fixed<Bound>>,
    /// For a definition, a checked name for each of its data, as if written at the call.
    pub data: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixed<T> {
    pub value: T,
    /// The position of the argument that fixed the value; none if the expected result did.
    pub argument: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Routine(RoutineId),
    Builtin(Builtin),
}

impl Callee {
    pub fn routine(self) -> Option<RoutineId> {
        match self {
            Callee::Routine(routine) => Some(routine),
            Callee::Builtin(_) => None,
        }
    }
}

/// The routines that ΔΔLang cannot express itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Min,
    Max,
    Abs,
    Sqrt,
    Floor,
    Ord,
    Chr,
    /// Of a string.
    Length,
    Swap,
    Assert,
    /// Says with which error a test must stop.
    ExpectError,
    Print,
    /// Stops the run, so it may also stand for a value of any type.
    Error,
}

impl Builtin {
    pub const ALL: [Builtin; 13] = {
        use Builtin::{Abs, Assert, Chr, Error, Floor, Length, Max, Min, Ord, Print, Sqrt, Swap};
        [
            Min,
            Max,
            Abs,
            Sqrt,
            Floor,
            Ord,
            Chr,
            Length,
            Swap,
            Assert,
            Print,
            Error,
            Builtin::ExpectError,
        ]
    };

    pub fn name(self) -> &'static str {
        let after_keyword = self.signature().split([' ', '(']).nth(1);
        after_keyword.unwrap_or_default()
    }

    pub fn kind(self) -> RoutineKind {
        match self {
            Builtin::Swap
            | Builtin::Assert
            | Builtin::Print
            | Builtin::Error
            | Builtin::ExpectError => RoutineKind::Procedure,
            _ => RoutineKind::Function,
        }
    }

    /// The header, as near as ΔΔLang can write it.
    pub fn signature(self) -> &'static str {
        match self {
            Builtin::Min => "fun min(x: T, y: T, …) ret r: T where (T: Ord)",
            Builtin::Max => "fun max(x: T, y: T, …) ret r: T where (T: Ord)",
            Builtin::Abs => "fun abs(x: T) ret r: T where (T: Num)",
            Builtin::Sqrt => "fun sqrt(x: real) ret r: real",
            Builtin::Floor => "fun floor(x: real) ret r: int",
            Builtin::Ord => "fun ord(c: char) ret r: int",
            Builtin::Chr => "fun chr(code: int) ret c: char",
            Builtin::Length => "fun length(s: string) ret n: nat",
            Builtin::Swap => "proc swap(in/out a: array[lo..hi] of T, in i: int, in j: int)",
            Builtin::Assert => "proc assert(in b: bool, in why: string)",
            Builtin::Error => "proc error(in message: string)",
            Builtin::ExpectError => "proc expect_error(in code: string)",
            Builtin::Print => "proc print(in x: T, …)",
        }
    }

    /// One sentence on what the routine does.
    pub fn description(self) -> Text {
        match self {
            Builtin::Min => text!(
                "The least of two or more values.",
                "El menor de dos o más valores."
            ),
            Builtin::Max => text!(
                "The greatest of two or more values.",
                "El mayor de dos o más valores."
            ),
            Builtin::Abs => text!("The absolute value.", "El valor absoluto."),
            Builtin::Sqrt => text!("The square root.", "La raíz cuadrada."),
            Builtin::Floor => text!(
                "The greatest integer that is not above `x`.",
                "El mayor entero que no supera a `x`."
            ),
            Builtin::Ord => text!("The code of a character.", "El código de un carácter."),
            Builtin::Chr => text!(
                "The character with a code.",
                "El carácter que tiene ese código."
            ),
            Builtin::Length => text!("The number of characters.", "La cantidad de caracteres."),
            Builtin::Swap => text!(
                "Exchanges `a[i]` and `a[j]`.",
                "Intercambia `a[i]` y `a[j]`."
            ),
            Builtin::Assert => text!(
                "Stops the run if `b` is false, and shows `why`, which may be left out.",
                "Detiene la ejecución si `b` es falso, y muestra `why`, que es opcional."
            ),
            Builtin::Error => text!(
                "Stops the run, and shows the message.",
                "Detiene la ejecución, y muestra el mensaje."
            ),
            Builtin::ExpectError => text!(
                "Makes a test pass only if what follows stops with the error of this code.",
                "Hace que un test pase sólo si lo que sigue se detiene con el error de ese código."
            ),
            Builtin::Print => text!(
                "Writes the values on one line.",
                "Escribe los valores en una línea."
            ),
        }
    }
}

/// The typing rules: those of Gobbi's chapter, then those of what the course adds to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Constant,
    EnumConstant,
    Infinity,
    Null,
    DeclaredVariable,
    FunctionVariable,
    ProcedureVariable,
    PointerAccess,
    TupleAccess,
    ArrayAccess,
    NumericBinary,
    BooleanBinary,
    NumericUnary,
    BooleanUnary,
    Equality,
    Order,
    FunctionCall,
    VariableDeclaration,
    Skip,
    Assignment,
    ProcedureCall,
    Alloc,
    Free,
    While,
    If,
    ForTo,
    ForDownto,
    ForIn,
    NamedConstant,
    Literal,
    StringAccess,
    Concatenation,
    Extremum,
    Fold,
    Cases,
    Case,
}
