//! From text to a P program: declarations here, and the rest in the submodules.

mod expressions;
mod literals;
mod routines;
mod statements;
mod type_terms;

use self::expressions::{expression, type_before_name};
use self::routines::{formula, optional_parameters, routine};
use super::ast::{
    Declaration, DeclarationKind, Expr, ExprKind, File, Parameter, Routine, RoutineKind,
    TypeDeclaration, Variables,
};
use crate::calculi::reading::{Cursor, Findings, Kind, Lexicon, Name, Parsed, Quotes};
use crate::text;
use crate::text::SourceFile;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "module", "import", "type", "formula", "lemma", "process", "pragma", "pre", "post",
        "measure", "mutable", "if", "else", "while", "for", "switch", "case", "default", "break",
        "forall", "exists", "or", "xor", "in", "with", "&",
    ],
    types: &[
        "nat",
        "int",
        "real",
        "bool",
        "char",
        "var",
        "subtype",
        "struct",
        "enum",
        "union",
        "predicate",
        "class",
    ],
    predefined_types: &["string", "set", "list", "seq", "array", "map"],
    constants: &["true", "false"],
    symbols: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "..", "...", "#", "?", "||", "|", "=>",
        "<=>", "&", "=", "!=", "<", "<=", ">", ">=", "<<", ">>", "+", "-", "!", "~", "*", "/", "%",
        "^",
    ],
    aliases: &[
        ("and", "&"),
        ("&&", "&"),
        ("==", "="),
        ("≤", "<="),
        ("≥", ">="),
        ("≠", "!="),
        ("∀", "forall"),
        ("∃", "exists"),
        ("¬", "!"),
        ("∧", "&"),
        ("∨", "or"),
        ("⇒", "=>"),
        ("⇔", "<=>"),
        ("≡", "<=>"),
        ("∈", "in"),
        ("–", "-"),
        ("−", "-"),
    ],
    line_comments: &["//"],
    block_comments: true,
    quotes: Quotes::Literals,
    c_numbers: true,
};

const DECLARATION_WORDS: &[&str] = &[
    "module", "import", "type", "formula", "lemma", "process", "pragma", "mutable",
];
const CLAUSE_WORDS: &[&str] = &["pre", "post", "measure"];

pub fn parse(source: &SourceFile) -> (File, Findings) {
    let mut cursor = Cursor::new(&LEXICON, source);
    let mut file = File::default();
    let after_header = after_arguments(&cursor, 2);
    if cursor.at("module") && cursor.nth(after_header).text != "{" {
        let mark = cursor.mark();
        match module_header(&mut cursor) {
            Ok((_, parameters)) => file.parameters = parameters,
            Err(_) => recover(&mut cursor, mark),
        }
    }
    loop {
        file.declarations.extend(declarations(&mut cursor));
        if cursor.at_end() {
            return (file, cursor.finish());
        }
        cursor.expected(text!("a declaration", "una declaración"));
        cursor.bump();
    }
}

/// The distance to the token that follows the parentheses which open `open` tokens ahead.
fn after_parentheses(cursor: &Cursor, open: usize) -> usize {
    let mut depth = 0;
    let mut braces = 0;
    let mut ahead = open;
    loop {
        let token = cursor.nth(ahead);
        ahead += 1;
        depth += token.nesting("(", ")");
        braces += token.nesting("{", "}");
        // A parenthesis that is never closed must not swallow the next declaration.
        let ends_declaration =
            braces <= 0 && matches!(token.text, ";" | "}") && cursor.nth(ahead).starts_line;
        if depth == 0 || token.kind == Kind::End || ends_declaration {
            return ahead;
        }
    }
}

/// Like `after_parentheses`, where the parentheses are optional.
fn after_arguments(cursor: &Cursor, ahead: usize) -> usize {
    if cursor.nth(ahead).text == "(" {
        after_parentheses(cursor, ahead)
    } else {
        ahead
    }
}

/// Skips the rest of a faulty declaration or statement, with any block that it has.
fn recover(cursor: &mut Cursor, mark: usize) {
    let taken = cursor.taken_since(mark);
    let mut depth: i32 = taken.iter().map(|token| token.nesting("{", "}")).sum();
    let mut in_for_header = taken.first().is_some_and(|first| first.text == "for");
    let start = taken.first().map_or(cursor.peek().span, |first| first.span);
    let margin = cursor.source.indentation_at(start.start).len();
    cursor.skip(mark, |cursor| {
        let is_terminator = cursor.at("}") || (cursor.at(";") && !in_for_header);
        let is_over = if depth <= 0 {
            is_terminator || starts_anew(cursor, margin)
        } else {
            cursor.previous().text == ";" && starts_anew(cursor, margin)
        };
        in_for_header &= !cursor.at("{");
        depth += cursor.peek().nesting("{", "}");
        is_over
    });
}

/// Whether the layout shows that a new construct starts here, after one that began at `margin`.
fn starts_anew(cursor: &Cursor, margin: usize) -> bool {
    cursor.peek().starts_line
        && cursor.source.indentation_at(cursor.peek().span.start).len() <= margin
        && !cursor.at_any(CLAUSE_WORDS)
        && !cursor.at_any(&["{", "}", "else", "case", "default"])
}

