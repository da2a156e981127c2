//! The wording of everything that the checker reports, in English and Spanish.

mod calls;
mod chapter;
mod containers;
mod contracts;
mod declarations;
mod definitions;
mod duplicates;
mod headers;
mod meant_pointer;
mod mismatch;
mod misuse;
mod names;
mod operands;
mod places;
mod read_only;
mod representation;
mod undeclared;
mod variables;

pub(super) use self::names::NameUse;
pub(super) use self::undeclared::Undeclared;
use super::checker::Checker;
use super::{Ty, VarId, VarKind};
use crate::diagnostic::{Diagnostic, write_instead};

use crate::text;
use crate::text::{Edit, Span, Text, abridge};

impl Checker {
    /// The text at `span`, on one line and short enough to quote.
    fn quote(&self, span: Span) -> String {
        abridge(self.program.sources.slice(span))
    }

    fn show(&mut self, ty: Ty) -> String {
        let ty = self.resolve(ty);
        self.program.display(ty)
    }

    /// The role of a variable, with its article: "a parameter".
    fn role(&self, variable: VarId) -> Text {
        match self.program[variable].kind {
            VarKind::Parameter(_) => Text::fixed("a parameter", "un parámetro"),
            VarKind::Result => Text::fixed("the function's result", "el resultado de la función"),
            VarKind::Local => Text::fixed("a variable", "una variable"),
            VarKind::Loop => Text::fixed("the variable of a `for`", "la variable de un `for`"),
            VarKind::Bound => Text::fixed(
                "a bound of an array parameter",
                "un límite de un parámetro arreglo",
            ),
        }
    }

    /// An edit that puts `line` before `statement`, indented like it.
    fn line_before(&self, statement: Span, line: &str) -> Option<Edit> {
        let file = self.program.sources.get(statement.file)?;
        let text = format!(
            "{line}{}{}",
            file.line_ending(),
            file.indentation_at(statement.start)
        );
        Some(Edit::replace(statement.at_start(), text))
    }
}

fn declared_here(name: &str) -> Text {
    text!("`{name}` is declared here", "`{name}` se declara acá")
}

fn library_has(header: &str) -> Text {
    text!(
        "the library has `{header}`",
        "en la biblioteca es `{header}`"
    )
}

/// Adds the fix that writes `code` in place of the text at `span`.
fn offer(diagnostic: Diagnostic, span: Span, code: &str) -> Diagnostic {
    diagnostic.with_fix(write_instead(code), [Edit::replace(span, code)])
}

/// "1 argument", "2 arguments", for nouns whose plural adds an `s` in both languages.
fn counted(count: usize, english: &str, spanish: &str) -> Text {
    let plural = if count == 1 { "" } else { "s" };
    text!("{count} {english}{plural}", "{count} {spanish}{plural}")
}

/// Names in backticks, the first few of them.
fn listed<'n>(names: impl ExactSizeIterator<Item = &'n str>) -> String {
    const MOST: usize = 12;
    let more = if names.len() > MOST { ", …" } else { "" };
    let quoted: Vec<String> = names.take(MOST).map(|name| format!("`{name}`")).collect();
    quoted.join(", ") + more
}
