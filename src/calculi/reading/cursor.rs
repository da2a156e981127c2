//! A place in a list of tokens, from which a recursive-descent parser reads, reports and recovers.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::lexer::{Kind, Lexicon, Token};
use super::messages::abridge;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{MAX_EXPRESSION_DEPTH, MAX_NESTING};
use crate::text;
use crate::text::{Edit, SourceFile, Span, Text};

/// After a syntax error, this many tokens must parse before the next one is believed.
const QUIET_TOKENS: usize = 3;
const MANY_ERRORS: usize = 200;

/// Proof that a syntax error has been recorded.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: SmolStr,
    pub span: Span,
}

/// The results of parsing other than the tree.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Names in text that did not parse. That text may declare them, so none is called undefined.
    skipped_names: FxHashSet<SmolStr>,
}

impl Findings {
    /// Whether to report that `name` is undefined. Each report searches for a similar name, so
    /// their number is bounded.
    pub fn should_report(&self, name: &str) -> bool {
        let is_flooded = self.diagnostics.len() >= MANY_ERRORS
            && self.diagnostics.iter().any(Diagnostic::is_error);
        !is_flooded && !self.skipped_names.contains(name)
    }

    /// The diagnostics in the order of the text, without repetitions.
    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics
            .sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        self.diagnostics
            .dedup_by(|later, first| later.span == first.span && later.message == first.message);
        self.diagnostics
    }
}

pub struct Cursor<'s> {
    pub source: &'s SourceFile,
    tokens: Vec<Token<'s>>,
    next: usize,
    quiet_until: usize,
    depth: usize,
    /// The height of the tallest tree finished since the current `subtree` began.
    height: usize,
    findings: Findings,
}

impl<'s> Cursor<'s> {
    pub fn new(lexicon: &Lexicon, source: &'s SourceFile) -> Cursor<'s> {
        let mut tokens = lexicon.tokenize(source.id, &source.text);
        tokens.retain(|token| token.kind != Kind::Comment);
        let end = tokens
            .last()
            .map_or(Span::new(source.id, 0, 0), |last| last.span.at_end());
        tokens.push(Token {
            kind: Kind::End,
            text: "",
            span: end,
            starts_line: true,
        });
        Cursor {
            source,
            tokens,
            next: 0,
            quiet_until: 0,
            depth: 0,
            height: 0,
            findings: Findings::default(),
        }
    }

    pub fn finish(self) -> Findings {
        self.findings
    }

    pub fn nth(&self, ahead: usize) -> Token<'s> {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'s> {
        self.nth(0)
    }

    pub fn previous(&self) -> Token<'s> {
        self.tokens[self.next.saturating_sub(1)]
    }

