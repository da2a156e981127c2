//! The semantic analysis of sections 4 and 6 to 9.

mod aggregates;
mod calls;
mod compatibility;
mod comprehensions;
mod concepts;
mod constructors;
mod declarations;
mod expressions;
mod facts;
mod implicit;
mod instances;
mod joins;
mod modules;
mod operators;
mod overloads;
mod predefined;
mod results;
mod rings;
mod routines;
mod scope;
mod selections;
mod statements;
mod subtype_concepts;
mod switches;
mod type_names;
mod type_terms;
mod variables;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub use concepts::Concept;
use declarations::{Pending, TypeEntry};
use instances::{Instance, Projection};
use modules::Module;
use routines::RoutineEntry;
pub use scope::Role;
use scope::{Scope, ScopeId};
use subtype_concepts::{Owner, ValueInstance};
pub use subtype_concepts::{SubtypeBound, subtype_concept};

use super::ast;
use super::logic::Implication;
use super::proof::Proof;
use super::universe::{Formal, Symbol, Term, Type, Universe};
use crate::calculi::reading::{Findings, Name, excerpt};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{SourceFile, Span, Text};

/// Checking one declaration may need another, which the parser's limits do not see.
const MAX_DEPTH: usize = 1_500;
const MAX_PASSES: usize = 5;

/// All that the analysis finds out.
#[derive(Debug)]
pub struct Analysis {
    pub universe: Universe,
    pub diagnostics: Vec<Diagnostic>,
    /// The step of each outermost declaration, in the order of the text.
    pub steps: Vec<Step>,
    pub mentions: Vec<Mention>,
    pub concepts: FxHashMap<Symbol, Concept>,
    pub subtype_bounds: Vec<SubtypeBound>,
    pub obligations: Vec<(Span, Implication)>,
}

/// One construct, with the section or table that constrains it.
#[derive(Debug)]
pub struct Step {
    pub rule: &'static str,
    pub span: Span,
    pub claim: Claim,
    pub failure: Option<Text>,
    pub premises: Vec<Step>,
}

impl Step {
    /// Takes as a premise a part that was checked on its own, such as a signature or a contract.
    fn adopt(&mut self, part: Step) {
        let holds_part =
            |inner: &&mut Step| inner.span != part.span && inner.span.contains(part.span);
        if let Some(inner) = self.premises.iter_mut().find(holds_part) {
            inner.adopt(part);
            return;
        }
        let is_before = |inner: &&Step| inner.span.start <= part.span.start;
        let position = self.premises.iter().take_while(is_before).count();
        self.premises.insert(position, part);
    }
}

#[derive(Debug)]
pub enum Claim {
    HasType(Type),
    IsType(Type),
    IsCorrect,
    /// The construct may stand where this type is wanted.
    Fits(Type, Vec<Proof>),
}

/// A name, where it is declared or used.
#[derive(Debug)]
pub struct Mention {
    pub span: Span,
    pub role: Role,
    pub ty: Type,
}

/// A checked expression.
#[derive(Clone, Copy)]
struct Value {
    ty: Type,
    term: Term,
    span: Span,
}

impl Value {
    fn new(ty: Type, term: Term, span: Span) -> Value {
        Value { ty, term, span }
    }
}

/// The state that depends on the routine being checked.
#[derive(Default)]
struct Context {
    /// The facts known here: the precondition and the tests that led here.
    facts: Vec<Term>,
    /// The facts that the assignments and calls on the way here established.
    history: Vec<Term>,
    /// The number of facts that come from the precondition.
    given: usize,
    labels: FxHashSet<SmolStr>,
    /// The arguments that the routine never changes.
    fixed: FxHashSet<Symbol>,
    /// The names that the routine assigns to.
    assigned: FxHashSet<SmolStr>,
}

struct Checker<'a> {
    source: &'a SourceFile,
    findings: Findings,
    universe: Universe,
    scopes: Vec<Scope>,
    scope: ScopeId,
    modules: Vec<Module>,
    routines: Vec<RoutineEntry<'a>>,
    types: FxHashMap<Symbol, TypeEntry<'a>>,
    pending: Vec<Pending<'a>>,
    concepts: FxHashMap<Symbol, Concept>,
    concept_work: usize,
    instantiations: Vec<Instance>,
    projections: Vec<Projection>,
    /// The parameters that make a subtype generic if its predicate mentions them.
    value_parameters: FxHashMap<Symbol, Owner>,
    subtype_bounds: Vec<SubtypeBound>,
    value_instances: Vec<ValueInstance>,
    /// Every name that may stand for a module, so that `M.x = e` is known to change `x`.
    module_names: FxHashSet<SmolStr>,
    globals: FxHashSet<Symbol>,
    assigned_anywhere: FxHashSet<SmolStr>,
    /// The types that earlier passes found for the `var`s declared at these places.
    widened: FxHashMap<Span, Type>,
    may_repeat: bool,
    must_repeat: bool,
    context: Context,
    depth: usize,
    /// The premises of the steps under way, innermost last.
    steps: Vec<Step>,
    finished_steps: Vec<Step>,
    /// The first error in the step under way.
    failure: Option<Text>,
    mentions: Vec<Mention>,
    obligations: Vec<(Span, Implication)>,
}

pub fn analyze(source: &SourceFile, file: &ast::File, findings: &Findings) -> Analysis {
    let mut universe = Universe::default();
    let mut widened = FxHashMap::default();
    let mut passes = 0;
    loop {
        passes += 1;
        let mut checker = Checker::new(
            source,
            findings.clone(),
            universe,
            widened,
            passes < MAX_PASSES,
        );

        checker.formals(&file.parameters, Role::Parameter);
        checker.declare_and_check(&file.declarations);
        for scope in 0..checker.scopes.len() {
            checker.settle_implicit_types(scope);
        }
        if !checker.must_repeat {
            checker.check_instantiations();
            checker.check_value_instances();
            return checker.finish();
        }
        universe = checker.universe;
        widened = checker.widened;
    }
}

