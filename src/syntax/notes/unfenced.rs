//! Finds the code that stands among the prose of notes, with no fence around it.

use std::ops::Range;

use super::Fence;
use crate::syntax::token::{KEYWORDS, Token, TokenKind as T};
use crate::syntax::tokenize;

/// The marks that make Markdown keep the lines and the indentation of such code.
const LAYOUT_MARKS: [&str; 6] = ["<br>", "<br/>", "<br />", "&nbsp;", "&emsp;", "&ensp;"];

/// How far below the first line of a declaration its closer is looked for.
const MAX_DECLARATION_LINES: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineKind {
    Blank,
    /// The header of a routine.
    Header,
    /// The first line of a `spec` or an `implement`.
    Section,
    /// The first line of a type, a constant, a `var` or a block.
    Opening,
    /// A line that ends with `end fun`, `end tuple` or their like, and does not open it.
    Closing,
    /// Any other line that reads as code.
    Code,
    Prose,
}

struct Line {
    start: usize,
    /// The line with its end, and with blanks for the marks of Markdown.
    code: String,
    kind: LineKind,
    indent: usize,
    has_closer: bool,
}

/// The runs of lines within `prose` that may be code.
pub(super) fn find(markdown: &str, prose: Range<usize>) -> Vec<Fence> {
    let mut lines = Vec::new();
    let mut start = prose.start;
    for text in markdown
        .get(prose)
        .unwrap_or_default()
        .split_inclusive('\n')
    {
        lines.push(Line::new(text, start));
        start += text.len();
    }
    let mut pieces = Vec::new();
    let mut index = 0;
    while index < lines.len() {
        if !matches!(
            lines[index].kind,
            LineKind::Header | LineKind::Section | LineKind::Opening
        ) {
            index += 1;
            continue;
        }
        let length = run_length(&lines[index..]);
        if length > 0 {
            let run = &lines[first_comment_above(&lines, index, pieces.last())..index + length];
            let code: String = run.iter().map(|line| line.code.as_str()).collect();
            pieces.push(Fence::among_prose(run[0].start, code));
        }
        index += length.max(1);
    }
    pieces
}

/// The index of the first of the comments, such as a `PRE`, that stand straight above line `index`.
fn first_comment_above(lines: &[Line], index: usize, previous: Option<&Fence>) -> usize {
    let taken_until = previous.map_or(0, |piece| piece.bytes.end);
    let above = lines[..index].iter().rev();
    index
        - above
            .take_while(|line| line.is_comment() && line.start >= taken_until)
            .count()
}

/// How many of `lines` belong to the code that the first begins.
fn run_length(lines: &[Line]) -> usize {
    let mut length = 0;
    let mut index = 0;
    let mut is_in_section = false;
    while let Some(line) = lines.get(index) {
        is_in_section |= line.kind == LineKind::Section;
        let is_inside_code = length > 0 && line.indent > lines[0].indent;
        match line.kind {
            LineKind::Blank => {}
            LineKind::Prose if !is_inside_code => break,
            LineKind::Header | LineKind::Opening
                if !line.has_closer
                    && let Some(distance) = distance_to_closer(&lines[index..]) =>
            {
                index += distance;
                length = index + 1;
            }
            // A header that no code follows is the statement of an exercise.
            LineKind::Header if !line.has_closer && !is_in_section => {
                if !starts_with_statement(&lines[index + 1..]) {
                    break;
                }
            }
            _ => length = index + 1,
        }
        index += 1;
    }
    length
}

fn starts_with_statement(lines: &[Line]) -> bool {
    let mut content = lines
        .iter()
        .filter(|line| line.kind != LineKind::Blank && !line.is_comment());
    content
        .next()
        .is_some_and(|line| matches!(line.kind, LineKind::Opening | LineKind::Code))
}

/// How far below the first of `lines` its closer is. Up to there, even prose is part of the code.
fn distance_to_closer(lines: &[Line]) -> Option<usize> {
    let is_routine = lines[0].kind == LineKind::Header;
    for (distance, line) in lines.iter().enumerate().take(MAX_DECLARATION_LINES).skip(1) {
        match line.kind {
            LineKind::Closing => return Some(distance),
            LineKind::Header | LineKind::Section => return None,
            LineKind::Opening if !is_routine => return None,
            _ => {}
        }
    }
    None
}

