//! The table of types and of the logical terms inside them. Both are interned, so equal ones are
//! equal numbers.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub use super::shapes::{
    Argument, Exit, Fields, Formal, Node, Number, Shape, Signature, Substitution, named,
};

/// Substitution can double a type or a term, so both have limits, as trees.
const MAX_SIZE: u32 = 20_000;
const MAX_HEIGHT: u32 = 1_200;
const MAX_UNFOLDINGS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

/// A variable, a function, a generic type or a named type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

#[derive(Clone, Debug)]
pub struct SymbolInfo {
    pub name: SmolStr,
    /// A variable's type, a named type's body, or the type found for a `var`.
    pub ty: Type,
    /// The parameters of a named type or a formula.
    pub parameters: Vec<Formal>,
    /// The number of a type's first parameters that belong to the modules around it.
    pub captured: usize,
    /// The definition of a formula or a constant.
    pub definition: Option<Term>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    size: u32,
    height: u32,
}

#[derive(Clone, Debug)]
struct Interner<T> {
    items: Vec<(Arc<T>, Extent)>,
    known: FxHashMap<Arc<T>, u32>,
}

impl<T: Eq + Hash> Interner<T> {
    fn starting_with(items: impl IntoIterator<Item = T>) -> Interner<T> {
        let mut interner = Interner {
            items: Vec::new(),
            known: FxHashMap::default(),
        };
        for item in items {
            interner.intern(item, Extent { size: 1, height: 1 });
        }
        interner
    }

    fn intern(&mut self, item: T, extent: Extent) -> u32 {
        *self.known.entry(Arc::new(item)).or_insert_with_key(|item| {
            self.items.push((item.clone(), extent));
            self.items.len() as u32 - 1
        })
    }
}

#[derive(Clone, Debug)]
pub struct Universe {
    shapes: Interner<Shape>,
    nodes: Interner<Node>,
    symbols: Vec<SymbolInfo>,
    functions: FxHashMap<SmolStr, Symbol>,
    /// Something outgrew the limits and was replaced. The code that reports it clears this flag.
    pub overflowed: bool,
    /// The work that the solver has spent on this program.
    pub solver_work: usize,
    /// The unfoldings that the searches for counterexamples to rule 25 have spent on this program.
    pub search_work: usize,
}

impl Type {
    pub const UNKNOWN: Type = Type(0);
    pub const MIN: Type = Type(1);
    pub const MAX: Type = Type(2);
    pub const BOOL: Type = Type(3);
    pub const CHAR: Type = Type(4);
    pub const NAT: Type = Type(5);
    pub const INT: Type = Type(6);
    pub const REAL: Type = Type(7);
    pub const STRING: Type = Type(8);
}

impl Term {
    pub const TRUE: Term = Term(0);
    pub const FALSE: Term = Term(1);
}

impl Symbol {
    /// The `x` of the subtypes that ranges and literals stand for.
    pub const ELEMENT: Symbol = Symbol(0);
}

impl Default for Universe {
    fn default() -> Universe {
        // The order is that of the constants of `Type`.
        let predefined = [
            Shape::Unknown,
            Shape::Min,
            Shape::Max,
            Shape::Bool,
            Shape::Char,
            Shape::Number(Number::NAT),
            Shape::Number(Number::INT),
            Shape::Number(Number::REAL),
            Shape::List(Type::CHAR),
        ];
        let mut universe = Universe {
            shapes: Interner::starting_with(predefined),
            nodes: Interner::starting_with([Node::Truth(true), Node::Truth(false)]),
            symbols: Vec::new(),
            functions: FxHashMap::default(),
            overflowed: false,
            solver_work: 0,
            search_work: 0,
        };
        universe.symbol("x", Type::UNKNOWN);
        universe
    }
}

impl std::ops::Index<Symbol> for Universe {
    type Output = SymbolInfo;

    fn index(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[symbol.0 as usize]
    }
}

impl std::ops::IndexMut<Symbol> for Universe {
    fn index_mut(&mut self, symbol: Symbol) -> &mut SymbolInfo {
        &mut self.symbols[symbol.0 as usize]
    }
}

