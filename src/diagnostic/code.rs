//! The diagnostic codes. Scripts depend on their names: add to them, never rename one.

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // Syntax
    Syntax = "syntax",
    AssignWithEquals = "assign-with-equals",
    UnclosedBlock = "unclosed-block",
    MissingKeyword = "missing-keyword",
    WrongCloser = "wrong-closer",
    ForeignConstruct = "foreign-construct",
    CommentedBody = "commented-body",
    TooComplex = "too-complex",
    // Names and types
    UndefinedName = "undefined-name",
    UndefinedType = "undefined-type",
    UndefinedField = "undefined-field",
    DuplicateName = "duplicate-name",
    TypeMismatch = "type-mismatch",
    ArgumentCount = "argument-count",
    TypeArgumentCount = "type-argument-count",
    UnusedTypeParameter = "unused-type-parameter",
    RecursiveType = "recursive-type",
    InfiniteType = "infinite-type",
    MissingType = "missing-type",
    MissingConstraint = "missing-constraint",
    NotAssignable = "not-assignable",
    WrongCallKind = "wrong-call-kind",
    EmptyRange = "empty-range",
    InvalidBound = "invalid-bound",
    BoundMismatch = "bound-mismatch",
    IntegerDivision = "integer-division",
    SpecMismatch = "spec-mismatch",
    MissingOperation = "missing-operation",
    UncheckedContract = "unchecked-contract",
    // Use of variables
    MissingMode = "missing-mode",
    ReadOnly = "read-only",
    ResultNotAssigned = "result-not-assigned",
    OutNotAssigned = "out-not-assigned",
    UnassignedRead = "unassigned-read",
    MaybeUnassigned = "maybe-unassigned",
    UnusedVariable = "unused-variable",
    NoEffect = "no-effect",
    AliasedArguments = "aliased-arguments",
    Unfinished = "unfinished",
    SharedContainer = "shared-container",
    BrokenAbstraction = "broken-abstraction",
    // Only under `--strict`
    UsedBeforeDeclaration = "used-before-declaration",
    EmptyBody = "empty-body",
    NoParameters = "no-parameters",
    LateDeclaration = "late-declaration",
    OutRead = "out-read",
    InoutMisused = "inout-misused",
    // Running
    Uninitialized = "uninitialized",
    IndexOutOfRange = "index-out-of-range",
    NullPointer = "null-pointer",
    UseAfterFree = "use-after-free",
    DoubleFree = "double-free",
    DivisionByZero = "division-by-zero",
    Overflow = "overflow",
    UndefinedArithmetic = "undefined-arithmetic",
    NegativeNat = "negative-nat",
    Assertion = "assertion",
    Precondition = "precondition",
    Postcondition = "postcondition",
    Invariant = "invariant",
    Variant = "variant",
    MissingCase = "missing-case",
    CircularDefinition = "circular-definition",
    OverlappingCases = "overlapping-cases",
    NotImplemented = "not-implemented",
    StackOverflow = "stack-overflow",
    StepLimit = "step-limit",
    MemoryLimit = "memory-limit",
    Leak = "leak",
    WrongResult = "wrong-result",
    // Companion languages
    InvalidOverride = "invalid-override",
    CyclicInheritance = "cyclic-inheritance",
    ContradictoryConcepts = "contradictory-concepts",
    ProofObligation = "proof-obligation",
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
