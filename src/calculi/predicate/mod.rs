//! The predicate language P, after Zubarev's "Type analysis in a translator of the predicate
//! programming language". Section, rule and table numbers are that paper's.

mod agreement;
mod ast;
mod background;
mod check;
mod derivation;
mod display;
mod hover;
mod linear;
mod logic;
mod parser;
mod preorder;
mod proof;
mod shapes;
mod smt;
mod solver;
mod universe;

use std::sync::Arc;

use self::check::Analysis;
use super::{Checked, Companion};
use crate::debugger::Execution;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::runtime::Limits;
use crate::text;
use crate::text::{SourceFile, Text};

pub const COMPANION: Companion = Companion {
    name: "P",
    extension: "psrc",
    line_comment: "//",
    tokens: |text| parser::LEXICON.colours(text),
    check,
};

struct Program {
    source: Arc<SourceFile>,
    analysis: Analysis,
}

fn check(source: Arc<SourceFile>) -> Box<dyn Checked> {
    let (file, findings) = parser::parse(&source);
    let analysis = check::analyze(&source, &file, &findings);
    Box::new(Program { source, analysis })
}

impl Checked for Program {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.analysis.diagnostics
    }

    fn describe(&self, offset: u32) -> Option<Text> {
        hover::describe(self, offset)
    }

    fn derivation(&self, offset: u32) -> Option<Derivation> {
        self.analysis
            .step_at(offset)
            .map(|step| derivation::of_step(self, step))
    }

    fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        let declaration = self.analysis.declaration_at(offset)?;
        Some(derivation::of_step(self, declaration))
    }

    fn start(&self, _: Limits) -> Result<Box<dyn Execution>, Text> {
        Err(text!(
            "P is checked only: its programs cannot be run",
            "P sólo se chequea: sus programas no se pueden ejecutar"
        ))
    }

    fn obligations(&self) -> Option<String> {
        let mut universe = self.analysis.universe.clone();
        let titled = self.analysis.obligations.iter().map(|(span, implication)| {
            let position = self.source.position(span.start);
            let goal = self.analysis.universe.show_term(implication.goal);
            let line = position.line + 1;
            let column = position.column + 1;
            let title = format!("{}:{line}:{column}: {goal}", self.source.name);
            (title, implication)
        });
        Some(smt::script(&mut universe, titled))
    }
}
