//! Words that a slip has cut in the wrong place, which are mended before parsing starts.

use super::Parser;
use super::fixes::safe;
use super::spelling::resembles;
use crate::diagnostic::Code;
use crate::syntax::token::{Token, TokenKind as T};

/// How many tokens of a procedure are searched for the uses of a parameter.
const MAX_PROCEDURE_TOKENS: usize = 1000;

impl<'a> Parser<'a> {
    /// Joins `edn fun` into the closer that was meant, and parts `in/outx` into a mode and a name.
    pub(super) fn mend_split_words(&mut self) {
        let mut mended = Vec::with_capacity(self.tokens.len());
        let mut index = 0;
        while index < self.tokens.len() {
            let mut token = self.tokens[index];
            if let Some(closer) = self.misspelt_closer_at(index) {
                index += 1;
                let block_word = self.tokens[index];
                token.kind = closer;
                token.end = block_word.end;
                self.report_split(token, &format!("end {}", self.text(block_word)));
            } else if let Some((mode, name)) = self.glued_mode_at(index) {
                self.report_split(token, &format!("{mode} {name}"));
                let end = token.start + mode.len() as u32;
                mended.push(Token {
                    kind: T::of_word(mode),
                    end,
                    ..token
                });
                token.start = end;
                token.starts_line = false;
            }
            mended.push(token);
            index += 1;
        }
        self.tokens = mended;
    }

    fn report_split(&mut self, written: Token, right: &str) {
        let diagnostic = self.misspelt(Code::Syntax, self.span(written), right);
        self.output.diagnostics.push(safe(diagnostic));
    }

    /// The closer that token `index` and the next were meant to be, if they end their line.
    fn misspelt_closer_at(&self, index: usize) -> Option<T> {
        let first = self.tokens[index];
        let second = self.token_at(index + 1);
        let ends_line = !second.starts_line && self.token_at(index + 2).starts_line;
        if first.kind != T::Name || second.kind == T::Name || !ends_line {
            return None;
        }
        let closer = T::closer_of(self.text(second))?;
        let written = self.text(first).to_lowercase();
        let is_like_end = resembles(&written, "end") || written == "fin";
        is_like_end.then_some(closer)
    }

    /// The mode and the name of the parameter at token `index`, if they lack the blank between
    /// them.
    fn glued_mode_at(&self, index: usize) -> Option<(&'a str, &'a str)> {
        let [.., earlier, previous, word] = self.tokens[..=index] else {
            return None;
        };
        if word.kind != T::Name || !matches!(self.token_at(index + 1).kind, T::Colon | T::Comma) {
            return None;
        }
        let written = self.text(word);
        let mode = ["inout", "out", "in"]
            .into_iter()
            .find(|mode| written.starts_with(mode))?;
        let name = &written[mode.len()..];
        if !name.starts_with(char::is_alphabetic) {
            return None;
        }
        let is_glued = match previous.kind {
            T::Slash => earlier.kind == T::In && mode == "out",
            T::OpenParen | T::Comma | T::Semicolon => self.is_used_without_mode(index, name),
            _ => false,
        };
        is_glued.then_some((mode, name))
    }

    /// Whether the procedure with a parameter at token `index` never uses it, but uses `name`,
    /// which nothing declares.
    fn is_used_without_mode(&self, index: usize, name: &str) -> bool {
        let header = self.line_around(index).start;
        if self.tokens[header].kind != T::Proc {
            return false;
        }
        let mut is_used = false;
        for other in (header + 1..self.tokens.len() - 1).take(MAX_PROCEDURE_TOKENS) {
            let token = self.tokens[other];
            if matches!(token.kind, T::EndProc | T::Proc | T::Fun) {
                return is_used;
            }
            if other != index && self.text(token) == self.text(self.tokens[index]) {
                return false;
            }
            if self.text(token) == name && !is_used {
                // The first mention of a name is its declaration, if it has one.
                let previous = self.tokens[other - 1].kind;
                let is_in_header = self.line_around(other).start == header;
                let may_be_declared = matches!(previous, T::Var | T::For | T::Dot | T::Arrow)
                    || self.tokens[self.line_around(other).start].kind == T::Var
                    || matches!(self.tokens[other + 1].kind, T::Colon | T::OpenParen);
                // A name with a capital may be a constant.
                if is_in_header || may_be_declared || name.starts_with(char::is_uppercase) {
                    return false;
                }
                is_used = true;
            }
        }
        false
    }
}
