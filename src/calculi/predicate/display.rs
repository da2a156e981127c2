//! Types and terms as a program would write them, cut short if they are long.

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
            self.push(if position == 0 { "" } else { ", " });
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
            Shape::Union(ref all) => {
                let constructor =
                    |printer: &mut Self, (name, fields): &(smol_str::SmolStr, Fields)| match fields
                        .is_empty()
                    {
                        true => printer.push(name),
                        false => printer.fields(&format!("{name}("), fields),
                    };
                self.list(
                    if all.iter().all(|(_, it)| it.is_empty()) {
                        "enum("
                    } else {
                        "union("
                    },
                    all,
                    constructor,
                    ")",
                );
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
            return self.term(high, RANGE + 1);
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

    /// The arguments of its module stand in brackets, outside that module.
    fn named(&mut self, name: Symbol, arguments: &[Argument]) {
        let universe = self.universe;
        let (captured, own) = arguments.split_at(universe[name].captured.min(arguments.len()));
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
        if !own.is_empty() {
            self.list("(", own, Self::argument, ")");
        }
    }

    fn signature(&mut self, signature: &Signature) {
        self.list("predicate(", &signature.parameters, Self::formal, "");
        for exit in &signature.exits {
            self.list(
                if exit.results.is_empty() { " :" } else { " : " },
                &exit.results,
                Self::formal,
                "",
            );
            if let Some(label) = &exit.label {
                self.push(&format!(" #{label}"));
            }
        }
        self.push(")");
        let posts = signature.exits.iter().map(|exit| (" post ", exit.post));
        for (word, condition) in std::iter::once((" pre ", signature.pre))
            .chain(posts)
            .filter(|(_, it)| *it != Term::TRUE)
        {
            self.push(word);
            self.term(condition, 0);
        }
    }

    fn term(&mut self, term: Term, context: u8) {
        let node = self.universe.node(term);
        let precedence = match *node {
            _ if self.out.len() > MAX_BYTES => return,
            Node::Binary(operator, ..) => operator.precedence(),
            Node::Not(_) => PREFIX,
            Node::Choice(..) => CONDITIONAL,
            Node::Quantified(..) => 0,
            _ => TIGHTEST,
        };
        self.push(if precedence < context { "(" } else { "" });
        self.bare_term(&node, precedence);
        self.push(if precedence < context { ")" } else { "" });
    }

    fn bare_term(&mut self, node: &Node, precedence: u8) {
        match *node {
            Node::Truth(value) => self.push(&value.to_string()),
            Node::Integer(value) => self.push(&value.to_string()),
            Node::Decimal(_, _, ref text) | Node::Ordinal(_, ref text) => self.push(text),
            Node::Variable(symbol) => self.name(symbol),
            Node::Not(inner) => self.around("!", inner, TIGHTEST),
            Node::Binary(Operator::Subtract, zero, inner)
                if self.universe.constant(zero) == Some(0) =>
            {
                self.around("-", inner, PREFIX)
            }
            Node::Binary(operator, a, b) => self.infix(
                a,
                operator,
                b,
                precedence + u8::from(operator == Operator::Implies),
            ),
            Node::Choice(test, a, b) => [("", test), (" ? ", a), (" : ", b)]
                .into_iter()
                .for_each(|(sign, it)| self.around(sign, it, precedence + 1)),
            Node::Quantified(quantifier, symbol, body) => {
                self.push(if quantifier == Quantifier::Forall {
                    "forall "
                } else {
                    "exists "
                });
                self.formal(&Formal {
                    symbol,
                    ty: Some(self.universe[symbol].ty),
                });
                self.around(". ", body, 0);
            }
            Node::Apply(function, ref operands, _) => self.application(function, operands),
        }
    }

    fn around(&mut self, before: &str, term: Term, context: u8) {
        self.push(before);
        self.term(term, context);
    }

    fn infix(&mut self, a: Term, operator: Operator, b: Term, left_context: u8) {
        self.term(a, left_context);
        self.around(
            &format!(" {} ", operator.sign()),
            b,
            operator.precedence() + 1,
        );
    }

    /// Operators, `.field` and `[]` are functions too, named by their signs.
    fn application(&mut self, function: Symbol, operands: &[Term]) {
        let name = self.universe[function].name.as_str();
        let terms = |printer: &mut Self, open: &str, terms: &[Term], close| {
            printer.list(open, terms, |printer, &it| printer.term(it, 0), close)
        };
        match (Operator::ALL.iter().find(|it| it.sign() == name), operands) {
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
