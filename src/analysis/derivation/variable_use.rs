//! The conditions φ, on the variables that a body mentions (FV), assigns (AV) and reads (RV).

use super::{Builder, set_of, step};
use crate::check::{RoutineId, VarId, VarKind, VariableUse};
use crate::diagnostic::derivation::Derivation;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Mode, RoutineKind};
use crate::text;
use crate::text::Text;

/// A demand on each variable of some kind.
#[derive(Clone, Copy)]
enum Demand {
    Mentioned,
    ReadAndAssigned,
    Assigned,
    NotAssigned,
    NotRead,
}

struct Condition {
    name: &'static str,
    /// The kind of routine that the condition is for, unless it is for both.
    only_for: Option<RoutineKind>,
    /// The chapter's name for the set of variables that it is about.
    set: &'static str,
    is_member: fn(VarKind) -> bool,
    demand: Demand,
    /// The code of the checker's error, where it enforces the condition.
    code: Code,
}

const CONDITIONS: [Condition; 8] = [
    Condition {
        name: "Uso efectivo de variables",
        only_for: None,
        set: "NameSpace",
        is_member: |kind| kind != VarKind::Loop,
        demand: Demand::Mentioned,
        code: Code::UnusedVariable,
    },
    Condition {
        name: "Empleo de variables",
        only_for: None,
        set: "π_loc",
        is_member: |kind| kind == VarKind::Local,
        demand: Demand::ReadAndAssigned,
        code: Code::UnusedVariable,
    },
    Condition {
        name: "Evitar modificación de límites",
        only_for: None,
        set: "π_bound",
        is_member: |kind| kind == VarKind::Bound,
        demand: Demand::NotAssigned,
        code: Code::ReadOnly,
    },
    Condition {
        name: "Evitar modificación de argumentos",
        only_for: Some(RoutineKind::Function),
        set: "Argumentos",
        is_member: |kind| matches!(kind, VarKind::Parameter(_)),
        demand: Demand::NotAssigned,
        code: Code::ReadOnly,
    },
    Condition {
        name: "Asignar valor al retorno",
        only_for: Some(RoutineKind::Function),
        set: "Retorno",
        is_member: |kind| kind == VarKind::Result,
        demand: Demand::Assigned,
        code: Code::ResultNotAssigned,
    },
    Condition {
        name: "Etiquetas in respetadas",
        only_for: Some(RoutineKind::Procedure),
        set: "Inputs",
        is_member: |kind| kind == VarKind::Parameter(Mode::In),
        demand: Demand::NotAssigned,
        code: Code::ReadOnly,
    },
    Condition {
        name: "Etiquetas out respetadas",
        only_for: Some(RoutineKind::Procedure),
        set: "Outputs",
        is_member: |kind| kind == VarKind::Parameter(Mode::Out),
        demand: Demand::NotRead,
        code: Code::OutRead,
    },
    Condition {
        name: "Etiquetas in/out respetadas",
        only_for: Some(RoutineKind::Procedure),
        set: "InOuts",
        is_member: |kind| kind == VarKind::Parameter(Mode::InOut),
        demand: Demand::ReadAndAssigned,
        code: Code::InoutMisused,
    },
];

impl Demand {
    /// The rest of the equation, after the set of variables.
    fn equation(self) -> &'static str {
        match self {
            Demand::Mentioned => "= FV",
            Demand::ReadAndAssigned => "⊆ RV ∩ AV",
            Demand::Assigned => "⊆ AV",
            Demand::NotAssigned => "∩ AV = ∅",
            Demand::NotRead => "∩ RV = ∅",
        }
    }

    fn is_met(self, variable: VarId, usage: &VariableUse) -> bool {
        let is_assigned = usage.assigned.contains_key(&variable);
        let is_read = usage.read.contains_key(&variable);
        match self {
            Demand::Mentioned => usage.free.contains_key(&variable),
            Demand::ReadAndAssigned => is_read && is_assigned,
            Demand::Assigned => is_assigned,
            Demand::NotAssigned => !is_assigned,
            Demand::NotRead => !is_read,
        }
    }
}

impl Builder<'_> {
    /// One step for φ, with the three sets in its notes and a premise for each condition.
    pub(super) fn conditions_on_variables(&mut self, routine: RoutineId) -> Derivation {
        let name = &self.program[routine].name;
        let span = self.program[routine].span.at_start();
        let mut phi = step("Phi", format!("φ({name})"), span, Vec::new());
        let Some(usage) = self.program.variable_use(routine) else {
            phi.notes.push(text!(
                "unknown while part of the body is unfinished or mistaken",
                "no se sabe mientras parte del cuerpo esté sin terminar o tenga errores"
            ));
            return phi;
        };
        for (name, set) in [
            ("FV", &usage.free),
            ("AV", &usage.assigned),
            ("RV", &usage.read),
        ] {
            // A loop's variable is not free in the body.
            let free = set
                .keys()
                .copied()
                .filter(|&id| self.program[id].kind != VarKind::Loop);
            phi.notes
                .push(Text::verbatim(format!("{name} = {}", self.names(free))));
        }
        let kind = self.program[routine].kind;
        for condition in &CONDITIONS {
            if condition.only_for.is_none_or(|only| only == kind) {
                phi.premises
                    .push(self.condition(condition, routine, &usage));
            }
        }
        phi
    }

    fn condition(
        &mut self,
        condition: &Condition,
        routine: RoutineId,
        usage: &VariableUse,
    ) -> Derivation {
        let program = self.program;
        let mut members: Vec<VarId> = program.variables_of(routine).collect();
        members.retain(|&id| (condition.is_member)(program[id].kind));
        let mut offenders = members.clone();
        offenders.retain(|&id| !condition.demand.is_met(id, usage));

        let judgement = format!("{} {}", condition.set, condition.demand.equation());
        let rule = format!("Phi: {}", condition.name);
        let mut derivation = step(
            &rule,
            judgement,
            program[routine].span.at_start(),
            Vec::new(),
        );
        let members = format!("{} = {}", condition.set, self.names(members));
        derivation.notes.push(Text::verbatim(members));

        for &offender in &offenders {
            let is_about_it = |error: &Diagnostic| {
                let occurrences = [&usage.assigned, &usage.read].map(|set| set.get(&offender));
                let mut places = occurrences
                    .into_iter()
                    .flatten()
                    .chain([&program[offender].span]);
                error.code == condition.code && places.any(|&place| error.span.contains(place))
            };
            if let Some(message) = self.claim_error(is_about_it) {
                derivation.failure = Some(message);
                return derivation;
            }
        }
        if !offenders.is_empty() {
            let offenders = self.names(offenders);
            derivation.rule = Text::verbatim(format!("Phi+: {}", condition.name));
            derivation.notes.push(text!(
                "the chapter would refuse {offenders}, but that is no error here",
                "el capítulo rechazaría {offenders}, pero acá no es un error"
            ));
        }
        derivation
    }

    fn names(&self, variables: impl IntoIterator<Item = VarId>) -> String {
        set_of(variables.into_iter().map(|id| &self.program[id].name))
    }
}
