//! A definition as written, with no call to give it types.

use std::sync::Arc;

use smol_str::SmolStr;

use super::cases::Assumptions;
use crate::check::checker::{Checker, Site};
use crate::check::namespace::Space;
use crate::check::walk::visit_expressions;
use crate::check::{Definition, RoutineId, Ty};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::syntax::ast::{Call, Expr, ExprKind, Name, RoutineDecl, RoutineForm, Source};

/// Where the types of a definition's parameters and data come from.
#[derive(Clone, Copy)]
enum Knowledge {
    /// This instance.
    Instance(RoutineId),
    /// Inference, which takes `s[i]` for an array's cell and `length(s)` for a list's length.
    Inferred,
    /// Inference, but for the names that it could guess wrongly.
    Loose,
}

fn parts_of(decl: &RoutineDecl) -> Vec<&Expr> {
    let mut parts = Vec::new();
    if let Some(body) = &decl.body {
        visit_expressions(body, &mut |part| parts.push(part));
    }
    parts
}

/// The operands of `expr` that more than one kind of type could fit.
fn structured_operands(expr: &Expr) -> Vec<&Expr> {
    if let ExprKind::Call(call) = &expr.kind {
        return call.arguments.iter().collect();
    }
    if let ExprKind::Fold(fold) = &expr.kind {
        let sources = fold.binders.iter().map(|binder| &binder.source);
        let collections = sources.filter(|source| matches!(source, Source::Each(_)));
        return collections.flat_map(Source::parts).collect();
    }
    match expr.kind {
        ExprKind::Paren(_) => Vec::new(),
        _ => Vec::from_iter(expr.base()),
    }
}

impl Checker {
    /// Fills the tables for each definition's own text, and reports its faults.
    pub fn check_definitions_as_written(&mut self) {
        for definition in self.program.written_routines() {
            if !self.program.is_definition(definition) {
                continue;
            }
            let decl = self.declaration_of(definition);
            let instance = self.program.instances_of(definition).next();
            let knowledge = instance.map_or(Knowledge::Inferred, Knowledge::Instance);
            let mut findings = self.check_with(definition, &decl, knowledge);
            findings.retain(|found| found.code == Code::Unfinished);
            findings.extend(self.faults_of(definition));
            for mut found in findings {
                if decl.form == RoutineForm::Formula {
                    found.severity = Severity::Warning;
                }
                self.report(found);
            }
        }
    }

    /// Whether `definition` has a mistake that no call could mend.
    pub(super) fn is_faulty(&mut self, definition: RoutineId) -> bool {
        let is_garbled = self.program.declaration(definition).is_some_and(|decl| {
            let mut parts = parts_of(decl).into_iter();
            parts.any(|part| matches!(part.kind, ExprKind::Error))
        });
        is_garbled || !self.faults_of(definition).is_empty()
    }

    fn faults_of(&mut self, definition: RoutineId) -> Vec<Diagnostic> {
        if let Some(faults) = self.definitions.faults.get(&definition) {
            return faults.clone();
        }
        let mut faults = self.tentatively(|checker| {
            let copy = Arc::new(checker.copy_of(definition));
            let trial = checker.add_instance(definition, &copy);
            checker.check_with(trial, &copy, Knowledge::Loose)
        });
        // A call may well supply the type that is missing here.
        faults.retain(|found| found.is_error() && found.code != Code::MissingType);
        self.definitions.faults.insert(definition, faults.clone());
        faults
    }

    /// Checks `decl`, the syntax of `routine`, and returns the findings instead of reporting them.
    fn check_with(
        &mut self,
        routine: RoutineId,
        decl: &RoutineDecl,
        knowledge: Knowledge,
    ) -> Vec<Diagnostic> {
        let reported = self.program.diagnostics.len();
        let could_widen = std::mem::replace(&mut self.unknowns.may_widen, true);
        let checkpoint = self.checkpoint();
        let assumed = self.assumptions(routine, decl, knowledge);
        if self.check_definition(routine, decl, assumed).is_ok() {
            self.commit(checkpoint);
        } else {
            self.roll_back(checkpoint);
            let mut assumed = self.assumptions(routine, decl, knowledge);
            assumed.result = Ty::REAL;
            let outcome = self.check_definition(routine, decl, assumed);
            debug_assert!(outcome.is_ok(), "a real result is no integer");
        }
        self.unknowns.may_widen = could_widen;
        self.program.diagnostics.split_off(reported)
    }

