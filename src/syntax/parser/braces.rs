//! Blocks written with C's braces, which are read as meant and reported once for each construct.

use super::Parser;
use super::blocks::OpenBlock;
use super::closers::spelling;
use super::fixes::safe_if;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span};

#[derive(Clone)]
pub(super) struct Braces {
    first: Span,
    /// The edits that take away every brace so far but `last_closing`.
    edits: Vec<Edit>,
    /// The `}` of the last block, which becomes the closer if the construct has none.
    last_closing: Option<Span>,
}

impl Braces {
    pub fn is_open(&self) -> bool {
        self.last_closing.is_none()
    }
}

impl Parser<'_> {
    pub(super) fn is_in_braces(&self) -> bool {
        self.open_blocks.iter().any(OpenBlock::is_in_braces)
    }

    /// Takes a `{`, where the language has `keyword` or nothing.
    pub(super) fn open_brace(&mut self, keyword: Option<&str>) -> bool {
        if !self.is(T::OpenBrace) {
            return false;
        }
        let brace = self.current_span();
        if let Some(mut open) = self.open_blocks.pop() {
            let braces = open.braces.get_or_insert(Braces {
                first: brace,
                edits: Vec::new(),
                last_closing: None,
            });
            if let Some(closing) = braces.last_closing.take() {
                braces.edits.push(self.removal(closing));
            }
            braces.edits.push(match keyword {
                Some(keyword) => self.replace_with_word(brace, keyword),
                None => self.removal(brace),
            });
            self.open_blocks.push(open);
            self.bump();
        }
        true
    }

    /// Takes the `}` of the innermost construct, if it has opened a brace.
    pub(super) fn close_brace(&mut self) {
        if let Some(mut open) = self.open_blocks.pop() {
            self.close_brace_of(&mut open);
            self.open_blocks.push(open);
        }
    }

    fn close_brace_of(&mut self, open: &mut OpenBlock) {
        if self.is(T::CloseBrace)
            && let Some(braces) = &mut open.braces
            && braces.is_open()
        {
            braces.last_closing = Some(self.current_span());
            self.bump();
        }
    }

    /// Ends a construct with braces, which may have its closer as well, and gives the closer's
    /// place.
    pub(super) fn close_with_braces(&mut self, mut open: OpenBlock) -> Span {
        let token = self.token();
        let is_aligned = !token.starts_line || token.indent == open.opener.indent;
        let has_closer = open.is_closed_by(token.kind)
            && (is_aligned || open.is_in_braces() || open.is_declaration());
        let mut closer = self.insertion_point();
        if has_closer {
            closer = self.take_closer(open.opener, open.closer);
            if !self.is_in_braces() {
                self.close_brace_of(&mut open);
            }
        }
        if let Some(braces) = open.braces {
            self.report_braces(braces, open.closer, has_closer);
        }
        closer
    }

    fn report_braces(&mut self, braces: Braces, closer: T, has_closer: bool) {
        let right = spelling(closer);
        let mut edits = braces.edits;
        let ends_with_brace = braces.last_closing == Some(self.span(self.previous()));
        match braces.last_closing {
            Some(brace) if ends_with_brace && !has_closer => {
                edits.push(self.replace_with_word(brace, right))
            }
            Some(brace) => edits.push(self.removal(brace)),
            None => {}
        }
        let form = match closer {
            T::Fi => "if … then … fi".to_owned(),
            T::Od => "do … od".to_owned(),
            T::EndTuple => "tuple … end tuple".to_owned(),
            T::EndEnumerate => "enumerate … end enumerate".to_owned(),
            _ => format!("… {right}"),
        };
        let message = text!(
            "blocks take no braces: write `{form}`",
            "los bloques no llevan llaves: escribí `{form}`"
        );
        let diagnostic = Diagnostic::error(Code::ForeignConstruct, braces.first, message)
            .with_fix(write_instead(&form), edits);
        self.report(safe_if(has_closer || ends_with_brace, diagnostic));
    }
}
