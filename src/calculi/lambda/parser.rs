//! From text to an annotated term. Fresh variables are numbered as `f_inf` (definition 5.7) numbers them.

use smol_str::format_smolstr;

use super::term::{Binder, BinderId, Specification, Term, TermId, TermKind, Tree};
use super::types::{Type, Types};
use crate::calculi::reading::{Cursor, Kind, Lexicon, Parsed, Quotes, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, SourceFile, Span};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &["if", "then", "else", "mu", "\\"],
    types: &["int"],
    predefined_types: &[],
    constants: &[],
    symbols: &["\\", ".", ":", "+", "-", "->", "(", ")"],
    aliases: &[("λ", "\\"), ("μ", "mu"), ("µ", "mu"), ("→", "->")],
    line_comments: &["//"],
    block_comments: false,
    quotes: Quotes::TypeVariables,
    c_numbers: false,
};

pub fn parse(source: &SourceFile, types: &mut Types) -> (Tree, Vec<Diagnostic>) {
    let mut cursor = Cursor::new(&LEXICON, source);
    let mut builder = Builder {
        tree: Tree::default(),
        types,
        scope: Vec::new(),
        unbound: Vec::new(),
    };
    let root = builder
        .expression(&mut cursor)
        .unwrap_or_else(|_| Draft::missing(&cursor));
    builder.tree.root = builder.add(root);
    if !cursor.at_end() {
        cursor.expected(text!("the end of the term", "el final del término"));
    }
    let mut diagnostics = cursor.finish().diagnostics;
    if diagnostics.is_empty() {
        diagnostics = builder.unbound;
    }
    (builder.tree, diagnostics)
}

/// A term that may yet be given an annotation, and so has no fresh variable so far.
struct Draft {
    kind: TermKind,
    span: Span,
    annotation: Option<Specification>,
}

impl Draft {
    fn new(kind: TermKind, span: Span) -> Draft {
        Draft {
            kind,
            span,
            annotation: None,
        }
    }

    fn missing(p: &Cursor) -> Draft {
        Draft::new(TermKind::Missing, p.previous().span.at_end())
    }
}

struct Builder<'t> {
    tree: Tree,
    types: &'t mut Types,
    scope: Vec<BinderId>,
    unbound: Vec<Diagnostic>,
}

