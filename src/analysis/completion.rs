//! The names, fields, keywords and skeletons that can be written at the cursor.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::{Analysis, cursor, display};
use crate::check::{Definition, Program, Ty, TypeDefKind, TypeKind, VarId};
use crate::syntax::ast::File;
use crate::syntax::{self, KEYWORDS, TokenKind};
use crate::text::{FileId, SourceFile, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The start of a word that a completion replaces.
    pub replace: Span,
    /// The completions that match that start, best first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    /// The type or header.
    pub detail: String,
    pub kind: CompletionKind,
    /// Lines after the first are already indented for their place.
    pub insert: String,
    /// The cursor's place in `insert`, in bytes.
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

/// The operators of folds, which are no keywords.
const FOLD_WORDS: [&str; 7] = ["forall", "exists", "sum", "product", "count", "min", "max"];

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

impl Completion {
    /// A completion that inserts its label.
    fn new(label: &str, kind: CompletionKind) -> Completion {
        Completion {
            label: label.to_owned(),
            detail: String::new(),
            kind,
            insert: label.to_owned(),
            cursor: label.len(),
        }
    }

    fn with_detail(self, detail: String) -> Completion {
        Completion { detail, ..self }
    }

    /// `$` in the template marks the cursor.
    fn inserting(self, template: &str) -> Completion {
        Completion {
            insert: template.replacen('$', "", 1),
            cursor: template.find('$').unwrap_or(template.len()),
            ..self
        }
    }
}

impl Analysis {
    pub fn completions(&self, offset: u32) -> Completions {
        let source = &self.input.main;
        let word = cursor::word_before(&source.text, offset);
        let items = match self.program() {
            Some(program) => best_matches(source.slice(word), candidates(program, word)),
            None => Vec::new(),
        };
        Completions {
            replace: word,
            items,
        }
    }
}

/// Everything that could replace `word`, judging by the tokens before it on its line.
fn candidates(program: &Program, word: Span) -> Vec<Completion> {
    use TokenKind::{
        Arrow, Colon, Const, Dot, Equal, For, Fun, Of, Pointer, Proc, Ret, To, Type, Var,
    };

    let Some(file) = program.file(FileId::MAIN) else {
        return Vec::new();
    };
    let source = &file.source;
    let line_start = source.line_range(source.lines.line_of(word.start)).start;
    let line = &source.text[line_start..word.start as usize];
    if !can_be_name(file, line, word) {
        return Vec::new();
    }
    let mut tokens = syntax::tokenize(line);
    tokens.retain(|token| token.kind != TokenKind::EndOfText);
    let kinds: Vec<TokenKind> = tokens.iter().map(|token| token.kind).collect();
    match kinds[..] {
        // A new name is being declared.
        [.., Fun | Proc | Var | For | Ret] | [Type | Const] => Vec::new(),
        [.., Colon | Of] | [.., Pointer, To] | [Type, .., Equal] => types(program, word),
        [.., _, separator @ (Dot | Arrow)] => {
            let base = tokens[tokens.len() - 2];
            let fields = fields(program, line_start as u32 + base.end, &line[base.range()]);
            // An arrow also ends a guard.
            if fields.is_empty() && separator == Arrow {
                values(program, word)
            } else {
                fields
            }
        }
        _ => {
            let mut items = values(program, word);
            if kinds.is_empty() {
                items.extend(skeletons(source, word));
            }
            for keyword in KEYWORDS {
                items.push(Completion::new(keyword, CompletionKind::Keyword));
            }
            if !kinds.is_empty() {
                items.extend(FOLD_WORDS.map(fold));
            }
            items
        }
    }
}

/// Prose, comments, quotes and numbers hold no names. `line` is the text before `word`.
fn can_be_name(file: &File, line: &str, word: Span) -> bool {
    let is_in_fence = file.fences.iter().any(|fence| fence.touches(word.start));
    let is_prose = syntax::is_notes(&file.source.name) && !is_in_fence;
    let is_comment = file
        .comments
        .iter()
        .any(|comment| comment.start < word.start && word.start < comment.end);
    let is_quoted = line.matches('"').count() % 2 == 1 || line.ends_with('\'');
    let is_number = file
        .source
        .slice(word)
        .starts_with(|first: char| first.is_ascii_digit());
    !(is_prose || is_comment || is_quoted || is_number)
}

fn skeletons(source: &SourceFile, word: Span) -> impl Iterator<Item = Completion> {
    let new_line = format!(
        "{}{}",
        source.line_ending(),
        source.indentation_at(word.start)
    );
    SKELETONS.iter().map(move |(label, template)| {
        let template = template.replace('\n', &new_line);
        Completion::new(label, CompletionKind::Skeleton).inserting(&template)
    })
}

fn fold(operator: &str) -> Completion {
    Completion::new(&format!("{operator} … in …"), CompletionKind::Skeleton)
        .inserting(&format!("{operator} i in 1..$ : "))
}

fn visible_variables(program: &Program, place: Span) -> Vec<VarId> {
    match program.routine_at(FileId::MAIN, place.start) {
        Some(routine) => program.visible_variables(routine, place),
        None => Vec::new(),
    }
}

fn values(program: &Program, word: Span) -> Vec<Completion> {
    let mut items = Vec::new();
    for id in visible_variables(program, word) {
        let variable = &program[id];
        if variable.span != word && !variable.name.is_empty() {
            let item = Completion::new(&variable.name, CompletionKind::Variable);
            items.push(item.with_detail(program.display(variable.ty)));
        }
    }
    for (name, definition) in program.visible_globals(word) {
        items.extend(global_value(program, &name, definition, word));
    }
    items
}

fn global_value(
    program: &Program,
    name: &str,
    definition: Definition,
    word: Span,
) -> Option<Completion> {
    let constant = |ty| Completion::new(name, CompletionKind::Constant).with_detail(ty);
    let call = |header, arguments: &str| {
        Completion::new(name, CompletionKind::Routine)
            .with_detail(header)
            .inserting(&format!("{name}({arguments})"))
    };
    match definition {
        Definition::Constant(id) => Some(constant(program.display(program[id].ty))),
        Definition::Variant(def, _) => Some(constant(program[def].name.to_string())),
        Definition::Routine(id) => {
            let mut header = program.signature(id);
            let overloads = program.callees_named(name, word).len();
            if overloads > 1 {
                header += &format!(" (+{})", overloads - 1);
            }
            let arguments = if program.arity(id) == 0 { "" } else { "$" };
            Some(call(header, arguments))
        }
        Definition::Builtin(builtin) => Some(call(builtin.signature().to_owned(), "$")),
        Definition::Variable(_)
        | Definition::Field(..)
        | Definition::Type(_)
        | Definition::TypeParam(_) => None,
    }
}

fn types(program: &Program, word: Span) -> Vec<Completion> {
    let mut items = Vec::new();
    for template in TYPE_WORDS {
        let label = template.split(['[', ' ']).next().unwrap_or(template);
        items.push(Completion::new(label, CompletionKind::Type).inserting(template));
    }
    if let Some(routine) = program.routine_at(FileId::MAIN, word.start) {
        for &param in &program[routine].type_params {
            items.push(Completion::new(&program[param].name, CompletionKind::Type));
        }
    }
    for (name, definition) in program.visible_globals(word) {
        if let Definition::Type(def) = definition {
            let declaration = display::type_declaration(program, def);
            let mut item = Completion::new(&name, CompletionKind::Type).with_detail(declaration);
            if !program[def].parameters.is_empty() {
                item = item.inserting(&format!("{name} of "));
            }
            items.push(item);
        }
    }
    items
}

/// The fields of the tuple, or of the pointer to one, that ends at `end` with `last_word`.
fn fields(program: &Program, end: u32, last_word: &str) -> Vec<Completion> {
    let Some(base) = type_ending_at(program, end, last_word) else {
        return Vec::new();
    };
    let tuple = program.types.pointee(base).unwrap_or(base);
    let mut items = Vec::new();
    if let TypeKind::Named { def, .. } = program.types.kind(tuple)
        && let TypeDefKind::Tuple(fields) = &program[*def].kind
        && program[*def].container.is_none()
    {
        for field in fields {
            let item = Completion::new(&field.name, CompletionKind::Field);
            items.push(item.with_detail(program.display(field.ty)));
        }
    }
    items
}

fn type_ending_at(program: &Program, end: u32, last_word: &str) -> Option<Ty> {
    let shortest = cursor::nodes(program)
        .filter(|(_, facts)| facts.span.end == end)
        .filter_map(|(_, facts)| Some((facts.span.len(), facts.ty?)))
        .min();
    if let Some((_, ty)) = shortest {
        return Some(ty);
    }
    // Where the parser skipped the statement, a lone variable can still be looked up.
    let visible = visible_variables(program, cursor::at(end));
    let named = visible
        .into_iter()
        .find(|&id| program[id].name == last_word)?;
    Some(program[named].ty)
}

/// How well a label matches what was typed; the best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Prefix,
    Fuzzy(Reverse<u16>),
}

fn best_matches(typed: &str, items: Vec<Completion>) -> Vec<Completion> {
    let pattern = Atom::new(
        typed,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
        false,
    );
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut buffer = Vec::new();
    let mut ranked = Vec::new();
    for item in items {
        let label = &item.label;
        if label == typed {
            ranked.push((Match::Whole, item));
        } else if label.starts_with(typed) {
            ranked.push((Match::Prefix, item));
        } else if let Some(score) = pattern.score(Utf32Str::new(label, &mut buffer), &mut matcher) {
            ranked.push((Match::Fuzzy(Reverse(score)), item));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, item)| item).collect()
}
