//! Random closed terms, and section 3.4.2 by plain substitution, to hold the machine against.

use fastrand::Rng;

#[derive(Clone, Debug)]
pub enum Term {
    Integer(i64),
    Variable(usize),
    Sum(Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    Apply(Box<[Term; 2]>),
    Lambda(usize, Box<Term>),
    /// `μf. λx. e`
    Mu(usize, usize, Box<Term>),
    /// A name, its definition and the body.
    Let(usize, Box<[Term; 2]>),
}

/// A term with `bound` names in scope, which are numbered from the outermost.
pub fn random(rng: &mut Rng, depth: usize, bound: usize) -> Term {
    let choice = if depth == 0 { 0 } else { rng.u8(..12) };
    let mut part = |more| random(rng, depth - 1, bound + more);
    match choice {
        1 => Term::Sum([part(0), part(0)].into()),
        2 => Term::If([part(0), part(0), part(0)].into()),
        3 => Term::Apply([part(0), part(0)].into()),
        4 | 5 => Term::Apply([Term::Lambda(bound, part(1).into()), part(0)].into()),
        6 => Term::Apply([Term::Mu(bound, bound + 1, part(2).into()), part(0)].into()),
        7 => Term::Lambda(bound, part(1).into()),
        8 => Term::Mu(bound, bound + 1, part(2).into()),
        9 => Term::Let(bound, [part(0), part(1)].into()),
        10 => Term::Let(bound, [Term::Lambda(bound, part(1).into()), part(1)].into()),
        _ if bound > 0 && rng.u8(..3) > 0 => Term::Variable(rng.usize(..bound)),
        _ => Term::Integer(rng.i64(-1..=2)),
    }
}

pub fn annotation(rng: &mut Rng) -> String {
    let types = ["int", "'p", "'q", "'r", "'p -> 'q", "int -> 'r", "'q -> 'q"];
    if rng.u8(..8) == 0 {
        format!(": {}", types[rng.usize(..types.len())])
    } else {
        String::new()
    }
}

impl Term {
    /// The term as source text. `note` gives the annotation, if any, of each subterm and binder.
    pub fn text(&self, note: &mut dyn FnMut() -> String) -> String {
        let bare = match self {
            Term::Integer(value) => value.to_string(),
            Term::Variable(name) => format!("x{name}"),
            Term::Sum(parts) => format!("({} + {})", parts[0].text(note), parts[1].text(note)),
            Term::If(parts) => {
                format!(
                    "(if {} then {} else {})",
                    parts[0].text(note),
                    parts[1].text(note),
                    parts[2].text(note)
                )
            }
            Term::Apply(parts) => format!("({} {})", parts[0].text(note), parts[1].text(note)),
            Term::Lambda(name, body) => format!("(λx{name}{}. {})", note(), body.text(note)),
            Term::Mu(function, name, body) => format!(
                "(μx{function}{}. λx{name}{}. {})",
                note(),
                note(),
                body.text(note)
            ),
            Term::Let(name, parts) => {
                let annotation = note();
                let definition = parts[0].text(note);
                format!(
                    "(let x{name}{annotation} = {definition} in {})",
                    parts[1].text(note)
                )
            }
        };
        format!("({bare}{})", note())
    }

    /// The term with `value` for a name. `value` is closed, so nothing can be captured.
    fn with(&self, name: usize, value: &Term) -> Term {
        let inside = |part: &Term| part.with(name, value);
        match self {
            Term::Variable(used) if *used == name => value.clone(),
            Term::Sum(parts) => Term::Sum(parts.each_ref().map(inside).into()),
            Term::If(parts) => Term::If(parts.each_ref().map(inside).into()),
            Term::Apply(parts) => Term::Apply(parts.each_ref().map(inside).into()),
            Term::Lambda(x, body) if *x != name => Term::Lambda(*x, inside(body).into()),
            Term::Mu(f, x, body) if *f != name && *x != name => {
                Term::Mu(*f, *x, inside(body).into())
            }
            Term::Let(x, parts) if *x == name => {
                Term::Let(*x, [inside(&parts[0]), parts[1].clone()].into())
            }
            Term::Let(x, parts) => Term::Let(*x, parts.each_ref().map(inside).into()),
            Term::Integer(_) | Term::Variable(_) | Term::Lambda(..) | Term::Mu(..) => self.clone(),
        }
    }

    pub fn is_value(&self) -> bool {
        matches!(self, Term::Integer(_) | Term::Lambda(..) | Term::Mu(..))
    }

    /// Takes one step, unless the term is a normal form.
    pub fn reduce(&mut self) -> bool {
        let strict: &mut [Term] = match self {
            Term::Sum(parts) | Term::Apply(parts) => &mut parts[..],
            Term::If(parts) => &mut parts[..1],
            Term::Let(_, parts) => &mut parts[..1],
            Term::Integer(_) | Term::Variable(_) | Term::Lambda(..) | Term::Mu(..) => return false,
        };
        if let Some(part) = strict.iter_mut().find(|part| !part.is_value()) {
            return part.reduce();
        }
        let Some(next) = self.contracted() else {
            return false;
        };
        *self = next;
        true
    }

    fn contracted(&self) -> Option<Term> {
        match self {
            Term::Sum(parts) => match **parts {
                [Term::Integer(left), Term::Integer(right)] => Some(Term::Integer(left + right)),
                _ => None,
            },
            Term::If(parts) => match &**parts {
                [Term::Integer(test), first, second] => {
                    Some(if *test == 0 { first } else { second }.clone())
                }
                _ => None,
            },
            Term::Apply(parts) => match &**parts {
                [Term::Lambda(x, body), argument] => Some(body.with(*x, argument)),
                [function @ Term::Mu(f, x, body), argument] => {
                    Some(body.with(*x, argument).with(*f, function))
                }
                _ => None,
            },
            Term::Let(x, parts) => Some(parts[1].with(*x, &parts[0])),
            Term::Integer(_) | Term::Variable(_) | Term::Lambda(..) | Term::Mu(..) => None,
        }
    }
}