    /// Whether the next token is this word or sign. The word need not be reserved.
    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn at_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.peek().text)
    }

    pub fn at_name(&self) -> bool {
        self.peek().kind == Kind::Name
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    /// Whether a `-` comes next and touches a number, as in `-1`.
    pub fn at_negative_number(&self) -> bool {
        let digits = self.nth(1);
        self.at("-") && digits.kind == Kind::Integer && digits.span.start == self.peek().span.end
    }

    /// A place to give to `skip`.
    pub fn mark(&self) -> usize {
        self.next
    }

    pub fn taken_since(&self, mark: usize) -> &[Token<'s>] {
        &self.tokens[mark..self.next]
    }

    pub fn bump(&mut self) -> Token<'s> {
        let token = self.peek();
        if token.kind != Kind::End {
            self.next += 1;
        }
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    /// Parses an item if the word or sign that introduces it comes next.
    pub fn after<T>(
        &mut self,
        text: &str,
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if self.eat(text) {
            item(self).map(Some)
        } else {
            Ok(None)
        }
    }

    /// The span from the start of `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span::new(
            start.file,
            start.start,
            self.previous().span.end.max(start.start),
        )
    }

    /// Records a finding that does not stop the parse.
    pub fn note(&mut self, diagnostic: Diagnostic) {
        self.findings.diagnostics.push(diagnostic);
    }

    /// Records a syntax error, unless it follows another too closely to be a new mistake.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        if self.next >= self.quiet_until {
            self.note(diagnostic);
        }
        self.quiet_until = self.quiet_until.max(self.next + QUIET_TOKENS);
        Reported
    }

    pub fn expected(&mut self, what: Text) -> Reported {
        let diagnostic = self.expectation(what);
        self.report(diagnostic)
    }

    /// The error for finding the next token where `what` belongs.
    pub fn expectation(&self, what: Text) -> Diagnostic {
        let token = self.peek();
        let found = abridge(self.source.slice(token.span));
        let message = match token.kind {
            Kind::End => {
                text!(
                    "expected {what}, but the text ends here",
                    "falta {what}, pero el texto termina acá",
                    what
                )
            }
            Kind::Unclosed if found.starts_with('/') => {
                text!(
                    "this comment is never closed with `*/`",
                    "este comentario nunca se cierra con `*/`"
                )
            }
            Kind::Unclosed => text!(
                "this quote is never closed",
                "estas comillas nunca se cierran"
            ),
            Kind::Unknown => {
                text!(
                    "`{found}` means nothing in this language",
                    "`{found}` no significa nada en este lenguaje"
                )
            }
            _ => text!(
                "expected {what}, but found `{found}`",
                "se esperaba {what}, pero aparece `{found}`",
                what
            ),
        };
        let span = if token.kind == Kind::End {
            self.previous().span
        } else {
            token.span
        };
        Diagnostic::error(Code::Syntax, span, message)
    }

    /// The error for a missing word or sign. At a line's end it points at that line, not at the
    /// next.
    fn absence(&self, text: &str) -> Diagnostic {
        let mut diagnostic = self.expectation(Text::verbatim(format!("`{text}`")));
        if matches!(self.peek().kind, Kind::Unknown | Kind::Unclosed) {
            return diagnostic;
        }
        if self.peek().starts_line {
            diagnostic.span = self.previous().span;
        }
        let edit = if self.next == 0 {
            Edit::replace(self.peek().span.at_start(), format!("{text} "))
        } else if text.starts_with(char::is_alphabetic) {
            Edit::replace(self.previous().span.at_end(), format!(" {text}"))
        } else {
            Edit::replace(self.previous().span.at_end(), text)
        };
        diagnostic.with_fix(text!("add `{text}`", "agregá `{text}`"), [edit])
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Token<'s>> {
        if self.at(text) {
            Ok(self.bump())
        } else {
            Err(self.report(self.absence(text)))
        }
    }

    /// Takes `text`, or reports that it is missing and goes on as if it were there.
    pub fn assume(&mut self, text: &str) {
        if !self.eat(text) {
            self.report(self.absence(text));
        }
    }

    pub fn close(&mut self, closer: &str, opener: Token) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        let word = opener.text;
        let opens = text!(
            "it should close this `{word}`",
            "debería cerrar este `{word}`"
        );
        let mut diagnostic = self.absence(closer).with_related(opener.span, opens);
        if matches!(closer, "end" | "}") {
            diagnostic.code = Code::UnclosedBlock;
        }
        Err(self.report(diagnostic))
    }

    pub fn name(&mut self) -> Parsed<Name> {
        if self.at_name() {
            return Ok(self.bump_name());
        }
        let mut diagnostic = self.expectation(text!("a name", "un nombre"));
        if self.peek().kind == Kind::Keyword {
            let word = self.peek().text;
            diagnostic.help.push(text!(
                "`{word}` is a reserved word",
                "`{word}` es una palabra reservada"
            ));
        }
        Err(self.report(diagnostic))
    }

    /// Takes the next token as a name, whatever it is.
    pub fn bump_name(&mut self) -> Name {
        let token = self.bump();
        Name {
            text: token.text.into(),
            span: token.span,
        }
    }

    /// The value of the digits just taken, which begin (with their sign, if any) at `start`.
    pub fn integer(&mut self, start: Span) -> i64 {
        let span = self.since(start);
        self.source.slice(span).parse().unwrap_or_else(|_| {
            let message = text!(
                "this number does not fit in 64 bits",
                "este número no entra en 64 bits"
            );
            self.note(Diagnostic::error(Code::Overflow, span, message));
            0
        })
    }

    /// One or more items with commas between them.
    pub fn commas<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items with commas between them, or none if one of `followers` comes next.
    pub fn commas_until<T>(
        &mut self,
        followers: &[&str],
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        if self.at_any(followers) {
            Ok(Vec::new())
        } else {
            self.commas(item)
        }
    }

    /// A list such as `(a, b)`, which may be empty.
    pub fn parenthesized<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.expect("(")?;
        let items = self.commas_until(&[")"], item)?;
        self.close(")", opener)?;
        Ok(items)
    }

    /// Parses one level deeper. Every recursion of a parser must pass through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            return Err(self.abandon(text!(
                "this is nested more than {MAX_NESTING} levels deep",
                "esto tiene más de {MAX_NESTING} niveles de anidamiento"
            )));
        }
        self.depth += 1;
        let result = self.subtree(parse);
        self.depth -= 1;
        result
    }

    /// Parses a tree whose height `grow` is to measure.
    pub fn subtree<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let beside = std::mem::take(&mut self.height);
        let result = parse(self);
        self.height = self.height.max(beside);
        result
    }

    /// Counts a node that a loop puts on top of the tree so far, as each `+` of a sum does.
    pub fn grow(&mut self) -> Parsed<()> {
        self.height += 1;
        if self.height <= MAX_EXPRESSION_DEPTH {
            return Ok(());
        }
        Err(self.abandon(text!(
            "this expression chains more than {MAX_EXPRESSION_DEPTH} operations",
            "esta expresión encadena más de {MAX_EXPRESSION_DEPTH} operaciones"
        )))
    }

    /// Skips the rest of the text, and reports nothing after `message`.
    fn abandon(&mut self, message: Text) -> Reported {
        if self.quiet_until != usize::MAX {
            self.note(Diagnostic::error(
                Code::TooComplex,
                self.previous().span,
                message,
            ));
        }
        self.skip(self.next, |_| false);
        self.quiet_until = usize::MAX;
        Reported
    }

    /// Gives up on the construct that began at `mark`, and moves on (at least one token past it)
    /// until `resume` holds.
    pub fn skip(&mut self, mark: usize, mut resume: impl FnMut(&Self) -> bool) {
        while !self.at_end() && (!resume(self) || self.next == mark) {
            self.bump();
        }
        let names = self.tokens[mark..self.next]
            .iter()
            .filter(|token| token.kind == Kind::Name);
        self.findings
            .skipped_names
            .extend(names.map(|token| SmolStr::from(token.text)));
        self.quiet_until = self.quiet_until.max(self.next + QUIET_TOKENS);
    }
}
