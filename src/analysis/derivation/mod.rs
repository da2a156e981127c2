//! ΔΔLang's typing derivations, by the rules of Gobbi's chapter. They are read back from the rules,
//! types and substitutions that the checker recorded.
//!
//! A rule keeps the chapter's Spanish name, so that it can be looked up. A `+` marks a rule that
//! the course adds or relaxes.

mod declarations;
mod equivalence;
mod expressions;
mod statements;
mod types;
mod variable_use;

use rustc_hash::FxHashSet;

use super::display::quote;
use crate::check::{Program, Rule};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{Expr, File, Stmt};
use crate::text::{FileId, Span, Text};

pub(super) fn of_program(program: &Program) -> Option<Derivation> {
    let mut builder = Builder::new(program);
    let derivation = builder.file(program.file(FileId::MAIN)?);
    Some(builder.finish(derivation))
}

/// Derives the innermost expression, statement or declaration under the cursor.
pub(super) fn at(program: &Program, offset: u32) -> Option<Derivation> {
    let file = program.file(FileId::MAIN)?;
    let mut builder = Builder::new(program);
    let derivation = match statement_at(file, offset) {
        Some(statement) => match expression_at(statement, offset) {
            Some(expr) => builder.expression(expr),
            None => builder.statement(statement),
        },
        None => builder.declaration_at(file, offset)?,
    };
    Some(builder.finish(derivation))
}

fn statement_at(file: &File, offset: u32) -> Option<&Stmt> {
    let mut innermost = None;
    for body in file.bodies() {
        body.walk(&mut |statement| {
            if statement.span.touches(offset) {
                innermost = Some(statement);
            }
        });
    }
    innermost
}

fn expression_at(statement: &Stmt, offset: u32) -> Option<&Expr> {
    let mut innermost = None;
    for expr in statement.expressions() {
        expr.walk(&mut |part| {
            if (part.span.start..part.span.end).contains(&offset) {
                innermost = Some(part);
            }
        });
    }
    innermost
}

struct Builder<'p> {
    program: &'p Program,
    errors: Vec<&'p Diagnostic>,
    /// The positions in `errors` of those that a step already shows.
    shown: FxHashSet<usize>,
}

impl<'p> Builder<'p> {
    fn new(program: &'p Program) -> Builder<'p> {
        let errors = program.diagnostics.iter().filter(|each| each.is_error());
        Builder {
            program,
            errors: errors.collect(),
            shown: FxHashSet::default(),
        }
    }

    /// Gives the message of the first error that fits, for a step that is known to be its cause.
    fn claim_error(&mut self, fits: impl Fn(&Diagnostic) -> bool) -> Option<Text> {
        let position = self.errors.iter().position(|error| fits(error))?;
        self.shown.insert(position);
        Some(self.errors[position].message.clone())
    }

    /// Shows each remaining error on the innermost step whose text holds it.
    fn finish(self, mut derivation: Derivation) -> Derivation {
        for (position, error) in self.errors.iter().enumerate() {
            if !self.shown.contains(&position) && derivation.span.contains(error.span) {
                blame(&mut derivation, error);
            }
        }
        derivation
    }

    /// A step that concludes `π ⊢ text`, where the text is that of `span`.
    fn well_formed(&self, rule: &str, span: Span, premises: Vec<Derivation>) -> Derivation {
        let judgement = format!("π ⊢ {}", quote(self.program, span));
        step(rule, judgement, span, premises)
    }

    /// A step that concludes `π ⊢ text : ty`.
    fn typed(&self, rule: &str, span: Span, ty: &str, premises: Vec<Derivation>) -> Derivation {
        let judgement = format!("π ⊢ {} : {ty}", quote(self.program, span));
        step(rule, judgement, span, premises)
    }
}

fn step(rule: &str, judgement: String, span: Span, premises: Vec<Derivation>) -> Derivation {
    Derivation::new(Text::verbatim(rule), judgement, span, premises)
}

/// A step that is about no text of its own has an empty span, and takes no blame.
fn blame(step: &mut Derivation, error: &Diagnostic) {
    let holders = step
        .premises
        .iter_mut()
        .filter(|premise| !premise.span.is_empty() && premise.span.contains(error.span));
    match holders.min_by_key(|premise| premise.span.len()) {
        Some(premise) => blame(premise, error),
        None if step.failure.is_none() => step.failure = Some(error.message.clone()),
        None => {}
    }
}

/// `{a, b}`, or `∅`.
fn set_of(members: impl IntoIterator<Item = impl ToString>) -> String {
    let members: Vec<String> = members.into_iter().map(|each| each.to_string()).collect();
    if members.is_empty() {
        "∅".to_owned()
    } else {
        format!("{{{}}}", members.join(", "))
    }
}

/// The checker records no rule for `...`, nor for text that it could not make sense of.
const NO_RULE: &str = "?";

fn rule_name(rule: Rule) -> &'static str {
    match rule {
        Rule::Constant => "TC: Valores Constantes",
        Rule::EnumConstant => "TC: Constantes Enumeradas",
        Rule::Infinity => "TC: Infinito",
        Rule::Null => "TC: Puntero Nulo",
        Rule::DeclaredVariable => "TC: Variables Declaradas",
        Rule::FunctionVariable => "TC: Variables de Función",
        Rule::ProcedureVariable => "TC: Variables de Procedimiento",
        Rule::PointerAccess => "TC: Acceso a Puntero",
        Rule::TupleAccess => "TC: Acceso a Tuplas",
        Rule::ArrayAccess => "TC: Acceso a Arreglos",
        Rule::NumericBinary => "TC: Operadores Binarios Numéricos",
        Rule::BooleanBinary => "TC: Operadores Binarios Booleanos",
        Rule::NumericUnary => "TC: Operadores Unarios Numéricos",
        Rule::BooleanUnary => "TC: Operadores Unarios Booleanos",
        Rule::Equality => "TC: Operadores de Igualdad",
        Rule::Order => "TC: Operadores de Orden",
        Rule::FunctionCall => "TC: Funciones",
        Rule::VariableDeclaration => "B: Declaración de Variables",
        Rule::Skip => "B: Skip",
        Rule::Assignment => "B: Asignación",
        Rule::ProcedureCall => "B: Procedimientos",
        Rule::Alloc => "B: Alloc",
        Rule::Free => "B: Free",
        Rule::While => "B: While",
        Rule::If => "B: If",
        Rule::ForTo => "B: For To",
        Rule::ForDownto => "B: For Downto",
        Rule::ForIn => "B: For In",
        Rule::NamedConstant => "TC+: Constantes Declaradas",
        Rule::Literal => "TC+: Literales",
        Rule::StringAccess => "TC+: Acceso a Strings",
        Rule::Concatenation => "TC+: Concatenación",
        Rule::Extremum => "TC+: Mínimo y Máximo",
        Rule::Fold => "TC+: Cuantificadores",
        Rule::Cases => "B+: Análisis por Casos",
        Rule::Case => "B+: Caso",
    }
}
