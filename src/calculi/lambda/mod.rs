//! The annotated λ-calculus of Damiano Zanardini's thesis, whose rule and section numbers the
//! comments cite.

mod debugging;
mod equations;
mod infer;
mod judgement;
mod machine;
mod mismatch;
mod parser;
mod readback;
mod scheme;
mod semantics;
mod store;
mod term;
mod types;
mod unifier;

use std::sync::Arc;

use self::infer::Typing;
use self::judgement::entailment;
use self::machine::Machine;
use self::semantics::{Recursion, Semantics};
use self::term::{BinderId, TermId, TermKind, Tree};
use self::types::{BRIEF, Namer, Types};
use super::reading::{Kind, excerpt, suggest};
use super::{Checked, Coloured, Companion};
use crate::debugger::Execution;
use crate::diagnostic::derivation::Derivation;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::text;
use crate::text::{FileId, SourceFile, Text, TokenClass};

const LONGEST_HOVER: usize = 10 * BRIEF;

pub const COMPANION: Companion = Companion {
    name: "λ-calculus",
    extension: "lam",
    line_comment: "//",
    tokens: colours,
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
    let is_misread = diagnostics
        .iter()
        .any(|error| error.code != Code::UndefinedType);
    let recursion = chosen_recursion(&source, &mut diagnostics);
    let mut program = Program {
        source,
        tree: Arc::new(tree),
        types,
        typing,
        recursion,
        diagnostics,
    };
    // The mismatches and free names of a term that was misread would only mislead.
    if !is_misread {
        program.diagnostics.extend(program.free_name_warnings());
        program.diagnostics.extend(mismatches);
    }
    program.diagnostics.sort_by_key(|found| found.span);
    Box::new(program)
}

/// The colours of a text. Only the parser can tell where `let` and `in` are keywords.
fn colours(text: &str) -> Vec<Coloured> {
    let source = SourceFile::new(FileId::MAIN, "", text);
    let (tree, _) = parser::parse(&source, &mut Types::default());
    let mut colours = parser::LEXICON.colours(text);
    for keyword in &tree.keywords {
        let start = keyword.range().start;
        if let Ok(index) = colours.binary_search_by_key(&start, |(bytes, _)| bytes.start) {
            colours[index] = (keyword.range(), TokenClass::Keyword);
        }
    }
    colours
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
    /// A namer that has met the types of the free names, of the whole term and of the binders, in
    /// that order. So a variable has the same name wherever the cursor is.
    fn namer(&self) -> Namer {
        let binders = || self.typing.binders.iter().enumerate();
        let mut namer = Namer::default();
        for (_, scheme) in binders().filter(|&(binder, _)| self.tree.is_free(binder)) {
            namer.show(&self.types, scheme.ty, BRIEF);
        }
        if let Some(&whole) = self.typing.terms.get(self.tree.root) {
            namer.show(&self.types, whole, usize::MAX);
        }
        for (_, scheme) in binders() {
            namer.show(&self.types, scheme.ty, BRIEF);
        }
        namer
    }

    /// A name with its type or scheme: `x : int`.
    fn assumption(&self, namer: &mut Namer, binder: BinderId) -> Option<String> {
        let scheme = self.typing.binders.get(binder)?;
        let scheme = scheme.show(|ty| namer.show(&self.types, ty, LONGEST_HOVER));
        let name = excerpt(&self.source, self.tree.binders[binder].name.span);
        Some(format!("{name} : {scheme}"))
    }

    /// The environment that the free names of a term need.
    fn assumptions(&self, namer: &mut Namer, term: TermId) -> Vec<String> {
        let mut needed = self.tree.names_needed(term);
        needed.retain(|&binder| self.tree.is_free(binder));
        needed
            .into_iter()
            .filter_map(|binder| self.assumption(namer, binder))
            .collect()
    }

    /// A term with its type in the whole program: `x + 1 : int`.
    fn claim(&self, namer: &mut Namer, term: TermId) -> Option<String> {
        let code = excerpt(&self.source, self.tree.terms[term].span);
        let ty = namer.show(&self.types, *self.typing.terms.get(term)?, LONGEST_HOVER);
        Some(format!("{code} : {ty}"))
    }

    /// A warning for each free name, since it is as likely to be a slip as to be meant.
    fn free_name_warnings(&self) -> Vec<Diagnostic> {
        let mut namer = self.namer();
        let mut warnings = Vec::new();
        for (id, binder) in self.tree.binders.iter().enumerate() {
            if self.tree.is_free(id)
                && let Some(assumption) = self.assumption(&mut namer, id)
            {
                let word = &binder.name.text;
                let message = text!(
                    "nothing binds `{word}`, so the term is open: its environment needs \
                     `{assumption}`",
                    "nada liga a `{word}`, así que el término es abierto: su entorno necesita \
                     `{assumption}`"
                );
                let warning = Diagnostic::warning(Code::UndefinedName, binder.name.span, message);
                let visible = self.tree.scope(binder.outer);
                let names = visible.map(|outer| self.tree.binders[outer].name.text.as_str());
                warnings.push(suggest(warning, &binder.name, names));
            }
        }
        warnings
    }

    /// The term to derive: the innermost at the cursor, or else the whole.
    fn subject(&self, offset: u32) -> Option<TermId> {
        let term = self.tree.term_at(offset).unwrap_or(self.tree.root);
        let is_written = !self.tree.terms[term].span.is_empty();
        is_written.then_some(term)
    }

    fn semantics(&self) -> Semantics<'_> {
        Semantics::new(&self.tree, self.types.clone(), self.recursion)
    }

    fn equations_of(&self, term: TermId) -> Derivation {
        equations::derive(&self.source, &self.tree, self.types.clone(), term)
    }

    /// The principal type of a term (section 3.5), above the two ways to find it.
    fn principal_type(&self, term: TermId, by_rules: Derivation) -> Derivation {
        let span = self.tree.terms[term].span;
        let mut namer = self.namer();
        let judgement = match self.claim(&mut namer, term) {
            Some(claim) if by_rules.holds() => {
                entailment(&self.assumptions(&mut namer, term), &claim)
            }
            _ => format!("⊢ {} : ?", excerpt(&self.source, span)),
        };
        let premises = vec![self.equations_of(term), by_rules];
        Derivation::new(Text::verbatim("§3.5"), judgement, span, premises)
    }
}

