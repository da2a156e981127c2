//! Code that braces have turned into a comment, as in `do { s := s + i } od`.

use rustc_hash::FxHashSet;

use super::ast::{Block, File, Stmt, StmtKind, TypeDecl, TypeDeclKind, TypeExprKind};
use super::contracts::comments_in;
use super::lexer::{Rereading, is_blank, starts_with_code};
use super::parser::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, FileId, SourceFile, Span};

/// Visits `body` and every block inside it.
fn walk_blocks<'a>(body: &'a Block, visit: &mut impl FnMut(&'a Block)) {
    visit(body);
    for statement in &body.statements {
        for block in statement.blocks() {
            walk_blocks(block, visit);
        }
    }
}

/// The text between the braces of a `{ … }` comment.
fn inside_braces(comment: &str) -> Option<&str> {
    let inside = comment.strip_prefix('{')?.strip_suffix('}')?;
    (!inside.starts_with('-')).then_some(inside)
}

/// The offset of each comment that is really a block: one of code that starts a block where a
/// closer is missing, or one that holds the members of a type.
pub(super) fn blocks_taken_for_comments(file: &File) -> FxHashSet<u32> {
    let unclosed = file
        .diagnostics
        .iter()
        .filter(|found| found.code == Code::UnclosedBlock);
    let openers: Vec<u32> = unclosed.map(|found| found.span.start).collect();
    let lacks_closer = |span: Span| {
        let first_inside = openers.partition_point(|&opener| opener < span.start);
        openers
            .get(first_inside)
            .is_some_and(|&opener| opener < span.end)
    };
    let routines = file
        .routines
        .iter()
        .filter(|routine| lacks_closer(routine.span));
    let statements = file
        .body
        .statements
        .iter()
        .filter(|statement| lacks_closer(statement.span));
    let mut braces: FxHashSet<u32> = FxHashSet::default();
    braces.extend(
        file.types
            .iter()
            .filter_map(|ty| members_in_braces(file, ty)),
    );
    let mut inner_blocks: Vec<&Block> = statements.flat_map(Stmt::blocks).collect();
    for body in routines.flat_map(|routine| &routine.body) {
        // A comment under a header, with statements after it, describes the routine.
        if body
            .statements
            .iter()
            .all(|statement| statement.span.is_empty())
        {
            braces.extend(comment_of_code(file, body));
        }
        inner_blocks.extend(body.statements.iter().flat_map(Stmt::blocks));
    }
    for outermost in inner_blocks {
        walk_blocks(outermost, &mut |block| {
            if ends_after_comment(file, block) {
                braces.extend(comment_of_code(file, block));
            }
        });
    }
    braces
}

/// The offset of the comment that holds the members of a type which has none, as in `enumerate
/// {Red, Green}`.
fn members_in_braces(file: &File, ty: &TypeDecl) -> Option<u32> {
    let lacks_members = match &ty.kind {
        TypeDeclKind::Enumeration(constants) => constants.is_empty(),
        TypeDeclKind::Tuple(fields) => fields.is_empty(),
        TypeDeclKind::Synonym(target) => matches!(target.kind, TypeExprKind::Error),
    };
    if !lacks_members {
        return None;
    }
    let first = file
        .comments
        .partition_point(|comment| comment.start < ty.name.span.end);
    let &comment = file.comments.get(first)?;
    let before = &file.source.text[ty.span.end.min(comment.start) as usize..comment.start as usize];
    let members = inside_braces(file.source.slice(comment))?;
    (before.chars().all(is_blank) && members.contains([',', ':'])).then_some(comment.start)
}

/// Whether the statements of `block`, if it has any, are indented as if they came after it.
fn ends_after_comment(file: &File, block: &Block) -> bool {
    let indentation = |offset: u32| file.source.indentation_at(offset).len();
    let line = |offset: u32| file.source.lines.line_of(offset);
    block.statements.first().is_none_or(|first| {
        line(first.span.start) > line(block.span.start)
            && indentation(first.span.start) <= indentation(block.span.start)
    })
}

/// The offset of the comment in braces that starts `block`, if it holds code.
fn comment_of_code(file: &File, block: &Block) -> Option<u32> {
    let &comment = comments_in(&file.comments, block.span).first()?;
    let written = file.source.slice(comment);
    let inside = inside_braces(written)?;
    let before = &file.source.text[block.span.start as usize..comment.start as usize];
    let is_code =
        (starts_with_code(inside) && inside.contains(":=")) || reads_as_statements(written);
    (is_code && before.chars().all(is_blank)).then_some(comment.start)
}

/// Warns of each body that has no statement, but a comment that reads as some.
pub(super) fn warn_of_commented_bodies(file: &mut File) {
    let mut warnings = Vec::new();
    for body in file.bodies() {
        walk_blocks(body, &mut |block| {
            if !block.statements.is_empty() || std::ptr::eq(block, &file.body) {
                return;
            }
            let mut comments = comments_in(&file.comments, block.span).iter();
            if let Some(&comment) =
                comments.find(|&&comment| reads_as_statements(file.source.slice(comment)))
            {
                warnings.push(commented_body(&file.source, comment));
            }
        });
    }
    file.diagnostics.append(&mut warnings);
    file.diagnostics.sort_by_key(|found| found.span.start);
}

fn commented_body(source: &SourceFile, comment: Span) -> Diagnostic {
    let Some(inside) = inside_braces(source.slice(comment)) else {
        let message = text!(
            "this body is only a comment, so it does nothing",
            "este cuerpo es sólo un comentario, así que no hace nada"
        );
        let help = text!(
            "if that is meant, add `skip`",
            "si es a propósito, agregá `skip`"
        );
        return Diagnostic::warning(Code::CommentedBody, comment, message).with_help(help);
    };
    let message = text!(
        "braces make a comment, so this body does nothing",
        "las llaves forman un comentario, así que este cuerpo no hace nada"
    );
    // The fix changes what the program does, so it is not a safe one.
    let title = text!("remove the braces", "quitar las llaves");
    Diagnostic::warning(Code::CommentedBody, comment, message)
        .with_fix(title, [Edit::replace(comment, inside)])
}

/// Whether a comment holds statements, perhaps with habits from C, rather than words or a claim.
fn reads_as_statements(comment: &str) -> bool {
    let inside = comment
        .trim_start_matches(['{', '-', '/', '*', '#'])
        .trim_end_matches(['}', '-', '/', '*']);
    let code = inside_braces(comment).unwrap_or(inside);
    // `{- x = 0 -}` states a fact, and `// free memory` is a remark.
    let has_mark = [":=", "(", "++", "+=", "-=", ";"]
        .iter()
        .any(|mark| code.contains(mark));
    let assigns_as_in_c =
        inside_braces(comment).is_some() && (code.contains('=') || code.contains("return"));
    if !has_mark && !assigns_as_in_c {
        return false;
    }
    let source = SourceFile::new(FileId::MAIN, "", code);
    let as_written = Rereading::default();
    let mut parser = Parser::new(&source, &as_written);
    parser.program(code, 0);
    let file = parser.finish().into_file(source, Vec::new());
    let mut statements = file.body.statements.iter();
    file.diagnostics
        .iter()
        .all(|found| found.code != Code::Syntax)
        && statements.any(|statement| !is_cost(&statement.kind))
}

/// Whether a statement is a call such as `O(n)`, which in a comment states a cost.
fn is_cost(kind: &StmtKind) -> bool {
    matches!(kind, StmtKind::Call(call) if ["O", "Θ", "Ω"].contains(&call.callee.text.as_str()))
}
