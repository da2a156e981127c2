//! The types of variables declared with `var` (section 8), which come from their concepts.
//!
//! An operation on such a variable takes it at the type of all that it has been given so far. If it
//! is given more afterwards, the program is analysed again with that wider type as the start.

use rustc_hash::FxHashSet;

use super::Checker;
use super::concepts::{Bound, Concept};
use super::scope::ScopeId;
use crate::calculi::predicate::agreement::{arithmetic, is_below, join};
use crate::calculi::predicate::universe::{Shape, Symbol, Type, Universe};
use crate::calculi::reading::Name;
use crate::diagnostic::Code;
use crate::text;

/// The state of one `var`, besides its bounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Implicit {
    /// The least type above its lower bounds.
    given: Option<Type>,
    /// The value of `given` when an operation first relied on it.
    relied_on: Option<Type>,
}

/// A variable that starts as `1` or `[[1]]` may go on to hold other numbers.
fn without_literals(universe: &mut Universe, ty: Type) -> Type {
    if universe.singleton_base(ty).is_some()
        && let Some(number) = arithmetic(universe, ty)
    {
        return universe.ty(Shape::Number(number));
    }
    let shape = match *universe.shape(ty) {
        Shape::Array { element, index } => Shape::Array {
            element: without_literals(universe, element),
            index,
        },
        ref shape @ (Shape::List(_) | Shape::Set(_) | Shape::Map { .. } | Shape::Struct(_)) => {
            shape.map(universe, without_literals, |_, term| term)
        }
        _ => return ty,
    };
    universe.ty(shape)
}

/// Whether a type mentions nothing that the program declares, and so means the same in another
/// analysis.
fn is_portable(universe: &mut Universe, ty: Type) -> bool {
    let shape = universe.shape(ty);
    let is_declared = matches!(
        *shape,
        Shape::Named(..) | Shape::Generic(_) | Shape::Class { .. }
    );
    !is_declared && universe.is_closed(ty) && shape.types().all(|part| is_portable(universe, part))
}

impl Checker<'_> {
    /// The symbol of a type, if it is that of a `var` which is still to be found.
    pub fn implicit(&mut self, ty: Type) -> Option<Symbol> {
        self.generic(ty).filter(|symbol| {
            self.concepts
                .get(symbol)
                .is_some_and(|concept| concept.implicit.is_some())
        })
    }

    pub fn implicit_type(&mut self, name: &Name) -> Type {
        let symbol = self.universe.symbol("var", Type::UNKNOWN);
        let implicit = Implicit {
            given: self.widened.get(&name.span).copied(),
            relied_on: None,
        };
        self.concepts.insert(
            symbol,
            Concept {
                implicit: Some(implicit),
                ..Concept::default()
            },
        );
        self.scopes[self.scope]
            .implicit
            .push((name.clone(), symbol));
        self.universe.ty(Shape::Generic(symbol))
    }

    fn state(&mut self, ty: Type) -> Option<&mut Implicit> {
        let symbol = self.generic(ty)?;
        self.concepts.get_mut(&symbol)?.implicit.as_mut()
    }

    /// For a `var`, the least type of all that it has been given so far; any other type is itself.
    pub fn known(&mut self, ty: Type) -> Type {
        self.state(ty).and_then(|state| state.given).unwrap_or(ty)
    }

    /// Like `known`, for a use that would be wrong if the type grew.
    pub fn relied_on(&mut self, ty: Type) -> Type {
        if let Some(state) = self.state(ty) {
            state.relied_on = state.relied_on.or(state.given);
        }
        self.known(ty)
    }

    /// Notes that `var`, if it is one, is given a value of type `lower`.
    pub fn give(&mut self, var: Type, lower: Type) {
        let Some(&mut Implicit { given, .. }) = self.state(var) else {
            return;
        };
        let lower = self.relied_on(lower);
        if self.implicit(lower).is_some() {
            return;
        }
        let lower = without_literals(&mut self.universe, lower);
        let joined = given.map_or(lower, |given| {
            join(&mut self.universe, given, lower).unwrap_or(Type::UNKNOWN)
        });
        if let Some(state) = self.state(var) {
            state.given = Some(joined);
        }
    }

    /// Asks for another analysis if an operation relied on too narrow a type.
    fn check_growth(&mut self, name: &Name, state: Implicit) {
        let (Some(given), Some(relied_on)) = (state.given, state.relied_on) else {
            return;
        };
        if is_below(&mut self.universe, given, relied_on) {
            return;
        }
        if self.may_repeat && is_portable(&mut self.universe, given) {
            self.widened.insert(name.span, given);
            self.must_repeat = true;
        } else {
            self.missing_type(name);
        }
    }

    fn occurs(&self, var: Symbol, ty: Type) -> bool {
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match *self.universe.shape(ty) {
                _ if !seen.insert(ty) => {}
                Shape::Generic(symbol) if symbol == var => return true,
                Shape::Generic(symbol) => pending.push(self.universe[symbol].ty),
                ref shape => pending.extend(shape.types()),
            }
        }
        false
    }

    /// On leaving a block, each `var` takes its least upper bound or, with none, the type of what
    /// it was given.
    pub fn settle_implicit_types(&mut self, scope: ScopeId) {
        for (name, symbol) in std::mem::take(&mut self.scopes[scope].implicit) {
            let concept = self.concepts[&symbol].clone();
            if concept.is_contradictory {
                continue;
            }
            let state = concept.implicit.unwrap_or_default();
            self.check_growth(&name, state);
            match self.least_upper_bound(&concept).or(state.given) {
                Some(ty) => self.settle(&name, symbol, ty),
                None if self.has_error_after(&name) => {}
                None => {
                    self.missing_type(&name);
                }
            }
        }
    }

    fn least_upper_bound(&mut self, concept: &Concept) -> Option<Type> {
        let mut uppers = Vec::new();
        for (bound, _) in &concept.bounds {
            if let Bound::Upper(alternatives) = bound
                && let [upper] = alternatives[..]
                && self.implicit(upper).is_none()
                && upper != Type::UNKNOWN
            {
                uppers.push(upper);
            }
        }
        let is_least = |&least: &Type| {
            uppers
                .iter()
                .all(|&other| is_below(&mut self.universe, least, other))
        };
        uppers.iter().copied().find(is_least)
    }

    fn settle(&mut self, name: &Name, var: Symbol, ty: Type) {
        if self.occurs(var, ty) {
            let word = &name.text;
            let message = text!(
                "the type of `{word}` would have to contain itself",
                "el tipo de `{word}` tendría que contenerse a sí mismo"
            );
            self.error(Code::InfiniteType, name.span, message);
            return;
        }
        self.universe[var].ty = match *self.universe.shape(ty) {
            Shape::Generic(other) if self.universe[other].ty != Type::UNKNOWN => {
                self.universe[other].ty
            }
            _ => ty,
        };
    }

    /// An error after a declaration may have hidden the use that would tell its type.
    fn has_error_after(&self, name: &Name) -> bool {
        let mut diagnostics = self.findings.diagnostics.iter();
        diagnostics.any(|found| found.is_error() && found.span.start >= name.span.start)
    }
}
