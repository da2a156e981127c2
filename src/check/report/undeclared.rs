//! The fix that declares a name that a body assigns.

use smol_str::SmolStr;

use super::names::suggest;
use crate::check::checker::Checker;
use crate::check::reread::is_prose;
use crate::check::walk::{declared_names, visit_expressions};
use crate::check::{Bound, BoundKind, Program, RoutineId, Ty, TypeKind, VarId, VarKind};
use crate::diagnostic::{Code, Fix};
use crate::syntax::ast::{Expr, ExprKind, Mode, StmtKind};
use crate::text;
use crate::text::Span;

/// An undefined name in a body.
#[derive(Clone)]
pub(in crate::check) struct Undeclared {
    pub routine: RoutineId,
    pub name: SmolStr,
    /// Whether there is a sign that something other than a new variable was meant.
    pub is_in_doubt: bool,
}

/// Everything that a routine does with an undefined name.
#[derive(Default)]
struct Occurrences<'p> {
    targets: Vec<Span>,
    values: Vec<&'p Expr>,
    mentions: Vec<Span>,
    /// Whether a `var` or a `for` declares the name in some other block.
    is_declared_elsewhere: bool,
    /// The result and `out` parameters that are never named. The name may be a slip for one.
    unnamed_outputs: Vec<VarId>,
}

impl<'p> Occurrences<'p> {
    fn of(program: &'p Program, Undeclared { routine, name, .. }: &Undeclared) -> Occurrences<'p> {
        let is_output =
            |kind: VarKind| matches!(kind, VarKind::Result | VarKind::Parameter(Mode::Out));
        let mut outputs: Vec<_> = program
            .variables_of(*routine)
            .filter(|&id| is_output(program[id].kind))
            .collect();
        let mut found = Occurrences::default();
        for body in program.bodies(*routine) {
            body.walk(&mut |statement| {
                found.is_declared_elsewhere |= declared_names(statement)
                    .iter()
                    .any(|declared| declared.text == *name);
                if let StmtKind::Assign { target, value } = &statement.kind
                    && is_name(target, name)
                {
                    found.targets.push(target.span);
                    found.values.push(value);
                }
            });
            visit_expressions(body, &mut |expr| {
                if is_name(expr, name) {
                    found.mentions.push(expr.span);
                }
                outputs.retain(|&output| program.variable_of(expr.id) != Some(output));
            });
        }
        found.unnamed_outputs = outputs;
        found
    }

    fn is_read(&self) -> bool {
        self.mentions.len() > self.targets.len()
    }
}

fn is_name(expr: &Expr, name: &str) -> bool {
    matches!(&expr.kind, ExprKind::Name(text) if text == name)
}

impl Checker {
    /// Adds the declaration as a fix to each undefined name that is assigned. It waits until now
    /// because the type depends on every assignment.
    pub fn offer_declarations(&mut self) {
        for index in 0..self.program.diagnostics.len() {
            let diagnostic = &self.program.diagnostics[index];
            let Some(undeclared) = self.undeclared.get(&diagnostic.span) else {
                continue;
            };
            let found = Occurrences::of(&self.program, undeclared);
            if diagnostic.code != Code::UndefinedName || found.targets.is_empty() {
                continue;
            }
            let mut diagnostic = diagnostic.clone();
            if diagnostic.fixes.is_empty()
                && let Some(output) = self.output_meant(undeclared, &found)
            {
                diagnostic = suggest(diagnostic, &self.program[output].name, &found.mentions);
            }
            diagnostic
                .fixes
                .extend(self.declaration(undeclared, &found, diagnostic.span));
            self.program.diagnostics[index] = diagnostic;
        }
    }

    /// The one output that the body never names, if the undefined name looks like its stand-in.
    fn output_meant(&self, undeclared: &Undeclared, found: &Occurrences) -> Option<VarId> {
        let [output] = found.unnamed_outputs[..] else {
            return None;
        };
        let program = &self.program;
        let is_rival = |other: &Undeclared| {
            other.routine == undeclared.routine && other.name != undeclared.name
        };
        let is_likeliest = !found.is_read() || !self.undeclared.values().any(is_rival);
        let fits = |value: &&Expr| {
            let ty = program.type_of(value);
            !can_be_written(program, ty)
                || common_type(program, &[program[output].ty, ty]).is_some()
        };
        if is_likeliest && !found.is_declared_elsewhere && found.values.iter().all(fits) {
            Some(output)
        } else {
            None
        }
    }

