//! Finds the fences of Markdown notes that hold ΔΔLang. Students tag them with anything, so content
//! decides.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};
use rustc_hash::FxHashSet;

use super::lexer::lex;
use super::parser::Parser;
use super::token::{Token, TokenKind as T};
use crate::text::{FileId, SourceFile, with_line_feeds};

const OWN_TAGS: [&str; 5] = ["dd", "ddlang", "ayed", "ayed2", "δδlang"];

pub(super) struct Fence {
    /// Where its content is, without the lines that delimit it.
    pub bytes: Range<usize>,
    /// That content, with blanks for the marks of any quotation around it.
    pub code: String,
    is_tagged_as_ours: bool,
}

/// Whether a file of this name holds Markdown notes.
pub fn is_notes(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
    })
}

/// The bytes of each fence of `markdown` that holds ΔΔLang, without the lines that delimit it.
pub fn find_fences(markdown: &str) -> Vec<Range<usize>> {
    fences(markdown)
        .into_iter()
        .map(|fence| fence.bytes)
        .collect()
}

pub(super) fn fences(markdown: &str) -> Vec<Fence> {
    let all = all_fences(markdown);
    let tokens: Vec<Vec<Token>> = all
        .iter()
        .map(|fence| lex(&fence.code, FileId::MAIN, 0).tokens)
        .collect();
    let mut routines: FxHashSet<&str> = FxHashSet::default();
    let mut is_ours: Vec<bool> = Vec::new();
    for (fence, tokens) in all.iter().zip(&tokens) {
        let is_certain = fence.is_tagged_as_ours || has_own_words(tokens);
        if is_certain {
            let headers = tokens
                .windows(2)
                .filter(|pair| matches!(pair[0].kind, T::Fun | T::Proc));
            routines.extend(headers.map(|pair| &fence.code[pair[1].range()]));
        }
        // Short fences look alike in many languages, so these must also be faultless.
        let declares = tokens.iter().any(|token| {
            matches!(
                token.kind,
                T::Assign | T::Var | T::Const | T::Type | T::Syn | T::Enum | T::Tuple
            )
        });
        let calls = tokens
            .iter()
            .any(|token| routines.contains(&fence.code[token.range()]))
            && tokens
                .first()
                .is_some_and(|first| matches!(&fence.code[first.range()], "print" | "assert"));
        is_ours.push(is_certain || ((declares || calls) && is_faultless(&fence.code)));
    }
    all.into_iter()
        .zip(is_ours)
        .filter_map(|(fence, is_ours)| is_ours.then_some(fence))
        .collect()
}

fn all_fences(markdown: &str) -> Vec<Fence> {
    let mut fences = Vec::new();
    let mut current: Option<Fence> = None;
    let lines = with_line_feeds(markdown);
    for (event, bytes) in pulldown_cmark::Parser::new(&lines).into_offset_iter() {
        match (event, &mut current) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                let start = lines[bytes.clone()]
                    .find('\n')
                    .map_or(bytes.end, |line| bytes.start + line + 1);
                let tag = info
                    .split_whitespace()
                    .next()
                    .unwrap_or_default()
                    .to_lowercase();
                current = Some(Fence {
                    bytes: start..start,
                    code: String::new(),
                    is_tagged_as_ours: OWN_TAGS.contains(&tag.as_str()),
                });
            }
            (Event::Text(_), Some(fence)) if bytes.start >= fence.bytes.end => {
                let marks = markdown[fence.bytes.end..bytes.start].chars();
                fence
                    .code
                    .extend(marks.map(|mark| if mark == '>' { ' ' } else { mark }));
                fence.code.push_str(&markdown[bytes.clone()]);
                fence.bytes.end = bytes.end;
            }
            (Event::End(TagEnd::CodeBlock), _) => fences.extend(current.take()),
            _ => {}
        }
    }
    fences
}

/// Whether the tokens hold a turn of phrase that no other language has.
fn has_own_words(tokens: &[Token]) -> bool {
    let has = |kind: T| tokens.iter().any(|token| token.kind == kind);
    let kind_at = |index: usize| tokens.get(index).map_or(T::EndOfText, |token| token.kind);
    let is_own = |(index, token): (usize, &Token)| match (
        token.kind,
        kind_at(index + 1),
        kind_at(index + 2),
    ) {
        (T::EndFun | T::EndProc | T::EndTuple | T::EndEnumerate, ..) => true,
        (T::CloseParen, T::Ret, name) | (T::Proc, name, T::OpenParen) => name.can_be_name(),
        (T::Spec | T::Implement, T::Name, T::Of | T::Where) => token.starts_line,
        (T::Pointer, T::To, _) => has(T::Type) || has(T::Var),
        (T::Od, ..) => {
            token.end - token.start == 2 && has(T::Do) && (has(T::Assign) || has(T::Equal))
        }
        (T::Fi, ..) => {
            token.end - token.start == 2 && has(T::If) && has(T::Assign) && !has(T::Unknown)
        }
        _ => false,
    };
    tokens.iter().enumerate().any(is_own)
}

fn is_faultless(code: &str) -> bool {
    let source = SourceFile::new(FileId::MAIN, "", code);
    let mut parser = Parser::new(&source);
    parser.program(code, 0);
    parser.finish().diagnostics.is_empty()
}
