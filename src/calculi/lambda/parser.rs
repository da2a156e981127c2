//! From text to an annotated term. Fresh variables are numbered as `f_inf` (definition 5.7) numbers
//! them.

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

    fn missing(cursor: &Cursor) -> Draft {
        Draft::new(TermKind::Missing, cursor.previous().span.at_end())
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

    fn subterm(&mut self, cursor: &mut Cursor) -> Parsed<TermId> {
        let draft = self.expression(cursor)?;
        Ok(self.add(draft))
    }

    fn expression(&mut self, cursor: &mut Cursor) -> Parsed<Draft> {
        cursor.nested(|cursor| {
            let mut term = self.application(cursor)?;
            loop {
                let start = term.span;
                term = match cursor.peek().text {
                    "+" | "-" => {
                        plus(cursor);
                        let left = self.add(term);
                        let right = self.application(cursor)?;
                        Draft::new(TermKind::Sum(left, self.add(right)), cursor.since(start))
                    }
                    ":" => {
                        let kind = if term.annotation.is_some() {
                            TermKind::Reannotated(self.add(term))
                        } else {
                            term.kind
                        };
                        let annotation = self.annotation(cursor)?;
                        Draft {
                            kind,
                            span: cursor.since(start),
                            annotation,
                        }
                    }
                    _ => return Ok(term),
                };
                cursor.grow()?;
            }
        })
    }

    fn application(&mut self, cursor: &mut Cursor) -> Parsed<Draft> {
        cursor.subtree(|cursor| {
            let mut term = self.atom(cursor)?;
            while at_atom(cursor) {
                let start = term.span;
                let function = self.add(term);
                let argument = self.atom(cursor)?;
                let argument = self.add(argument);
                term = Draft::new(TermKind::Apply(function, argument), cursor.since(start));
                cursor.grow()?;
            }
            Ok(term)
        })
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parsed<Draft> {
        if !at_atom(cursor) {
            cursor.expected(text!("a term", "un término"));
            return Ok(Draft::missing(cursor));
        }
        let first = cursor.peek();
        let kind = match first.text {
            "\\" | "mu" => self.abstraction(cursor)?,
            "if" => self.conditional(cursor)?,
            "(" => {
                cursor.bump();
                let inner = self.expression(cursor)?;
                // Going on without the parenthesis keeps the types of the rest on show.
                cursor.close(")", first).ok();
                return Ok(Draft {
                    span: cursor.since(first.span),
                    ..inner
                });
            }
            _ if first.kind == Kind::Name => self.variable(cursor),
            _ => {
                cursor.eat("-");
                cursor.bump();
                TermKind::Integer(cursor.integer(first.span))
            }
        };
        Ok(Draft::new(kind, cursor.since(first.span)))
    }

    fn variable(&mut self, cursor: &mut Cursor) -> TermKind {
        let name = cursor.bump_name();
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

    fn abstraction(&mut self, cursor: &mut Cursor) -> Parsed<TermKind> {
        let is_recursive = cursor.bump().text == "mu";
        let name = cursor.name()?;
        let annotation = self.annotation(cursor)?;
        let specification = self.or_fresh(annotation);
        cursor.assume(".");
        let binder = self.tree.binders.len();
        self.tree.binders.push(Binder {
            name,
            specification,
            is_recursive,
        });
        self.scope.push(binder);
        let body = self.subterm(cursor)?;
        self.scope.pop();
        Ok(if is_recursive {
            TermKind::Mu(binder, body)
        } else {
            TermKind::Lambda(binder, body)
        })
    }

    fn conditional(&mut self, cursor: &mut Cursor) -> Parsed<TermKind> {
        cursor.bump();
        let condition = self.subterm(cursor)?;
        cursor.assume("then");
        let when_zero = self.subterm(cursor)?;
        cursor.assume("else");
        Ok(TermKind::If(condition, when_zero, self.subterm(cursor)?))
    }

    fn annotation(&mut self, cursor: &mut Cursor) -> Parsed<Option<Specification>> {
        if !cursor.eat(":") {
            return Ok(None);
        }
        let start = cursor.peek().span;
        let ty = self.ty(cursor)?;
        Ok(Some(Specification {
            ty,
            written: Some(cursor.since(start)),
        }))
    }

    fn ty(&mut self, cursor: &mut Cursor) -> Parsed<Type> {
        cursor.nested(|cursor| {
            let from = self.simple_type(cursor)?;
            if !cursor.eat("->") {
                return Ok(from);
            }
            let to = self.ty(cursor)?;
            Ok(self.types.arrow(from, to))
        })
    }

    fn simple_type(&mut self, cursor: &mut Cursor) -> Parsed<Type> {
        let token = cursor.peek();
        if cursor.eat("int") {
            return Ok(Types::INT);
        }
        if cursor.eat("(") {
            let inner = self.ty(cursor)?;
            cursor.close(")", token)?;
            return Ok(inner);
        }
        let word = token.text.trim_start_matches(['\'', '’']);
        match token.kind {
            Kind::TypeVariable => {}
            Kind::Name => {
                let message = text!(
                    "there is no type `{word}`: types are `int`, variables such as `'a`, and \
                     arrows",
                    "no existe el tipo `{word}`: los tipos son `int`, variables como `'a` y flechas"
                );
                cursor.note(Diagnostic::error(Code::UndefinedType, token.span, message));
            }
            _ => return Err(cursor.expected(text!("a type", "un tipo"))),
        }
        cursor.bump();
        Ok(self.types.variable(format_smolstr!("'{word}")))
    }
}

fn at_atom(cursor: &Cursor) -> bool {
    cursor.at_negative_number()
        || matches!(cursor.peek().kind, Kind::Name | Kind::Integer)
        || cursor.at_any(&["(", "\\", "mu", "if"])
}

/// Takes the `+` of a sum, or reports a `-` in its place.
fn plus(cursor: &mut Cursor) {
    let sign = cursor.bump();
    let next = cursor.peek();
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
    cursor.report(error);
}
