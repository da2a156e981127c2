//! What can be written at the cursor: names, fields, keywords and skeletons.

use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::{Analysis, cursor, hover};
use crate::check::{Definition, Program, TypeDefKind, TypeKind};
use crate::syntax::{self, KEYWORDS, TokenKind};
use crate::text::{FileId, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The start of a word that a completion replaces.
    pub replace: Span,
    /// Those that match it, best first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    /// Its type or header.
    pub detail: String,
    pub kind: CompletionKind,
    /// Lines after the first are already indented for their place.
    pub insert: String,
    /// Where in `insert` the cursor goes, in bytes.
    pub cursor: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Field,
    Constant,
    Routine,
    Type,
    Keyword,
    Skeleton,
}

/// `$` marks the cursor.
const SKELETONS: [(&str, &str); 10] = [
    ("if … fi", "if $ then\n    \nfi"),
    ("if … else … fi", "if $ then\n    \nelse\n    \nfi"),
    ("while … od", "while $ do\n    \nod"),
    ("for … to … od", "for i := 1 to $ do\n    \nod"),
    ("for … downto … od", "for i := $ downto 1 do\n    \nod"),
    ("for … in … od", "for x in $ do\n    \nod"),
    ("fun … end fun", "fun $() ret r: int\n    \nend fun"),
    ("proc … end proc", "proc $()\n    \nend proc"),
    ("type … tuple", "type $ = tuple\n    \nend tuple"),
    (
        "type … enumerate",
        "type $ = enumerate\n    \nend enumerate",
    ),
];

const TYPE_WORDS: [&str; 8] = [
    "int",
    "nat",
    "real",
    "bool",
    "char",
    "string",
    "array[$] of ",
    "pointer to ",
];

fn item(label: &str, detail: String, kind: CompletionKind, template: &str) -> Completion {
    let cursor = template.find('$').unwrap_or(template.len());
    Completion {
        label: label.to_owned(),
        detail,
        kind,
        insert: template.replacen('$', "", 1),
        cursor,
    }
}

impl Analysis {
    pub fn completions(&self, offset: u32) -> Completions {
        let source = &self.input.main;
        let replace = cursor::word_before(&source.text, offset);
        let items = self
            .program()
            .map(|program| self.candidates(program, replace))
            .unwrap_or_default();
        Completions {
            replace,
            items: best_matches(source.slice(replace), items),
        }
    }

    fn candidates(&self, program: &Program, word: Span) -> Vec<Completion> {
        let (source, Some(file)) = (&self.input.main, program.file(FileId::MAIN)) else {
            return Vec::new();
        };
        let line_start = source.line_range(source.lines.line_of(word.start)).start;
        let line = &source.text[line_start..word.start as usize];
        let tokens: Vec<syntax::Token> = syntax::tokenize(line)
            .into_iter()
            .filter(|token| token.kind != TokenKind::EndOfText)
            .collect();
        let is_prose = syntax::is_notes(&source.name)
            && !file.fences.iter().any(|fence| fence.touches(word.start));
        let is_comment = file
            .comments
            .iter()
            .any(|comment| comment.start < word.start && word.start < comment.end);
        let is_quoted = line.matches('"').count() % 2 == 1 || line.ends_with('\'');
        if is_prose
            || is_comment
            || is_quoted
            || source
                .slice(word)
                .starts_with(|first: char| first.is_ascii_digit())
        {
            return Vec::new();
        }
        let kinds: Vec<TokenKind> = tokens.iter().map(|token| token.kind).collect();
        match kinds[..] {
            [
                ..,
                TokenKind::Fun | TokenKind::Proc | TokenKind::Var | TokenKind::For | TokenKind::Ret,
            ]
            | [TokenKind::Type | TokenKind::Const] => Vec::new(),
            [.., TokenKind::Colon | TokenKind::Of]
            | [.., TokenKind::Pointer, TokenKind::To]
            | [TokenKind::Type, .., TokenKind::Equal] => types(program, word),
            [.., _, separator @ (TokenKind::Dot | TokenKind::Arrow)] => {
                let base_end = line_start as u32 + tokens[tokens.len() - 2].end;
                let found = fields(program, base_end, &line[tokens[tokens.len() - 2].range()]);
                if found.is_empty() && separator == TokenKind::Arrow {
                    values(program, word)
                } else {
                    found
                }
            }
            _ => {
                let mut items = values(program, word);
                let new_line = format!(
                    "{}{}",
                    source.line_ending(),
                    source.indentation_at(word.start)
                );
                let skeletons = SKELETONS.iter().filter(|_| kinds.is_empty());
                items.extend(skeletons.map(|(label, text)| {
                    item(
                        label,
                        String::new(),
                        CompletionKind::Skeleton,
                        &text.replace('\n', &new_line),
                    )
                }));
                items.extend(
                    KEYWORDS
                        .iter()
                        .map(|word| item(word, String::new(), CompletionKind::Keyword, word)),
                );
                items
            }
        }
    }
}