impl<'a> Checker<'a> {
    fn new(
        source: &'a SourceFile,
        findings: Findings,
        universe: Universe,
        widened: FxHashMap<Span, Type>,
        may_repeat: bool,
    ) -> Self {
        Checker {
            source,
            findings,
            universe,
            widened,
            may_repeat,
            must_repeat: false,
            scopes: vec![Scope::default()],
            scope: 0,
            modules: Vec::new(),
            routines: Vec::new(),
            types: FxHashMap::default(),
            pending: Vec::new(),
            concepts: FxHashMap::default(),
            concept_work: 0,
            instantiations: Vec::new(),
            projections: Vec::new(),
            value_parameters: FxHashMap::default(),
            subtype_bounds: Vec::new(),
            value_instances: Vec::new(),
            module_names: FxHashSet::default(),
            globals: FxHashSet::default(),
            assigned_anywhere: FxHashSet::default(),
            context: Context::default(),
            depth: 0,
            steps: Vec::new(),
            finished_steps: Vec::new(),
            failure: None,
            mentions: Vec::new(),
            obligations: Vec::new(),
        }
    }

    fn finish(mut self) -> Analysis {
        self.finished_steps.append(&mut self.steps);
        self.finished_steps
            .sort_by_key(|step| (step.span.start, Reverse(step.span.end)));
        let mut steps: Vec<Step> = Vec::new();
        for step in self.finished_steps {
            match steps.last_mut() {
                Some(outer) if outer.span.contains(step.span) => outer.adopt(step),
                _ => steps.push(step),
            }
        }
        self.obligations.sort_by_key(|(span, _)| *span);
        Analysis {
            universe: self.universe,
            diagnostics: self.findings.into_diagnostics(),
            steps,
            subtype_bounds: self.subtype_bounds,
            mentions: self.mentions,
            concepts: self.concepts,
            obligations: self.obligations,
        }
    }

    /// An error also marks the step under way as failed.
    fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.failure
                .get_or_insert_with(|| diagnostic.message.clone());
        }
        self.findings.diagnostics.push(diagnostic);
    }

    fn error(&mut self, code: Code, span: Span, message: Text) {
        self.report(Diagnostic::error(code, span, message));
    }

    fn too_complex(&mut self, span: Span) {
        let mut reported = self.findings.diagnostics.iter();
        if !reported.any(|found| found.code == Code::TooComplex) {
            let message = text!(
                "the types here are too large or too deep to work out",
                "los tipos de acá son demasiado grandes o profundos para calcularlos"
            );
            self.error(Code::TooComplex, span, message);
        }
    }

    /// Records a step, whose premises are the steps that `check` records. Gives nothing if it is
    /// nested too deep.
    fn step<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> (&'static str, Claim, T),
    ) -> Option<T> {
        if self.depth >= MAX_DEPTH {
            self.too_complex(span);
            return None;
        }
        let first = self.steps.len();
        let outer_failure = self.failure.take();
        self.depth += 1;
        let (rule, claim, result) = check(self);
        self.depth -= 1;
        if std::mem::take(&mut self.universe.overflowed) {
            self.too_complex(span);
        }
        let premises = self.steps.split_off(first);
        let failure = std::mem::replace(&mut self.failure, outer_failure);
        self.steps.push(Step {
            rule,
            span,
            claim,
            failure,
            premises,
        });
        Some(result)
    }

    /// A step that only says that a construct is correct; `check` gives the rule.
    fn construct(&mut self, span: Span, check: impl FnOnce(&mut Self) -> &'static str) {
        self.step(span, |checker| (check(checker), Claim::IsCorrect, ()));
    }

    /// Checks something that belongs to another place in the program.
    fn elsewhere<T>(&mut self, scope: ScopeId, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer_scope = std::mem::replace(&mut self.scope, scope);
        let outer_context = std::mem::take(&mut self.context);
        let outer_failure = self.failure.take();
        let first = self.steps.len();
        let result = check(self);
        self.finished_steps.extend(self.steps.split_off(first));
        self.scope = outer_scope;
        self.context = outer_context;
        self.failure = outer_failure;
        result
    }

    fn code(&self, span: Span) -> String {
        excerpt(self.source, span)
    }

    /// The text of an expression, as the name that messages give it.
    fn name_for(&self, span: Span) -> Name {
        let text = self.code(span).into();
        Name { text, span }
    }

    /// The result of an operation that the solver knows only as a function of its operands.
    fn applied(&mut self, function: &str, operands: Vec<Term>, ty: Type, span: Span) -> Value {
        Value::new(ty, self.universe.apply(function, operands, ty), span)
    }

    /// A value of which only the type is known.
    fn opaque(&mut self, ty: Type, span: Span) -> Value {
        Value {
            ty,
            term: self.universe.fresh(self.code(span), ty),
            span,
        }
    }

    fn unknown(&mut self, span: Span) -> Value {
        self.opaque(Type::UNKNOWN, span)
    }

    /// A type as messages show it: for a literal, `int` rather than its singleton.
    fn show(&mut self, ty: Type) -> String {
        let known = self.known(ty);
        self.universe
            .show(self.universe.singleton_base(known).unwrap_or(known))
    }
}

fn value_formal(symbol: Symbol, ty: Type) -> Formal {
    Formal {
        symbol,
        ty: Some(ty),
    }
}
