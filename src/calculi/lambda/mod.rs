//! The annotated λ-calculus of Damiano Zanardini's thesis, whose rule and section numbers the
//! comments cite.

mod debugging;
mod infer;
mod judgement;
mod machine;
mod mismatch;
mod parser;
mod readback;
mod semantics;
mod store;
mod term;
mod types;
mod unifier;

use std::sync::Arc;

use self::infer::Typing;
use self::machine::Machine;
use self::semantics::{Recursion, Semantics};
use self::term::Tree;
use self::types::{BRIEF, Namer, Type, Types};
use super::reading::{Kind, excerpt};
use super::{Checked, Companion};
use crate::debugger::Execution;
use crate::diagnostic::derivation::Derivation;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::text;
use crate::text::{SourceFile, Span, Text};

pub const COMPANION: Companion = Companion {
    name: "λ-calculus",
    extension: "lam",
    line_comment: "//",
    tokens: |text| parser::LEXICON.colours(text),
    check,
};

struct Program {
    source: Arc<SourceFile>,
    tree: Arc<Tree>,
    types: Types,
    typing: Typing,
    recursion: Recursion,
    diagnostics: Vec<Diagnostic>,
}

fn check(source: Arc<SourceFile>) -> Box<dyn Checked> {
    let mut types = Types::default();
    let (tree, mut diagnostics) = parser::parse(&source, &mut types);
    let (typing, mismatches) = infer::infer(&source, &tree, &mut types);
    // The mismatches of a term that was misread would only mislead.
    let is_about_a_name =
        |error: &Diagnostic| matches!(error.code, Code::UndefinedName | Code::UndefinedType);
    if diagnostics.iter().all(is_about_a_name) {
        diagnostics.extend(mismatches);
    }
    let recursion = chosen_recursion(&source, &mut diagnostics);
    diagnostics.sort_by_key(|found| found.span);
    Box::new(Program {
        source,
        tree: Arc::new(tree),
        types,
        typing,
        recursion,
        diagnostics,
    })
}

/// The rule that a comment such as `// rule: 5.13` asks for; the thesis's own choice if there is
/// none.
fn chosen_recursion(source: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> Recursion {
    let tokens = parser::LEXICON.tokenize(source.id, &source.text);
    let mut chosen = Recursion::FixedPoint;
    for comment in tokens.iter().filter(|token| token.kind == Kind::Comment) {
        let words = comment.text.trim_start_matches(['/', ' ']);
        let Some(rule) = words.strip_prefix("rule:") else {
            continue;
        };
        match rule.trim() {
            "5.10" | "5.11" | "5.12" => chosen = Recursion::FixedPoint,
            "5.13" => chosen = Recursion::Direct,
            "5.20" => chosen = Recursion::Widening,
            _ => {
                let message = text!(
                    "the rules for `μ` are 5.12, 5.13 and 5.20, so this comment has no effect",
                    "las reglas para `μ` son 5.12, 5.13 y 5.20, así que este comentario no \
                     tiene efecto"
                );
                diagnostics.push(Diagnostic::warning(Code::NoEffect, comment.span, message));
            }
        }
    }
    chosen
}

impl Program {
    /// Variables are named as they appear in the whole term's type and then in the binders',
    /// wherever the cursor is.
    fn show(&self, ty: Type) -> String {
        let mut namer = Namer::default();
        let whole = self.typing.terms.get(self.tree.root);
        for &earlier in whole.into_iter().chain(&self.typing.binders) {
            namer.show(&self.types, earlier, BRIEF);
        }
        namer.show(&self.types, ty, 10 * BRIEF)
    }

    fn line(&self, span: Span, ty: Type) -> Option<Text> {
        if span.is_empty() {
            return None;
        }
        let code = excerpt(&self.source, span);
        Some(Text::verbatim(format!("{code} : {}", self.show(ty))))
    }
}

impl Checked for Program {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn describe(&self, offset: u32) -> Option<Text> {
        let binders = &self.tree.binders;
        if let Some(binder) = binders
            .iter()
            .position(|binder| binder.name.span.touches(offset))
        {
            return self.line(binders[binder].name.span, *self.typing.binders.get(binder)?);
        }
        let term = self.tree.term_at(offset)?;
        self.line(self.tree.terms[term].span, *self.typing.terms.get(term)?)
    }

    fn derivation(&self, offset: u32) -> Option<Derivation> {
        let term = self.tree.term_at(offset).unwrap_or(self.tree.root);
        if self.tree.terms[term].span.is_empty() {
            return None;
        }
        let mut semantics = Semantics::new(&self.tree, self.types.clone(), self.recursion);
        Some(semantics.judge(term).derivation)
    }

    fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Text> {
        let ty = self
            .typing
            .terms
            .get(self.tree.root)
            .ok_or_else(infer::too_large)?;
        let ty = Namer::default().show(&self.types, *ty, usize::MAX);
        Ok(Box::new(Machine::new(
            Arc::clone(&self.source),
            Arc::clone(&self.tree),
            ty.into(),
            limits,
        )))
    }
}
