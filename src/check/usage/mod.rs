//! How routines use their variables: what is read, what is assigned, and in which order.

mod aliasing;
mod effects;
mod exhaustive;
mod flow;
mod occurrences;

use rustc_hash::FxHashMap;

use self::flow::{Assigned, Flow};
use self::occurrences::{Access, Accesses};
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

/// All that a body does with one variable.
#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    read: bool,
    assigned: bool,
    in_statements: bool,
    /// The chapter's RV, in which `*p := 1` and `free(p)` do not read `p`.
    chapter_read: Option<Span>,
}

impl Checker {
    pub fn check_usage(&mut self) {
        let garbled = self
            .program
            .routines_holding(|found| matches!(found.code, Code::Syntax | Code::TooComplex));
        let effects = effects::Effects::new(&self.program);
        for routine in self.program.routine_ids() {
            if self.program[routine].span.file.is_library()
                || self.program.bodies(routine).is_empty()
            {
                continue;
            }
            if garbled.contains(&routine) || self.has_damaged_header(routine) {
                continue;
            }
            let mut findings = findings(&self.program, routine);
            // Each variable gets its first finding only.
            findings.retain(|(variable, _)| self.muted.insert(*variable));
            findings
                .into_iter()
                .for_each(|(variable, finding)| self.report_usage(variable, finding));
            if effects.is_idle(&self.program, routine) {
                self.report_no_effect(routine);
            }
        }
    }
}

fn findings(program: &Program, routine: RoutineId) -> Vec<(VarId, Finding)> {
    let accesses = Accesses { program };
    let mut summaries: FxHashMap<VarId, Summary> = FxHashMap::default();
    let (mut uses_everything, mut assigns_everything) = (false, false);
    let mut note = |access: Access, in_statement: bool| match access {
        Access::Read {
            variable,
            at,
            for_chapter,
        } => {
            let summary = summaries.entry(variable).or_default();
            summary.read = true;
            summary.in_statements |= in_statement;
            summary.chapter_read = summary
                .chapter_read
                .or((for_chapter && in_statement).then_some(at));
        }
        Access::Write(variable) => {
            let summary = summaries.entry(variable).or_default();
            (summary.assigned, summary.in_statements) = (true, true);
        }
        Access::UnknownRead => uses_everything = true,
        Access::UnknownWrite => (uses_everything, assigns_everything) = (true, true),
    };
    if let Some(decl) = program.declaration(routine) {
        let groups = decl
            .parameters
            .iter()
            .map(|parameters| &parameters.group)
            .chain(&decl.result);
        for bound in groups
            .filter_map(|group| group.ty.as_ref())
            .flat_map(|ty| ty.bounds())
        {
            accesses.of_expr(bound, &mut |access| note(access, false));
        }
    }
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            let is_declaration = matches!(
                statement.kind,
                crate::syntax::ast::StmtKind::Var { value: None, .. }
            );
            accesses.of_statement(routine, statement, &mut |access| {
                note(access, !is_declaration)
            });
        });
    }

    let flow = Flow::of(program, routine);
    let summary_of = |variable: VarId| summaries.get(&variable).copied().unwrap_or_default();
    let mut findings = Vec::new();
    if program.strict {
        let outs = program[routine]
            .parameters
            .iter()
            .filter(|&&id| program[id].kind == VarKind::Parameter(Mode::Out));
        findings.extend(
            outs.filter_map(|&id| Some((id, Finding::OutRead(summary_of(id).chapter_read?)))),
        );
    }
    findings.extend(
        flow.findings
            .iter()
            .filter(|(_, finding)| matches!(finding, Finding::UnassignedRead(_))),
    );
    let is_main_body = matches!(program[routine].syntax, RoutineSyntax::Main(_));
    for variable in program.variables_of(routine).filter(|_| !is_main_body) {
        let mut summary = summary_of(variable);
        summary.assigned |= assigns_everything;
        if uses_everything {
            (summary.read, summary.in_statements, summary.chapter_read) =
                (true, true, Some(Span::default()));
        }
        let kind = program[variable].kind;
        let finding = if program.strict {
            judge_strictly(kind, summary)
        } else {
            judge(kind, summary)
        };
        let at_end = match (kind, flow.at_end(variable)) {
            (VarKind::Result, Assigned::Maybe(choice)) => {
                Some(Finding::MaybeUnassigned { read: None, choice })
            }
            _ => None,
        };
        findings.extend(finding.or(at_end).map(|finding| (variable, finding)));
    }
    findings.extend(flow.findings);
    findings
}

fn judge(kind: VarKind, summary: Summary) -> Option<Finding> {
    match kind {
        VarKind::Result | VarKind::Parameter(Mode::Out) if !summary.assigned => {
            Some(Finding::NeverAssigned)
        }
        VarKind::Parameter(_) | VarKind::Local if !summary.read && !summary.assigned => {
            Some(Finding::NeverMentioned)
        }
        VarKind::Local if !summary.read => Some(Finding::NeverRead),
        _ => None,
    }
}

/// The chapter's φ.
fn judge_strictly(kind: VarKind, summary: Summary) -> Option<Finding> {
    let read = summary.chapter_read.is_some();
    match kind {
        VarKind::Loop => None,
        VarKind::Result | VarKind::Parameter(Mode::Out) => {
            (!summary.assigned).then_some(Finding::NeverAssigned)
        }
        _ if !summary.in_statements => Some(Finding::NeverMentioned),
        VarKind::Local if !read => Some(Finding::NeverRead),
        VarKind::Parameter(Mode::InOut) if !read => Some(Finding::InOutNotRead),
        VarKind::Parameter(Mode::InOut) if !summary.assigned => Some(Finding::InOutNotAssigned),
        _ => None,
    }
}
