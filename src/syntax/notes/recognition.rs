//! Decides which pieces of code in notes are ΔΔLang.

use rustc_hash::FxHashSet;

use super::Fence;
use crate::syntax::passes::Parsed;
use crate::syntax::token::{Token, TokenKind as T};
use crate::syntax::tokenize;
use crate::text::{FileId, SourceFile};

const OWN_TAGS: [&str; 5] = ["dd", "ddlang", "ayed", "ayed2", "δδlang"];
/// The tags that name no language.
const PLAIN_TAGS: [&str; 8] = [
    "",
    "text",
    "txt",
    "plain",
    "plaintext",
    "pseudo",
    "pseudocode",
    "pseudocodigo",
];
/// The languages that share our keywords, and whose tags nobody borrows for their colours.
const LOOKALIKE_TAGS: [&str; 5] = ["nim", "maple", "tcl", "mermaid", "math"];
/// The names of types that give Pascal, Haskell or TypeScript away.
const FOREIGN_TYPES: [&str; 5] = ["integer", "boolean", "double", "number", "longint"];

struct Candidate<'a> {
    fence: &'a Fence,
    tokens: Vec<Token>,
}

/// The facts about the pieces that are certainly ours, by which the others are judged.
#[derive(Default)]
struct Context<'a> {
    tags: FxHashSet<&'a str>,
    routines: FxHashSet<&'a str>,
    words: FxHashSet<&'a str>,
}

/// The pieces that are ΔΔLang, and the others.
pub(super) fn part_by_language(fences: Vec<Fence>) -> (Vec<Fence>, Vec<Fence>) {
    let candidates: Vec<Candidate> = fences.iter().map(Candidate::new).collect();
    let mut context = Context::default();
    for candidate in candidates.iter().filter(|candidate| candidate.is_certain()) {
        context.tags.insert(&candidate.fence.tag);
        context
            .routines
            .extend(candidate.words_after(&[T::Fun, T::Proc]));
        context.words.extend(candidate.words());
    }
    let mut ours = FxHashSet::default();
    for candidate in &candidates {
        if candidate.is_certain() || candidate.is_likely(&context) {
            ours.insert(candidate.fence.bytes.start);
        }
    }
    fences
        .into_iter()
        .partition(|fence| ours.contains(&fence.bytes.start))
}

/// The names that `code` calls, and that no `fun` or `proc` of it declares.
pub(super) fn undeclared_callees(code: &[Fence]) -> FxHashSet<&str> {
    let mut called = FxHashSet::default();
    let mut declared = FxHashSet::default();
    for candidate in code.iter().map(Candidate::new) {
        let calls = candidate
            .tokens
            .windows(2)
            .filter(|pair| pair[1].kind == T::OpenParen);
        called.extend(calls.map(|pair| candidate.text(&pair[0])));
        declared.extend(candidate.words_after(&[T::Fun, T::Proc]));
    }
    &called - &declared
}

impl<'a> Candidate<'a> {
    fn new(fence: &'a Fence) -> Candidate<'a> {
        let mut tokens = tokenize(&fence.code);
        tokens.retain(|token| token.kind != T::Comment);
        Candidate { fence, tokens }
    }

    fn text(&self, token: &Token) -> &'a str {
        &self.fence.code[token.range()]
    }

    fn words(&self) -> impl Iterator<Item = &'a str> {
        self.tokens.iter().map(|token| self.text(token))
    }

    fn words_after(&self, keywords: &[T]) -> impl Iterator<Item = &'a str> {
        let pairs = self.tokens.windows(2);
        let declarations = pairs.filter(|pair| keywords.contains(&pair[0].kind));
        declarations.map(|pair| self.text(&pair[1]))
    }

    fn has_any(&self, kinds: &[T]) -> bool {
        self.tokens.iter().any(|token| kinds.contains(&token.kind))
    }

    fn is_certain(&self) -> bool {
        let tag = self.fence.tag.as_str();
        OWN_TAGS.contains(&tag) || (!LOOKALIKE_TAGS.contains(&tag) && self.has_own_phrase())
    }

    /// Whether the tokens hold a turn of phrase that no other language has.
    fn has_own_phrase(&self) -> bool {
        let declares = self.has_any(&[T::Type, T::Var]);
        let has_loop = self.has_any(&[T::Do]) && self.has_any(&[T::Assign, T::Equal]);
        // The shell has `if … fi` too, and `:=` in `${x:=1}`.
        let has_conditional = self.has_any(&[T::If])
            && self.has_any(&[T::Assign])
            && !self.has_any(&[T::Unknown])
            && !self.fence.code.contains("${");
        let kind_at = |index: usize| {
            self.tokens
                .get(index)
                .map_or(T::EndOfText, |token| token.kind)
        };
        self.tokens.iter().enumerate().any(|(index, token)| {
            let is_short_closer = token.range().len() == 2;
            match (token.kind, kind_at(index + 1), kind_at(index + 2)) {
                (T::EndFun | T::EndProc | T::EndTuple | T::EndEnumerate, ..) => true,
                (T::CloseParen, T::Ret, name) | (T::Proc, name, T::OpenParen) => name.can_be_name(),
                (T::Spec | T::Implement, T::Name, T::Of | T::Where) => token.starts_line,
                (T::Pointer, T::To, _) => declares,
                (T::Od, ..) => is_short_closer && has_loop,
                (T::Fi, ..) => is_short_closer && has_conditional,
                _ => false,
            }
        })
    }

    /// Short pieces look alike in many languages, so they must also be faultless, and fit the
    /// notes.
    fn is_likely(&self, context: &Context) -> bool {
        let declares = self.has_any(&[
            T::Assign,
            T::Var,
            T::Const,
            T::Type,
            T::Syn,
            T::Enum,
            T::Tuple,
        ]);
        let tries_routine = matches!(self.words().next(), Some("print" | "assert"))
            && self.words().any(|word| context.routines.contains(word));
        (tries_routine || (declares && self.fits(context))) && self.is_faultless()
    }

    /// Whether more than its grammar makes this piece ours, where its tag names another language.
    fn fits(&self, context: &Context) -> bool {
        let tag = self.fence.tag.as_str();
        let mut declared = self.words_after(&[T::Type, T::Const, T::Syn, T::Enum, T::Tuple]);
        if declared.any(|name| context.words.contains(name)) {
            return true;
        }
        let is_foreign = |word: &str| {
            FOREIGN_TYPES
                .iter()
                .any(|name| name.eq_ignore_ascii_case(word))
        };
        let is_plain = PLAIN_TAGS.contains(&tag);
        if !is_plain && self.words().any(is_foreign) {
            return false;
        }
        let has_own_forms = self.has_any(&[T::Of, T::Pointer, T::Syn])
            || (self.has_any(&[T::Var]) && self.has_any(&[T::Assign]));
        (is_plain && self.fence.is_delimited)
            || has_own_forms
            || (self.fence.is_delimited && context.tags.contains(tag))
    }

    fn is_faultless(&self) -> bool {
        let source = SourceFile::new(FileId::MAIN, "", self.fence.code.as_str());
        Parsed::of(&source).file.diagnostics.is_empty()
    }
}
