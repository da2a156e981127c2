//! LaTeX among code, as notes in Markdown have it: `0 $\leq$ x`, `$2^{n-1}$`.

use super::mathematics::{Group, fold_operator};
use super::{Lexer, is_blank, skip_inline_blanks};
use crate::syntax::token::TokenKind as T;

/// The commands that only make space, or set a size.
const SPACING: [&str; 20] = [
    "quad",
    "qquad",
    "enspace",
    "space",
    "hfill",
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "displaystyle",
    "textstyle",
    "limits",
    "nonumber",
    "rm",
];
/// The commands whose argument means nothing either.
const DECORATIONS: [&str; 6] = ["hspace", "vspace", "phantom", "color", "tag", "label"];
/// The commands that only choose the type in which their argument is set.
const FONTS: [&str; 13] = [
    "text",
    "textrm",
    "textit",
    "textbf",
    "texttt",
    "textsf",
    "mbox",
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "mathtt",
    "operatorname",
];

/// How far the `}` of a command's argument is looked for.
const MAX_ARGUMENT_BYTES: usize = 100;

/// The name of the command that starts `text`, and the text after it.
fn split_command(text: &str) -> Option<(&str, &str)> {
    let command = text.strip_prefix('\\')?;
    let after = command.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
    Some((&command[..command.len() - after.len()], after))
}

/// The text after the argument between `open` and `close` that starts `text`, if one does.
fn after_argument(text: &str, open: char, close: char) -> Option<&str> {
    let inside = skip_inline_blanks(text).strip_prefix(open)?;
    let near = &inside[..inside.floor_char_boundary(MAX_ARGUMENT_BYTES)];
    inside[near.find([close, '\n'])?..].strip_prefix(close)
}

