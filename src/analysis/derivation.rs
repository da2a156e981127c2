//! ΔΔLang's typing derivations, read back from the rule and type that the checker recorded at each node.

use super::display::{quote, substitution};
use crate::check::{Adjustment, Program, Rule, Ty};
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{Block, Call, Expr, ExprKind, Stmt, StmtKind};
use crate::text;
use crate::text::{FileId, Span, Text};

/// How much of the program around the cursor a derivation covers. On a header, it is always the routine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// The innermost expression or, if there is none, statement.
    Innermost,
    Statement,
}

pub(super) fn derive(program: &Program, offset: u32, extent: Extent) -> Option<Derivation> {
    let routine = program.routine_at(FileId::MAIN, offset)?;
    let builder = Builder { program };
    let is_under =
        |span: Span| span.file == FileId::MAIN && span.start <= offset && offset < span.end;
    let (mut statement, mut expression) = (None, None);
    for body in program.bodies(routine) {
        body.walk(&mut |found| {
            if is_under(found.span) || (found.span.file, found.span.end) == (FileId::MAIN, offset) {
                statement = Some(found);
            }
        });
    }
    for expr in statement
        .filter(|_| extent == Extent::Innermost)
        .into_iter()
        .flat_map(Stmt::expressions)
    {
        expr.walk(&mut |part| {
            expression = Some(part).filter(|part| is_under(part.span)).or(expression)
        });
    }
    let mut derivation = match (expression, statement) {
        (Some(expr), _) => builder.expression(expr),
        (None, Some(statement)) => builder.statement(statement),
        (None, None) => {
            let decl = program.declaration(routine)?;
            let rule = Text::verbatim(if decl.result.is_some() {
                "M: Funciones"
            } else {
                "M: Procedimientos"
            });
            Derivation::new(
                rule,
                format!("π ⊢ {}", program.signature(routine)),
                decl.span,
                decl.body.iter().map(|body| builder.block(body)).collect(),
            )
        }
    };
    for error in program.diagnostics.iter().filter(|found| found.is_error()) {
        blame(&mut derivation, error.span, &error.message);
    }
    Some(derivation)
}

/// Marks the innermost step whose text holds an error.
fn blame(step: &mut Derivation, at: Span, message: &Text) -> bool {
    let holds_it = step.span.contains(at);
    if holds_it
        && step.failure.as_ref() != Some(message)
        && !step
            .premises
            .iter_mut()
            .any(|premise| blame(premise, at, message))
    {
        step.failure.get_or_insert_with(|| message.clone());
    }
    holds_it
}

struct Builder<'p> {
    program: &'p Program,
}