impl Checked for Program {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn describe(&self, offset: u32) -> Option<Text> {
        let mut namer = self.namer();
        let mut binders = self.tree.binders.iter();
        if let Some(binder) = binders.position(|binder| binder.name.span.touches(offset)) {
            return self.assumption(&mut namer, binder).map(Text::verbatim);
        }
        let term = self.tree.term_at(offset)?;
        if self.tree.terms[term].span.is_empty() {
            return None;
        }
        let claim = self.claim(&mut namer, term)?;
        let assumptions = self.assumptions(&mut namer, term);
        let is_a_name = matches!(self.tree.terms[term].kind, TermKind::Variable(_));
        if assumptions.is_empty() || is_a_name {
            return Some(Text::verbatim(claim));
        }
        Some(Text::verbatim(entailment(&assumptions, &claim)))
    }

    fn derivation(&self, offset: u32) -> Option<Derivation> {
        Some(self.semantics().derive(self.subject(offset)?))
    }

    fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        let innermost = self.subject(offset)?;
        let mut semantics = self.semantics();
        let whole = semantics.derive(self.tree.root);
        // After a syntax error, the root may not hold the term at the cursor.
        if semantics.was_cut_short() || !whole.span.contains(self.tree.terms[innermost].span) {
            return Some(self.principal_type(innermost, self.semantics().derive(innermost)));
        }
        Some(self.principal_type(self.tree.root, whole))
    }

    fn equations(&self, offset: u32) -> Option<Derivation> {
        Some(self.equations_of(self.subject(offset)?))
    }

    fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Text> {
        let root = self.tree.root;
        let ty = *self.typing.terms.get(root).ok_or_else(infer::too_large)?;
        let mut namer = self.namer();
        let assumptions = self.assumptions(&mut namer, root).into();
        let ty = namer.show(&self.types, ty, usize::MAX).into();
        let source = Arc::clone(&self.source);
        let tree = Arc::clone(&self.tree);
        Ok(Box::new(Machine::new(
            source,
            tree,
            ty,
            assumptions,
            limits,
        )))
    }
}