/// The declarations up to a `}` or the end of the text.
fn declarations(cursor: &mut Cursor) -> Vec<Declaration> {
    let mut all = Vec::new();
    loop {
        while cursor.eat(";") {}
        if cursor.at_end() || cursor.at("}") {
            return all;
        }
        let mark = cursor.mark();
        match declaration(cursor) {
            Ok(declaration) => all.extend(declaration),
            Err(_) => recover(cursor, mark),
        }
    }
}

fn braced_declarations(cursor: &mut Cursor) -> Parsed<Vec<Declaration>> {
    let opener = cursor.expect("{")?;
    let all = cursor.nested(|cursor| Ok(declarations(cursor)))?;
    cursor.close("}", opener).ok();
    Ok(all)
}

fn at_message(cursor: &Cursor) -> bool {
    cursor.at("message")
        && cursor.nth(1).kind == Kind::Name
        && matches!(cursor.nth(2).text, "(" | ";")
}

/// A declaration, or nothing for a pragma.
fn declaration(cursor: &mut Cursor) -> Parsed<Option<Declaration>> {
    let start = cursor.peek().span;
    if cursor.nth(1).text == ":" && cursor.nth(2).text == "lemma" {
        label(cursor)?;
        cursor.bump();
    }
    let kind = match cursor.peek().text {
        "pragma" => {
            for _ in 0..after_parentheses(cursor, 1) {
                cursor.bump();
            }
            return Ok(None);
        }
        "module" => {
            let (name, parameters) = module_header(cursor)?;
            DeclarationKind::Module(name, parameters, braced_declarations(cursor)?)
        }
        "import" => import(cursor)?,
        "type" => {
            cursor.bump();
            let name = cursor.name()?;
            let parameters = optional_parameters(cursor)?;
            let body = cursor.after("=", expression)?;
            DeclarationKind::Type(TypeDeclaration {
                name,
                parameters,
                body,
            })
        }
        "lemma" => {
            cursor.bump();
            DeclarationKind::Lemma(expression(cursor)?)
        }
        "formula" => formula(cursor)?,
        "process" => {
            cursor.bump();
            DeclarationKind::Routine(cursor.name()?, routine(cursor, RoutineKind::Process)?)
        }
        _ if at_message(cursor) => {
            cursor.bump();
            let name = cursor.name()?;
            let parameters = optional_parameters(cursor)?;
            let message = Routine {
                kind: RoutineKind::Message,
                parameters,
                ..Routine::default()
            };
            DeclarationKind::Routine(name, Box::new(message))
        }
        _ if at_predicate(cursor) => {
            DeclarationKind::Routine(cursor.name()?, routine(cursor, RoutineKind::Predicate)?)
        }
        _ => {
            let is_mutable = cursor.eat("mutable");
            let ty = type_before_name(cursor)?;
            DeclarationKind::Variables(Variables {
                is_mutable,
                ..variables(cursor, ty)?
            })
        }
    };
    Ok(Some(Declaration {
        kind,
        span: cursor.since(start),
    }))
}

/// Whether `f(…)` comes next and is not the type of a variable, as in `Vector(3) v`.
fn at_predicate(cursor: &Cursor) -> bool {
    let is_variable = || {
        let after = after_parentheses(cursor, 1);
        cursor.nth(after).text == ".."
            || (cursor.nth(after).kind == Kind::Name
                && cursor.nth(after - 1).text == ")"
                && cursor.nth(after + 1).text != "(")
    };
    cursor.at_name() && cursor.nth(1).text == "(" && !is_variable()
}

fn module_header(cursor: &mut Cursor) -> Parsed<(Name, Vec<Parameter>)> {
    cursor.bump();
    Ok((cursor.name()?, optional_parameters(cursor)?))
}

fn import(cursor: &mut Cursor) -> Parsed<DeclarationKind> {
    cursor.bump();
    let module = cursor.subtree(qualified_name)?;
    let arguments = if cursor.at("(") {
        cursor.parenthesized(expression)?
    } else {
        Vec::new()
    };
    let alias = cursor.after("as", Cursor::name)?;
    Ok(DeclarationKind::Import {
        module,
        arguments,
        alias,
    })
}

fn qualified_name(cursor: &mut Cursor) -> Parsed<Expr> {
    let first = cursor.name()?;
    let mut path = Expr {
        span: first.span,
        kind: ExprKind::Name(first),
    };
    while let Some(name) = cursor.after(".", Cursor::name)? {
        path = Expr {
            span: path.span.to(name.span),
            kind: ExprKind::Field(Box::new(path), name),
        };
        cursor.grow()?;
    }
    Ok(path)
}

fn variables(cursor: &mut Cursor, ty: Expr) -> Parsed<Variables> {
    let names = cursor.commas(|cursor| Ok((cursor.name()?, cursor.after("=", expression)?)))?;
    Ok(Variables {
        is_mutable: false,
        ty,
        names,
    })
}

fn at_label(cursor: &Cursor) -> bool {
    matches!(cursor.peek().kind, Kind::Name | Kind::Integer) && cursor.nth(1).text == ":"
}

fn label(cursor: &mut Cursor) -> Parsed<Name> {
    if cursor.peek().kind == Kind::Integer {
        Ok(cursor.bump_name())
    } else {
        cursor.name()
    }
}
