//! LaTeX among code, as notes in Markdown have it: `0 $\leq$ x`, `$2^{n-1}$`.

use super::{Lexer, is_blank};
use crate::syntax::token::TokenKind as T;

impl Lexer<'_> {
    /// Eats the dollars that open or close a formula on one line. Like blanks, they mean nothing.
    pub(super) fn eat_formula_mark(&mut self) -> bool {
        let after = self.rest().strip_prefix("$$").unwrap_or(&self.rest()[1..]);
        if !self.in_formula {
            let (content, rest) = after.split_at(after.find(['$', '\n']).unwrap_or(after.len()));
            if !rest.starts_with('$') || content.chars().all(is_blank) {
                return false;
            }
        }
        self.in_formula = !self.in_formula;
        self.move_to(after);
        true
    }

    /// Eats a command that only makes space or sizes a bracket.
    pub(super) fn eat_latex_spacing(&mut self) -> bool {
        let command = &self.rest()[1..];
        let after_word = command.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
        let after = match &command[..command.len() - after_word.len()] {
            "quad" | "qquad" | "left" | "right" => Some(after_word),
            _ => command.strip_prefix([',', ';', ' ']),
        };
        let Some(after) = after else {
            return false;
        };
        self.move_to(after);
        true
    }

    /// The command whose backslash has just been eaten.
    pub(super) fn latex_command(&mut self) -> T {
        let start = self.offset;
        self.eat_while(|letter| letter.is_ascii_alphabetic());
        match &self.text[start..self.offset] {
            "le" | "leq" | "leqslant" => T::LessEqual,
            "ge" | "geq" | "geqslant" => T::GreaterEqual,
            "lt" => T::Less,
            "gt" => T::Greater,
            "ne" | "neq" => T::NotEqual,
            "not" if self.eat_split('=') => T::NotEqual,
            "in" => T::Member,
            "notin" => T::NotMember,
            "land" | "wedge" => T::And,
            "lor" | "vee" => T::Or,
            "neg" | "lnot" => T::Not,
            "times" | "cdot" => T::Times,
            "star" | "ast" => T::Star,
            "div" => T::DivSign,
            "mod" | "bmod" => T::ModSign,
            "" if self.eat("%") => T::ModSign,
            "min" => T::Min,
            "max" => T::Max,
            "to" | "rightarrow" | "longrightarrow" | "Rightarrow" => T::Arrow,
            "coloneqq" => T::Assign,
            "infty" => T::Infinity,
            "emptyset" | "varnothing" => T::EmptySet,
            "dots" | "ldots" | "cdots" => T::Ellipsis,
            "Box" | "square" => T::GuardBox,
            _ => T::Unknown,
        }
    }
}