impl Builder<'_> {
    fn step(
        &self,
        rule: &str,
        span: Span,
        ty: Option<Ty>,
        premises: Vec<Derivation>,
    ) -> Derivation {
        let ty = ty
            .map(|ty| format!(" : {}", self.program.display(ty)))
            .unwrap_or_default();
        Derivation::new(
            Text::verbatim(rule),
            format!("π ⊢ {}{ty}", quote(self.program, span)),
            span,
            premises,
        )
    }

    fn block(&self, block: &Block) -> Derivation {
        let mut premises: Vec<Derivation> = block
            .statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect();
        if premises.len() == 1 {
            return premises.remove(0);
        }
        let span = block
            .statements
            .iter()
            .map(|statement| statement.span)
            .reduce(Span::to)
            .unwrap_or(block.span.at_start());
        self.step("B: Bloque de Sentencias", span, None, premises)
    }

    fn statement(&self, statement: &Stmt) -> Derivation {
        let expressions = statement
            .expressions()
            .into_iter()
            .map(|expr| self.expression(expr));
        let mut premises: Vec<Derivation> = expressions
            .chain(statement.blocks().map(|block| self.block(block)))
            .collect();
        premises.sort_by_key(|premise| premise.span.start);
        let mut step = self.step(
            self.program.node(statement.id).rule.map_or("?", rule_name),
            statement.span,
            None,
            premises,
        );
        let declared = match &statement.kind {
            StmtKind::Var { group, .. } => &group.names[..],
            StmtKind::For { variable, .. } | StmtKind::ForIn { variable, .. } => {
                std::slice::from_ref(variable)
            }
            StmtKind::Call(call) => return self.with_header(step, call),
            _ => &[],
        };
        for variable in declared
            .iter()
            .filter_map(|name| self.program.variable_of(name.id))
        {
            let (name, ty) = (
                &self.program[variable].name,
                self.program.display(self.program[variable].ty),
            );
            step.notes.push(text!(
                "adds ({name}, {ty}) to π",
                "agrega ({name}, {ty}) a π"
            ));
        }
        step
    }

    fn expression(&self, expr: &Expr) -> Derivation {
        let facts = self.program.node(expr.id);
        let ty = self.program.type_of(expr);
        let mut premises: Vec<Derivation> = expr
            .children()
            .map(|child| self.expression(child))
            .collect();
        let mut step = match (facts.rule, &expr.kind) {
            // Parentheses, and a star that applies further in, prove nothing of their own.
            (None, ExprKind::Paren(_) | ExprKind::Deref(_)) => Derivation {
                span: expr.span,
                ..premises.remove(0)
            },
            (
                rule,
                ExprKind::Field {
                    base, arrow: true, ..
                },
            ) => {
                let followed = self.followed(base, premises.remove(0));
                self.step(
                    rule.map_or("?", rule_name),
                    expr.span,
                    Some(ty),
                    vec![followed],
                )
            }
            (rule, _) => self.step(rule.map_or("?", rule_name), expr.span, Some(ty), premises),
        };
        if let ExprKind::Call(call) = &expr.kind {
            step = self.with_header(step, call);
        }
        if self.program.types.expand(ty) != ty {
            let (written, expanded) = (
                self.program.display(ty),
                self.program.display(self.program.types.expand(ty)),
            );
            step.notes.push(Text::verbatim(format!(
                "U: Sinónimos: {written} ~ {expanded}"
            )));
        }
        match (facts.adjustment, facts.expected) {
            (_, Some(expected)) => {
                // The step that the place needed and that does not hold. The error is then not its premise's.
                let mut wanted = self.step("U: Unificación", expr.span, Some(expected), vec![step]);
                let error = self
                    .program
                    .diagnostics
                    .iter()
                    .find(|found| found.is_error() && found.span == expr.span);
                wanted.failure = error.map(|error| error.message.clone());
                wanted
            }
            (Adjustment::ToReal, _) => {
                self.step("TC: Subtipado", expr.span, Some(Ty::REAL), vec![step])
            }
            (Adjustment::Deref, _) => self.followed(expr, step),
            _ => step,
        }
    }

    /// The step from a pointer to what it points to, where no star of its own is written.
    fn followed(&self, pointer: &Expr, premise: Derivation) -> Derivation {
        let target = self
            .program
            .types
            .pointee(self.program.type_of(pointer))
            .unwrap_or(Ty::ERROR);
        let judgement = format!(
            "π ⊢ *{} : {}",
            quote(self.program, pointer.span),
            self.program.display(target)
        );
        Derivation::new(
            Text::verbatim(rule_name(Rule::PointerAccess)),
            judgement,
            pointer.span,
            vec![premise],
        )
    }

    fn with_header(&self, mut step: Derivation, call: &Call) -> Derivation {
        if let Some(facts) = self.program.call(call.callee.id) {
            step.notes.push(Text::verbatim(match facts.callee {
                crate::check::Callee::Routine(id) => self.program.signature(id),
                crate::check::Callee::Builtin(builtin) => builtin.signature().to_owned(),
            }));
            step.notes.extend(
                substitution(self.program, facts, "↦")
                    .map(|found| Text::verbatim(format!("δ = [{found}]"))),
            );
        }
        step
    }
}

/// The chapter's own names, which stay in its language so that they can be looked up; `+` marks what the course adds.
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
    }
}