impl Lexer<'_> {
    /// Eats a mark of LaTeX that, like a blank, means nothing.
    pub(super) fn eat_latex_blank(&mut self) -> bool {
        match self.byte(0) {
            b'$' if self.definition.is_some() => self.eat("$"),
            b'$' => self.eat_display_mark("$$") || self.eat_formula_mark(),
            b'~' => self.is_latex() && self.eat("~"),
            b'}' => self.groups.pop_if(|group| *group == Group::Font).is_some() && self.eat("}"),
            _ if self.in_formula || self.is_in_mathematics() => self.eat_latex_spacing(),
            _ => self.eat_display_mark("\\[") || self.eat_display_mark("\\]"),
        }
    }

    /// Eats `mark`, which opens or closes a formula of several lines, if it is alone on its line.
    fn eat_display_mark(&mut self, mark: &str) -> bool {
        let after = self.rest().strip_prefix(mark).map(skip_inline_blanks);
        let ends_line = after.is_some_and(|after| after.is_empty() || after.starts_with('\n'));
        self.starts_line && ends_line && self.eat(mark)
    }

    /// Eats the dollars that open or close a formula on one line.
    fn eat_formula_mark(&mut self) -> bool {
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

    /// Eats a command that only makes space, sizes a bracket or opens a font.
    fn eat_latex_spacing(&mut self) -> bool {
        let Some((name, after)) = split_command(self.rest()) else {
            return false;
        };
        let has_sign = self
            .definition
            .as_ref()
            .is_some_and(|open| open.sign.is_some());
        let after = match name {
            "" => after.strip_prefix([',', ';', ' ', ':', '!', '(', ')', '[', ']']),
            "left" | "right" => Some(after.strip_prefix('.').unwrap_or(after)),
            "begin" if !has_sign => after_argument(after, '{', '}'),
            _ if SPACING.contains(&name) => Some(after),
            _ if DECORATIONS.contains(&name) => after_argument(after, '{', '}'),
            _ if FONTS.contains(&name) && self.is_in_mathematics() => {
                let inside = skip_inline_blanks(after).strip_prefix('{');
                self.groups.extend(inside.map(|_| Group::Font));
                inside
            }
            _ => None,
        };
        let Some(after) = after else {
            return false;
        };
        self.update_definition(|definition| definition.is_latex |= !name.is_empty());
        self.move_to(after);
        true
    }

    /// Eats the `\\` that ends a row. Markdown may have doubled it, or have left half of it.
    fn eat_row_break(&mut self) -> bool {
        let rest = self.rest();
        let after = match split_command(rest) {
            Some(("cr" | "newline", after)) => after,
            Some(("", after)) if after.is_empty() || after.starts_with('\n') => after,
            _ if rest.starts_with("\\\\") => {
                let after = rest.trim_start_matches("\\\\");
                let has_length = after
                    .strip_prefix('[')
                    .is_some_and(|length| length.starts_with(char::is_numeric));
                after_argument(after, '[', ']')
                    .filter(|_| has_length)
                    .unwrap_or(after)
            }
            _ => return false,
        };
        self.move_to(after);
        true
    }

    /// Eats a `\begin{cases}` or an `\end{cases}`, or their like, or the `\\` between them.
    ///
    /// They hold the cases, or after `\min` or `\max` its arguments, one to a row.
    pub(super) fn environment_mark(&mut self) -> Option<T> {
        if self.eat_row_break() {
            let is_last = self.rest().trim_start().starts_with("\\end");
            let is_among_arguments = self.groups.last() == Some(&Group::Arguments);
            let separates = is_among_arguments && !is_last && self.last_kind() != Some(T::Comma);
            return Some(if separates { T::Comma } else { T::CaseMark });
        }
        let (name @ ("begin" | "end"), argument) = split_command(self.rest())? else {
            return None;
        };
        let after = after_argument(argument, '{', '}')?;
        if name == "end" {
            self.move_to(after.trim_start().strip_prefix("\\right.").unwrap_or(after));
            return Some(self.end_environment());
        }
        let columns = after_argument(after, '{', '}').filter(|_| argument.starts_with("{array}"));
        self.move_to(columns.unwrap_or(after));
        Some(self.begin_environment())
    }

    fn begin_environment(&mut self) -> T {
        self.update_definition(|definition| definition.is_latex = true);
        let (group, kind) = match self.last_kind() {
            Some(T::Min | T::Max) => (Group::Arguments, T::OpenParen),
            Some(T::Defines | T::CaseMark) => (Group::Environment, T::CaseMark),
            // Cases inside a value would be taken for cases of the whole.
            _ => (Group::Environment, T::Unknown),
        };
        self.groups.push(group);
        kind
    }

    fn end_environment(&mut self) -> T {
        while let Some(group) = self.groups.pop() {
            match group {
                Group::Arguments => return T::CloseParen,
                Group::Environment => break,
                Group::Bracket | Group::Font | Group::Cases | Group::Bars => {}
            }
        }
        let is_closed = !self.is_in_environment();
        self.update_definition(|definition| definition.is_closed = is_closed);
        T::CaseMark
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
            "Rightarrow" if self.is_in_mathematics() => T::Implies,
            "to" | "rightarrow" | "longrightarrow" | "Rightarrow" => T::Arrow,
            "coloneqq" => T::Assign,
            "infty" => T::Infinity,
            "emptyset" | "varnothing" => T::EmptySet,
            "dots" | "ldots" | "cdots" => T::Ellipsis,
            "Box" | "square" => T::GuardBox,
            "implies" | "Longrightarrow" => T::Implies,
            "langle" => self.angle_bracket(),
            "rangle" => T::CloseParen,
            name if fold_operator(name).is_some() => T::Quantifier,
            name if self.is_in_mathematics() => self.mathematical_command(name),
            _ => T::Unknown,
        }
    }

    /// A command that only folds and definitions have, whose `name` has just been eaten.
    fn mathematical_command(&mut self, name: &str) -> T {
        match name {
            "frac" | "dfrac" | "tfrac" => T::Fraction,
            "lfloor" | "lceil" | "lvert" | "lbrace" => T::OpenParen,
            "rfloor" | "rceil" | "rvert" | "rbrace" => T::CloseParen,
            "underset" => T::Quantifier,
            "mid" => T::Bar,
            "mapsto" | "longmapsto" => T::Arrow,
            "sqrt" => T::Name,
            "top" => T::True,
            "bot" => T::False,
            "and" => T::And,
            "or" => T::Or,
            "infin" => T::Infinity,
            "" if self.eat("*") => T::Star,
            _ => T::Unknown,
        }
    }
}
