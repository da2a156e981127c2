//! The types of variables declared with `var` (section 8), which come from their concepts.
//!
//! An operation on such a variable takes it at the type of all that it has been given so far. If it is given more
//! afterwards, the program is analysed again with that wider type as the start.

use rustc_hash::FxHashSet;

use super::Checker;
use super::concepts::{Bound, Concept};
use crate::calculi::predicate::agreement::{arithmetic, is_below, join};
use crate::calculi::predicate::universe::{Argument, Shape, Symbol, Type, Universe};
use crate::calculi::reading::Name;
use crate::diagnostic::Code;
use crate::text;

/// What is known of one `var`, besides its bounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Implicit {
    /// The least type above its lower bounds.
    given: Option<Type>,
    /// What `given` was when an operation first relied on it.
    relied_on: Option<Type>,
}

/// A variable that starts as `1` or `[[1]]` may go on to hold other numbers.
fn without_literals(u: &mut Universe, ty: Type) -> Type {
    if let Some(number) = u.singleton_base(ty).and_then(|_| arithmetic(u, ty)) {
        return u.ty(Shape::Number(number));
    }
    let shape = match *u.shape(ty) {
        Shape::Array { element, index } => Shape::Array {
            element: without_literals(u, element),
            index,
        },
        ref shape @ (Shape::List(_) | Shape::Set(_) | Shape::Map { .. } | Shape::Struct(_)) => {
            shape.map(u, without_literals, |_, term| term)
        }
        _ => return ty,
    };
    u.ty(shape)
}

/// Whether it mentions nothing that the program declares, and so means the same in another analysis.
fn is_portable(u: &mut Universe, ty: Type) -> bool {
    let shape = u.shape(ty);
    !matches!(
        *shape,
        Shape::Named(..) | Shape::Generic(_) | Shape::Class { .. }
    ) && u.is_closed(ty)
        && shape
            .parts()
            .into_iter()
            .filter_map(Argument::ty)
            .all(|part| is_portable(u, part))
}

impl Checker<'_> {
    pub fn implicit(&mut self, ty: Type) -> Option<Symbol> {
        self.generic(ty).filter(|symbol| {
            self.concepts
                .get(symbol)
                .is_some_and(|it| it.implicit.is_some())
        })
    }

    pub fn implicit_type(&mut self, name: &Name) -> Type {
        let symbol = self.u.symbol("var", Type::UNKNOWN);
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
        self.u.ty(Shape::Generic(symbol))
    }

    fn state(&mut self, ty: Type) -> Option<&mut Implicit> {
        let symbol = self.generic(ty)?;
        self.concepts.get_mut(&symbol)?.implicit.as_mut()
    }

    /// For a `var`, the least type of all that it has been given so far; any other type is itself.
    pub fn known(&mut self, ty: Type) -> Type {
        self.state(ty).and_then(|state| state.given).unwrap_or(ty)
    }

    /// `known`, for a use that would be wrong if the type grew.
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
        let lower = without_literals(&mut self.u, lower);
        let joined = given.map_or(lower, |given| {
            join(&mut self.u, given, lower).unwrap_or(Type::UNKNOWN)
        });
        self.state(var)
            .into_iter()
            .for_each(|state| state.given = Some(joined));
    }

    /// Asks for another analysis if an operation relied on too narrow a type.
    fn check_growth(&mut self, name: &Name, state: Implicit) {
        let Implicit {
            given: Some(given),
            relied_on: Some(relied_on),
        } = state
        else {
            return;
        };
        if is_below(&mut self.u, given, relied_on) {
            return;
        }
        if self.may_repeat && is_portable(&mut self.u, given) {
            self.widened.insert(name.span, given);
            self.must_repeat = true;
        } else {
            self.missing_type(name);
        }
    }

    fn occurs(&self, var: Symbol, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match *self.u.shape(ty) {
                _ if !seen.insert(ty) => {}
                Shape::Generic(symbol) if symbol == var => return true,
                Shape::Generic(symbol) => pending.push(self.u[symbol].ty),
                ref shape => pending.extend(shape.parts().into_iter().filter_map(Argument::ty)),
            }
        }
        false
    }

    /// On leaving a block, each `var` takes its least upper bound or, with none, the type of what it was given.
    pub fn settle_implicit_types(&mut self, scope: usize) {
        for (name, symbol) in std::mem::take(&mut self.scopes[scope].implicit) {
            let (generic, concept) = (
                self.u.ty(Shape::Generic(symbol)),
                self.concepts[&symbol].clone(),
            );
            if !concept.is_contradictory {
                self.check_growth(&name, concept.implicit.unwrap_or_default());
            }
            let mut uppers: Vec<Type> = concept
                .bounds
                .iter()
                .filter_map(|(it, _)| {
                    if let Bound::Upper(all) = it {
                        all.first().copied().filter(|_| all.len() == 1)
                    } else {
                        None
                    }
                })
                .collect();
            uppers.retain(|&it| self.implicit(it).is_none() && it != Type::UNKNOWN);
            let least = uppers
                .iter()
                .copied()
                .find(|&it| uppers.iter().all(|&other| is_below(&mut self.u, it, other)));
            let given = Some(self.known(generic)).filter(|&it| it != generic);
            match least.or(given) {
                _ if concept.is_contradictory => {}
                Some(ty) if self.occurs(symbol, ty) => {
                    let word = &name.text;
                    let message = text!(
                        "the type of `{word}` would have to contain itself",
                        "el tipo de `{word}` tendría que contenerse a sí mismo"
                    );
                    self.error(Code::InfiniteType, name.span, message);
                }
                Some(ty) => {
                    self.u[symbol].ty = match *self.u.shape(ty) {
                        Shape::Generic(other) if self.u[other].ty != Type::UNKNOWN => {
                            self.u[other].ty
                        }
                        _ => ty,
                    };
                }
                None if self
                    .findings
                    .diagnostics
                    .iter()
                    .any(|it| it.is_error() && it.span.start >= name.span.start) => {}
                None => _ = self.missing_type(&name),
            }
        }
    }
}
