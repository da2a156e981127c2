//! The body of a definition: its guards, and the one type of its values.

use smol_str::SmolStr;

use super::subscripts::as_written;
use crate::check::checker::{Checker, Scope, Site};
use crate::check::coerce::Wanted;
use crate::check::{Definition, RoutineId, Rule, Ty, VarId, VarKind};
use crate::syntax::ast::{Block, Expr, ExprKind, Mode, Name, RoutineDecl, Stmt, StmtKind};

/// The types that a definition's body is checked with.
pub(super) struct Assumptions {
    pub site: Site,
    /// The written parameters, then the data.
    pub parameters: Vec<(Name, Ty)>,
    pub result: Ty,
    /// The parameters that may have another type at each mention.
    pub loose: Vec<SmolStr>,
}

/// The real value of some case does not fit a result taken for an integer.
pub(super) struct ResultIsReal;

/// Visits the statement of a definition's body, and those of its cases.
pub(super) fn visit_statements_mut(body: &mut Block, visit: &mut impl FnMut(&mut Stmt)) {
    for statement in &mut body.statements {
        visit(statement);
        if let StmtKind::If {
            branches,
            otherwise,
            ..
        } = &mut statement.kind
        {
            let cases = branches.iter_mut().map(|branch| &mut branch.body);
            for case in cases.chain(otherwise) {
                visit_statements_mut(case, visit);
            }
        }
    }
}

/// Every guard and value of a definition.
pub(super) fn expressions_mut(decl: &mut RoutineDecl) -> Vec<&mut Expr> {
    let mut found = Vec::new();
    let mut pending: Vec<&mut Block> = decl.body.iter_mut().collect();
    while let Some(block) = pending.pop() {
        for statement in &mut block.statements {
            match &mut statement.kind {
                StmtKind::Return(value) => found.extend(value),
                StmtKind::If {
                    branches,
                    otherwise,
                    ..
                } => {
                    pending.extend(otherwise);
                    for branch in branches {
                        found.push(&mut branch.condition);
                        pending.push(&mut branch.body);
                    }
                }
                StmtKind::Var { .. }
                | StmtKind::Skip
                | StmtKind::Assign { .. }
                | StmtKind::Call(_)
                | StmtKind::Alloc(_)
                | StmtKind::Free(_)
                | StmtKind::While(_)
                | StmtKind::For { .. }
                | StmtKind::ForIn { .. }
                | StmtKind::Unfinished
                | StmtKind::Show(_)
                | StmtKind::Error => {}
            }
        }
    }
    found.sort_by_key(|expr| expr.span);
    found
}

impl Checker {
    /// Gives `routine` its variables, and checks the cases of `decl`, which is its syntax.
    pub(super) fn check_definition(
        &mut self,
        routine: RoutineId,
        decl: &RoutineDecl,
        assumed: Assumptions,
    ) -> Result<(), ResultIsReal> {
        let mut scope = Scope::new(
            self.program.home_at(decl.span),
            Definition::Routine(routine),
        );
        scope.site = assumed.site;
        // The chapter has no definitions, so its rules say nothing of them.
        let strict = std::mem::take(&mut self.program.strict);
        let mut outcome = Ok(());
        self.within(scope, |checker| {
            checker.declare_definition_variables(routine, decl, &assumed);
            if let Some(body) = &decl.body {
                outcome = checker.check_cases(body, assumed.result);
            }
        });
        self.program.strict = strict;
        outcome
    }

    fn declare_definition_variables(
        &mut self,
        routine: RoutineId,
        decl: &RoutineDecl,
        assumed: &Assumptions,
    ) {
        // The result takes the definition's name, which the cases cannot use for it.
        let name = Name {
            id: self.new_node(),
            ..decl.name.clone()
        };
        let nowhere = decl.span.at_end();
        let result = self.declare(routine, &name, VarKind::Result, assumed.result, nowhere);
        self.scope.variables.clear();

        let mut parameters: Vec<VarId> = Vec::new();
        for (name, ty) in &assumed.parameters {
            let kind = VarKind::Parameter(Mode::In);
            let parameter = self.declare(routine, name, kind, *ty, decl.span);
            self.program[parameter].inferred = true;
            if assumed
                .loose
                .iter()
                .any(|loose| loose == as_written(&name.text))
            {
                self.scope.loose.insert(parameter);
            }
            parameters.push(parameter);
        }
        let routine = &mut self.program[routine];
        routine.result = Some(result);
        routine.parameters = parameters;
        routine.locals.clear();
    }

    fn check_cases(&mut self, body: &Block, result: Ty) -> Result<(), ResultIsReal> {
        let mut guards = Vec::new();
        let mut values = Vec::new();
        body.walk(&mut |statement| {
            let rule = if matches!(statement.kind, StmtKind::Return(_)) {
                values.extend(statement.expressions());
                Rule::Case
            } else {
                guards.extend(statement.expressions());
                Rule::Cases
            };
            self.record(statement.id, statement.span, None, Some(rule));
        });
        // The base cases go first, so that a recursive call finds the result's type known.
        values.sort_by_key(|value| (self.takes_type_from_place(value), self.recurs(value)));
        self.check_values(&values, result)?;
        for guard in guards {
            self.expect(guard, Ty::BOOL, Wanted::Guard);
        }
        Ok(())
    }

    fn check_values(&mut self, values: &[&Expr], result: Ty) -> Result<(), ResultIsReal> {
        let Some(first) = values.first() else {
            return Ok(());
        };
        let mut expected = result;
        for value in values {
            let found = self.check_expr(value, Some(expected));
            if self.is_integer(expected) && self.head(found) == Ty::REAL {
                return Err(ResultIsReal);
            }
            // When the first case is the odd one, every other would disagree with it.
            if !self.coerce(value, found, expected, Wanted::Case(first.span)) {
                expected = Ty::ERROR;
            }
        }
        Ok(())
    }

    /// Whether `value` calls a definition.
    fn recurs(&self, value: &Expr) -> bool {
        let mut recurs = false;
        value.walk(&mut |part| {
            if let ExprKind::Call(call) = &part.kind
                && let Some(routine) = self.scope.routine()
            {
                recurs |= self.definition_called(call, routine).is_some();
            }
        });
        recurs
    }
}
