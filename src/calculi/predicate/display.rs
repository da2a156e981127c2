//! Types and terms as a program would write them, cut short if they are long.

use smol_str::SmolStr;

use super::ast::{CONDITIONAL, NumberKind, Operator, PREFIX, Quantifier, RANGE};
use super::universe::{
    Argument, Fields, Formal, Node, Shape, Signature, Symbol, Term, Type, Universe,
};

const MAX_BYTES: usize = 400;
const TIGHTEST: u8 = u8::MAX;

impl Universe {
    fn print(&self, write: impl FnOnce(&mut Printer)) -> String {
        let mut printer = Printer {
            universe: self,
            out: String::new(),
        };
        write(&mut printer);
        let Printer { out, .. } = printer;
        if out.len() > MAX_BYTES {
            format!("{}…", &out[..out.floor_char_boundary(MAX_BYTES)])
        } else {
            out
        }
    }

    pub fn show(&self, ty: Type) -> String {
        self.print(|printer| printer.ty(ty))
    }

    pub fn show_term(&self, term: Term) -> String {
        self.print(|printer| printer.term(term, 0))
    }

    /// `(nat n, type T)`, or nothing if there are none.
    pub fn show_formals(&self, formals: &[Formal]) -> String {
        if formals.is_empty() {
            String::new()
        } else {
            self.print(|printer| printer.list("(", formals, Printer::formal, ")"))
        }
    }
}

