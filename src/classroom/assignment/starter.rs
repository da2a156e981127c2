//! The file that a student starts from: what is given, and the reference's headers with no bodies.

use super::{Assignment, Subject};
use crate::check::{Definition, Program, RoutineId};
use crate::classroom::declarations::{self, reach};
use crate::syntax::ast::ContractKind;
use crate::syntax::{self, TokenKind};
use crate::text::{FileId, Lang, Span};

impl Assignment {
    /// The text holds a copy of the given file, so that it checks and runs by itself.
    pub fn starter(&self, lang: Lang) -> String {
        let given = self.given.iter().map(|given| closed(&given.source.text));
        let mut pieces: Vec<String> = given.collect();
        match &self.start {
            Some(start) => pieces.push(start.trim().to_owned()),
            None => pieces.extend(self.headers(lang)),
        }
        pieces.join("\n\n") + "\n"
    }

    fn headers(&self, lang: Lang) -> Vec<String> {
        let program = self.model.view(0).program;
        let mut pieces = Vec::new();
        for exercise in &self.exercises {
            let routines = declarations::answer_in_reference(&program, &exercise.subject);
            for span in needed_declarations(&program, &routines) {
                let text = program.sources.slice(span).to_owned();
                if !pieces.contains(&text) {
                    pieces.push(text);
                }
            }
            match &exercise.subject {
                Subject::Routine(_) => pieces.push(stub(&program, routines[0])),
                Subject::Implementation(name) => {
                    pieces.push(opening(&program, name, lang));
                    pieces.extend(routines.iter().map(|&routine| stub(&program, routine)));
                    pieces.push("end implement".to_owned());
                }
            }
        }
        pieces
    }
}

/// A block that runs to the end of the given file would take in the student's routines.
fn closed(given: &str) -> String {
    use TokenKind::{EndImplement, EndSpec, Implement, Spec};
    let tokens = syntax::tokenize(given);
    let is_edge = |kind| matches!(kind, Spec | Implement | EndSpec | EndImplement);
    let last = tokens
        .iter()
        .rfind(|token| token.starts_line && is_edge(token.kind));
    let closer = match last.map(|token| token.kind) {
        Some(Spec) => "\nend spec",
        Some(Implement) => "\nend implement",
        _ => "",
    };
    format!("{}{closer}", given.trim())
}

/// The reference's types and constants that the headers of `routines` need, but for those of an
/// implementation, which are part of the answer.
fn needed_declarations(program: &Program, routines: &[RoutineId]) -> Vec<Span> {
    let headers = routines.iter().filter_map(|&id| program.declaration(id));
    let headers: Vec<Span> = headers.map(|declaration| declaration.header).collect();
    let mentions = program.nodes_of(FileId::MAIN).iter();
    let mentioned = mentions
        .filter(|facts| headers.iter().any(|header| header.contains(facts.span)))
        .filter_map(|facts| facts.definition)
        .filter(|found| matches!(found, Definition::Type(_) | Definition::Constant(_)));
    let blocks = declarations::implementations(program, FileId::MAIN);
    let blocks: Vec<Span> = blocks.map(|block| block.span).collect();
    let is_in_block = |span: &Span| blocks.iter().any(|block| block.contains(*span));
    let is_shown = |definition: &Definition| {
        declarations::span_of(program, *definition)
            .is_some_and(|span| span.file == FileId::MAIN && !is_in_block(&span))
    };
    let reached = reach(program, mentioned.filter(is_shown), |file| {
        file == FileId::MAIN
    });
    let mut spans: Vec<Span> = reached
        .into_iter()
        .filter(is_shown)
        .filter_map(|definition| declarations::span_of(program, definition))
        .collect();
    spans.sort();
    spans
}

fn opening(program: &Program, name: &str, lang: Lang) -> String {
    let block = declarations::spec_of(program, name)
        .or_else(|| declarations::implementation_of(program, FileId::MAIN, name));
    let ty = declarations::applied(name, block.map_or(&[], |block| &block.parameters));
    let reminder = lang.pick("Choose the representation.", "Elegí la representación.");
    format!("implement {ty} where\n\n{{- {reminder} -}}\n// type {ty} = …")
}

fn stub(program: &Program, routine: RoutineId) -> String {
    let Some(declaration) = program.declaration(routine) else {
        return String::new();
    };
    let mut text = String::new();
    for contract in &program[routine].contracts {
        let condition = contract.condition.span;
        if contract.kind == ContractKind::Pre && condition.file == FileId::MAIN {
            text += &format!("{{- PRE: {} -}}\n", program.sources.slice(condition));
        }
    }
    let header = program.sources.slice(declaration.header);
    if declaration.form.is_definition() {
        let header = header.trim_end_matches([' ', '=']);
        return format!("{text}{header} =\n    ...");
    }
    let keyword = declaration.kind.keyword();
    format!("{text}{header}\n    ...\nend {keyword}")
}
