//! From text to a P program: declarations here, and the rest in the submodules.

mod expressions;
mod statements;
mod type_terms;

use expressions::{clause_expression, expression, type_before_name};

use super::ast::{
    Branch, Clause, ClauseKind, Declaration, DeclarationKind, Expr, ExprKind, File, Parameter,
    Routine, RoutineKind, TypeDeclaration, Variables,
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
    let mut p = Cursor::new(&LEXICON, source);
    let mut file = File::default();
    let after_header = if p.nth(2).text == "(" {
        after_parentheses(&p, 2)
    } else {
        2
    };
    if p.at("module") && p.nth(after_header).text != "{" {
        let mark = p.mark();
        match module_header(&mut p) {
            Ok((_, parameters)) => file.parameters = parameters,
            Err(_) => recover(&mut p, mark),
        }
    }
    loop {
        file.declarations.extend(declarations(&mut p));
        if p.at_end() {
            return (file, p.finish());
        }
        p.expected(text!("a declaration", "una declaración"));
        p.bump();
    }
}

/// How far ahead the token is that follows the parentheses which open `open` tokens ahead.
fn after_parentheses(p: &Cursor, open: usize) -> usize {
    let (mut depth, mut braces) = (0, 0);
    for ahead in open.. {
        let token = p.nth(ahead);
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        braces += i32::from(token.text == "{") - i32::from(token.text == "}");
        if depth == 0
            || token.kind == Kind::End
            || (braces <= 0 && matches!(token.text, ";" | "}") && p.nth(ahead + 1).starts_line)
        {
            return ahead + 1;
        }
    }
    open
}

/// Skips the rest of a faulty declaration or statement, with any block that it has.
fn recover(p: &mut Cursor, mark: usize) {
    let taken = p.taken_since(mark);
    let mut depth = taken
        .iter()
        .map(|token| i32::from(token.text == "{") - i32::from(token.text == "}"))
        .sum::<i32>();
    let mut in_for_header = taken.first().is_some_and(|first| first.text == "for");
    let margin = p
        .source
        .indentation_at(
            taken
                .first()
                .map_or(p.peek().span, |first| first.span)
                .start,
        )
        .len();
    p.skip(mark, |p| {
        let starts_anew = p.peek().starts_line
            && p.source.indentation_at(p.peek().span.start).len() <= margin
            && !p.at_any(CLAUSE_WORDS)
            && !p.at_any(&["{", "}", "else", "case", "default"]);
        let is_over = (depth <= 0 && (p.at("}") || (p.at(";") && !in_for_header)))
            || (starts_anew && (depth <= 0 || p.previous().text == ";"));
        in_for_header &= !p.at("{");
        depth += i32::from(p.at("{")) - i32::from(p.at("}"));
        is_over
    });
}

/// Up to a `}` or the end of the text.
fn declarations(p: &mut Cursor) -> Vec<Declaration> {
    let mut all = Vec::new();
    loop {
        while p.eat(";") {}
        if p.at_end() || p.at("}") {
            return all;
        }
        let mark = p.mark();
        match declaration(p) {
            Ok(declaration) => all.extend(declaration),
            Err(_) => recover(p, mark),
        }
    }
}

fn braced_declarations(p: &mut Cursor) -> Parsed<Vec<Declaration>> {
    let opener = p.expect("{")?;
    let all = p.nested(|p| Ok(declarations(p)))?;
    p.close("}", opener).ok();
    Ok(all)
}

fn at_message(p: &Cursor) -> bool {
    p.at("message") && p.nth(1).kind == Kind::Name && matches!(p.nth(2).text, "(" | ";")
}

/// A pragma declares nothing.
fn declaration(p: &mut Cursor) -> Parsed<Option<Declaration>> {
    let start = p.peek().span;
    if p.nth(1).text == ":" && p.nth(2).text == "lemma" {
        label(p)?;
        p.bump();
    }
    let kind = match p.peek().text {
        "pragma" => {
            (0..after_parentheses(p, 1)).for_each(|_| _ = p.bump());
            return Ok(None);
        }
        "module" => {
            let (name, parameters) = module_header(p)?;
            DeclarationKind::Module(name, parameters, braced_declarations(p)?)
        }
        "import" => import(p)?,
        "type" => {
            p.bump();
            let (name, parameters) = (p.name()?, optional_parameters(p)?);
            let body = if p.eat("=") {
                Some(expression(p)?)
            } else {
                None
            };
            DeclarationKind::Type(TypeDeclaration {
                name,
                parameters,
                body,
            })
        }
        "lemma" => {
            p.bump();
            DeclarationKind::Lemma(expression(p)?)
        }
        "formula" => formula(p)?,
        "process" => {
            p.bump();
            DeclarationKind::Routine(p.name()?, routine(p, RoutineKind::Process)?)
        }
        _ if at_message(p) => {
            p.bump();
            let (name, parameters) = (p.name()?, optional_parameters(p)?);
            DeclarationKind::Routine(
                name,
                Box::new(Routine {
                    kind: RoutineKind::Message,
                    parameters,
                    ..Routine::default()
                }),
            )
        }
        _ if at_predicate(p) => {
            DeclarationKind::Routine(p.name()?, routine(p, RoutineKind::Predicate)?)
        }
        _ => {
            let is_mutable = p.eat("mutable");
            let ty = type_before_name(p)?;
            DeclarationKind::Variables(Variables {
                is_mutable,
                ..variables(p, ty)?
            })
        }
    };
    Ok(Some(Declaration {
        kind,
        span: p.since(start),
    }))
}