struct Printer<'u> {
    universe: &'u Universe,
    out: String,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn name(&mut self, symbol: Symbol) {
        self.out.push_str(&self.universe[symbol].name);
    }

    fn list<T>(&mut self, open: &str, items: &[T], write: impl Fn(&mut Self, &T), close: &str) {
        self.push(open);
        for (position, item) in items.iter().enumerate().take(MAX_BYTES) {
            if position > 0 {
                self.push(", ");
            }
            write(self, item);
        }
        self.push(close);
    }

    fn types(&mut self, open: &str, types: &[Type]) {
        self.list(open, types, |printer, &ty| printer.ty(ty), ")");
    }

    fn fields(&mut self, open: &str, fields: &Fields) {
        let field = |printer: &mut Self, (name, ty): &(_, Type)| {
            printer.ty(*ty);
            printer.push(&format!(" {name}"));
        };
        self.list(open, fields, field, ")");
    }

    fn constructor(&mut self, (name, fields): &(SmolStr, Fields)) {
        self.push(name);
        if !fields.is_empty() {
            self.fields("(", fields);
        }
    }

    fn formal(&mut self, formal: &Formal) {
        match formal.ty {
            Some(ty) => self.ty(ty),
            None => self.push("type"),
        }
        self.push(" ");
        self.name(formal.symbol);
    }

    fn argument(&mut self, argument: &Argument) {
        match *argument {
            Argument::Type(ty) => self.ty(ty),
            Argument::Value(term) => self.term(term, 0),
        }
    }

    fn ty(&mut self, ty: Type) {
        let universe = self.universe;
        match *universe.shape(ty) {
            _ if self.out.len() > MAX_BYTES => {}
            _ if ty == Type::STRING => self.push("string"),
            Shape::Unknown => self.push("?"),
            Shape::Min => self.push("MIN"),
            Shape::Max => self.push("MAX"),
            Shape::Bool => self.push("bool"),
            Shape::Char => self.push("char"),
            Shape::Number(number) => {
                self.push(match number.kind {
                    NumberKind::Nat => "nat",
                    NumberKind::Int => "int",
                    NumberKind::Real => "real",
                });
                if number.is_sized {
                    self.push(&format!("({})", number.bits));
                }
            }
            Shape::Subtype {
                base,
                bound,
                predicate,
            } => self.subtype(base, bound, predicate),
            Shape::Struct(ref fields) => self.fields("struct(", fields),
            Shape::Union(ref constructors) => {
                let is_enumeration = constructors.iter().all(|(_, fields)| fields.is_empty());
                let open = if is_enumeration { "enum(" } else { "union(" };
                self.list(open, constructors, Self::constructor, ")");
            }
            Shape::Set(element) => self.types("set(", &[element]),
            Shape::List(element) => self.types("list(", &[element]),
            Shape::Map { key, value } => self.types("map(", &[key, value]),
            Shape::Array { .. } => {
                let mut parts = vec![ty];
                while let Shape::Array { element, index } = *universe.shape(parts[0]) {
                    parts[0] = element;
                    parts.push(index);
                }
                self.types("array(", &parts);
            }
            Shape::Class {
                parent,
                ref members,
                ..
            } => {
                self.push("class");
                if let Some(parent) = parent {
                    self.push(" extends ");
                    self.ty(parent);
                }
                self.fields(" (", members);
            }
            Shape::Predicate(ref signature) => self.signature(signature),
            Shape::Named(name, ref arguments) => self.named(name, arguments),
            Shape::Generic(symbol) if universe[symbol].ty != Type::UNKNOWN => {
                self.ty(universe[symbol].ty)
            }
            Shape::Generic(symbol) => self.name(symbol),
        }
    }

    fn subtype(&mut self, base: Type, bound: Symbol, predicate: Term) {
        if let Some((low, high)) = self.universe.ends(bound, predicate) {
            self.term(low, RANGE + 1);
            self.push("..");
            self.term(high, RANGE + 1);
            return;
        }
        self.push("subtype(");
        self.formal(&Formal {
            symbol: bound,
            ty: Some(base),
        });
        self.push(": ");
        self.term(predicate, 0);
        self.push(")");
    }

    /// Writes a named type. The arguments of its module stand in brackets, outside that module.
    fn named(&mut self, name: Symbol, arguments: &[Argument]) {
        let universe = self.universe;
        let (captured, written) = arguments.split_at(universe[name].captured.min(arguments.len()));
        let is_itself = |(argument, formal): (&Argument, &Formal)| match *argument {
            Argument::Type(ty) => *universe.shape(ty) == Shape::Generic(formal.symbol),
            Argument::Value(term) => *universe.node(term) == Node::Variable(formal.symbol),
        };
        self.name(name);
        if !captured
            .iter()
            .zip(&universe[name].parameters)
            .all(is_itself)
        {
            self.list("[", captured, Self::argument, "]");
        }
        if !written.is_empty() {
            self.list("(", written, Self::argument, ")");
        }
    }

    fn signature(&mut self, signature: &Signature) {
        self.list("predicate(", &signature.parameters, Self::formal, "");
        for exit in &signature.exits {
            let open = if exit.results.is_empty() { " :" } else { " : " };
            self.list(open, &exit.results, Self::formal, "");
            if let Some(label) = &exit.label {
                self.push(&format!(" #{label}"));
            }
        }
        self.push(")");
        if signature.pre != Term::TRUE {
            self.prefixed(" pre ", signature.pre, 0);
        }
        for exit in signature
            .exits
            .iter()
            .filter(|exit| exit.post != Term::TRUE)
        {
            self.prefixed(" post ", exit.post, 0);
        }
    }

    /// Writes a term, in parentheses if it binds less tightly than `context`.
    fn term(&mut self, term: Term, context: u8) {
        if self.out.len() > MAX_BYTES {
            return;
        }
        let node = self.universe.node(term);
        let precedence = match *node {
            Node::Binary(operator, ..) => operator.precedence(),
            Node::Not(_) => PREFIX,
            Node::Choice(..) => CONDITIONAL,
            Node::Quantified(..) => 0,
            Node::Truth(_)
            | Node::Integer(_)
            | Node::Decimal(..)
            | Node::Ordinal(..)
            | Node::Variable(_)
            | Node::Apply(..) => TIGHTEST,
        };
        if precedence < context {
            self.push("(");
            self.bare_term(&node, precedence);
            self.push(")");
        } else {
            self.bare_term(&node, precedence);
        }
    }

    fn bare_term(&mut self, node: &Node, precedence: u8) {
        match *node {
            Node::Truth(value) => self.push(&value.to_string()),
            Node::Integer(value) => self.push(&value.to_string()),
            Node::Decimal(_, _, ref text) | Node::Ordinal(_, ref text) => self.push(text),
            Node::Variable(symbol) => self.name(symbol),
            Node::Not(inner) => self.prefixed("!", inner, TIGHTEST),
            Node::Binary(Operator::Subtract, zero, inner)
                if self.universe.constant(zero) == Some(0) =>
            {
                self.prefixed("-", inner, PREFIX)
            }
            Node::Binary(Operator::Implies, a, b) => {
                self.infix(a, Operator::Implies, b, precedence + 1)
            }
            Node::Binary(operator, a, b) => self.infix(a, operator, b, precedence),
            Node::Choice(test, a, b) => {
                self.term(test, precedence + 1);
                self.prefixed(" ? ", a, precedence + 1);
                self.prefixed(" : ", b, precedence + 1);
            }
            Node::Quantified(quantifier, symbol, body) => {
                self.push(match quantifier {
                    Quantifier::Forall => "forall ",
                    Quantifier::Exists => "exists ",
                });
                self.formal(&Formal {
                    symbol,
                    ty: Some(self.universe[symbol].ty),
                });
                self.prefixed(". ", body, 0);
            }
            Node::Apply(function, ref operands, _) => self.application(function, operands),
        }
    }

    fn prefixed(&mut self, before: &str, term: Term, context: u8) {
        self.push(before);
        self.term(term, context);
    }

    fn infix(&mut self, a: Term, operator: Operator, b: Term, left_context: u8) {
        self.term(a, left_context);
        self.prefixed(
            &format!(" {} ", operator.sign()),
            b,
            operator.precedence() + 1,
        );
    }

    /// Operators, `.field` and `[]` are functions too, named by their signs.
    fn application(&mut self, function: Symbol, operands: &[Term]) {
        let name = self.universe[function].name.as_str();
        let terms = |printer: &mut Self, open: &str, terms: &[Term], close| {
            printer.list(open, terms, |printer, &term| printer.term(term, 0), close)
        };
        let operator = Operator::ALL
            .iter()
            .find(|operator| operator.sign() == name);
        match (operator, operands) {
            (Some(&operator), &[a, b]) => {
                self.push("(");
                self.infix(a, operator, b, operator.precedence());
                self.push(")");
            }
            (_, &[whole]) if name.starts_with('.') => {
                self.term(whole, TIGHTEST);
                self.push(name);
            }
            (_, [whole, indices @ ..]) if name == "[]" => {
                self.term(*whole, TIGHTEST);
                terms(self, "[", indices, "]");
            }
            (_, []) => self.push(name),
            _ => terms(self, &format!("{name}("), operands, ")"),
        }
    }
}
