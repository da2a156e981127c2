//! The wording of everything that the checker reports, in English and Spanish.

mod calls;
mod chapter;
mod declarations;
mod mismatch;
mod names;
mod places;
mod variables;

use super::checker::Checker;
use super::{RoutineId, Ty, VarId, VarKind};
use crate::syntax::ast::{Stmt, StmtKind};
use crate::text;
use crate::text::{Edit, Span, Text};

impl Checker {
    /// The text at `span`, on one line and short enough to quote.
    fn quote(&self, span: Span) -> String {
        crate::text::abridge(self.program.sources.slice(span))
    }

    fn show(&mut self, ty: Ty) -> String {
        let ty = self.resolve(ty);
        self.program.display(ty)
    }

    /// What a variable is, with its article: "a parameter".
    fn role(&self, variable: VarId) -> Text {
        match self.program[variable].kind {
            VarKind::Parameter(_) => Text::fixed("a parameter", "un parámetro"),
            VarKind::Result => Text::fixed("the function's result", "el resultado de la función"),
            VarKind::Local => Text::fixed("a variable", "una variable"),
            VarKind::Loop => Text::fixed("the variable of a `for`", "la variable de un `for`"),
            VarKind::Bound => Text::fixed(
                "a bound of an array parameter",
                "una cota de un parámetro arreglo",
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

    /// Where a declaration for something used at `used_at` belongs: after those that open the body.
    fn place_for_declaration(&self, routine: RoutineId, used_at: Span) -> Option<Span> {
        let fence = self.program.home_at(used_at).fence;
        let statements = self
            .program
            .bodies(routine)
            .into_iter()
            .flat_map(|body| &body.statements);
        let mut nearby = statements.filter(|found| {
            found.span.file == used_at.file && self.program.home_at(found.span).fence == fence
        });
        nearby
            .find(|found: &&Stmt| !matches!(found.kind, StmtKind::Var { .. }))
            .map(|found| found.span)
    }
}

fn declared_here(name: &str) -> Text {
    text!("`{name}` is declared here", "`{name}` se declara acá")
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
    names
        .take(MOST)
        .map(|name| format!("`{name}`"))
        .collect::<Vec<String>>()
        .join(", ")
        + more
}