/// `f(…)`, unless it is the type of a variable, as in `Vector(3) v`.
fn at_predicate(p: &Cursor) -> bool {
    let is_variable = || {
        let after = after_parentheses(p, 1);
        p.nth(after).text == ".."
            || (p.nth(after).kind == Kind::Name
                && p.nth(after - 1).text == ")"
                && p.nth(after + 1).text != "(")
    };
    p.at_name() && p.nth(1).text == "(" && !is_variable()
}

fn module_header(p: &mut Cursor) -> Parsed<(Name, Vec<Parameter>)> {
    p.bump();
    Ok((p.name()?, optional_parameters(p)?))
}

fn import(p: &mut Cursor) -> Parsed<DeclarationKind> {
    p.bump();
    let module = p.name()?;
    let arguments = if p.at("(") {
        p.parenthesized(expression)?
    } else {
        Vec::new()
    };
    let alias = if p.eat("as") { Some(p.name()?) } else { None };
    Ok(DeclarationKind::Import {
        module,
        arguments,
        alias,
    })
}

fn variables(p: &mut Cursor, ty: Expr) -> Parsed<Variables> {
    let names = p.commas(|p| {
        Ok((
            p.name()?,
            if p.eat("=") {
                Some(expression(p)?)
            } else {
                None
            },
        ))
    })?;
    Ok(Variables {
        is_mutable: false,
        ty,
        names,
    })
}

fn formula(p: &mut Cursor) -> Parsed<DeclarationKind> {
    p.bump();
    let name = p.name()?;
    let mut formula = Routine {
        kind: RoutineKind::Formula,
        ..Routine::default()
    };
    let opener = p.expect("(")?;
    formula.parameters = parameters(p)?;
    if p.eat(":") {
        formula.result = Some(expression(p)?);
        if p.at_name() {
            p.bump();
        }
    }
    p.close(")", opener)?;
    if p.eat("=") {
        formula.definition = Some(expression(p)?);
    }
    clauses(p, &mut formula.clauses)?;
    Ok(DeclarationKind::Routine(name, Box::new(formula)))
}

/// From the `(` of a signature to the last clause.
fn routine(p: &mut Cursor, kind: RoutineKind) -> Parsed<Box<Routine>> {
    let mut routine = Routine {
        kind,
        ..Routine::default()
    };
    let opener = p.expect("(")?;
    routine.parameters = parameters(p)?;
    routine.branches = branches(p, parameter)?;
    p.close(")", opener)?;
    clauses(p, &mut routine.clauses)?;
    if p.at(";") && p.nth(1).text == "{" && !routine.clauses.is_empty() {
        p.bump();
    }
    if p.at("{") {
        routine.body = Some(statements::block(p)?);
        clauses(p, &mut routine.clauses)?;
    }
    Ok(Box::new(routine))
}

fn branches<T>(p: &mut Cursor, result: fn(&mut Cursor) -> Parsed<T>) -> Parsed<Vec<Branch<T>>> {
    let mut all = Vec::new();
    while p.eat(":") {
        let results = if p.at_any(&[":", "#", ")"]) {
            Vec::new()
        } else {
            p.commas(result)?
        };
        all.push(Branch {
            results,
            label: if p.eat("#") { Some(label(p)?) } else { None },
        });
    }
    Ok(all)
}

fn clauses(p: &mut Cursor, all: &mut Vec<Clause>) -> Parsed<()> {
    loop {
        let ahead = usize::from(p.at(";"));
        let kind = match p.nth(ahead).text {
            "pre" => ClauseKind::Pre,
            "post" => ClauseKind::Post,
            "measure" => ClauseKind::Measure,
            _ => return Ok(()),
        };
        p.eat(";");
        p.bump();
        let label = if at_label(p) { Some(label(p)?) } else { None };
        p.eat(":");
        all.push(Clause {
            kind,
            label,
            expr: clause_expression(p)?,
        });
    }
}

fn at_label(p: &Cursor) -> bool {
    matches!(p.peek().kind, Kind::Name | Kind::Integer) && p.nth(1).text == ":"
}

fn label(p: &mut Cursor) -> Parsed<Name> {
    if p.peek().kind == Kind::Integer {
        Ok(p.bump_name())
    } else {
        p.name()
    }
}

fn optional_parameters(p: &mut Cursor) -> Parsed<Vec<Parameter>> {
    if p.at("(") {
        p.parenthesized(parameter)
    } else {
        Ok(Vec::new())
    }
}

fn parameters(p: &mut Cursor) -> Parsed<Vec<Parameter>> {
    if p.at_any(&[":", ")"]) {
        Ok(Vec::new())
    } else {
        p.commas(parameter)
    }
}

fn parameter(p: &mut Cursor) -> Parsed<Parameter> {
    let is_qualified_type = p.nth(1).text == "." && p.nth(2).kind == Kind::Name && {
        let after = if p.nth(3).text == "(" {
            after_parentheses(p, 3)
        } else {
            3
        };
        p.nth(after).kind == Kind::Name
    };
    if p.at_name()
        && !is_qualified_type
        && matches!(
            p.nth(1).text,
            "," | ")" | ":" | "#" | "." | "forall" | "exists"
        )
    {
        return Ok(Parameter {
            ty: None,
            name: p.bump_name(),
            is_starred: false,
        });
    }
    let ty = Some(type_before_name(p)?);
    // A predicate type need not name its parameters.
    if let Some(Expr {
        kind: ExprKind::Type(_) | ExprKind::Call(_),
        span,
    }) = ty
        && p.at_any(&[",", ":", ")"])
    {
        return Ok(Parameter {
            ty,
            name: Name {
                text: "_".into(),
                span: span.at_end(),
            },
            is_starred: false,
        });
    }
    let is_starred = p.eat("*");
    Ok(Parameter {
        ty,
        name: p.name()?,
        is_starred,
    })
}
