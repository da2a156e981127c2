//! Finds the ΔΔLang in Markdown notes. Students tag their fences with anything, so content decides.

mod formulas;
mod recognition;
mod unfenced;

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};

use crate::text::with_line_feeds;

/// A piece of code in notes.
pub(super) struct Fence {
    /// The place of the content, without the lines that delimit it.
    pub bytes: Range<usize>,
    /// The content, with blanks for the marks of Markdown, such as those of a quotation around it.
    pub code: String,
    /// Whether the code has a fence at all, rather than standing among the prose.
    pub is_delimited: bool,
    /// Whether this is a definition among other text, whose faults are only warnings.
    pub is_formula: bool,
    /// The language named after the opening delimiter, in lower case.
    tag: String,
}

/// Whether a file of this name holds Markdown notes.
pub fn is_notes(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
    })
}

/// The bytes of each piece of ΔΔLang in `markdown`, without the lines that delimit it, if any do.
pub fn find_fences(markdown: &str) -> Vec<Range<usize>> {
    fences(markdown)
        .into_iter()
        .map(|fence| fence.bytes)
        .collect()
}

pub(super) fn fences(markdown: &str) -> Vec<Fence> {
    let lines = with_line_feeds(markdown);
    let mut fenced = Vec::new();
    let mut prose = Vec::new();
    let mut prose_start = 0;
    let mut current: Option<Fence> = None;
    for (event, bytes) in pulldown_cmark::Parser::new(&lines).into_offset_iter() {
        match (event, &mut current) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                prose.push(prose_start..bytes.start);
                prose_start = bytes.end;
                current = Some(Fence::opened_by(&lines, bytes, &info));
            }
            (Event::Start(Tag::HtmlBlock), _) if lines[bytes.clone()].starts_with("<!--") => {
                prose.push(prose_start..bytes.start);
                prose_start = bytes.end;
            }
            (Event::Text(_), Some(fence)) if bytes.start >= fence.bytes.end => {
                let marks = &markdown[fence.bytes.end..bytes.start];
                fence.code.push_str(&marks.replace('>', " "));
                fence.code.push_str(&markdown[bytes.clone()]);
                fence.bytes.end = bytes.end;
            }
            (Event::End(TagEnd::CodeBlock), _) => fenced.extend(current.take()),
            _ => {}
        }
    }
    prose.push(prose_start..lines.len());
    for bytes in &prose {
        fenced.extend(unfenced::find(&lines, bytes.clone()));
    }
    let (code, others) = recognition::part_by_language(fenced);
    with_formulas(code, &others, &lines, prose)
}

/// The pieces of `code` in order, with the definitions in the `others` and in the `prose`.
fn with_formulas(
    mut code: Vec<Fence>,
    others: &[Fence],
    markdown: &str,
    prose: Vec<Range<usize>>,
) -> Vec<Fence> {
    code.sort_by_key(|fence| fence.bytes.start);
    let mut found: Vec<Fence> = prose
        .into_iter()
        .flat_map(|bytes| formulas::in_prose(markdown, bytes))
        .collect();
    let called = recognition::undeclared_callees(&code);
    for fence in others.iter().filter(|fence| fence.is_delimited) {
        found.extend(formulas::in_fence(fence, &called));
    }
    found.retain(|formula| {
        let next = code.partition_point(|fence| fence.bytes.end <= formula.bytes.start);
        code.get(next)
            .is_none_or(|fence| formula.bytes.end <= fence.bytes.start)
    });
    code.append(&mut found);
    code.sort_by_key(|fence| fence.bytes.start);
    code
}

impl Fence {
    fn among_prose(start: usize, code: String) -> Fence {
        Fence {
            bytes: start..start + code.len(),
            code,
            is_delimited: false,
            is_formula: false,
            tag: String::new(),
        }
    }

    /// The fence, still empty, of the code block at `block`.
    fn opened_by(markdown: &str, block: Range<usize>, info: &str) -> Fence {
        let start = match markdown[block.clone()].find('\n') {
            Some(line_end) => block.start + line_end + 1,
            None => block.end,
        };
        let tag = info.split_whitespace().next().unwrap_or_default();
        Fence {
            bytes: start..start,
            code: String::new(),
            is_delimited: true,
            is_formula: false,
            tag: tag.to_lowercase(),
        }
    }
}