fn values(program: &Program, at: Span) -> Vec<Completion> {
    let variables = program
        .routine_at(FileId::MAIN, at.start)
        .map(|routine| program.visible_variables(routine, at))
        .unwrap_or_default();
    let variables = variables
        .into_iter()
        .map(|id| &program[id])
        .filter(|variable| variable.span != at && !variable.name.is_empty());
    let mut items: Vec<Completion> = variables
        .map(|variable| {
            item(
                &variable.name,
                program.display(variable.ty),
                CompletionKind::Variable,
                &variable.name,
            )
        })
        .collect();
    for (name, definition) in program.visible_globals(at) {
        let call = |header: String, takes_arguments: bool| {
            item(
                &name,
                header,
                CompletionKind::Routine,
                &format!("{name}({})", if takes_arguments { "$" } else { "" }),
            )
        };
        items.push(match definition {
            Definition::Constant(id) => item(
                &name,
                program.display(program[id].ty),
                CompletionKind::Constant,
                &name,
            ),
            Definition::Variant(def, _) => item(
                &name,
                program[def].name.to_string(),
                CompletionKind::Constant,
                &name,
            ),
            Definition::Routine(id) => {
                let others = program.callees_named(&name, at).len().saturating_sub(1);
                let more = if others > 0 {
                    format!(" (+{others})")
                } else {
                    String::new()
                };
                call(
                    program.signature(id) + &more,
                    !program[id].parameters.is_empty(),
                )
            }
            Definition::Builtin(builtin) => call(builtin.signature().to_owned(), true),
            _ => continue,
        });
    }
    items
}

fn types(program: &Program, at: Span) -> Vec<Completion> {
    let basic = |word: &&str| {
        item(
            word.split(['[', ' ']).next().unwrap_or(word),
            String::new(),
            CompletionKind::Type,
            word,
        )
    };
    let mut items: Vec<Completion> = TYPE_WORDS.iter().map(basic).collect();
    let variables = program
        .routine_at(FileId::MAIN, at.start)
        .into_iter()
        .flat_map(|routine| &program[routine].type_params);
    items.extend(variables.map(|&param| {
        item(
            &program[param].name,
            String::new(),
            CompletionKind::Type,
            &program[param].name,
        )
    }));
    for (name, definition) in program.visible_globals(at) {
        if let Definition::Type(def) = definition {
            let insert = if program[def].parameters.is_empty() {
                name.to_string()
            } else {
                format!("{name} of ")
            };
            items.push(item(
                &name,
                hover::declaration(program, def),
                CompletionKind::Type,
                &insert,
            ));
        }
    }
    items
}

/// The fields of what ends at `base_end`, whose last token is `last`.
fn fields(program: &Program, base_end: u32, last: &str) -> Vec<Completion> {
    let ending_there = cursor::nodes(program).filter(|(_, facts)| facts.span.end == base_end);
    let checked = ending_there
        .filter_map(|(_, facts)| Some((facts.span.len(), facts.ty?)))
        .min()
        .map(|(_, ty)| ty);
    // Where the parser skipped the statement, a lone variable can still be looked up.
    let named = || {
        let visible = program.visible_variables(
            program.routine_at(FileId::MAIN, base_end)?,
            cursor::at(base_end),
        );
        visible
            .into_iter()
            .find(|&id| program[id].name == last)
            .map(|id| program[id].ty)
    };
    let Some(holder) = checked.or_else(named) else {
        return Vec::new();
    };
    let TypeKind::Named { def, .. } = program
        .types
        .kind(program.types.pointee(holder).unwrap_or(holder))
    else {
        return Vec::new();
    };
    match &program[*def].kind {
        TypeDefKind::Tuple(fields) if program[*def].container.is_none() => fields
            .iter()
            .map(|field| {
                item(
                    &field.name,
                    program.display(field.ty),
                    CompletionKind::Field,
                    &field.name,
                )
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// Those that start with `typed`, in their order, and then those that hold its letters, best first.
fn best_matches(typed: &str, items: Vec<Completion>) -> Vec<Completion> {
    let pattern = Atom::new(
        typed,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
        false,
    );
    let (mut matcher, mut buffer) = (Matcher::new(Config::DEFAULT), Vec::new());
    let mut rank = |label: &str| match label.strip_prefix(typed) {
        Some(rest) => Some(u32::from(!rest.is_empty())),
        None => pattern
            .score(Utf32Str::new(label, &mut buffer), &mut matcher)
            .map(|score| u32::MAX - u32::from(score)),
    };
    let mut ranked: Vec<(u32, Completion)> = items
        .into_iter()
        .filter_map(|item| Some((rank(&item.label)?, item)))
        .collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, item)| item).collect()
}