impl Universe {
    pub fn symbol(&mut self, name: impl Into<SmolStr>, ty: Type) -> Symbol {
        self.symbols.push(SymbolInfo {
            name: name.into(),
            ty,
            parameters: Vec::new(),
            captured: 0,
            definition: None,
        });
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// The one symbol of a built-in operation, a field or a constructor.
    pub fn function(&mut self, name: &str) -> Symbol {
        if let Some(&known) = self.functions.get(name) {
            return known;
        }
        let symbol = self.symbol(name, Type::UNKNOWN);
        self.functions.insert(name.into(), symbol);
        symbol
    }

    pub fn shape(&self, ty: Type) -> Arc<Shape> {
        self.shapes.items[ty.0 as usize].0.clone()
    }

    pub fn node(&self, term: Term) -> Arc<Node> {
        self.nodes.items[term.0 as usize].0.clone()
    }

    fn extent(&mut self, parts: impl IntoIterator<Item = Argument>) -> Option<Extent> {
        let mut whole = Extent { size: 1, height: 1 };
        for part in parts {
            let part = match part {
                Argument::Type(ty) => self.shapes.items[ty.0 as usize].1,
                Argument::Value(term) => self.nodes.items[term.0 as usize].1,
            };
            whole = Extent {
                size: whole.size.saturating_add(part.size),
                height: whole.height.max(part.height + 1),
            };
        }
        let fits = whole.size <= MAX_SIZE && whole.height <= MAX_HEIGHT;
        self.overflowed |= !fits;
        fits.then_some(whole)
    }

    pub fn ty(&mut self, shape: Shape) -> Type {
        self.extent(shape.parts()).map_or(Type::UNKNOWN, |extent| {
            Type(self.shapes.intern(shape, extent))
        })
    }

    pub fn term(&mut self, node: Node) -> Term {
        let mut parts: Vec<Argument> = node.operands().into_iter().map(Argument::Value).collect();
        if let Node::Apply(_, _, ty) = node {
            parts.push(Argument::Type(ty));
        }
        match self.extent(parts) {
            Some(extent) => Term(self.nodes.intern(node, extent)),
            None => self.fresh("…", Type::UNKNOWN),
        }
    }

    /// A new variable, of which only the type is known.
    pub fn fresh(&mut self, name: impl Into<SmolStr>, ty: Type) -> Term {
        let symbol = self.symbol(name, ty);
        self.variable(symbol)
    }

    /// A parameter as its own argument.
    pub fn itself(&mut self, formal: Formal) -> Argument {
        match formal.ty {
            Some(_) => Argument::Value(self.variable(formal.symbol)),
            None => Argument::Type(self.ty(Shape::Generic(formal.symbol))),
        }
    }

    pub fn substitute(&mut self, ty: Type, with: &Substitution) -> Type {
        if with.is_empty() {
            return ty;
        }
        let shape = self.shape(ty);
        if let Shape::Generic(symbol) = *shape
            && let Some(&Argument::Type(actual)) = with.get(&symbol)
        {
            return actual;
        }
        // Ranges share their bound variable, and one may occur inside the ends of another.
        if let Shape::Subtype { bound, .. } = *shape
            && with.contains_key(&bound)
        {
            let mut free = with.clone();
            free.remove(&bound);
            return self.substitute(ty, &free);
        }
        let shape = shape.map(
            self,
            |universe, part| universe.substitute(part, with),
            |universe, part| universe.substitute_term(part, with),
        );
        self.ty(shape)
    }

    pub fn substitute_term(&mut self, term: Term, with: &Substitution) -> Term {
        let node = self.node(term);
        let parts: Vec<Term> = node
            .operands()
            .into_iter()
            .map(|operand| self.substitute_term(operand, with))
            .collect();
        let node = match *node {
            Node::Variable(symbol) => {
                let actual = with.get(&symbol).and_then(|argument| argument.value());
                return actual.unwrap_or(term);
            }
            Node::Not(_) => Node::Not(parts[0]),
            Node::Binary(operator, ..) => Node::Binary(operator, parts[0], parts[1]),
            Node::Choice(..) => Node::Choice(parts[0], parts[1], parts[2]),
            Node::Apply(function, _, ty) => Node::Apply(function, parts, self.substitute(ty, with)),
            Node::Quantified(quantifier, bound, _) => Node::Quantified(quantifier, bound, parts[0]),
            Node::Truth(_) | Node::Integer(_) | Node::Decimal(..) | Node::Ordinal(..) => {
                return term;
            }
        };
        self.term(node)
    }

    /// The substitution that applies `first` and then `second`.
    pub fn compose(&mut self, first: &Substitution, second: &Substitution) -> Substitution {
        let mut both = second.clone();
        for (&symbol, &argument) in first {
            let argument = match argument {
                Argument::Type(ty) => Argument::Type(self.substitute(ty, second)),
                Argument::Value(term) => Argument::Value(self.substitute_term(term, second)),
            };
            both.insert(symbol, argument);
        }
        both
    }

    /// A named type's body, with its arguments in place.
    pub fn unfold(&mut self, name: Symbol, arguments: &[Argument]) -> Type {
        let with = self[name]
            .parameters
            .iter()
            .map(|formal| formal.symbol)
            .zip(arguments.iter().copied())
            .collect();
        self.substitute(self[name].ty, &with)
    }

    /// The type without the names and subtypes around it, and the predicates of those subtypes.
    fn layers(&mut self, mut ty: Type) -> (Type, Vec<(Symbol, Term)>) {
        let mut predicates = Vec::new();
        for _ in 0..MAX_UNFOLDINGS {
            ty = match *self.shape(ty) {
                Shape::Named(name, ref arguments) => self.unfold(name, arguments),
                Shape::Generic(symbol) if self[symbol].ty != Type::UNKNOWN => self[symbol].ty,
                Shape::Subtype {
                    base,
                    bound,
                    predicate,
                } => {
                    predicates.push((bound, predicate));
                    base
                }
                _ => return (ty, predicates),
            };
        }
        self.overflowed = true;
        (Type::UNKNOWN, Vec::new())
    }

    /// The type without the names and subtypes around it.
    pub fn carrier(&mut self, ty: Type) -> Type {
        let (carrier, _) = self.layers(ty);
        carrier
    }

    /// The type that a name stands for, through any number of names.
    pub fn without_names(&mut self, mut ty: Type) -> Type {
        for _ in 0..MAX_UNFOLDINGS {
            let Shape::Named(name, arguments) = &*self.shape(ty) else {
                break;
            };
            ty = self.unfold(*name, arguments);
        }
        ty
    }

    /// The predicate of each subtype around a type's carrier, with its bound variable.
    pub fn predicates(&mut self, ty: Type) -> Vec<(Symbol, Term)> {
        let (_, predicates) = self.layers(ty);
        predicates
    }

    pub fn is_subtype(&mut self, ty: Type) -> bool {
        !self.predicates(ty).is_empty()
    }

    /// The shape of the carrier.
    pub fn structure(&mut self, ty: Type) -> Arc<Shape> {
        let carrier = self.carrier(ty);
        self.shape(carrier)
    }

    pub fn number(&mut self, ty: Type) -> Option<Number> {
        if let Shape::Number(number) = *self.structure(ty) {
            Some(number)
        } else {
            None
        }
    }

    /// The constructors of a union or a list.
    pub fn constructors(&mut self, ty: Type) -> Option<Vec<(SmolStr, Fields)>> {
        let carrier = self.carrier(ty);
        match &*self.shape(carrier) {
            Shape::Union(all) => Some(all.clone()),
            &Shape::List(element) => Some(vec![
                ("nil".into(), Vec::new()),
                (
                    "cons".into(),
                    vec![("car".into(), element), ("cdr".into(), carrier)],
                ),
            ]),
            _ => None,
        }
    }

    /// The number of constants of an enumeration; none for any other type.
    pub fn enumeration(&mut self, ty: Type) -> Option<usize> {
        let Shape::Union(all) = &*self.structure(ty) else {
            return None;
        };
        all.iter()
            .all(|(_, fields)| fields.is_empty())
            .then_some(all.len())
    }
}