impl Builder<'_> {
    fn or_fresh(&mut self, annotation: Option<Specification>) -> Specification {
        annotation.unwrap_or_else(|| Specification {
            ty: self.types.fresh(),
            written: None,
        })
    }

    fn add(&mut self, draft: Draft) -> TermId {
        let specification = self.or_fresh(draft.annotation);
        self.tree.terms.push(Term {
            kind: draft.kind,
            span: draft.span,
            specification,
        });
        self.tree.terms.len() - 1
    }

    fn subterm(&mut self, p: &mut Cursor) -> Parsed<TermId> {
        let draft = self.expression(p)?;
        Ok(self.add(draft))
    }

    fn expression(&mut self, p: &mut Cursor) -> Parsed<Draft> {
        p.nested(|p| {
            let mut term = self.application(p)?;
            loop {
                let start = term.span;
                term = match p.peek().text {
                    "+" | "-" => {
                        plus(p);
                        let left = self.add(term);
                        let right = self.application(p)?;
                        Draft::new(TermKind::Sum(left, self.add(right)), p.since(start))
                    }
                    ":" => {
                        let kind = if term.annotation.is_some() {
                            TermKind::Again(self.add(term))
                        } else {
                            term.kind
                        };
                        let annotation = self.annotation(p)?;
                        Draft {
                            kind,
                            span: p.since(start),
                            annotation,
                        }
                    }
                    _ => return Ok(term),
                };
                p.grow()?;
            }
        })
    }

    fn application(&mut self, p: &mut Cursor) -> Parsed<Draft> {
        p.subtree(|p| {
            let mut term = self.atom(p)?;
            while at_atom(p) {
                let start = term.span;
                let function = self.add(term);
                let argument = self.atom(p)?;
                term = Draft::new(
                    TermKind::Apply(function, self.add(argument)),
                    p.since(start),
                );
                p.grow()?;
            }
            Ok(term)
        })
    }

    fn atom(&mut self, p: &mut Cursor) -> Parsed<Draft> {
        if !at_atom(p) {
            p.expected(text!("a term", "un término"));
            return Ok(Draft::missing(p));
        }
        let first = p.peek();
        let kind = match first.text {
            "\\" | "mu" => self.abstraction(p)?,
            "if" => self.conditional(p)?,
            "(" => {
                p.bump();
                let inner = self.expression(p)?;
                // Going on without the parenthesis keeps the types of the rest on show.
                p.close(")", first).ok();
                return Ok(Draft {
                    span: p.since(first.span),
                    ..inner
                });
            }
            _ if first.kind == Kind::Name => self.variable(p),
            _ => {
                p.eat("-");
                p.bump();
                TermKind::Integer(p.integer(first.span))
            }
        };
        Ok(Draft::new(kind, p.since(first.span)))
    }

    fn variable(&mut self, p: &mut Cursor) -> TermKind {
        let name = p.bump_name();
        let visible = || {
            self.scope
                .iter()
                .rev()
                .map(|&binder| (binder, self.tree.binders[binder].name.text.as_str()))
        };
        let binder = visible()
            .find(|(_, text)| *text == name.text)
            .map(|(binder, _)| binder);
        if binder.is_none() {
            let word = &name.text;
            let message = text!(
                "no `λ` or `μ` binds `{word}` here",
                "ningún `λ` ni `μ` liga a `{word}` acá"
            );
            let error = Diagnostic::error(Code::UndefinedName, name.span, message);
            self.unbound
                .push(suggest(error, &name, visible().map(|(_, text)| text)));
        }
        TermKind::Variable(name, binder)
    }

    fn abstraction(&mut self, p: &mut Cursor) -> Parsed<TermKind> {
        let is_recursive = p.bump().text == "mu";
        let name = p.name()?;
        let annotation = self.annotation(p)?;
        let specification = self.or_fresh(annotation);
        p.assume(".");
        let binder = self.tree.binders.len();
        self.tree.binders.push(Binder {
            name,
            specification,
            is_recursive,
        });
        self.scope.push(binder);
        let body = self.subterm(p)?;
        self.scope.pop();
        Ok(if is_recursive {
            TermKind::Mu(binder, body)
        } else {
            TermKind::Lambda(binder, body)
        })
    }

    fn conditional(&mut self, p: &mut Cursor) -> Parsed<TermKind> {
        p.bump();
        let condition = self.subterm(p)?;
        p.assume("then");
        let when_zero = self.subterm(p)?;
        p.assume("else");
        Ok(TermKind::If(condition, when_zero, self.subterm(p)?))
    }

    fn annotation(&mut self, p: &mut Cursor) -> Parsed<Option<Specification>> {
        if !p.eat(":") {
            return Ok(None);
        }
        let start = p.peek().span;
        let ty = self.ty(p)?;
        Ok(Some(Specification {
            ty,
            written: Some(p.since(start)),
        }))
    }

    fn ty(&mut self, p: &mut Cursor) -> Parsed<Type> {
        p.nested(|p| {
            let from = self.simple_type(p)?;
            if !p.eat("->") {
                return Ok(from);
            }
            let to = self.ty(p)?;
            Ok(self.types.arrow(from, to))
        })
    }

    fn simple_type(&mut self, p: &mut Cursor) -> Parsed<Type> {
        let token = p.peek();
        if p.eat("int") {
            return Ok(Types::INT);
        }
        if p.eat("(") {
            let inner = self.ty(p)?;
            return p.close(")", token).map(|()| inner);
        }
        let word = token.text.trim_start_matches(['\'', '’']);
        match token.kind {
            Kind::TypeVariable => {}
            Kind::Name => {
                let message = text!(
                    "there is no type `{word}`: types are `int`, variables such as `'a`, and arrows",
                    "no existe el tipo `{word}`: los tipos son `int`, variables como `'a` y flechas"
                );
                p.note(Diagnostic::error(Code::UndefinedType, token.span, message));
            }
            _ => return Err(p.expected(text!("a type", "un tipo"))),
        }
        p.bump();
        Ok(self.types.variable(format_smolstr!("'{word}")))
    }
}

fn at_atom(p: &Cursor) -> bool {
    let (token, next) = (p.peek(), p.nth(1));
    let is_negative =
        token.text == "-" && next.kind == Kind::Integer && next.span.start == token.span.end;
    is_negative
        || matches!(token.kind, Kind::Name | Kind::Integer)
        || p.at_any(&["(", "\\", "mu", "if"])
}

fn plus(p: &mut Cursor) {
    let (sign, next) = (p.bump(), p.peek());
    if sign.text == "+" {
        return;
    }
    let message = text!(
        "there is no subtraction: add a negative number, as in `n + -1`",
        "no hay resta: sumá un número negativo, como en `n + -1`"
    );
    let mut error = Diagnostic::error(Code::Syntax, sign.span, message);
    if next.kind == Kind::Integer {
        let sum = format!("+ -{}", next.text);
        error = error.with_safe_fix(
            text!("write `{sum}`", "escribí `{sum}`"),
            [Edit::replace(sign.span.to(next.span), &sum)],
        );
    }
    p.report(error);
}