    fn assumptions(
        &mut self,
        routine: RoutineId,
        decl: &RoutineDecl,
        knowledge: Knowledge,
    ) -> Assumptions {
        let definition = self.program.as_written(routine);
        let home = self.program.home_at(decl.span);
        let mut names: Vec<Name> = decl.parameter_names().cloned().collect();
        for datum in self.data_needed_by(definition) {
            // As written, a constant in sight is the best guess at what the calls will have.
            let constant = self.program.names.nearest(Space::Values, &datum.name, home);
            if constant.is_none() {
                names.push(self.name_datum(definition, &datum.name));
            }
        }
        let mut assumed = Assumptions {
            site: Site::DefinitionAsWritten,
            parameters: Vec::new(),
            result: self.fresh_type((decl.name.id, 0)),
            loose: Vec::new(),
        };
        for name in names {
            let ty = self.fresh_type((name.id, 0));
            assumed.parameters.push((name, ty));
        }
        match knowledge {
            Knowledge::Instance(instance) => self.take_types(instance, &mut assumed),
            Knowledge::Inferred => {}
            Knowledge::Loose => assumed.loose = self.hard_to_infer(definition, decl),
        }
        assumed
    }

    fn take_types(&self, instance: RoutineId, assumed: &mut Assumptions) {
        let instance = &self.program[instance];
        for (name, ty) in &mut assumed.parameters {
            let parameters = || instance.parameters.iter().map(|&id| &self.program[id]);
            let same = parameters().find(|parameter| parameter.name == name.text);
            // `di` is a cell of the instance's `d`.
            let cell = parameters()
                .filter(|array| name.text.starts_with(array.written_name()))
                .find_map(|array| self.program.types.dimensions(array.ty).last());
            let known = same.map(|parameter| parameter.ty);
            *ty = known.or(cell.map(|array| array.element)).unwrap_or(*ty);
        }
        if let Some(result) = instance.result {
            assumed.result = self.program[result].ty;
        }
    }

    /// The names that are indexed or given to a routine. Where reals or strings take part it is
    /// every name, since an integer may stand beside a real, and `+` may join strings.
    fn hard_to_infer(&self, definition: RoutineId, decl: &RoutineDecl) -> Vec<SmolStr> {
        let parts = parts_of(decl);
        let is_call_of_definition = |part: &Expr| match &part.kind {
            ExprKind::Call(call) => self.definition_called(call, definition).is_some(),
            _ => false,
        };
        let may_be_real_or_string = |part: &&Expr| match &part.kind {
            ExprKind::Call(call) => !is_call_of_definition(part) && !is_extremum(call),
            ExprKind::Name(name) => self.is_real_constant(name, part),
            kind => matches!(kind, ExprKind::Real(_) | ExprKind::String(_)),
        };
        let operands: Vec<&Expr> = if parts.iter().any(may_be_real_or_string) {
            parts
        } else {
            let users = parts
                .into_iter()
                .filter(|part| !is_call_of_definition(part));
            users.flat_map(structured_operands).collect()
        };
        let name_of = |operand: &Expr| match &operand.without_parens().kind {
            ExprKind::Name(name) => Some(name.clone()),
            _ => None,
        };
        operands.into_iter().filter_map(name_of).collect()
    }

    fn is_real_constant(&self, name: &str, at: &Expr) -> bool {
        let home = self.program.home_at(at.span);
        match self.program.names.nearest(Space::Values, name, home) {
            Some(Definition::Constant(id)) => self.program[id].ty == Ty::REAL,
            _ => false,
        }
    }

    /// The type of a call of `callee` in a definition as written.
    pub(super) fn result_as_written(&mut self, callee: RoutineId, call: &Call) -> Ty {
        let caller = self.scope.routine();
        let recursive = caller.filter(|&caller| self.program.as_written(caller) == callee);
        match recursive.and_then(|caller| self.program[caller].result) {
            Some(result) => self.resolve(self.program[result].ty),
            None => self.fresh_type((call.callee.id, 0)),
        }
    }
}

fn is_extremum(call: &Call) -> bool {
    matches!(call.callee.text.as_str(), "min" | "max")
}