    fn declaration(
        &self,
        undeclared: &Undeclared,
        found: &Occurrences,
        first_use: Span,
    ) -> Option<Fix> {
        let Undeclared {
            routine,
            name,
            is_in_doubt,
        } = undeclared;
        let program = &self.program;

        let mut types = Vec::new();
        for value in &found.values {
            collect_types(program, value, name, &mut types);
        }
        let is_clear = types.iter().all(|&ty| can_be_written(program, ty));
        types.retain(|&ty| can_be_written(program, ty));
        let common = common_type(program, &types);
        let line = match common {
            Some(ty) => format!("var {name}: {}", program.display(ty)),
            None => format!("var {name}"),
        };

        let is_new_variable = !is_in_doubt
            && !found.is_declared_elsewhere
            && found.unnamed_outputs.is_empty()
            && found.is_read();
        let place = self.place_for_declaration(*routine, first_use)?;
        Some(Fix {
            title: text!("declare it with `{line}`", "declararlo con `{line}`"),
            edits: vec![self.line_before(place, &line)?],
            safe: is_new_variable
                && found.targets.first() == Some(&first_use)
                && is_clear
                && common.is_some(),
        })
    }

    /// The statement before which to declare something used at `used_at`: the first that is not a
    /// declaration.
    fn place_for_declaration(&self, routine: RoutineId, used_at: Span) -> Option<Span> {
        let text_of = |span: Span| (span.file, self.program.home_at(span).fence);
        let bodies = self.program.bodies(routine);
        let mut statements = bodies.into_iter().flat_map(|body| &body.statements);
        let first = statements.find(|statement| {
            let is_declaration = matches!(statement.kind, StmtKind::Var { .. });
            text_of(statement.span) == text_of(used_at)
                && (!is_declaration || statement.span.contains(used_at))
        })?;
        Some(first.span)
    }
}

/// Adds the types that assigning `value` to `name` asks for. In `s + a[i]` that is the type of
/// `a[i]`, and `p->next` or `null` asks for nothing new of `p`.
fn collect_types(program: &Program, value: &Expr, name: &str, types: &mut Vec<Ty>) {
    let ty = program.type_of(value);
    let is_arithmetic = matches!(
        value.kind,
        ExprKind::Binary { .. } | ExprKind::Unary { .. } | ExprKind::Paren(_)
    );
    if is_prose(value) {
        // The string may be a step still to be written, of any type.
        types.push(Ty::ERROR);
    } else if ty == Ty::ERROR && is_arithmetic {
        for operand in value.children() {
            collect_types(program, operand, name, types);
        }
    } else if !is_name(value.root(), name) && !matches!(value.kind, ExprKind::Null) {
        types.push(ty);
    }
}

/// The one type that holds values of all of `types`.
fn common_type(program: &Program, types: &[Ty]) -> Option<Ty> {
    let table = &program.types;
    let &first = types.first()?;
    if types.iter().all(|&ty| table.is_integer(ty)) {
        Some(Ty::INT)
    } else if types
        .iter()
        .all(|&ty| table.expand(ty) == table.expand(first))
    {
        Some(first)
    } else if types
        .iter()
        .all(|&ty| table.is_integer(ty) || table.expand(ty) == Ty::REAL)
    {
        Some(Ty::REAL)
    } else {
        None
    }
}

/// Whether `ty` is wholly known, and has a spelling in the routine where it was found.
fn can_be_written(program: &Program, ty: Ty) -> bool {
    let is_spelt = |bound: Bound| {
        !matches!(
            program.types.bound(bound),
            BoundKind::Unknown | BoundKind::Evaluated(_)
        )
    };
    match program.types.written_kind(ty) {
        TypeKind::Error | TypeKind::Any | TypeKind::Infer(_) => false,
        TypeKind::Array(array) => {
            is_spelt(array.lower) && is_spelt(array.upper) && can_be_written(program, array.element)
        }
        TypeKind::Param(param) => {
            program.sources.slice(program[*param].span) == program[*param].name
        }
        TypeKind::Synonym { arguments, .. } => arguments
            .iter()
            .all(|&argument| can_be_written(program, argument)),
        _ => program
            .types
            .parts(ty)
            .all(|part| can_be_written(program, part)),
    }
}
