//! From text to an annotated term. Fresh variables are numbered as `f_inf` (definition 5.7) numbers
//! them.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::term::{Binder, BinderId, BinderKind, Specification, Term, TermId, TermKind, Tree};
use super::types::{Type, Types};
use crate::calculi::reading::{Cursor, Kind, Lexicon, Name, Parsed, Quotes, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, SourceFile, Span};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &["if", "then", "else", "mu", "\\"],
    types: &["int"],
    predefined_types: &[],
    constants: &[],
    symbols: &["\\", ".", ":", "+", "-", "->", "(", ")", "="],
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
        scope: None,
        free_names: FxHashMap::default(),
        written_variables: FxHashSet::default(),
        awaits_in: false,
    };
    let root = builder
        .expression(&mut cursor)
        .unwrap_or_else(|_| Draft::missing(&cursor));
    builder.tree.root = builder.add(root);
    if !cursor.at_end() {
        cursor.expected(text!("the end of the term", "el final del término"));
    }
    (builder.tree, cursor.finish().diagnostics)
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
    /// The innermost binder in scope.
    scope: Option<BinderId>,
    free_names: FxHashMap<SmolStr, BinderId>,
    written_variables: FxHashSet<Type>,
    /// The text is the definition of a `let`, which an `in` after a term ends.
    awaits_in: bool,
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
            while at_atom(cursor) && !(self.awaits_in && cursor.at("in")) {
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
        let ends_definition = self.awaits_in && cursor.at("in") && self.bound("in").is_none();
        if !at_atom(cursor) || ends_definition {
            cursor.expected(text!("a term", "un término"));
            return Ok(Draft::missing(cursor));
        }
        let first = cursor.peek();
        let kind = match first.text {
            "\\" | "mu" => self.abstraction(cursor)?,
            "if" => self.conditional(cursor)?,
            "let" if at_let(cursor) => self.let_in(cursor)?,
            "(" => {
                cursor.bump();
                let inner = self.with_in(false, |builder| builder.expression(cursor))?;
                // Going on without the parenthesis keeps the types of the rest on show.
                cursor.close(")", first).ok();
                return Ok(Draft {
                    span: cursor.since(first.span),
                    ..inner
                });
            }
            _ if first.kind == Kind::Name => self.variable(cursor.bump_name()),
            _ => {
                cursor.eat("-");
                cursor.bump();
                TermKind::Integer(cursor.integer(first.span))
            }
        };
        Ok(Draft::new(kind, cursor.since(first.span)))
    }

    fn variable(&mut self, name: Name) -> TermKind {
        let known = self
            .bound(&name.text)
            .or_else(|| self.free_names.get(&name.text).copied());
        if let Some(binder) = known {
            return TermKind::Variable(binder);
        }
        let text = name.text.clone();
        let specification = self.or_fresh(None);
        self.tree.shared_types.push(specification.ty);
        let binder = self.add_binder(name, specification, BinderKind::Free);
        self.free_names.insert(text, binder);
        TermKind::Variable(binder)
    }

    fn bound(&self, name: &str) -> Option<BinderId> {
        let mut visible = self.tree.scope(self.scope);
        visible.find(|&binder| self.tree.binders[binder].name.text == name)
    }

    fn add_binder(
        &mut self,
        name: Name,
        specification: Specification,
        kind: BinderKind,
    ) -> BinderId {
        self.tree.binders.push(Binder {
            name,
            specification,
            kind,
            outer: self.scope,
        });
        self.tree.binders.len() - 1
    }

    /// Parses the term in which a binder is in scope.
    fn body(&mut self, cursor: &mut Cursor, binder: BinderId) -> Parsed<TermId> {
        let outer = self.scope.replace(binder);
        let body = self.subterm(cursor);
        self.scope = outer;
        body
    }

    /// Parses a part of the text in which `in` ends a definition, or else is only a name.
    fn with_in<T>(&mut self, awaits_in: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.awaits_in, awaits_in);
        let result = parse(self);
        self.awaits_in = outer;
        result
    }

    fn abstraction(&mut self, cursor: &mut Cursor) -> Parsed<TermKind> {
        let is_recursive = cursor.bump().text == "mu";
        let name = cursor.name()?;
        let annotation = self.annotation(cursor)?;
        let specification = self.or_fresh(annotation);
        cursor.assume(".");
        if is_recursive {
            let binder = self.add_binder(name, specification, BinderKind::Recursive);
            Ok(TermKind::Mu(binder, self.body(cursor, binder)?))
        } else {
            let binder = self.add_binder(name, specification, BinderKind::Parameter);
            Ok(TermKind::Lambda(binder, self.body(cursor, binder)?))
        }
    }

    fn let_in(&mut self, cursor: &mut Cursor) -> Parsed<TermKind> {
        self.tree.keywords.push(cursor.bump().span);
        let name = cursor.name()?;
        if cursor.at_name() {
            let message = text!(
                "`let` defines one name: write a function as `let f = λx. …`, and a recursive \
                 one as `let f = μf. λx. …`",
                "`let` define un solo nombre: una función se escribe `let f = λx. …`, y una \
                 recursiva `let f = μf. λx. …`"
            );
            let error = Diagnostic::error(Code::Syntax, cursor.peek().span, message);
            return Err(cursor.report(error));
        }
        let annotation = self.annotation(cursor)?;
        let specification = self.or_fresh(annotation);
        cursor.expect("=")?;
        let definition = self.with_in(true, |builder| builder.subterm(cursor))?;
        self.tree.keywords.push(cursor.expect("in")?.span);
        let binder = self.add_binder(name, specification, BinderKind::Defined(definition));
        Ok(TermKind::Let(
            binder,
            definition,
            self.body(cursor, binder)?,
        ))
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
        let variable = self.types.variable(format_smolstr!("'{word}"));
        if self.written_variables.insert(variable) {
            self.tree.shared_types.push(variable);
        }
        Ok(variable)
    }
}

fn at_atom(cursor: &Cursor) -> bool {
    cursor.at_negative_number()
        || matches!(cursor.peek().kind, Kind::Name | Kind::Integer)
        || cursor.at_any(&["(", "\\", "mu", "if"])
}

/// Whether the `let` that comes next opens a definition. It is a name unless an `=` follows the
/// name after it, with its annotation or its mistaken parameters.
fn at_let(cursor: &Cursor) -> bool {
    if cursor.nth(1).kind != Kind::Name {
        return false;
    }
    let is_in_header = |token: &Token| match token.kind {
        Kind::Name => !matches!(token.text, "let" | "in"),
        Kind::TypeVariable => true,
        _ => matches!(token.text, ":" | "int" | "->" | "(" | ")"),
    };
    let mut ahead = (2..).map(|distance| cursor.nth(distance));
    ahead
        .find(|token| !is_in_header(token))
        .is_some_and(|token| token.text == "=")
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
