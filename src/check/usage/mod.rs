//! How routines use their variables: what is read, what is assigned, and in which order.

mod abstraction;
mod aliasing;
mod effects;
mod exhaustive;
mod flow;
mod occurrences;
mod sharing;
mod summary;

use self::effects::Effects;
use self::flow::{Assigned, Flow};
pub(super) use self::sharing::Share;
use self::summary::Summary;
pub use self::summary::VariableUse;
use super::checker::Checker;
use super::{Program, RoutineId, RoutineSyntax, VarId, VarKind};
use crate::diagnostic::Code;
use crate::syntax::ast::Mode;
use crate::text::Span;

/// Something to say about a variable.
#[derive(Clone, Copy, Debug)]
pub(super) enum Finding {
    UnassignedRead(Span),
    /// A read, or the end of the function if there is none, and the `if` that may skip the
    /// assignment.
    MaybeUnassigned {
        read: Option<Span>,
        choice: Span,
    },
    NeverAssigned,
    NeverRead,
    NeverMentioned,
    OutRead(Span),
    InOutNotRead,
    InOutNotAssigned,
}

impl Checker {
    pub fn check_usage(&mut self) {
        let garbled = self
            .program
            .routines_holding(|found| matches!(found.code, Code::Syntax | Code::TooComplex));
        let effects = Effects::new(&self.program);
        for routine in self.program.routine_ids() {
            let is_users = !self.program[routine].span.file.is_library();
            let is_readable = !garbled.contains(&routine) && !self.has_damaged_header(routine);
            // A definition assigns nothing, and may need a parameter only as another's datum.
            let has_statements =
                !self.program.bodies(routine).is_empty() && !self.program.is_definition(routine);
            if !is_users || !is_readable || !has_statements {
                continue;
            }
            for (variable, finding) in findings(&self.program, routine) {
                // Each variable gets its first finding only.
                if self.muted.insert(variable) {
                    self.report_usage(variable, finding);
                }
            }
            self.warn_of_broken_abstraction(routine);
            self.warn_of_shared_containers(routine);
            if effects.is_idle(&self.program, routine) {
                self.report_no_effect(routine);
            }
        }
    }
}

/// The findings about the variables of `routine`, the weightiest first.
fn findings(program: &Program, routine: RoutineId) -> Vec<(VarId, Finding)> {
    let mut summary = Summary::of(program, routine);
    let flow = Flow::of(program, routine);
    // A routine that always ends in `error` owes nothing to its result.
    summary.assigns_unknown |= flow.has_stopped;
    let mut findings = Vec::new();
    for &parameter in &program[routine].parameters {
        if program.strict
            && program.mode_of(parameter) == Mode::Out
            && let Some(&at) = summary.statements.read.get(&parameter)
        {
            findings.push((parameter, Finding::OutRead(at)));
        }
    }
    let is_certain =
        |(_, finding): &&(VarId, Finding)| matches!(finding, Finding::UnassignedRead(_));
    findings.extend(flow.findings.iter().filter(is_certain));
    if !matches!(program[routine].syntax, RoutineSyntax::Main(_)) {
        for variable in program.variables_of(routine) {
            let kind = program[variable].kind;
            let misuse = if program.strict {
                judge_strictly(variable, kind, &summary)
            } else {
                judge(variable, kind, &summary)
            };
            if let Some(finding) = misuse {
                findings.push((variable, finding));
            } else if kind == VarKind::Result
                && let Assigned::Maybe(choice) = flow.assigned(variable)
            {
                findings.push((variable, Finding::MaybeUnassigned { read: None, choice }));
            }
        }
    }
    findings.extend(flow.findings);
    findings
}

fn judge(variable: VarId, kind: VarKind, summary: &Summary) -> Option<Finding> {
    let is_read = summary.is_read(variable);
    let is_assigned = summary.is_assigned(variable);
    match kind {
        VarKind::Result | VarKind::Parameter(Mode::Out) if !is_assigned => {
            Some(Finding::NeverAssigned)
        }
        VarKind::Parameter(_) | VarKind::Local if !is_read && !is_assigned => {
            Some(Finding::NeverMentioned)
        }
        VarKind::Local if !is_read => Some(Finding::NeverRead),
        _ => None,
    }
}

/// The chapter's φ.
fn judge_strictly(variable: VarId, kind: VarKind, summary: &Summary) -> Option<Finding> {
    let is_read = summary.is_read_for_chapter(variable);
    let is_assigned = summary.is_assigned(variable);
    // The chapter leaves no mode for a pointer that is only freed or written through.
    let is_followed = summary.statements.followed.contains(&variable);
    match kind {
        VarKind::Result | VarKind::Parameter(Mode::Out) if !is_assigned => {
            Some(Finding::NeverAssigned)
        }
        VarKind::Loop | VarKind::Result | VarKind::Parameter(Mode::Out) => None,
        _ if !summary.is_in_statements(variable) => Some(Finding::NeverMentioned),
        VarKind::Local if !is_read => Some(Finding::NeverRead),
        VarKind::Parameter(Mode::InOut) if !is_read && !is_followed => Some(Finding::InOutNotRead),
        VarKind::Parameter(Mode::InOut) if !is_assigned => Some(Finding::InOutNotAssigned),
        _ => None,
    }
}