impl Line {
    fn new(text: &str, start: usize) -> Line {
        let code = without_marks(text);
        let mut tokens = tokenize(&code);
        tokens.retain(|token| token.kind != T::Comment);
        let has_closer = tokens.last().is_some_and(|last| {
            matches!(
                last.kind,
                T::EndFun | T::EndProc | T::EndTuple | T::EndEnumerate
            )
        });
        let mut line = Line {
            start,
            indent: code.len() - code.trim_start().len(),
            kind: kind_of(&tokens),
            has_closer,
            code,
        };
        if line.code.trim().is_empty() {
            line.kind = LineKind::Blank;
        } else if line.is_comment() {
            line.kind = LineKind::Code;
        } else if has_closer && matches!(line.kind, LineKind::Code | LineKind::Prose) {
            line.kind = LineKind::Closing;
        }
        line
    }

    fn is_comment(&self) -> bool {
        let code = self.code.trim();
        code.starts_with("//") || (code.starts_with('{') && code.ends_with('}'))
    }
}

fn kind_of(tokens: &[Token]) -> LineKind {
    let kinds: Vec<T> = tokens.iter().map(|token| token.kind).collect();
    let has = |kind: T| kinds.contains(&kind);
    // Before any statement, two names in a row are a sentence, as in "if you like, then".
    let head = kinds
        .split(|kind| matches!(kind, T::Then | T::Do | T::Assign | T::Colon))
        .next();
    let is_sentence = head.is_some_and(|head| head.windows(2).any(|words| words == [T::Name; 2]));
    match kinds[..] {
        [T::Fun | T::Proc, name, T::OpenParen, ..] if name.can_be_name() => LineKind::Header,
        [T::Spec | T::Implement, T::Name, T::Of | T::Where, ..] if has(T::Where) => {
            LineKind::Section
        }
        [
            T::Type | T::Syn | T::Enum | T::Tuple | T::Const,
            T::Name,
            T::Equal | T::Of,
            ..,
        ] if has(T::Equal) => LineKind::Opening,
        _ if is_sentence => LineKind::Prose,
        [T::Var, ..] if has(T::Colon) || has(T::Assign) => LineKind::Opening,
        [T::For | T::While, ..] if has(T::Do) => LineKind::Opening,
        [T::If, ..] if has(T::Then) || has(T::Arrow) => LineKind::Opening,
        [T::Do, ..] if has(T::Arrow) => LineKind::Opening,
        [T::Label] | [T::Label, T::Colon] | [T::Skip] | [T::End] | [T::CloseBrace] => {
            LineKind::Code
        }
        [T::Else | T::Elif, ..] => LineKind::Code,
        [first, ..] if first.is_closer() => LineKind::Code,
        [first, T::OpenParen, .., T::CloseParen] if first.can_be_name() => LineKind::Code,
        [_, T::Assign, ..] | [_, T::OpenBracket | T::Dot | T::Arrow, ..] if has(T::Assign) => {
            LineKind::Code
        }

        _ => LineKind::Prose,
    }
}

/// `line` with as many blanks for each mark of Markdown, so that every offset stays the same.
pub(super) fn without_marks(line: &str) -> String {
    let content = line.trim_start_matches([' ', '\t', '>']);
    let mut code = line[..line.len() - content.len()].replace('>', " ") + content;
    if code.contains(['<', '&']) {
        for mark in LAYOUT_MARKS {
            code = code.replace(mark, &" ".repeat(mark.len()));
        }
    }
    if code.contains("**") {
        for keyword in KEYWORDS.iter().chain(&["end fun", "end proc", "end tuple"]) {
            code = code.replace(&format!("**{keyword}**"), &format!("  {keyword}  "));
        }
    }
    code.replace("\\\n", " \n").replace("\\\r\n", " \r\n")
}
